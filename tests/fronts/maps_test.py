"""Jets as values, their special functions beside mpmath's, and maps beside tracking and quadrature."""

import itertools
import math
import pickle
import random
import unittest
from fractions import Fraction

import mpmath
import numpy as np

import sumset
from sumset import JetSpace, Map, Ring, Series, Truncation

rng = random.Random(1)


def random_jet(space, constant=None):
    exact = space.ring.domain not in ("R", "C", "R128")
    draw = (lambda: rng.randint(-9, 9)) if exact else (lambda: rng.uniform(-1, 1))
    f = space.from_numpy([draw() for _ in range(space.dimension)])
    return f if constant is None else f - f.constant() + constant


def distance(a, b):
    return max((f - g).norm() for f, g in zip(a, b, strict=True))


class Seeded(unittest.TestCase):
    def setUp(self):
        rng.seed(1)


REFERENCES = {
    "erfc": mpmath.erfc,
    "expm1": mpmath.expm1,
    "log1p": mpmath.log1p,
    "log2": lambda z: mpmath.log(z, 2),
    "log10": mpmath.log10,
    "sinc": mpmath.sinc,
    "cos_sqrt": lambda z: mpmath.cos(mpmath.sqrt(z)),
    "sinc_sqrt": lambda z: mpmath.sinc(mpmath.sqrt(z)),
    "faddeeva": lambda z: mpmath.exp(-z * z) * mpmath.erfc(-1j * z),
}


def reference_coefficients(name, order, at, count):
    if not order:
        return mpmath.taylor(REFERENCES[name], mpmath.mpmathify(at), count - 1, chop=False)
    turn = mpmath.mpc(0, 1) if name == "besseli" else mpmath.mpf(1)
    return [turn ** (k - order[0]) * mpmath.besselj(*order, turn * at, k) / math.factorial(k) for k in range(count)]


class Functions(Seeded):
    def check(self, domain, at, name, *order, tolerance=None):
        """Near a zero, a coefficient may be off by what rounding the argument would do. Most values may not."""
        ring, top = Ring("t", domain), 8
        tolerance = tolerance or (1e-30 if domain == "R128" else 2e-13)
        argument = ring("t") + at
        with mpmath.workdps(50), self.subTest(f"{name}{order} at {at} over {domain}"):
            expected = reference_coefficients(name, order, at, top + 2)
            results = [getattr(f, name)(*order) for f in (JetSpace(ring, top)(argument), Series(argument))]
            if domain == "R":
                results.append(getattr(JetSpace(ring, top).gens(at=[[at]])[0], name)(*order)[0])
            for found, k in itertools.product(results, range(top + 1)):
                value = found.coefficient([k])
                error = abs(mpmath.mpmathify(str(value) if domain == "R128" else value) - expected[k])
                slack = abs(expected[k + 1] * at) * (k + 1) if k or order or "sqrt" in name else 0
                self.assertLessEqual(error, tolerance * (abs(expected[k]) + slack) + 1e-45, k)

    def test_real_functions(self):
        for domain in ("R", "R128"):
            for name in ("sinc", "cos_sqrt", "sinc_sqrt"):
                for at in (0, 1e-9, -1e-3, 0.7, math.pi, math.pi**2 / 4, math.pi**2, -9.5, 40.1, 700.3, -4000, 1e5):
                    self.check(domain, at, name)
            for name, order in itertools.product(("besselj", "besseli"), (0, 1, -3, 12)):
                for at in (0, 1e-7, -0.6, 2.404825557695773, 11.5, -90.1):
                    self.check(domain, at, name, order, tolerance=3e-14 if domain == "R" else None)
            for name, points in {"erfc": (-2, 0.1, 6, 25), "expm1": (1e-12, -30), "log1p": (1e-12, -0.99, 7)}.items():
                for at in points:
                    self.check(domain, at, name)
            for name, at in itertools.product(("log2", "log10"), (1 + 1e-9, 0.01, 300)):
                self.check(domain, at, name)

    def test_complex_functions(self):
        for at in (1e-8 + 2e-8j, 0.3 - 0.4j, -2 + 1.5j, 3j, 7.5 + 0.01j, -6 - 5j):
            for name in REFERENCES:
                self.check("C", at, name, tolerance=3e-12)
            for name, order in itertools.product(("besselj", "besseli"), (0, -1, 2, 3)):
                self.check("C", at, name, order)
        for at in (0, 1, 3.3, 5, 9, 30, 2 + 0.5j, 1 + 1j, 12j, 200 + 100j, 4 - 0.1j):
            self.check("C", complex(at), "faddeeva", tolerance=3e-12)

    def test_the_error_functions_in_the_whole_plane(self):
        space, rng = JetSpace(Ring("x", "C"), 0), random.Random(5)
        sizes = [10 ** rng.uniform(-3, 1.3) for _ in range(900)]
        points = [complex(r * rng.uniform(-1, 1), r * rng.uniform(-1, 1) * rng.choice((1, 1e-6))) for r in sizes]
        with mpmath.workdps(40):
            for z in (*points, 3j, -2j, 0.5j, 1e6 + 1j, 1e12 + 1e11j):
                for name, reference in (
                    ("faddeeva", REFERENCES["faddeeva"]),
                    ("erf", mpmath.erf),
                    ("erfc", mpmath.erfc),
                ):
                    expected = complex(reference(mpmath.mpc(z)))
                    error = abs(getattr(space(z), name)().constant() - expected)
                    self.assertLessEqual(error, 1e-14 * min(1 + abs(z) ** 2 / 10, 50) * abs(expected), (name, z))

    def test_exact_rings_have_them_at_zero(self):
        ring = Ring("x, y", "Q")
        x, y = JetSpace(ring, 7).gens()
        f = x + x * y
        self.assertEqual((f.sinc() * f, (f * f).cos_sqrt(), (f * f).sinc_sqrt()), (f.sin(), f.cos(), f.sinc()))
        self.assertEqual((f.expm1(), f.log1p()), (f.exp() - 1, (1 + f).log()))
        self.assertEqual(x.besselj(0).derivative("x"), -x.besselj(1).truncate(6))
        self.assertEqual(x.besseli(-2).truncate(4), x**2 / 8 + x**4 / 96)
        self.assertEqual(ring.parse("sinc(x + x*y) + cos_sqrt(y)", 7), f.sinc() + y.cos_sqrt())
        solution = Series.recursive(ring, lambda t: ring("x") * t.sinc()).truncate(7)
        self.assertEqual(x * x.space(solution).sinc(), solution)
        for function in ((1 + x).sinc, x.erfc, (1 + x).log2, x.faddeeva, JetSpace(Ring("x", "R"), 2)(1).faddeeva):
            self.assertRaises(sumset.MathError, function)
        self.assertRaises(sumset.InputError, x.besselj, 10**7)


