"""Factoring in Python, beside FLINT. The multiplicities and the sizes of the factors must be equal."""

import functools
import itertools
import math
import random
import sys
from collections.abc import Callable, Iterator
from operator import methodcaller
from typing import Any

import flint
from support.measure import least_time, print_header, print_row
from support.runners import BUILD

from suites.algebra import scattered

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402


def ring_of(variables: int, domain: str | int = "Z") -> sumset.Ring:
    return sumset.Ring([f"x{k}" for k in range(variables)], domain)


def products(ring: sumset.Ring, count: int, terms: int, degree: int, bits: int = 14) -> list[sumset.Polynomial]:
    return [scattered(ring, terms, degree, bits) * scattered(ring, terms, degree, bits) for _ in range(count)]


def swinnerton_dyer(squares: list[int]) -> sumset.Polynomial:
    x, y = ring_of(2).gens()
    f = x
    for square in squares:
        f = sumset.resultant(sumset.substitute(f, {0: x - y}), y * y - square, 1)
    return f


def problems() -> Iterator[tuple[str, list[sumset.Polynomial]]]:
    x, y, z = ring_of(3).gens()
    letters = [x, y, z, x + y, x - 1, y + z - 1, x * y - z, 2 * x * z + y - 3, x * x + y * z - 4 * z]
    yield "200 products of short factors", [math.prod(random.choices(letters, k=5), start=x) for _ in range(200)]
    yield "10 products of 45 terms, 5 variables", products(ring_of(5), 10, 45, 10)
    yield "the same plus one, irreducible", [f + 1 for f in products(ring_of(5), 10, 45, 10)]
    yield "10 products modulo 3, 4 variables", products(ring_of(4, 3), 10, 30, 6)
    yield "10 products modulo 2^31 - 1, 4 variables", products(ring_of(4, 2**31 - 1), 10, 30, 6, 30)
    gens = ring_of(9).gens()
    yield (
        "Toeplitz determinant of order 9",
        [sumset.determinant([[gens[abs(i - j)] for j in range(9)] for i in range(9)])],
    )
    yield (
        "Vandermonde determinant of order 8",
        [sumset.product([a - b for a, b in itertools.combinations(gens[:8], 2)])],
    )
    dense = ring_of(4)("(1 + x0 + x1 + x2 + x3)^15 + 1")
    yield "dense, 4 variables", [dense * (dense + 1)]
    yield "1 variable, degree 400", products(ring_of(1), 1, 600, 200)
    yield "1 variable, degree 400, 2000 bits", products(ring_of(1), 1, 600, 200, 1000)
    yield "1 variable, degree 6, 100,000 bits", products(ring_of(1), 1, 20, 3, 50_000)
    yield "Swinnerton-Dyer's of degree 256", [swinnerton_dyer([2, 3, 5, 7, 11, 13, 17, 19])]
    for prime in (3, 2**31 - 1):
        yield f"degree 700 modulo {prime}", products(ring_of(1, prime), 2, 1000, 350, 30)


def peer_of(f: sumset.Polynomial) -> Any:
    """In one variable FLINT's dense types are its fastest."""
    if len(f.ring.variables) > 1:
        return sumset.to_flint(f)
    dense = [f.coefficient((k,)) for k in range(f.degree() + 1)]
    return flint.fmpz_poly(dense) if f.ring.domain == "Z" else flint.nmod_poly(dense, f.ring.domain)


def shapes(given: list[Any], size: Callable[[Any], int], **options: Any) -> list[list[tuple[int, int]]]:
    return [sorted((int(k), size(g)) for g, k in f.factor(**options)[1]) for f in given]


def main() -> None:
    random.seed(1)
    flint.ctx.threads = 1
    print_header("factoring", "FLINT", "sumset", "ratio", "on two threads")
    for name, given in problems():
        peers = list(map(peer_of, given))
        size = len if len(given[0].ring.variables) > 1 else methodcaller("degree")
        if shapes(given, size) != shapes(peers, size):
            raise SystemExit(f"{name}: the factors differ from FLINT's")
        one, two = (least_time(functools.partial(shapes, given, size, threads=threads)) for threads in (1, 2))
        seconds = least_time(functools.partial(shapes, peers, size))
        print_row(name, seconds, one, seconds / one, two)


if __name__ == "__main__":
    main()
