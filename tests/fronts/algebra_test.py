"""Gcds, rational functions and elimination in Python, against FLINT. SUMSET_TEST_EFFORT multiplies the cases."""

import os
import pickle
import random
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import flint
import sympy

import sumset
from sumset import RationalFunction, Ring

EFFORT = float(os.environ.get("SUMSET_TEST_EFFORT", "1"))
DOMAINS = ("Z", "Z", "Z", "Q", 2, 3, 7, 4099, 2**31 - 1, 2**50 - 27, 2**61 - 1, 2**64 - 59)
FIRST_PRIMES = 1125811457359873 * 1125892793303041


class Case:
    """A seeded ring in both libraries, and random polynomials in it."""

    def __init__(self, seed, most_variables=7):
        self.random = rng = random.Random(seed)
        self.domain = rng.choice(DOMAINS)
        names = tuple(f"x{k}" for k in range(rng.randint(1, most_variables)))
        order = rng.choice(("lex", "deglex", "degrevlex"))
        self.ring = Ring(names, self.domain, order)
        kind = {"Z": flint.fmpz_mpoly_ctx, "Q": flint.fmpq_mpoly_ctx}.get(self.domain)
        self.peer = kind.get(names, order) if kind else flint.nmod_mpoly_ctx.get(names, self.domain, order)
        self.bits = rng.choice((2, 2, 10, 60, 150))
        self.strides = [rng.choice((1, 1, 1, 1, 3)) for _ in names]
        self.shape = rng.choice(("plain", "plain", "homogeneous", "symmetric", "partial"))

    def polynomial(self, most_terms, degree=3):
        rng, n = self.random, len(self.strides)
        used = [self.shape != "partial" or rng.random() < 0.6 for _ in range(n)]
        terms = {}
        for _ in range(rng.randint(1, most_terms)):
            exponents = [rng.randint(0, degree) * u for u in used]
            if self.shape == "homogeneous":
                drawn = rng.choices(range(n), k=degree)
                exponents = [drawn.count(v) for v in range(n)]
            c = rng.randint(-(2**self.bits), 2**self.bits) * (FIRST_PRIMES if rng.random() < 0.02 else 1)
            for e in (exponents, exponents[::-1]) if self.shape == "symmetric" else (exponents,):
                key = tuple(a * b for a, b in zip(e, self.strides, strict=True))
                terms[key] = Fraction(c, rng.choice((1, 2, 15))) if self.domain == "Q" else c
        return self.ring.from_dict(terms)

    def theirs(self, f):
        number = (lambda c: flint.fmpq(c.numerator, c.denominator)) if self.domain == "Q" else int
        return self.peer.from_dict({e: number(c) for e, c in f})


def cases(count, **shape):
    for seed in range(int(count * EFFORT)):
        yield seed, Case(seed, **shape)