class Values(Seeded):
    def test_calls_and_arrays(self):
        space = JetSpace(Ring("x, y", "R"), 4)
        x, y = space.gens()
        f = random_jet(space)
        grid = f(np.array([[0.1], [0.2]]), np.array([1, 2, 3]))
        np.testing.assert_allclose(grid, [[f(a, b) for b in (1, 2, 3)] for a in (0.1, 0.2)])
        np.testing.assert_allclose(f(np.array([1j]), 0.5), [sum(c * 1j**a * 0.5**b for (a, b), c in f.terms())])
        self.assertAlmostEqual(f(y, 0.5)(0, 0.25), f(0.25, 0.5))
        self.assertEqual(space.from_numpy(y.to_numpy()), y)
        self.assertEqual(f.to_numpy().tolist(), [f.coefficient(e) for e in space.exponents.tolist()])
        self.assertEqual(space.from_numpy(f.to_numpy()[::-1][::-1]), f)
        self.assertRaisesRegex(sumset.InputError, "15 monomials", space.from_numpy, np.ones(3))
        self.assertRaises(sumset.InputError, space.from_numpy, np.full(15, np.nan))

    def test_they_are_numbers(self):
        space = JetSpace(Ring("x, y", "R"), 3)
        x, y = space.gens()
        self.assertEqual(
            (float(2.5 + x), (x - 1) % 3, np.isfinite(x), np.isfinite(x * 1e300 * 1e300)), (2.5, x + 2, True, False)
        )
        self.assertEqual((np.arctan2(1.0, 1 + x), np.hypot(3, 4 + y)), (space(1).atan2(1 + x), (4 + y).hypot(3)))
        self.assertEqual(list(np.arctan2(np.ones(2), 1 + x)), [space(1).atan2(1 + x)] * 2)
        self.assertEqual(list(np.array([1.0, 2.0]) * x + np.array([y, 1])), [x + y, 2 * x + 1])
        self.assertEqual((np.float64(2) - x, np.int64(2) ** x, np.square(x)), (2 - x, 2**x, x * x))
        self.assertEqual((sumset.sum([1, x, y]), sumset.dot([x, 2], iter([y, x]))), (1 + x + y, x * y + 2 * x))
        complex_space = JetSpace(Ring("x, y", "C"), 3)
        self.assertEqual(((1j * x).space, complex_space(x) * 1j + y), (complex_space, y + 1j * x))
        self.assertLess(((1j * x).exp() - x.cos() - 1j * x.sin()).norm(), 1e-15)

    def test_determinants(self):
        for order, domain in itertools.product((1, 3, 8), ("Q", 101)):
            space = JetSpace(Ring("x, y", domain), 3)
            rows = [[random_jet(space, 0 if i == 0 else None) for _ in range(order)] for i in range(order)]
            expected = sumset.determinant([[f.polynomial() for f in row] for row in rows])
            self.assertEqual(sumset.determinant(rows), expected)
        x, _ = JetSpace(Ring("x, y", "R"), 9).gens()
        self.assertEqual(
            sumset.determinant([[(x + 1e-20) * (i == j) for j in range(8)] for i in range(8)]).coefficient([8, 0]), 1
        )

    def test_substitution_agrees_with_that_of_polynomials(self):
        for domain, kept in itertools.product(("Q", 7), (4, Truncation(5, [1, 2, 1]).with_group([0, 2], 3))):
            space = JetSpace(Ring("a, b, c", domain), kept)
            a, b, c = space.gens()
            for f in (random_jet(space), (1 + b) ** 3):
                for values in ({"a": 2}, {"b": 3 * b - 1, "c": 5}, {"a": c, "c": a + 1, "b": -b}, {"a": 0, "c": a * b}):
                    plain = {name: space(value).polynomial() for name, value in values.items()}
                    self.assertEqual(f.substitute(values), sumset.substitute(f.polynomial(), plain))

    def test_products_agree_with_those_of_polynomials(self):
        for domain, scale in (
            ("Q", Fraction(1, 3)),
            ("Z", 2**60 - 1),
            ("Q", Fraction(7**90, 5**40)),
            (2**64 - 59, 3**50),
        ):
            space = JetSpace(Ring("a, b, c", domain), 5)
            f, g = (random_jet(space) * scale + random_jet(space) for _ in range(2))
            self.assertEqual(f * g, sumset.multiply(f.polynomial(), g.polynomial(), 5))
            self.assertEqual(f * f, sumset.power(f.polynomial(), 2, 5))

    def test_many_parameters(self):
        names = [f"k{j}" for j in range(300)]
        ring = Ring(["q", "p", *names], "Q")
        for kept, dimension in ((2, math.comb(304, 2)), (Truncation(2).with_group(range(2, 302), 1), 6 + 3 * 300)):
            space = JetSpace(ring, kept, parameters=names)
            f, g = ring("1 + q + k7 - 2*k299"), ring("3 + p + k100 + k7")
            self.assertEqual((space.dimension, space(f) * space(g)), (dimension, sumset.multiply(f, g, kept)))
            self.assertEqual(space(ring("k5*q")).poisson_bracket(space(g)), ring("k5"))
            self.assertEqual({pickle.loads(pickle.dumps(space))}, {space})
            self.assertNotEqual(space, JetSpace(ring, kept))

    def test_bounds_and_errors_by_variable(self):
        space = JetSpace(Ring("x, y", "R"), 8)
        x, y = space.gens()
        np.testing.assert_allclose((1 + x * x - 2 * x**2 * y**2 + x * y).bound(), (-2, 3))
        np.testing.assert_allclose((x * x * y - y**3).bound([(-1, 2), (1, 3)]), (-27, 11))
        f = 1 / (1 - x / 2) + 1 / (1 - y / 10)
        self.assertAlmostEqual(f.truncation_error(variable="x") * 2**9, 1)
        self.assertAlmostEqual(f.truncation_error(2, y) * 5**9, 1)


