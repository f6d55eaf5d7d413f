"""Multiplies with sumset and with FLINT, checks that they agree, and prints a table."""

import argparse
from pathlib import Path

from inputs import INPUTS
from runners import WAYS, Flint, print_header, print_row, run_sumset


def plot(ratios: dict[int, dict[str, float]], picture: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 5.5), layout="constrained")
    axes = figure.subplots()
    height = 0.8 / len(ratios)
    for k, (threads, row) in enumerate(ratios.items()):
        places = [place + (k + 0.5) * height - 0.4 for place in range(len(row))]
        bars = axes.barh(places, list(row.values()), height, label=f"{threads} thread" + "s" * (threads > 1))
        axes.bar_label(bars, fmt="%.1f", fontsize=7, padding=2)
        axes.set_yticks(range(len(row)), list(row))
    axes.invert_yaxis()
    axes.margins(x=0.08, y=0.01)
    axes.set(xlabel="FLINT's time over sumset's", xscale="log")
    axes.set_xlim(left=min(1, *(0.9 * ratio for row in ratios.values() for ratio in row.values())))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right")
    figure.savefig(picture, dpi=100)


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
            print_row(
                name, threads, ours.terms, theirs.seconds, ours.seconds, ratio, round(ours.megabytes), ours.ran, *times
            )
    if options.plot:
        plot(ratios, options.plot)


if __name__ == "__main__":
    main()
