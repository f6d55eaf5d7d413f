"""Repeats the main tables of the five papers, with the published figure beside ours where the two compare.

The papers' machines and sizes differ from ours, so it is ratios that compare, and not seconds. Every way to compute a
result must give the same one.
"""

import argparse
import os
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from support.inputs import Input, fateman, gastineau, pearce, scattered
from support.measure import least_time, print_header, print_row, rounded

import sumset

EXAMPLES = {"Fateman": fateman, "Pearce": pearce, "Gastineau": gastineau}
Operation = Callable[..., sumset.Polynomial | None]


def factors(case: Input) -> list[sumset.Polynomial]:
    ring = sumset.Ring(list(case.variables), case.ring, case.order)
    return [ring(case.text(factor)) for factor in (case.f, case.g)]


class Papers:
    def __init__(self, growth: int, budget: float, threads: Sequence[int], gpu: bool) -> None:
        self.growth, self.budget, self.threads, self.gpu = growth, budget, threads, gpu
        self.most = max(threads)

    def seconds(self, operation: Operation, expected: sumset.Polynomial, **options: Any) -> float:
        options.setdefault("gpu", "off")
        report = sumset.Plan()
        if operation(report=report, **options) != expected:
            raise SystemExit(f"WRONG RESULT with {options}")
        if any(getattr(report, name) != options[name] for name in ("engine", "merge") if name in options):
            raise SystemExit(f"{options} were asked for, but this ran: {report}")
        return least_time(partial(operation, **options), self.budget)

    def examples(self, ring: str = "Z") -> list[tuple[str, list[sumset.Polynomial]]]:
        powers = (14 + 2 * self.growth, 10 + self.growth, 11 + self.growth)
        return [
            (f"{name}-{power}", factors(replace(make(power), ring=ring)))
            for (name, make), power in zip(EXAMPLES.items(), powers, strict=True)
        ]

    def scaling(self, run: Callable[..., float], published: dict[int, float]) -> list[str]:
        """The time on the fewest threads, and the speed-up on each further number."""
        first, *others = (run(threads=threads) for threads in self.threads)
        beside = [f" ({published[n]})" if n in published else "" for n in self.threads[1:]]
        return [rounded(first), *(f"{first / t:.1f}{text}" for t, text in zip(others, beside, strict=True))]

    def scaling_titles(self) -> list[str]:
        return [f"seconds on {self.threads[0]}", *(f"speed-up on {n}" for n in self.threads[1:])]

    def trip(self) -> None:
        print("\nGastineau and Laskar (2013), table 1. Published figures are in brackets.\n")
        published = {
            "heap": ((1843.2, 116.2, 32.3), (1317, 83.8, 23.9), (2081, 126.1, 35.0)),
            "tree": ((878.5, 55.4, 16.1), (1394, 90.4, 30.2), (1632, 102.6, 29.7)),
        }
        print_header("product", "merge", *self.scaling_titles(), "heap's time over this")
        for k, (name, (f, g)) in enumerate(self.examples()):
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g, engine="trip")
            heap = 0.0
            for merge in ("heap", "tree", "tile"):
                times = published[merge][k] if merge in published else None
                gains = {n: round(times[0] / t, 1) for n, t in zip((16, 64), times[1:], strict=True)} if times else {}
                cells = self.scaling(partial(run, merge=merge), gains)
                heap = heap or float(cells[0])
                beside = f" ({published['heap'][k][0] / times[0]:.1f})" if times else ""
                print_row(name, merge, *cells, rounded(heap / float(cells[0])) + beside)

        print(f"\nThe same, figure 3: seconds with the heap on {self.most} threads, by the number of intervals.\n")
        counts = (4, 16, 64, 256, 1024, 3636)
        print_header("product", *map(str, counts), "planner's")
        for name, (f, g) in self.examples():
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g, engine="trip", merge="heap")
            print_row(name, *(run(threads=self.most, intervals=n) for n in (*counts, 0)))
        if not self.gpu:
            return

        print("\nThe same, table 2: the time of gpu-tree over that with 64 threads in a block.\n")
        sizes = (32, 64, 128, 256)
        print_header("product", *map(str, sizes))
        theirs = ((42, 32, 35, 40), (98, 71, 73, 79), (181, 129, 141, 149))
        for (name, (f, g)), row in zip(self.examples("R"), theirs, strict=True):
            run = partial(self.seconds, partial(sumset.multiply, f, g), sumset.multiply(f, g, engine="gpu-tree"))
            ours = [run(engine="gpu-tree", gpu="on", gpu_block_threads=size) for size in sizes]
            print_row(name, *(f"{t / ours[1]:.2f} ({p / row[1]:.2f})" for t, p in zip(ours, row, strict=True)))

    def division(self) -> None:
        print("\nGastineau and Laskar (2015), table 1, in lex order. Published figures are in brackets.\n")
        published = {
            "heap": ((480.0, 4.0, 15.6, 54.2), (393.1, 3.6, 13.9, 46.3), (668.2, 3.9, 14.9, 51.3)),
            "tree": ((230.4, 4.0, 15.7, 54.6), (359.9, 3.9, 14.6, 48.1), (400.0, 4.0, 15.6, 53.7)),
        }
        print_header("quotient", "merge", *self.scaling_titles(), "heap's time over this")
        for k, (name, (f, g)) in enumerate(self.examples()):
            run = partial(self.seconds, partial(sumset.divide_exact, f * g, f), g, engine="trip")
            heap = 0.0
            for merge in ("heap", "tree", "tile"):
                row = published[merge][k] if merge in published else None
                gains = dict(zip((4, 16, 64), row[1:], strict=True)) if row else {}
                cells = self.scaling(partial(run, merge=merge), gains)
                heap = heap or float(cells[0])
                beside = f" ({published['heap'][k][0] / row[0]:.1f})" if row else ""
                print_row(name, merge, *cells, rounded(heap / float(cells[0])) + beside)

    def chiplets(self) -> None:
        powers = (10, 14, 18, 22)[: 2 + max(0, self.growth) // 2]
        threads = min(8, self.most)
        print(f"\nLiu (2024), table 1: seconds of sdmp on {threads} threads, by pinning.\n")
        print_header("product", "none", "chiplet", "core", "none over core", "published, on 8")
        for power, published in zip(powers, (0.067 / 0.058, 0.271 / 0.258, 0.860 / 0.791, 6.825 / 6.511), strict=False):
            f, g = factors(fateman(power))
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g, engine="sdmp", threads=threads)
            times = [run(pinning=pinning) for pinning in ("none", "chiplet", "core")]
            print_row(f"Fateman-{power}", *times, times[0] / times[2], published)

        print("\nThe same, tables 2 to 4: speed-ups over the serial heap, with heaps in all engines.\n")
        print_header("product", "threads", "sdmp", "trip", "chiplet", "chiplet over trip", "published")
        theirs = {
            (fateman, 10): {16: 0.36, 32: 0.59, 64: 0.51},
            (fateman, 14): {16: 3.26, 32: 10.17, 64: 5.59},
            (fateman, 18): {16: 1.98, 32: 2.83, 64: 3.81},
            (fateman, 22): {16: 1.23, 32: 1.72, 64: 4.08},
            (pearce, 10): {64: 0.29},
            (pearce, 12): {64: 0.14},
        }
        for (make, power), figures in theirs.items():
            if power > powers[-1] - (make is pearce) * 4:
                continue
            f, g = factors(make(power))
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g)
            serial = run(engine="heap")
            for n in self.threads[1:]:
                sdmp, chiplet = (serial / run(engine=engine, threads=n) for engine in ("sdmp", "chiplet"))
                trip = serial / run(engine="trip", merge="heap", threads=n)
                name = f"{make.__name__.title()}-{power}"
                print_row(name, n, sdmp, trip, chiplet, chiplet / trip, figures.get(n, "-"))

    def sorting(self) -> None:
        try:
            f, g = factors(fateman(1))
            sumset.multiply(f, g, engine="multicore-sort")
        except sumset.ResourceError as error:
            print(f"\nThe table of Popescu and Tomas Garcia is left out: {error}")
            return
        print("\nPopescu and Tomas Garcia (2016), figure 5: multicore-sort, in three variables with exponents to 14.")
        print("They found the GPU 2.3 to 7.5 times as fast as 16 threads.\n")
        print_header("terms", *self.scaling_titles(), f"gpu-sort's speed-up over {self.most}")
        for draws in (500, 1500, 5000, 20_000)[: 2 + max(0, self.growth) // 2]:
            f, g = factors(replace(scattered((draws, draws), 3, 14), ring="R"))
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g)
            twin = partial(run, engine="multicore-sort")
            gain = twin(threads=self.most) / run(engine="gpu-sort", gpu="on") if self.gpu else "no GPU"
            print_row(len(f), *self.scaling(twin, {}), gain)

    def series(self) -> None:
        rng = random.Random(1)

        def dense(variables: int, degree: int) -> list[sumset.Polynomial]:
            ring = sumset.Ring([f"x{k}" for k in range(variables)])
            if variables == 1:
                monomials: list[tuple[int, ...]] = [(k,) for k in range(degree + 1)]
            else:
                monomials = list((sum(ring.gens(), ring(1)) ** degree).to_dict())
            return [ring.from_dict({monomial: rng.randrange(1, 1000) for monomial in monomials}) for _ in range(2)]

        print("\nFathi (2024), table 3.1: Karatsuba on the pool.\n")
        print_header("terms", *self.scaling_titles(), "published speed-up")
        for bits, published in ((12, 2.71), (14, 3.16), (16, 3.27), (18, 2.86))[: 3 + (self.growth > 2)]:
            f, g = dense(1, 2**bits - 1)
            run = partial(self.seconds, partial(sumset.multiply, f, g), f * g, engine="karatsuba")
            print_row(f"2^{bits}", *self.scaling(run, {}), published)

        print("\nThe same, tables 4.2 to 4.5: partition. The direct product is the whole one, by ntt.\n")
        print_header("variables", "degree", *self.scaling_titles(), "published, on 12", "direct over partition")
        for variables, degree, gain, ratio in (
            (2, 128, 3.59, 0.90),
            (3, 32, 5.79, 1.28),
            (4, 16, 4.61, 1.99),
            (5, 8, 8.35, 3.98),
        ):
            f, g = dense(variables, degree)
            direct = self.seconds(partial(sumset.multiply, f, g), f * g, engine="ntt", threads=self.threads[0])
            truncated = partial(sumset.multiply, f, g, degree)
            cells = self.scaling(partial(self.seconds, truncated, truncated(), engine="partition"), {})
            print_row(variables, degree, *cells, gain, f"{direct / float(cells[0]):.2f} ({ratio})")

        print("\nThe same, table 5.1: evaluation and interpolation below a degree in each variable.\n")
        print_header("variables", "degree", "seconds", "published")
        for variables, degree, published in ((2, 8, 0.0213), (2, 16, 0.3622), (3, 4, 0.0091), (3, 6, 0.1121)):
            f, g = dense(variables, variables * degree)
            ideal = sumset.Truncation(ideal=[[degree * (i == j) for j in range(variables)] for i in range(variables)])
            truncated = partial(sumset.multiply, f.truncate(ideal), g.truncate(ideal), ideal)
            print_row(variables, degree, self.seconds(truncated, truncated(), engine="deflation", threads=1), published)


def main() -> None:
    cores = len(os.sched_getaffinity(0))
    names = ("trip", "division", "chiplets", "sorting", "series")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=names, help=f"any of {', '.join(names)}")
    parser.add_argument("--short", action="store_true", help="smaller inputs, and only powers of two of threads")
    parser.add_argument("--growth", type=int, help="how far the inputs grow (default: by the number of cores)")
    parser.add_argument("--gpu", action="store_true", help="add the tables that need a GPU")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(names):
        parser.error(f"there are no tables {', '.join(unknown)}")
    threads = sorted({cores, *(2**k for k in range(cores.bit_length()))}) if options.short else range(1, cores + 1)
    growth = options.growth if options.growth is not None else 0 if options.short else cores.bit_length()
    papers = Papers(growth, 0.01 if options.short else 0.3, threads, options.gpu)
    for name in options.tables:
        getattr(papers, name)()


if __name__ == "__main__":
    main()
