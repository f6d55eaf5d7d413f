"""Runs every benchmark that the manual quotes, and draws its pictures anew."""

import subprocess
import sys
import tempfile
from pathlib import Path

BENCH = Path(__file__).resolve().parent
DOCS = BENCH.parent / "docs"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, *options in (
            ["compare", "--plot", f"{DOCS}/speed.png"],
            ["division"],
            ["programs"],
            ["liu"],
            ["series"],
            ["maps"],
            ["algebra"],
            ["scale", "--full"],
            ["parse"],
            ["cancel"],
            ["module"],
            ["sweep", f"{folder}/sweep.csv", "--plot", f"{DOCS}/sweep.png"],
        ):
            print(f"\n## {name}\n", flush=True)
            subprocess.run([sys.executable, "-B", BENCH / f"{name}.py", *options], check=True)


if __name__ == "__main__":
    main()
