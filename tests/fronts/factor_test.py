"""Factors beside FLINT's, and partial fractions, square roots and extended gcds against their definitions."""

import itertools
import math
import random
import unittest
from fractions import Fraction

import sympy

import sumset
from sumset import Plan, RationalFunction, Ring, to_flint

# python-flint cannot sort factors modulo longer primes. The C++ tests have those.
DOMAINS = ("Z", "Q", 2, 3, 7, 251, 32003, 2**31 - 1)
rng = random.Random(1)


def scattered(ring, terms, degree, bits=4):
    used = [rng.random() < 0.85 for _ in ring.variables]
    draws = (tuple(rng.randint(0, degree) * u for u in used) for _ in range(terms))
    return ring.from_dict({e: rng.choice((-1, 1)) * rng.randrange(1, 2**bits) for e in draws}) or ring(1)


def random_ring(variables, domains=DOMAINS):
    return Ring([f"x{k}" for k in range(variables)], rng.choice(domains), rng.choice(("lex", "deglex", "degrevlex")))


def multiplied(ring, factors):
    constant, powers = factors
    return math.prod((RationalFunction(f) ** k for f, k in powers), start=RationalFunction(ring(1)) * constant)


def swinnerton_dyer(squares):
    ring = Ring("x, y")
    x, y = ring.gens()
    f = x
    for square in squares:
        f = sumset.resultant(sumset.substitute(f, {"x": x - y}), y * y - square, "y")
    return f


class Seeded(unittest.TestCase):
    def setUp(self):
        rng.seed(1)


