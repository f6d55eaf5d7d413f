"""Jets and maps on one thread beside GTPSA; maps evaluated beside DACE, and reverted beside FLINT."""

import importlib.util
import os
import subprocess
from pathlib import Path

import flint
from support.measure import least_time, print_header, print_row
from support.runners import BUILD, run_command


def run(*words: object) -> None:
    subprocess.run(
        [BUILD / "bench/sumset-maps", *map(str, words)], check=True, env=os.environ | {"OMP_NUM_THREADS": "1"}
    )
    print()


def reversion() -> None:
    print_header("reverted over Q", "degree", "FLINT", "sumset", "ratio")
    for text, degree in (("x*exp(x)", 200), ("sin(x)", 300), ("x-x^2", 2000)):
        flint.ctx.cap = degree + 1
        x = flint.fmpq_series([0, 1])
        series = {"x*exp(x)": x * x.exp(), "sin(x)": x.sin(), "x-x^2": x - x * x}[text]
        theirs = least_time(series.reversion)
        ours = run_command(["invert", text, "--degree", str(degree), "--threads", "1", "--repeat", "3"])
        if ours is None or ours.terms != sum(c != 0 for c in series.reversion().coeffs()):
            raise SystemExit("the inverse differs from FLINT's")
        print_row(text, degree, theirs, ours.seconds, theirs / ours.seconds)


def main() -> None:
    spec = importlib.util.find_spec("madng_tpsa")
    if spec is None or spec.origin is None:
        raise SystemExit("GTPSA is missing: pip install madng-tpsa")
    library = Path(spec.origin).parent / "lib/libmadng_tpsa.so"
    print_header("variables", "order", "product", "ratio", "sin", "ratio")
    run(library, "jets")
    columns = (f"{name}{kind}" for kind in ("", ", complex") for name in ("compose", "invert"))
    print_header("variables", "order", *(title for column in columns for title in (column, "ratio")))
    run(library)
    print_header("variables", "order", "one point", "ratio", "each of 10,000", "ratio")
    run()
    reversion()


if __name__ == "__main__":
    main()