class Maps(Seeded):
    def test_parameters_are_carried_wherever_they_stand(self):
        for names in ("q, p, k", "k, q, p", "q, k, p"):
            space = JetSpace(Ring(names, "Q"), 4, parameters="k")
            q, p, k = (space(space.ring(name)) for name in "qpk")
            a, identity = Map([3 + q + k * p + p * p + k, p - q**3]), Map.identity(space)
            self.assertEqual((identity, a @ identity), (Map([q, p]), a))
            self.assertEqual(a.inverse() @ (a - a.constant()), identity)
            self.assertEqual(a.jacobian().tolist(), [[1, 0], [0, 1]])
            self.assertEqual(a(1, 2), Map([8 + 3 * k, 1]))
            self.assertEqual(sumset.lie_exponential([k * p, q * 0], identity), Map([q + k * p, p]))
            self.assertEqual(pickle.loads(pickle.dumps(a)), np.eye(2, dtype=int) @ a)

    def test_moments_agree_with_quadrature(self):
        space = JetSpace(Ring("x, y, z", "R"), 4)
        a = Map(random_jet(space) for _ in range(3))
        for root in (
            np.array([[1, 0, 0], [0.5, 0.7, 0], [-0.2, 0.1, 0.4]]),
            np.array([[1.0, 0, 0], [2, 0, 0], [0, 0, 0]]),
        ):
            nodes, weights = np.polynomial.hermite_e.hermegauss(6)
            points = root @ np.array(list(itertools.product(nodes, repeat=3))).T
            masses = [math.prod(three) for three in itertools.product(weights, repeat=3)]
            values = a(*points)
            np.testing.assert_allclose(a.mean(root @ root.T), np.average(values, 1, masses), 1e-12)
            np.testing.assert_allclose(a.covariance(root @ root.T), np.cov(values, aweights=masses, ddof=0), 1e-12)
        self.assertRaisesRegex(sumset.InputError, "3 rows", a.mean, np.eye(2))
        self.assertRaisesRegex(sumset.InputError, "symmetric", a.mean, np.triu(np.ones((3, 3))))

    def test_logarithms_undo_exponentials(self):
        for domain, angle in (("R", 0.9), ("R", 0), ("Q", 0)):
            space = JetSpace(Ring("q, p, k", domain), 5, ["k"])
            q, p, k = space.gens()
            field = Map([angle * p + q * q - k * p, k - angle * q - 2 * q * p + q**4])
            flow = sumset.lie_exponential(field, Map.identity(space))
            self.assertLess(distance(flow.log(), field), 1e-11)
        self.assertRaisesRegex(sumset.MathError, "too far", Map([2 * q, p]).log)
        self.assertRaisesRegex(sumset.MathError, "constant", Map([1 + q, p]).log)

    def test_lie_exponentials_of_polynomials(self):
        q, p = Ring("q, p", "Q").gens()
        self.assertEqual(sumset.lie_exponential(q**4 / 4, p, truncation=3), p + q**3)
        self.assertRaisesRegex(sumset.InputError, "truncation", sumset.lie_exponential, q**3, p)


