"""Multiplies with sumset and with FLINT, checks that they agree, and prints a table."""

import argparse
from pathlib import Path

from report import chart
from support.inputs import INPUTS
from support.measure import print_header, print_row
from support.runners import WAYS, Flint, run_sumset


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help=f"default: all of {', '.join(INPUTS)}")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--engines", action="store_true", help="time every engine too, for up to 10 s each")
    parser.add_argument("--plot", type=Path, help="a picture to draw of the ratios")
    options = parser.parse_args()
    ratios: dict[int, dict[str, float]] = {threads: {} for threads in options.threads}
    ways = WAYS if options.engines else {}

    print_header("input", "threads", "terms", "FLINT", "sumset", "ratio", "MB", "engine", *ways)
    for name in options.inputs or INPUTS:
        case = INPUTS[name]()
        for threads in options.threads:
            common = f"--threads {threads} --gpu off"
            theirs, ours = Flint(case, threads).multiply(), run_sumset(case, common)
            if not ours:
                raise SystemExit(f"sumset refused {name}")
            forced = [run_sumset(case, f"{common} {way}", timeout=10) for way in ways.values()]
            for result in filter(None, [ours, *forced]):
                result.require_same(theirs)
            times = [result.seconds if result else "-" for result in forced]
            ratio = ratios[threads][name] = theirs.seconds / ours.seconds
            figures = (theirs.seconds, ours.seconds, ratio)
            print_row(name, threads, ours.terms, *figures, round(ours.megabytes), ours.ran, *times)
    if options.plot:
        chart.draw({f"Beside FLINT, on {n} thread" + "s" * (n > 1): own for n, own in ratios.items()}, options.plot)


if __name__ == "__main__":
    main()