class AgainstFlint(unittest.TestCase):
    def test_gcds(self):
        for seed, case in cases(1000):
            common, a, b = (case.polynomial(case.random.choice((1, 3, 8))) for _ in range(3))
            f, g = common ** case.random.randint(0, 2) * a, common * b * (a if seed % 7 == 0 else 1)
            gcd, first, second = sumset.cofactors(f, g)
            self.assertEqual(case.theirs(gcd), case.theirs(f).gcd(case.theirs(g)), seed)
            self.assertEqual((gcd * first, gcd * second), (f, g), seed)
            if seed % 4 == 0 and gcd:
                names = case.random.sample(case.ring.variables, len(case.strides))
                permuted = Ring(names, case.domain)
                other = case.ring(sumset.gcd(permuted(g), permuted(f)))
                self.assertEqual(sumset.gcd(other, 0), gcd, seed)
                self.assertEqual(sumset.gcd(sumset.lcm(f, g) * gcd, 0), sumset.gcd(f * g, 0), seed)

    def test_gcds_that_other_systems_got_wrong(self):
        for domain, common, a, b in (
            ("Z", "x2^4*x3 + 84*x1^5", "79*x2 + x2^4 + x1*x3*x4", "x4^5 + x1*x3^4 + x1^5"),
            ("Q", "1", "(x1 + (x1 + x2)*x3)/5", "(x1 + x2)*x3"),
            (3, "(x1 + x2 + 2*x3 + x4 + 1)^7", "(x1 + x3 + x4)^7 - 1", "(2*x1 + x2 + x4)^7 + 1"),
            ("Z", "x1 - x2", "x1 + 2", f"x1 + 2 + {FIRST_PRIMES}"),
            ("Z", "x1^1000000*x2 + x3 + 1", "x1^999999 + x2", "x1*x3 + x2^2 + 1"),
        ):
            ring = Ring("x1, x2, x3, x4", domain)
            self.assertEqual(sumset.gcd(ring(f"({common})*({a})"), ring(f"({common})*({b})")), ring(common))
        for domain in ("Z", 2**31 - 1):
            gens = Ring([f"v{k}" for k in range(200)], domain).gens()
            common = sumset.sum(x * gens[7 * k % 200] * (k + 1) for k, x in enumerate(gens))
            self.assertEqual(sumset.gcd(common * (sumset.sum(gens) + 1), common * (gens[3] - gens[199] ** 2)), common)

    def test_squarefree_parts(self):
        for seed, case in cases(150, most_variables=3):
            f = sumset.product([case.polynomial(3, 2) ** case.random.randint(1, 4) for _ in range(3)])
            constant, factors = sumset.squarefree(f)
            self.assertEqual(sumset.product([f.ring(constant), *(g**k for g, k in factors)]), f, seed)
            expected = {}
            for g, k in case.theirs(f).factor_squarefree()[1]:
                expected[k] = expected.get(k, 1) * g
            self.assertEqual(
                [(case.theirs(g), k) for g, k in factors], [(g.gcd(g), k) for k, g in sorted(expected.items())], seed
            )

    def test_resultants_modulo_composite_numbers(self):
        rng = random.Random(1)
        for modulus in (4, 100, 2**64 - 1) * 10:
            ring = sumset.Ring("x, y", modulus)
            y = ring.gen("y")
            a, b, c, d, e = (rng.randrange(1, modulus) + rng.randrange(modulus) * y for _ in range(5))
            f, g = (a * ring("x") + b) * ring("x") + c, d * ring("x") + e
            self.assertEqual(f.resultant(g, "x"), a * e * e - b * d * e + c * d * d)
            self.assertEqual(f.discriminant("x"), b * b - 4 * a * c)

    def test_resultants_and_discriminants(self):
        for seed, case in cases(200, most_variables=3):
            f, g = (case.polynomial(4, case.random.randint(1, 5)) for _ in "fg")
            v = seed % len(case.strides)
            self.assertEqual(case.theirs(sumset.resultant(f, g, v)), case.theirs(f).resultant(case.theirs(g), v), seed)
            expected = case.theirs(f).discriminant(v) if f.degree(v) > 0 else 0
            self.assertEqual(case.theirs(sumset.discriminant(f, v)), expected, seed)

    def test_rational_functions(self):
        for seed, case in cases(200, most_variables=3):
            pool = [case.polynomial(3, case.random.randint(1, 2)) or case.ring(1) for _ in range(4)]

            def draw(case=case, pool=pool):
                above, below = (sumset.product(case.random.choices(pool, k=case.random.randint(1, 3))) for _ in "ab")
                return RationalFunction(above + case.random.randint(0, 1), below)

            f, a, b = RationalFunction(case.ring(1)), case.theirs(case.ring(1)), case.theirs(case.ring(1))
            for step in case.random.choices("+-*/d", k=5):
                g = draw()
                c, d = case.theirs(g.numerator), case.theirs(g.denominator)
                if step == "d":
                    f, a, b = f.derivative(0), a.derivative(0) * b - a * b.derivative(0), b * b
                elif step in "+-":
                    f, a, b = (f + g, a * d + b * c, b * d) if step == "+" else (f - g, a * d - b * c, b * d)
                elif g:
                    f, a, b = (f * g, a * c, b * d) if step == "*" else (f / g, a * d, b * c)
                above, below = case.theirs(f.numerator), case.theirs(f.denominator)
                self.assertEqual((above * b, above.gcd(below)), (below * a, 1), seed)
                a, b = above, below
            self.assertEqual(case.ring.parse_fraction(str(f)), f, seed)


class RationalFunctions(unittest.TestCase):
    def test_they_mix_with_polynomials_and_numbers(self):
        x, y = Ring("x, y").gens()
        f = RationalFunction(x, x - y)
        self.assertEqual(((x - y) * f, 1 / f - 1, f * 0 + Fraction(1, 2)), (x, RationalFunction(-y, x), Fraction(1, 2)))
        self.assertEqual(len({f, f**3 / f**2, (x - y) * f, x, f / f / 2, Fraction(1, 2)}), 3)
        self.assertEqual((f(3, 1), f(3.0, 1.0), repr(f)), (Fraction(3, 2), 1.5, "(x)/(x - y)"))
        self.assertEqual(sumset.substitute(f, {y: 1 / RationalFunction(x)}), RationalFunction(x * x, x * x - 1))
        self.assertEqual(sumset.sum([f, 1, -f, y]), y + 1)
        self.assertEqual(sumset.determinant([[f, 1], [x, x - y]]), 0)
        self.assertEqual(sumset.determinant(sumset.loads_matrix("{{x, 1}, {1, y}}", x.ring)), x * y - 1)
        self.assertRaises(ZeroDivisionError, RationalFunction, x, 0)
        self.assertRaisesRegex(sumset.InputError, "prime", Ring("x", "R").parse_fraction, "1/x")

    def test_they_travel(self):
        f = Ring("x, y").parse_fraction("(x + 1)^2/(2*y*(x - y)^2) + 1/x")
        self.assertEqual(pickle.loads(pickle.dumps(f)), f)
        self.assertEqual(sumset.loads_fractions(sumset.dumps([f, -f]), f.ring), [f, -f])
        with tempfile.TemporaryDirectory() as folder:
            sumset.save(Path(folder, "f"), f)
            self.assertEqual(sumset.load_fractions(Path(folder, "f")), [f])
        x, y = sympy.symbols("x y")
        expression = (x + 1) ** 2 / (2 * y * (x - y) ** 2) + 1 / x
        self.assertEqual(sumset.fraction_from_sympy(expression), f)
        self.assertEqual(sympy.cancel(sumset.to_sympy(f) - expression), 0)


if __name__ == "__main__":
    unittest.main()
