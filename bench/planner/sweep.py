"""Times every engine over variables, size, sparsity, coefficient size and ring, and holds the planner against the best.

The planner's constants are fitted to other inputs. The `expected` column is what it predicted.
"""

import argparse
import csv
import itertools
import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure
from support.inputs import PRIME, Input, gastineau, pearce, scattered
from support.measure import print_header, print_row
from support.runners import WAYS, run_sumset

RIVALS = ("trip/heap", "trip/tree", "trip/tile", "trip/sort", "karatsuba", "ntt", "grid")
COLUMNS = ("variables", "terms", "shape", "bits", "ring", "products", "result", "way", "ran", "seconds", "expected")
Point = tuple[tuple[int, int, str, int, str], Input]


def points(sizes: list[int]) -> Iterator[Point]:
    """`fill` is the share of its box or simplex that an operand's terms are drawn to cover."""
    rings = itertools.cycle([(7, "Z"), (40, "Z"), (60, f"mod:{PRIME}"), (110, "Z"), (7, "R"), (400, "Z"), (20, "Z")])
    for variables, terms, fill in itertools.product((1, 2, 3, 5, 8), sizes, (2, 0.1, 3e-3, 1e-5)):
        for simplex in (False, True)[: 1 + (variables > 1)]:
            bits, ring = next(rings)
            degree = 1
            while (math.comb(degree + variables, variables) if simplex else (degree + 1) ** variables) < terms / fill:
                degree += 1 + degree // 20
            size = terms // 3 if bits > 128 else terms
            case = replace(scattered((size, size), variables, degree, bits, simplex), ring=ring)
            yield (variables, size, f"{'simplex' if simplex else 'box'} {fill}", bits, ring), case
    for make, power, order in itertools.product((pearce, gastineau), (4, 7, 10), ("lex", "degrevlex")):
        yield (5, math.comb(power + 5, 5), f"{make.__name__} {order}", 0, "Z"), replace(make(power), order=order)


def measure(sizes: list[int], threads: int, table: Path) -> None:
    with table.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for label, case in points(sizes):
            common = f"--threads {threads} --gpu off --memory 2G"
            auto = run_sumset(case, common, budget=0.03)
            if not auto:
                raise SystemExit(f"sumset refused {label}")
            limit = 0.3 + 6 * auto.seconds
            ways = {"auto": common, **{way: f"{common} {WAYS[way]}" for way in RIVALS}}
            results = {way: run_sumset(case, ways[way], "mul", limit, 0.01) for way in RIVALS}
            best = {way: result for way, result in {"auto": auto, **results}.items() if result}
            # Whoever is close runs twice more, in turn, since one process can be unlucky with its memory.
            for way in [way for way, result in best.items() if result.seconds <= 1.5 * auto.seconds] * 2:
                again = run_sumset(case, ways[way], budget=0.03) or best[way]
                best[way] = min(best[way], again, key=lambda result: result.seconds)
            for way, result in best.items():
                result.require_same(auto)
                writer.writerow([*label, auto.products, auto.terms, way, result.ran, result.seconds, result.expected])
            print(".", end="", file=sys.stderr, flush=True)


def report(table: Path, picture: Path | None) -> None:
    rows = csv.DictReader(table.read_text().splitlines())
    ratios, winners, same_engine = [], [], 0
    for label, group in itertools.groupby(rows, lambda row: tuple(row[name] for name in COLUMNS[:5])):
        auto, *forced = group
        best = min(forced, key=lambda row: float(row["seconds"]))
        ratios.append(ratio := float(auto["seconds"]) / float(best["seconds"]))
        winners.append((best["way"], int(auto["products"]), int(auto["products"]) / max(int(auto["result"]), 1)))
        if ratio > 1.25:
            same_engine += auto["ran"] == best["ran"]
            print(f"{ratio:.2f} times slower with {auto['ran']} than with {best['way']}: {', '.join(label)}")
    close = sum(ratio <= 1.25 for ratio in ratios)
    print()
    print_header("the planner's choice", "products")
    print_row("took at most 25% longer than the fastest engine", close)
    print_row("took longer, but ran that very engine, so that noise or planning is to blame", same_engine)
    print_row(f"was a slower engine, by a factor of up to {max(ratios):.1f}", len(ratios) - close - same_engine)
    if picture:
        figure = Figure(figsize=(7.5, 4.5), layout="constrained")
        axes = figure.add_subplot(xscale="log", yscale="log", xlabel="term products", title="The fastest engine")
        axes.set_ylabel("term products for each result term")
        for way, marker in zip(RIVALS, "vPso*D^", strict=True):
            if own := [(products, like) for winner, products, like in winners if winner == way]:
                axes.scatter(*zip(*own, strict=True), label=way, marker=marker, alpha=0.75)
        axes.legend()
        figure.savefig(picture, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, help="the CSV file to write")
    parser.add_argument("--sizes", type=int, nargs="+", default=[60, 400, 2500], help="terms in each operand")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--plot", type=Path, help="a picture to draw of which engine wins where")
    parser.add_argument("--reuse", action="store_true", help="read the table instead of measuring")
    options = parser.parse_args()
    if not options.reuse:
        measure(options.sizes, options.threads, options.table)
    report(options.table, options.plot)


if __name__ == "__main__":
    main()
