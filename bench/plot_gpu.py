"""Plots the CSV that the GPU benchmark writes: one panel for each series."""

import argparse
import csv
from pathlib import Path

from matplotlib.figure import Figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    rows = list(csv.DictReader(options.table.read_text().splitlines()))
    ways = list(dict.fromkeys(row["way"] for row in rows))

    figure = Figure(figsize=(14, 8), layout="constrained")
    figure.suptitle("Device: " + ", ".join(sorted({row["device"] for row in rows} - {"cpu"})))
    lines = {}
    for number, series in enumerate(dict.fromkeys(row["series"] for row in rows), 1):
        axes = figure.add_subplot(2, 3, number, xlabel=series, ylabel="seconds", yscale="log")
        for colour, way in enumerate(ways):
            own = [row for row in rows if (row["series"], row["way"]) == (series, way)]
            points = [int(row["at"]) for row in own], [float(row["seconds"]) for row in own]
            (lines[way],) = axes.plot(*points, "o-" if way.startswith("gpu") else ".:", color=f"C{colour % 10}")
    figure.legend(lines.values(), lines.keys(), loc="outside right upper")
    figure.savefig(options.picture)


if __name__ == "__main__":
    main()