def one_turn(x, px, y, py, k, tunes=(0.205, 0.317)):
    """A dipole of the strength k, a skew quadrupole, a sextupole and an octupole, and then two rotations."""
    px = px + k + 0.05 * y + 0.4 * (x * x - y * y) - 0.3 * (x**3 - 3 * x * y * y)
    py = py + 0.05 * x - 0.8 * x * y + 0.3 * (3 * x * x * y - y**3)
    c, s, d, t = (f(2 * math.pi * tune) for tune in tunes for f in (math.cos, math.sin))
    return [c * x + 2 * s * px, c * px - s * x / 2, d * y + t * py, d * py - t * y]


class NormalForms(unittest.TestCase):
    SPACE = JetSpace(Ring("x, px, y, py, k", "R"), 7, ["k"])

    def test_it_conjugates_the_map(self):
        turn = Map(one_turn(*self.SPACE.gens()))
        tunes, normal, transformation = turn.normal_form()
        self.assertLess(distance(turn @ transformation, transformation @ normal), 1e-9)
        self.assertLess((transformation[0].poisson_bracket(transformation[1]) - 1).truncate(6).norm(), 1e-9)
        self.assertEqual(tunes[0].ring.variables, ["J1", "J2", "k"])
        orbit = transformation(0, 0, 0, 0, 0.01)
        np.testing.assert_allclose(one_turn(*orbit, 0.01), orbit, atol=1e-13)

    def test_tunes_agree_with_tracking(self):
        tunes, _, transformation = Map(one_turn(*self.SPACE.gens())).normal_form()
        for first, second, k in ((0.01, 0.02, 0), (0.03, 0.005, 0.004)):
            orbit = [transformation(first, 0, second, 0, k).tolist()]
            while len(orbit) < 3000:
                orbit.append(one_turn(*orbit[-1], k))
            # Any coordinates in which the orbit goes round give the same mean angle, so linear ones serve.
            q1, p1, q2, p2 = np.linalg.solve(transformation.jacobian(), (orbit - np.mean(orbit, 0)).T)
            times = np.linspace(0, 1, len(orbit) + 1)[1:-1]
            for tune, phasor in zip(tunes, (q1 - 1j * p1, q2 - 1j * p2), strict=True):
                angles = np.angle(phasor[1:] / phasor[:-1]) % (2 * np.pi)
                tracked = np.average(angles, weights=np.exp(-1 / (times * (1 - times)))) / (2 * np.pi)
                predicted = tune(first**2 / 2, second**2 / 2, k)
                self.assertLess(abs(tracked - predicted), 1e-4 * abs(predicted - tune.constant()))

    def test_each_tune_stays_with_its_plane(self):
        x, px, y, py = JetSpace(Ring("x, px, y, py", "R"), 1).gens()
        for given in ((0.8, 0.1), (0.1, 0.8), (0.999, 0.55)):
            found = Map(one_turn(x, px, 0, 0, 0, given)[:2] + one_turn(0, 0, y, py, 0, given)[2:])
            np.testing.assert_allclose([tune.constant() for tune in found.normal_form().tunes], given)

    def test_what_has_none(self):
        q, p = JetSpace(Ring("q, p", "R"), 4).gens()

        def turned(angle, kick):
            rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
            return Map([q, p + kick]) @ (rotation @ Map([q, p]))

        for a, cause in (
            (turned(2 * np.pi / 3, q * q), "3 Q1 = 1"),
            (turned(3 * np.pi / 2, q**3), "4 Q1 = 3"),
            (turned(np.pi, q**3), "2 Q1 = 1"),
            (Map([q + p, p]), "Q1 = 0"),
            (Map([2 * q, p / 2]), "unstable.*eigenvalue 2"),
            (turned(1, p**3), "not symplectic.*degree 3"),
        ):
            self.assertRaisesRegex(sumset.MathError, cause, a.normal_form)
        self.assertRaisesRegex(sumset.InputError, "q1, p1", Map([q]).normal_form)


