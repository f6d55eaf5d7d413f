"""Dense polynomials in one variable, beside FLINT's types for just those. The results must be equal."""

import functools
import operator
import random
import sys

import flint
from support.inputs import PRIME
from support.measure import least_time, print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402


def race(name: str, terms: int, bits: int, modulus: int = 0, divide: bool = False) -> None:
    lists = [[random.randrange(-(2**bits), 2**bits) for _ in range(terms)] for _ in "fg"]
    ring = sumset.Ring("x", modulus or "Z")
    f, g = (ring.from_dict({(k,): c for k, c in enumerate(own)}) for own in lists)
    a, b = (flint.nmod_poly(own, modulus) if modulus else flint.fmpz_poly(own) for own in lists)
    if divide:
        f, a = f * g, a * b
    theirs = functools.partial(operator.truediv if divide else operator.mul, a, b)
    ours = functools.partial(sumset.divide_exact if divide else sumset.multiply, f, g, threads=1)
    if ours() != ring.from_dict({(k,): int(c) for k, c in enumerate(theirs().coeffs())}):
        raise SystemExit(f"{name}: the result differs from FLINT's")
    peers, seconds = least_time(theirs), least_time(ours)
    print_row(name, peers, seconds, peers / seconds)


def main() -> None:
    random.seed(1)
    flint.ctx.threads = 1
    print_header("in one variable", "FLINT", "sumset", "ratio")
    race("10^5 terms of 20 bits", 100_000, 20)
    race("1000 terms of 4000 bits", 1000, 4000)
    race("10^5 terms modulo 2^61 - 1", 100_000, 60, PRIME)
    race("10^5 terms modulo 3", 100_000, 60, 3)
    race("30 terms modulo 2^61 - 1", 30, 60, PRIME)
    race("300 terms modulo 3", 300, 60, 3)
    print()
    print_header("quotient and divisor", "FLINT", "sumset", "ratio")
    race("10^4 terms of 20 bits", 10_000, 20, divide=True)
    race("1000 terms of 1000 bits", 1000, 1000, divide=True)
    race("10^5 terms modulo 2^61 - 1", 100_000, 60, PRIME, divide=True)


if __name__ == "__main__":
    main()