class Factoring(Seeded):
    def check(self, f, *steps):
        ran = Plan()
        found = f.factor(report=ran)
        self.assertEqual(multiplied(f.ring, found), f)
        theirs = to_flint(f).factor()[1]
        self.assertEqual(sorted((k, len(g)) for g, k in found[1]), sorted((k, len(g)) for g, k in theirs), f)
        self.assertLessEqual(set(steps), set(ran.steps), f)
        return ran

    def test_random_products(self):
        steps = set()
        for _ in range(600):
            variables = rng.choice((1, 2, 2, 3, 4, 6))
            ring = random_ring(variables)
            degree, bits = rng.choice((1, 2, 3)) * (6 if variables == 1 else 1), rng.choice((1, 3, 25))
            parts = [scattered(ring, rng.choice((2, 3, 6)), degree, bits) for _ in range(rng.randint(1, 3))]
            steps.update(self.check(math.prod(g ** rng.choice((1, 1, 1, 2)) for g in parts)).steps)
        self.assertLessEqual({"contents", "equal-degrees", "zassenhaus", "grouping", "sparse-lift", "musser"}, steps)

    def test_cheap_exits(self):
        ring = Ring("x, y, z")
        self.assertEqual(ring(0).factor(), (0, []))
        self.assertEqual(ring(-12).factor(), (-12, []))
        self.assertEqual(self.check(ring("-4*x^3*y")).method, "inspection")
        self.assertEqual(self.check(ring("x*(y^2 + z) + z^3 + y")).method, "inspection")
        self.assertEqual(self.check(ring("(x - 1)*(y - 1)*(z + x*y)")).method, "contents")
        self.assertEqual(self.check(ring("x^12*z^6 - y^18")).method, "cyclotomic")
        self.assertEqual(len(ring(f"x^{2**40}*y + z^{2**39} + 1").factor()[1]), 1)

    def test_one_variable_over_the_integers(self):
        x = Ring("x")("x")
        for n, sign in itertools.product((1, 2, 12, 30, 49, 105), (1, -1)):
            self.check(x**n + sign)
        self.check(x**4 + 4)
        self.check((3 * x**2 - 7) * (5 * x - 2**80) * (x**6 + x**3 + 5) * (x**12 - 8), "hensel", "zassenhaus")
        self.check(math.prod(k * x - 1 for k in range(1, 30)), "lattice")
        self.assertNotIn("lattice", self.check(swinnerton_dyer((2, 3, 5, 7)), "zassenhaus").steps)
        ran = self.check(swinnerton_dyer((2, 3, 5, 7, 11, 13)) * swinnerton_dyer((2, 3, 5, 17)), "lattice")
        self.assertNotIn("exact-lattice", ran.steps)

    def test_one_variable_modulo_primes(self):
        for prime in (2, 3, 32003, 2**31 - 1):
            ring = Ring("x", prime)
            for degree, has_giant_steps in ((60, False), (150, True), (400, True)):
                f = ring.from_dict({(k,): rng.randrange(prime) for k in range(degree)}) + ring(f"x^{degree}")
                self.assertEqual("giant-steps" in self.check(f, "distinct-degrees").steps, has_giant_steps)
            self.check(ring("x^255 - 1"), "equal-degrees")

    def test_factors_that_split_at_points_or_in_extensions(self):
        for domain in DOMAINS:
            ring = Ring("x, y, z", domain)
            self.check(ring("(x^2 - 2*y^2)*(x^4 + 4*y^4)*(x^4 + y^4 + z^4)*(x^2 - z*y^2)"))
            self.check(ring("((x + z^2)^2 + (x + z^2)*(y + 1) + (y + 1)^2)*((x*y + 1)^2 + z^4)"))
            self.check(ring("(x^3 + y^3 + z^3 - 3*x*y*z)*(x^3 + 2*y^3 + 4*z^3 - 6*x*y*z)"))
        self.check(Ring("x, y, z", 2)("(x^2 + y^3 + z^3 + 1)*(x^3 + x*y^2*z + y^3 + z^4)"), "inseparable")

    def test_long_inputs_give_the_same_on_threads(self):
        ring = Ring("a, b, c, d")
        f = ring("(1 + a + b + c + d)^8 + 2^71")
        for threads in (1, 3):
            self.assertEqual((f * (f + 1)).factor(threads=threads), (1, [(f, 1), (f + 1, 1)]))

    def test_fractions_and_negative_exponents(self):
        ring = Ring("x, y")
        x, y = ring.gens()
        f = ring.parse_fraction("(x^3 - x)/(4*(x^2 - y^2)^2*(x - 1)*y)")
        self.assertEqual(f.factor(), (Fraction(1, 4), [(x - y, -2), (x + y, -2), (y, -1), (x, 1), (x + 1, 1)]))
        self.assertEqual(f.factor_denominator(), (4, [(x - y, 2), (x + y, 2), (y, 1)]))
        self.assertEqual(f.to_factored_string(), "(x^2 + x)/(4)/(x - y)^2/(x + y)^2/(y)")
        self.assertEqual(ring.parse_fraction(f.to_factored_string()), f)
        laurent = Ring("x, y", "Q", laurent=True)
        x, y = laurent.gens()
        self.assertEqual(sumset.factor(2 * x - y**2 / x / 2), (2, [(x, -1), (x - y / 2, 1), (x + y / 2, 1)]))

    def test_many_at_once(self):
        for domain in ("Z", "Q", 5):
            ring = random_ring(3, [domain])
            letters = [scattered(ring, 3, 2) for _ in range(6)]
            given = [math.prod(rng.choices(letters, k=3)) for _ in range(20)] + [ring(0), ring(3)]
            ran = Plan()
            self.assertEqual(sumset.factor(given, report=ran), [f.factor() for f in given])
            self.assertIn("known-factors", ran.steps)
            fractions = [RationalFunction(f, g) for f, g in zip(given[1:], given[:-2], strict=False)]
            self.assertEqual(sumset.factor(iter(fractions)), [f.factor() for f in fractions])
        self.assertEqual(sumset.factor([]), [])

    def test_refusals_and_progress(self):
        for domain in (6, "R"):
            self.assertRaises(sumset.InputError, Ring("x", domain)("x^2 - 1").factor)
        for text in ("x^1000000007 - y^1000000007", "x^300000 + x + 1", "x^2^40*y^2 + x^3*y + y^2^41 + x^2^39 + 1"):
            self.assertRaises(sumset.ResourceError, Ring("x, y")(text).factor, memory=2**30)
        f = Ring("x, y, z", 32003)("(x^90 + y^70*z + z^80 + 1)*(x^60*y + y^90 + z^70*x + 2)")
        self.assertRaises(sumset.ResourceError, f.factor, memory=2**17)
        shares = []
        f.factor(progress=shares.append)
        self.assertEqual((shares, shares[-1]), (sorted(shares), 1))
        self.assertGreater(len(set(shares)), 2)


