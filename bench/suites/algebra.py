"""Gcds, sums of fractions and elimination in Python, beside FLINT. The results must be equal."""

import functools
import random
import sys
from collections.abc import Callable, Iterator
from typing import Any

import flint
from support.measure import least_time, print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402

Row = tuple[str, Callable[[], Any], Callable[[int], Any]]


def theirs(f: sumset.Polynomial) -> Any:
    return sumset.to_flint(f)


def scattered(ring: sumset.Ring, terms: int, degree: int, bits: int = 14) -> sumset.Polynomial:
    draws = (tuple(random.randint(0, degree) for _ in ring.variables) for _ in range(terms))
    return ring.from_dict({exponents: random.randrange(1, 2**bits) for exponents in draws})


def gcd_row(name: str, triples: list[tuple[sumset.Polynomial, sumset.Polynomial, sumset.Polynomial]]) -> Row:
    pairs = [(common * a, common * b) for common, a, b in triples]
    peers = [(theirs(f), theirs(g)) for f, g in pairs]
    return (
        name,
        lambda: [f.gcd(g) for f, g in peers],
        lambda threads: [sumset.gcd(f, g, threads=threads) for f, g in pairs],
    )


def gcds() -> Iterator[Row]:
    five, nine, two = (sumset.Ring([f"x{k}" for k in range(n)]) for n in (5, 9, 2))
    modular = sumset.Ring(five.variables, 4099)
    for name, ring, count, terms, degree in (
        ("300 gcds of 5-term factors", five, 300, 5, 2),
        ("20 gcds of 45-term factors", five, 20, 45, 10),
        ("the same modulo 4099", modular, 20, 45, 10),
    ):
        yield gcd_row(
            name,
            [
                (scattered(ring, terms, degree), scattered(ring, terms, degree), scattered(ring, terms, degree))
                for _ in range(count)
            ],
        )
    yield gcd_row(
        "20 coprime pairs of 2000 terms",
        [(five(1), scattered(five, 2000, 20), scattered(five, 2000, 20)) for _ in range(20)],
    )
    yield gcd_row(
        "sparse, 9 variables", [(scattered(nine, 2000, 12), scattered(nine, 150, 12), scattered(nine, 150, 12))]
    )
    a, b, c = (five(f"(1+3*x0{s}5*x1+7*x2{t}9*x3+x4)^11{s}2") for s, t in ("++", "+-", "-+"))
    yield gcd_row("dense, 5 variables", [(a, b, c)])
    a, b = two("1+x0+2*x1+x0*x1"), two("1+2*x0+x1+x0*x1")
    yield gcd_row("dense, 2 variables", [(a**20 * b**25, a**20, b**20)])
    line = sumset.Ring("x")
    yield gcd_row(
        "1 variable, degree 2000",
        [(scattered(line, 3000, 1000), scattered(line, 3000, 1000), scattered(line, 3000, 1000))],
    )


def fraction_sum() -> Row:
    ring = sumset.Ring("x, y, t")
    summands = [ring.parse_fraction(f"({k}*y*t^{k}+x)/((y+{k}*t)^2*(x-{k}*y+1)*(x-{k + 1}*y+1))") for k in range(1, 21)]
    parts = [(theirs(f.numerator), theirs(f.denominator)) for f in summands]

    def by_henrici() -> list[Any]:
        a, b = parts[0]
        for c, d in parts[1:]:
            common = b.gcd(d)
            rest = b / common
            above = a * (d / common) + c * rest
            cancelled = above.gcd(common)
            a, b = above / cancelled, rest * (d / cancelled)
        return [a, b]

    def by_sumset(threads: int) -> list[Any]:
        total = sumset.sum(summands, threads=threads)
        return [total.numerator, total.denominator]

    return "a sum of 20 fractions", by_henrici, by_sumset


def elimination() -> Iterator[Row]:
    ring = sumset.Ring("x, y, z")
    f, g = scattered(ring, 40, 6), scattered(ring, 40, 6)
    a, b = theirs(f), theirs(g)
    yield (
        "resultant of degree 6",
        lambda: [a.resultant(b, 0)],
        lambda threads: [sumset.resultant(f, g, 0, threads=threads)],
    )
    x, *coefficients = sumset.Ring([f"a{k}" for k in range(10)]).gens()
    general = sumset.sum(c * x**k for k, c in enumerate(coefficients))
    peer = theirs(general)
    yield (
        "general discriminant of degree 8",
        lambda: [peer.discriminant(0)],
        lambda threads: [sumset.discriminant(general, 0, threads=threads)],
    )


def main() -> None:
    random.seed(1)
    flint.ctx.threads = 1
    print_header("problem", "FLINT", "sumset", "ratio", "on two threads")
    for name, peer, ours in (*gcds(), fraction_sum(), *elimination()):
        if list(map(theirs, ours(1))) != peer():
            raise SystemExit(f"{name}: the results differ from FLINT's")
        one, two = (least_time(functools.partial(ours, threads)) for threads in (1, 2))
        seconds = least_time(peer)
        print_row(name, seconds, one, seconds / one, two)


if __name__ == "__main__":
    main()
