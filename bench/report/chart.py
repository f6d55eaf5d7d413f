"""Draws the README's chart from the tables of docs/benchmarks.md."""

from pathlib import Path

from matplotlib.figure import Figure
from report import tables

# A title, and the peer's time over sumset's for each name.
Panels = dict[str, dict[str, float]]


def draw(panels: Panels, picture: Path) -> None:
    """Bars start at one, so a loss points to the left."""
    columns = min(len(panels), 2)
    figure = Figure(figsize=(5.5 * columns, 4.6 * -(-len(panels) // columns)), layout="constrained")
    everything = [ratio for panel in panels.values() for ratio in panel.values()]
    for place, (title, ratios) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(-(-len(panels) // columns), columns, place, xscale="log")
        colours = ["tab:blue" if ratio >= 1 else "tab:red" for ratio in ratios.values()]
        axes.barh(list(ratios), [ratio - 1 for ratio in ratios.values()], left=1, color=colours)
        for row, ratio in enumerate(ratios.values()):
            axes.text(1.06 * max(ratio, 1), row, f"{ratio:.2g}" if ratio < 10 else f"{ratio:.0f}", va="center", size=8)
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set(title=title, xlim=(0.8 * min(1, *everything), 1.8 * max(everything)), ylim=(len(ratios) - 0.4, -0.6))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter("")
        axes.tick_params(labelsize=8.5)
    figure.supxlabel("the peer's time over sumset's")
    figure.savefig(picture, dpi=90)


def main() -> None:
    products = {row[0]: float(row[5]) for row in tables.rows("input", "threads", "terms") if row[1] == "1"}
    products |= {f"one variable: {row[0]}": float(row[3]) for row in tables.rows("in one variable")}
    jets = {}
    for name, first, column in (("product", "product", 3), ("sin", "product", 5), ("compose", "compose", 3)):
        for row in tables.rows("variables", "order", first):
            if (row[0], row[1]) in {("2", "2"), ("2", "10"), ("6", "2"), ("6", "4"), ("6", "8")}:
                jets[f"{name}, {row[0]} variables to order {row[1]}"] = float(row[column])
    panels = {
        "Products, beside FLINT": products,
        "Whole programs, beside FLINT": {row[0]: float(row[3]) for row in tables.rows("program")[:-1]},
        "Gcds and elimination, beside FLINT": {row[0]: float(row[3]) for row in tables.rows("problem")},
        "Jets, beside GTPSA": jets,
    }
    draw(panels, tables.PAGE.with_name("speed.png"))


if __name__ == "__main__":
    main()