class Roots(Seeded):
    def test_square_roots(self):
        for _ in range(200):
            ring = random_ring(rng.randint(1, 4), (*DOMAINS, 2**64 - 59))
            f = scattered(ring, 4, 3) * scattered(ring, 2, 2) ** rng.randint(0, 2)
            f = f / 6 if ring.domain == "Q" else f
            self.assertIn((f * f).sqrt(), (f, -f))
            self.assertRaises(sumset.MathError, (f * f * ring("x0^2 + x0 + 1") * ring("x0^2 + 2*x0")).sqrt)
        for domain, text in (("Z", "-x^2"), ("Q", "2*x^2"), (7, "3*x^2"), ("Z", "x^2 + 3*x + 1")):
            self.assertRaises(sumset.MathError, Ring("x", domain)(text).sqrt)
        laurent = Ring("x", laurent=True)
        self.assertEqual(laurent("4 - 4/x + 1/x^2").sqrt(), laurent("2 - 1/x"))
        self.assertEqual(Ring("x", 7)("2").sqrt(), 3)

    def test_extended_gcds(self):
        for _ in range(200):
            ring = random_ring(rng.randint(1, 3))
            common = scattered(ring, 2, 2)
            f, g = (common * scattered(ring, 3, 3) * (rng.random() < 0.95) for _ in range(2))
            gcd, s, t = sumset.extended_gcd(f, g, "x0")
            self.assertEqual(s * f + t * g, gcd)
            expected = sumset.gcd(f, g)
            degree = expected.degree("x0")
            self.assertEqual(gcd * expected.coefficients("x0").get(degree, 0), expected)
            self.assertEqual([h.denominator.degree("x0") for h in (gcd, s, t)], [0, 0, 0])
            if f and g:
                self.assertLess(s.numerator.degree("x0"), max(g.degree("x0") - degree, 1))
                self.assertLess(t.numerator.degree("x0"), max(f.degree("x0") - degree, 1))


class PartialFractions(Seeded):
    def test_in_one_variable(self):
        for _ in range(150):
            ring = random_ring(rng.randint(1, 3))
            f = RationalFunction(scattered(ring, 4, 6))
            for _ in range(rng.randint(0, 3)):
                f /= RationalFunction(scattered(ring, 3, 2)) ** rng.randint(1, 3)
            ran = Plan()
            parts = sumset.apart(f, "x0", report=ran)
            self.assertEqual((sumset.sum(parts), parts[0].denominator.degree("x0"), ran.method), (f, 0, "pole-series"))
            poles = []
            for part in parts[1:]:
                (pole,) = [(g, k) for g, k in part.factor_denominator()[1] if g.degree("x0") > 0]
                self.assertIn(part.numerator.degree("x0"), range(pole[0].degree("x0")))
                poles.append(pole)
            self.assertEqual(len(set(poles)), len(poles))

    def check_in_all(self, f, method):
        ran = Plan()
        parts = sumset.apart(f, report=ran)
        self.assertEqual((sumset.sum(parts), parts[0].denominator.degree(), ran.method), (f, 0, method))
        self.assertEqual(sumset.apart(RationalFunction(f.numerator, f.denominator)), parts)
        letters = {g for g, _ in f.factor_denominator()[1]}
        symbols = sympy.symbols(f.ring.variables)
        for factors in {tuple(g for g, _ in part.factor_denominator()[1]) for part in parts[1:]}:
            self.assertLessEqual(set(factors), letters)
            given = [sumset.to_sympy(g).as_expr() for g in factors]
            self.assertNotEqual(sympy.groebner(given, *symbols, order="grevlex").exprs, [1])
            jacobian = sympy.Matrix(given).jacobian(symbols).subs(zip(symbols, (101, 1009, 10007), strict=False))
            self.assertEqual(jacobian.rank(), len(factors))

    def test_linear_factors_in_all_variables(self):
        for _ in range(12):
            ring = random_ring(rng.randint(2, 3), ("Z", "Q"))
            f = RationalFunction(scattered(ring, 3, 3))
            for _ in range(5):
                line = sum(rng.randint(-1, 2) * x for x in (1, *ring.gens())) or ring(1)
                f /= RationalFunction(line) ** rng.randint(1, 2)
            self.check_in_all(f, "linear-relations")

    def test_other_factors_in_all_variables(self):
        for variables, text in (
            ("x, y", "1/(x*y*(x*y + 1))"),
            ("x, y", "(x + y + 1)^3/(x^2*y*(x + y)*(x - 1)*(x*y - 1)^2*(x^2 + y^2 - x*y + x))"),
            ("x, y, z", "z/(x*y*(x^2 + y^2)*(x*y - z^2)*(x + z))"),
        ):
            self.check_in_all(Ring(variables).parse_fraction(text), "buchberger")
        f = Ring("x, y", 2).parse_fraction("1/(x*y*(x + y)*(x*y + 1)^2)")
        self.assertEqual(sumset.sum(sumset.apart(f)), f)

    def test_without_poles(self):
        ring = Ring("x, y", laurent=True)
        self.assertEqual(sumset.apart(ring(0)), [0])
        self.assertEqual(sumset.apart(ring("x + 1/x + 1/y"), "x"), [ring("x + 1/y"), ring("1/x")])
        self.assertEqual(sumset.apart(ring("x + 1/x")), [ring("x"), ring("1/x")])


if __name__ == "__main__":
    unittest.main()
