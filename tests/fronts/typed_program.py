"""Ordinary code, which mypy must accept. It is run as well."""

import math
from fractions import Fraction

import sumset


def algebra() -> None:
    ring = sumset.Ring("x, y")
    x, y = ring.gens()
    f = (x + 2 * y) ** 2 * Fraction(1, 2)
    assert f.leading_coefficient() > 0 and (2 * x).content() % 2 == 0 and f[1, 1] + f(1, 2) > 0
    total: sumset.Polynomial = sumset.sum(k * x for k in range(3)) + sumset.determinant([[x, 1], [1, y]])
    constant, factors = total.subs(y=x).factor()
    assert constant * sumset.product(base**k for base, k in factors).degree() == 2
    fraction = 1 / sumset.RationalFunction(x) + y
    assert (x * fraction).subs({x: 1}).numerator == sumset.gcd([y + 1, y * y - 1])
    assert sumset.compose(x * y, [y, x]).degree() == sumset.evaluate(x * y, [(1, 2)])[0]


def analysis() -> None:
    (x,) = sumset.JetSpace(sumset.Ring("x", "R"), 3).gens()
    jet = 2.0 * x.exp() / (1 + x)
    assert math.sqrt(jet(0.5)) > 1 and jet.constant() > 1
    series = sumset.Series(sumset.Ring("t", "Q")("t")).exp()
    assert series[3] * 6 == 1 and series.truncate(2).degree() == 2


if __name__ == "__main__":
    algebra()
    analysis()
