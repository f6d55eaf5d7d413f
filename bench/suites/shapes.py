"""Operations on operands of random shape, in Python beside FLINT: scripts/bench shapes [SEED [COUNT]]

Code can come to fit a list of problems. Here a seed draws the ring, the size and the density, so each is a new test.
"""

import functools
import math
import operator
import os
import random
import sys
import timeit
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Any

import flint
from support.measure import print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402

# Each domain with the bits of the coefficients that are drawn for it.
DOMAINS: list[tuple[str | int, int]] = [("Z", 10), ("Z", 200), ("Q", 10), (2, 1), (5, 3), (65521, 16), (2**61 - 1, 61)]


@dataclass(frozen=True)
class Operation:
    most_terms: int
    operands: Callable[..., tuple[sumset.Polynomial, ...]]  # from three polynomials
    ours: Callable[..., Any]
    theirs: Callable[..., Any] | None = None  # if it is spelled differently


OPERATIONS = {
    "sum": Operation(20_000, lambda a, b, _: (a, b), operator.add),
    "multiple": Operation(20_000, lambda a, *_: (a,), lambda f: 1001 * f),
    "derivative": Operation(20_000, lambda a, *_: (a,), lambda f: f.derivative(0)),
    "number for a variable": Operation(
        5000, lambda a, *_: (a,), lambda f: sumset.substitute(f, {0: 3}), lambda f: f.subs({0: 3})
    ),
    "product": Operation(1000, lambda a, b, _: (a, b), operator.mul),
    "fourth power": Operation(30, lambda a, *_: (a,), lambda f: f**4),
    "exact quotient": Operation(500, lambda a, b, _: (a * b, b), operator.truediv),
    "remainder": Operation(100, lambda a, b, c: (a * b + c, b), operator.mod),
    "gcd": Operation(200, lambda a, b, c: (a * b, b * c), sumset.gcd, lambda f, g: f.gcd(g)),
    "gcd of one": Operation(2000, lambda a, b, _: (a, b), sumset.gcd, lambda f, g: f.gcd(g)),
    "resultant": Operation(
        8, lambda a, b, _: (a, b), lambda f, g: sumset.resultant(f, g, 0), lambda f, g: f.resultant(g, 0)
    ),
}


def draw_polynomials(draw: random.Random, most_terms: int) -> list[sumset.Polynomial]:
    domain, bits = draw.choice(DOMAINS)
    variables = min(16, int(2 ** draw.uniform(0, 4.1)))
    ring = sumset.Ring([f"x{k}" for k in range(variables)], domain, draw.choice(["lex", "degrevlex"]))
    terms = round(2 * (most_terms / 2) ** draw.random())
    monomials = terms * draw.choice([1, 20])
    degree = 1
    while math.comb(degree + variables, variables) < monomials:
        degree += 1

    def exponents() -> tuple[int, ...]:
        cuts = sorted(draw.randint(0, degree) for _ in range(variables))
        return tuple(map(operator.sub, cuts, [0, *cuts]))

    def polynomial(size: int) -> sumset.Polynomial:
        f = ring.from_dict({exponents(): draw.choice([-1, 1]) * draw.randint(1, 2**bits - 1) for _ in range(size)})
        return f / draw.randint(1, 60) if domain == "Q" else f

    return [polynomial(terms), polynomial(2 + terms // draw.choice([1, 3, 20])), polynomial(terms)]


def seconds_of(call: Callable[[], Any]) -> float:
    call()
    calls = math.ceil(0.002 / timeit.timeit(call, number=1))
    return min(timeit.repeat(call, number=calls, repeat=4)) / calls


def ratio_of(name: str, seed: int) -> float | None:
    operation = OPERATIONS[name]
    operands = operation.operands(*draw_polynomials(random.Random(f"{name} {seed}"), operation.most_terms))
    if not all(operands):
        return None
    ours = functools.partial(operation.ours, *operands)
    theirs = functools.partial(operation.theirs or operation.ours, *map(sumset.to_flint, operands))
    if sumset.to_flint(ours()) != theirs():
        raise SystemExit(f"{name}, seed {seed}: the result differs from FLINT's")
    return seconds_of(theirs) / seconds_of(ours)


def main(first: int = 0, count: int = 100) -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    flint.ctx.threads = 1
    rows = {
        name: [ratio for seed in range(first, first + count) if (ratio := ratio_of(name, seed))] for name in OPERATIONS
    }
    rows["all"] = [ratio for ratios in rows.values() for ratio in ratios]
    print_header("random shapes", "problems", "mean ratio", "worst", "below 0.8")
    for name, ratios in rows.items():
        print_row(name, len(ratios), geometric_mean(ratios), min(ratios), sum(ratio < 0.8 for ratio in ratios))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