class Integration(unittest.TestCase):
    def test_numbers(self):
        self.assertAlmostEqual(sumset.integrate(lambda t, y: math.cos(t), 0, (0, 10)), math.sin(10), 9)
        self.assertAlmostEqual(sumset.integrate(lambda t, y: 1j * y, 1, (2, 0)), np.exp(-2j), 9)
        shares = []
        turn = np.array([[0, 1], [-1, 0]])
        end = sumset.integrate(lambda t, y: turn @ y, np.array([1, 0]), (0, 20), rtol=1e-13, progress=shares.append)
        np.testing.assert_allclose(end, [math.cos(20), -math.sin(20)], atol=1e-11)
        self.assertEqual((shares, shares[-1]), (sorted(shares), 1))
        self.assertLess(len(shares), 200)

    def test_the_control_sees_all_coefficients(self):
        # The constant terms stay zero, and so say nothing about the step.
        q, p = JetSpace(Ring("q, p", "R"), 5).gens()
        end = sumset.integrate(lambda t, y: [y[1], -np.sin(y[0])], Map([q, p]), (0, 3))
        self.assertLess(distance(end, sumset.lie_exponential([3 * p, -3 * q.sin()], Map([q, p]))), 1e-8)

    def test_batches(self):
        space = JetSpace(Ring("x", "R"), 3)
        starts = [0.1, 0.5, 0.9]
        (batch,) = space.gens(at=[[x] for x in starts])
        end, area = sumset.integrate(lambda t, y: [y[0] * y[0], y[0]], [batch, 0], (0, 1), rtol=1e-12)
        for k, start in enumerate(starts):
            y = start + space.gens()[0]
            self.assertLess(distance([end[k], area[k]], [y / (1 - y), -(1 - y).log()]), 1e-10 * end[k].norm())

    def test_mistakes(self):
        self.assertRaisesRegex(
            sumset.MathError, "too short at t = (1|0.9999)", sumset.integrate, lambda t, y: y * y, 1, (0, 2)
        )
        self.assertRaises(sumset.MathError, sumset.integrate, lambda t, y: math.nan, 1, (0, 2))
        self.assertRaisesRegex(sumset.InputError, "each component", sumset.integrate, lambda t, y: [1], [1, 2], (0, 1))
        self.assertRaises(sumset.InputError, sumset.integrate, lambda t, y: y, 1, (0, math.inf))
        space = JetSpace(Ring("t", "R"), 2)
        self.assertRaisesRegex(sumset.InputError, "numbers", sumset.integrate, lambda t, y: y, 1, (0, space.gens()[0]))
        self.assertRaisesRegex(sumset.InputError, "jets", space.gens, at=[space.gens()])
        self.assertRaises(ZeroDivisionError, sumset.integrate, lambda t, y: 1 / 0, 1, (0, 1))


if __name__ == "__main__":
    unittest.main()
