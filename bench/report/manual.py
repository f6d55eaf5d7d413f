"""Runs every benchmark that the manual quotes, writes the tables into docs/benchmarks.md, and draws the pictures.

Unless SUMSET_ISA says otherwise, sumset is held to AVX2, which is all that many machines have.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from report import chart, tables

BENCH = Path(__file__).resolve().parents[1]


def script_of(name: str) -> Path:
    return next(BENCH.glob(f"*/{name}.py"))


def commands(folder: str) -> dict[str, list[str]]:
    scripts = {
        **{name: [] for name in ("compare", "line", "division", "programs", "algebra", "series", "maps", "batches")},
        "scale": ["--full"],
        **{name: [] for name in ("factor", "matrices", "shapes", "parse", "cancel", "module")},
        "papers": ["trip", "division", "chiplets", "--growth", "1"],  # so that no input is one of `compare`
        "sweep": [f"{folder}/sweep.csv", "--plot", str(tables.PAGE.parent / "internals/sweep.png")],
    }
    return {
        **{name: [sys.executable, "-B", str(script_of(name)), *options] for name, options in scripts.items()},
        **{name: [str(BENCH.parent / f"build/bench/sumset-{name}")] for name in ("rings", "simulate")},
    }


def main() -> None:
    os.environ.setdefault("SUMSET_ISA", "avx2")
    with tempfile.TemporaryDirectory() as folder:
        known = commands(folder)
        parser = argparse.ArgumentParser(description=__doc__)
        parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: all of {', '.join(known)}")
        names = parser.parse_args().names or list(known)
        if unknown := set(names) - set(known):
            parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
        for name in names:
            print(f"\n## {name}\n", flush=True)
            output = subprocess.run(known[name], stdout=subprocess.PIPE, text=True, check=True).stdout
            print(output, end="", flush=True)
            tables.update(output)
    chart.main()


if __name__ == "__main__":
    main()
