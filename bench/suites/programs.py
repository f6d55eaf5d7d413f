"""Whole programs of many mixed operations, from one source in sumset and in python-flint, on one core."""

import itertools
import math
import os
import random
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import flint
from support.measure import print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402

Run = Callable[[], Any]
PRIME = 2**31 - 1


class Library:
    """Makes rings of either library. Their polynomials have the same operators and methods."""

    def __init__(self, ours: bool) -> None:
        self.ours = ours

    def ring(self, variables: int, domain: str | int = "Z", order: str = "lex") -> Any:
        names = tuple(f"v{k}" for k in range(variables))
        if self.ours:
            return sumset.Ring(names, domain, order)
        if isinstance(domain, int):
            return flint.nmod_mpoly_ctx.get(names, domain, order)
        return (flint.fmpz_mpoly_ctx if domain == "Z" else flint.fmpq_mpoly_ctx).get(names, order)

    def compose(self, f: Any, values: list[Any]) -> Any:
        return sumset.substitute(f, dict(enumerate(values))) if self.ours else f.compose(*values)


def drawn(ring: Any, terms: int, degree: int, seed: int) -> Any:
    rng = random.Random(seed)
    count = len(ring.gens())
    monomials = (tuple(rng.choices(range(degree + 1), k=count)) for _ in range(terms))
    return ring.from_dict({monomial: rng.randint(-999, 999) for monomial in monomials})


def hermite(library: Library) -> Run:
    """The heat polynomials up to degree 400, by their three-term recurrence."""
    x, t = library.ring(2).gens()

    def run() -> Any:
        last, this = x**0, x
        for n in range(1, 400):
            last, this = this, x * this + 2 * n * t * last
        return this

    return run


def gegenbauer(library: Library) -> Run:
    """The same over Q, with a symbolic parameter."""
    x, a = library.ring(2, "Q").gens()

    def run() -> Any:
        last, this = x**0, 2 * a * x
        for n in range(2, 70):
            last, this = this, (2 * x * (a + n - 1) * this - (2 * a + n - 2) * last) / n
        return this

    return run


def characteristic(library: Library) -> Run:
    """The determinant of a symmetric 5 by 5 matrix of unknowns, by Faddeev and LeVerrier."""
    unknowns = dict(zip(itertools.combinations_with_replacement(range(5), 2), library.ring(15).gens(), strict=True))
    matrix = [[unknowns[min(i, j), max(i, j)] for j in range(5)] for i in range(5)]

    def run() -> Any:
        power, coefficient = matrix, -sum(matrix[i][i] for i in range(5))
        for k in range(2, 6):
            shifted = [[entry + coefficient * (i == j) for j, entry in enumerate(row)] for i, row in enumerate(power)]
            power = [[sum(row[m] * shifted[m][j] for m in range(5)) for j in range(5)] for row in matrix]
            coefficient = -sum(power[i][i] for i in range(5)) / k
        return coefficient

    return run


def lie_series(library: Library) -> Run:
    """The 30th Taylor coefficient of the Henon-Heiles flow."""
    q, p, r, s = library.ring(4, "Q").gens()
    field = [p, -q - 2 * q * r, s, -r - q * q + r * r]

    def run() -> Any:
        f = q
        for k in range(1, 31):
            f = sum(speed * f.derivative(v) for v, speed in enumerate(field)) / k
        return f

    return run


def reduction(library: Library) -> Run:
    """Remainders by four quadrics in turn, modulo a prime."""
    ring = library.ring(4, PRIME, "degrevlex")
    f = drawn(ring, 3000, 9, 1)
    quadrics = [x * x + 3 * sum(ring.gens()) - k for k, x in enumerate(ring.gens())]

    def run() -> Any:
        rest = f
        for quadric in quadrics * 3:
            rest = rest % quadric
        return rest

    return run


def divided_differences(library: Library) -> Run:
    """Swaps two variables, subtracts and divides by their difference, as for Schubert polynomials."""
    ring = library.ring(5)
    f, xs = drawn(ring, 2000, 8, 2), list(ring.gens())

    def run() -> Any:
        g = f
        for k in (0, 1, 2, 3, 0, 1):
            g = (g - library.compose(g, [*xs[:k], xs[k + 1], xs[k], *xs[k + 2 :]])) / (xs[k] - xs[k + 1])
        return g

    return run


def change_of_basis(library: Library) -> Run:
    """A linear substitution in three variables."""
    ring = library.ring(3)
    f, (x, y, z) = drawn(ring, 400, 9, 3), ring.gens()
    return lambda: library.compose(f, [x + 2 * y, y - z, x + y + z])


def probes(library: Library) -> Run:
    """Values at 50 points modulo a prime, one call each."""
    f = drawn(library.ring(7, PRIME), 10_000, 6, 4)
    return lambda: sum(int(f(*(pow(7 + k, v + 5, PRIME) for v in range(7)))) for k in range(50))


def scalar_style(library: Library) -> Run:
    """Fifty thousand operations on a few terms."""
    x, y = library.ring(2).gens()
    return lambda: [(k * x - y) * (x + y) - x * x + 1 for k in range(8000)][-1]


PROGRAMS = [
    hermite,
    gegenbauer,
    characteristic,
    lie_series,
    reduction,
    divided_differences,
    change_of_basis,
    probes,
    scalar_style,
]


def race(first: Run, second: Run) -> tuple[float, float]:
    """The least time of each. They take turns, and must agree."""
    least = [math.inf, math.inf]
    results = [None, None]
    for _, (k, run) in itertools.product(range(7), enumerate((first, second))):
        start = time.process_time()
        results[k] = run()
        least[k] = min(least[k], time.process_time() - start)
    if canonical(results[0]) != canonical(results[1]):
        raise SystemExit("the results differ")
    return least[0], least[1]


def canonical(result: Any) -> Any:
    if isinstance(result, int):
        return result
    return {tuple(map(int, monomial)): Fraction(str(c)) for monomial, c in result.to_dict().items()}


def race_dot(variables: int, degree: int) -> tuple[float, float]:
    ring = Library(True).ring(variables)
    f, g = ([drawn(ring, 300, degree, seed + k) for k in range(50)] for seed in (100, 200))
    return race(lambda: sum(a * b for a, b in zip(f, g, strict=True)), lambda: sumset.dot(f, g))


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    ratios = []
    print_header("program", "FLINT", "sumset", "ratio")
    for program in PROGRAMS:
        theirs, ours = race(program(Library(False)), program(Library(True)))
        ratios.append(theirs / ours)
        print_row(program.__name__.replace("_", " "), theirs, ours, theirs / ours)
    print_row("geometric mean", "", "", math.prod(ratios) ** (1 / len(ratios)))
    print()
    print_header("variables", "exponents up to", "loop", "`dot`", "ratio")
    for variables, degree in ((3, 7), (3, 15), (4, 10), (6, 3)):
        loop, fused = race_dot(variables, degree)
        print_row(variables, degree, loop, fused, loop / fused)


if __name__ == "__main__":
    main()
