"""Matrices, expansions and tables of rules, against their definitions and against FLINT at points."""

import gzip
import math
import pickle
import random
import unittest
from fractions import Fraction

import flint
import sympy

import sumset
from sumset import Matrix, Plan, RationalFunction, Ring

rng = random.Random(1)


def entry(ring, kind):
    """A number, a polynomial in the first variable, one in all but the last, or a fraction."""
    x, y, _ = ring.gens()
    if kind == "number":
        return RationalFunction(ring(rng.randint(-9, 9)))
    if kind == "line":
        return RationalFunction(rng.randint(-5, 5) * x * x + rng.randint(-5, 5) * x + rng.randint(-5, 5))
    above = RationalFunction(rng.randint(-3, 3) * x + rng.randint(-2, 2) * y + rng.randint(-3, 3))
    return above if kind == "plane" else above / rng.choice((ring(1), x, x + y, y - 1, x * y + 1))


def random_matrix(ring, height, width, kind, density):
    places = [(i, j) for i in range(height) for j in range(width) if rng.random() < density]
    return Matrix.from_dict(ring, (height, width), {place: entry(ring, kind) for place in places})


def random_case(is_square):
    """A third of them have a lower rank than their shape allows."""
    ring = Ring("x, y, t", rng.choice(("Z", "Q", 2, 3, 101, 2**61 - 1)))
    kind = rng.choice(("number", "line", "plane", "fraction"))
    most = 9 if kind in ("number", "line") else 5
    height = rng.randint(0, most)
    width = height if is_square else rng.randint(0, most)
    density = rng.choice((0.25, 0.5, 1))
    if rng.random() < 0.33:
        inner = rng.randint(0, min(height, width, 3))
        return random_matrix(ring, height, inner, kind, density) @ random_matrix(ring, inner, width, "number", 1)
    return random_matrix(ring, height, width, kind, density)


def identity(ring, order):
    return Matrix.from_dict(ring, (order, order), {(k, k): 1 for k in range(order)})


def at_point(a, point):
    """FLINT's matrix of the values. The point is modulo a large prime, or rational."""
    height, width = a.shape
    values = [a[i, j](*point) for i in range(height) for j in range(width)]
    if isinstance(a.ring.domain, int):
        return flint.nmod_mat(height, width, values, a.ring.domain)
    return flint.fmpq_mat(height, width, [flint.fmpq(v.numerator, v.denominator) for v in values])


def random_point():
    return [rng.randrange(10**9) for _ in range(3)]


def has_points(ring):
    return ring.domain in ("Z", "Q", 2**61 - 1)


class Seeded(unittest.TestCase):
    def setUp(self):
        rng.seed(1)


class Matrices(Seeded):
    def test_echelon_forms_and_null_spaces(self):
        steps = set()
        for _ in range(300):
            a, ran = random_case(False), Plan()
            reduced, pivots = a.rref(report=ran)
            steps.update(ran.steps)
            basis = a.nullspace()
            self.assertEqual(
                (a.rank(), a.T.rank(), basis.shape[1]), (len(pivots), len(pivots), a.shape[1] - len(pivots))
            )
            self.assertEqual(((a @ basis).to_dict(), (reduced @ basis).to_dict()), ({}, {}))
            for (i, j), value in reduced.to_dict().items():
                self.assertTrue(value == 1 if j == pivots[i] else j > pivots[i] and j not in pivots)
            if has_points(a.ring):
                point = random_point()
                self.assertEqual(at_point(reduced, point), at_point(a, point).rref()[0])
        self.assertLessEqual({"cramer", "sparse-elimination"}, steps)

    def test_solutions(self):
        for _ in range(150):
            a = random_case(False)
            b = a @ random_matrix(a.ring, a.shape[1], rng.randint(0, 2), "fraction", 0.7)
            self.assertEqual(a @ a.solve(b), b)
            outside = a.T.nullspace()
            if outside.shape[1] != 0:
                row = next(i for i, j in outside.to_dict() if j == 0)
                self.assertRaises(sumset.MathError, a.solve, [int(i == row) for i in range(a.shape[0])])

    def test_determinants_inverses_and_characteristic_polynomials(self):
        steps = set()
        for _ in range(250):
            a, ran = random_case(True), Plan()
            order, t = a.shape[0], a.ring.gens()[2]
            det, charpoly = a.det(), a.charpoly("t", report=ran)
            steps.update(ran.steps)
            self.assertEqual(sumset.substitute(charpoly, {"t": 0}), det * (-1) ** order)
            self.assertEqual(charpoly, (identity(a.ring, order) * t - a).T.det())
            if det:
                self.assertEqual(a @ a.inverse(), identity(a.ring, order))
            else:
                self.assertRaisesRegex(sumset.MathError, "singular", a.inverse)
            if has_points(a.ring) and order != 0:
                point = random_point()
                self.assertEqual(str(det(*point)), str(at_point(a, point).det()))
                self.assertEqual(str(charpoly(*point)), str(at_point(a, point).charpoly()(point[2])))
        self.assertLessEqual({"krylov", "minors"}, steps)

    def test_long_matrices_of_numbers(self):
        ring = Ring("x", "Q")
        for order, bits, method in ((20, 8, "cramer"), (30, 1, "dixon"), (60, 43, "dixon"), (30, 70, "cramer")):
            rows = [[rng.randint(-(2**bits), 2**bits) for _ in range(order)] for _ in range(order)]
            a, ran = Matrix(ring, rows), Plan()
            self.assertEqual((a.det(report=ran), ran.method), (int(flint.fmpz_mat(rows).det()), method))
            b = Matrix(ring, [[rng.randint(-9, 9) for _ in range(order // 25 or 1)] for _ in range(order)])
            self.assertEqual((a @ a.solve(b, report=ran), ran.method), (b, method))
            self.assertEqual((a * Fraction(1, 6)).det() * 6**order, a.det())
            self.assertEqual(Matrix(ring, [*rows[1:], rows[1]]).det(), 0)

    def test_a_determinant_that_the_first_primes_divide(self):
        ring = Ring("x")
        primes = [int(sympy.nextprime(2**bits, k)) for bits in (26, 27) for k in (1, 2)]
        rows = [[rng.randint(-9, 9) * (primes[i] if i < 4 else 1) for _ in range(30)] for i in range(30)]
        for a in (rows, [[1] * 30, *rows[1:]]):
            self.assertEqual(Matrix(ring, a).det(), int(flint.fmpz_mat(a).det()))
            b = Matrix(ring, [[k] for k in range(30)])
            self.assertEqual(Matrix(ring, a) @ Matrix(ring, a).solve(b), b)

    def test_shuffled_blocks(self):
        ring = Ring("x, y, t")
        for _ in range(10):
            blocks = [random_matrix(ring, n, n, "fraction", 1) for n in (1, 3, 2, 1, 3, 2)]
            entries, order = {}, 0
            for block in blocks:
                entries |= {(order + i, order + j): value for (i, j), value in block.to_dict().items()}
                entries |= {(order, rng.randrange(order)): entry(ring, "fraction")} if order else {}
                order += block.shape[0]
            turn = rng.sample(range(order), order)
            a = Matrix.from_dict(ring, (order, order), {(turn[i], turn[j]): v for (i, j), v in entries.items()})
            self.assertEqual(a.det(), math.prod(block.det() for block in blocks))
            if a.det():
                self.assertEqual(a.inverse(threads=3) @ a, identity(ring, order))

    def test_determinants_with_closed_forms(self):
        ring = Ring("x, y")
        x, y = map(RationalFunction, ring.gens())
        for n in (64, 65, 300):
            rows = [[x + y if i == j else y if i == j + 1 else 0 for j in range(n)] for i in range(n)]
            self.assertEqual(sumset.determinant(rows), (x + y) ** n)
        n, ran = 8, Plan()
        det = Matrix(ring, [[1 / (x + i + j * y) for j in range(n)] for i in range(n)]).det(report=ran)
        above = math.prod((i - j) ** 2 * y for i in range(n) for j in range(i))
        self.assertEqual(det * math.prod(x + i + j * y for i in range(n) for j in range(n)), above)
        self.assertEqual(ran.method, "sparse-elimination")

    def test_values_and_mistakes(self):
        ring = Ring("x, y")
        x, y = map(RationalFunction, ring.gens())
        a = Matrix(ring, [[x, 0, Fraction(1, 2)], [0, 1 / y, x * y]])
        self.assertEqual((a.shape, a[0, 1], a[-1, -1], len(a.to_dict())), ((2, 3), 0, x * y, 4))
        self.assertEqual(a.derivative("y"), Matrix(ring, [[0, 0, 0], [0, -1 / y**2, x]]))
        self.assertEqual(a.substitute({"x": 0, "y": 1 / x}), Matrix(ring, [[0, 0, Fraction(1, 2)], [0, x, 0]]))
        self.assertEqual((a + a - a * 2).to_dict(), {})
        self.assertEqual(pickle.loads(pickle.dumps(a)), -(x * a) / -x)
        for mistake in (a.det, a.inverse, lambda: a @ a, lambda: a + a.T, lambda: Matrix(ring, [[1, 2], [3]])):
            self.assertRaises(sumset.InputError, mistake)
        self.assertRaises(sumset.InputError, (a @ a.T).charpoly, "x")
        self.assertRaises(IndexError, lambda: a[2, 0])
        self.assertRaisesRegex(TypeError, "@", lambda: a * a)
        self.assertRaises(ZeroDivisionError, a.substitute, {"y": 0})
        self.assertRaises(sumset.ResourceError, Matrix.from_dict, ring, (10**13, 1), {})

    def test_progress_stops_and_memory(self):
        a = random_matrix(Ring("x, y, t"), 7, 7, "fraction", 1)
        shares = []
        a.inverse(progress=shares.append)
        self.assertEqual((shares, shares[-1]), (sorted(shares), 1))
        self.assertRaises(ZeroDivisionError, a.inverse, progress=lambda _: 1 / 0)
        self.assertRaises(sumset.ResourceError, a.inverse, memory=20000)


class Fractions(Seeded):
    def test_series_leave_a_rest_of_higher_order(self):
        for _ in range(150):
            ring = Ring("x, y, t", rng.choice(("Z", "Q", 3, 32003)))
            x, y, t = map(RationalFunction, ring.gens())
            at = rng.choice((0, 0, 1, -y, 1 / t))
            f = entry(ring, "fraction") / (x * t - 1) ** rng.randint(0, 2) + entry(ring, "fraction") ** 3
            degree = rng.randint(-2, 3)
            terms = f.series("x", degree, at=at)
            self.assertEqual(list(terms), sorted(k for k, c in terms.items() if k <= degree and c))
            self.assertTrue(all(c.numerator.degree("x") == c.denominator.degree("x") == 0 for c in terms.values()))
            rest = f - sum(c * (x - at) ** k for k, c in terms.items())
            self.assertEqual(sumset.substitute(rest / (x - at) ** degree, {"x": at}), 0)

    def test_series_of_high_powers(self):
        for domain in ("Z", 3):
            ring, n = Ring("x, y", domain), 10**9 + 1
            y = ring("y")
            expected = {k: c for k in range(5) if (c := math.comb(n + k - 1, k) * y**k)}
            self.assertEqual(ring.parse_fraction(f"1/(1 - x*y)^{n}").series("x", 4), expected)
            self.assertEqual(ring.parse_fraction("1/(1 - x^50000)").series("x", 10**5), {0: 1, 50000: 1, 10**5: 1})

    def test_fractions_stand_where_polynomials_do(self):
        ring = Ring("x, y")
        x, y = ring.gens()
        f, g = RationalFunction(x, y + 1), RationalFunction(x * x - 2, y)
        self.assertEqual(sumset.dot(iter([f, x]), [y, g]), f * y + x * g)
        self.assertEqual(sumset.product([f, x, g]), f * x * g)
        self.assertEqual(sumset.substitute(x * x + y, {"x": f}), f * f + y)
        self.assertEqual(sumset.resultant(f, g, "x"), RationalFunction(ring(-2), y * (y + 1) ** 2))
        other = Ring("y, z, x", 3)
        self.assertEqual(other(g / (x + 1)), other.parse_fraction("(x^2 + 1)/y/(x + 1)"))
        self.assertEqual(other(RationalFunction(x + 4, x + 1)), 1)
        self.assertRaises(ZeroDivisionError, other, f / 3)

    def test_values_at_many_points(self):
        for domain in ("Z", 7, 2**61 - 1):
            ring = Ring("x, y, t", domain)
            fractions = [entry(ring, "fraction") ** 2 + entry(ring, "fraction") for _ in range(8)]
            points = [[rng.randint(-2, 2) for _ in range(3)] for _ in range(100)]
            expected = [[f(*point) if f.denominator(*point) else None for f in fractions] for point in points]
            self.assertEqual(sumset.evaluate(fractions, points), expected)
            self.assertTrue(any(None in row for row in expected))

    def test_denominators_stay_in_factors(self):
        ring = Ring("a, b, c, d")
        f = ring.parse_fraction("a/(1 + a + b + c + d)^900/(a - b)^700")
        self.assertLess(len(pickle.dumps(f)), 1000)
        for back in (pickle.loads(pickle.dumps(f)), ring.parse_fraction(repr(f))):
            self.assertEqual((back, hash(back), back.derivative("c")), (f, hash(f), f.derivative("c")))
        whole, split = map(ring.parse_fraction, ("1/(4*a^2 - 4*b^2)", "1/(2*a - 2*b)/(2*a + 2*b)"))
        self.assertEqual((whole, hash(whole)), (split, hash(split)))

    def test_high_powers_and_many_poles(self):
        ring = Ring("x")
        x = RationalFunction(ring("x"))
        self.assertEqual(ring.parse_fraction("(x + 1)^10000/(x + 1)^9999"), x + 1)
        poles = [1 / (x + k) for k in range(1, 300)]
        self.assertEqual(sumset.sum(poles)(0), sum(Fraction(1, k) for k in range(1, 300)))
        alike = [1 / (x**2 + k * x + 1) for k in range(3, 200)]
        self.assertEqual(sumset.sum([*alike, x, *(-1 / (x**2 + k * x + 1) for k in range(3, 200))]), x)


class Reading(unittest.TestCase):
    def test_tables_of_each_program(self):
        ring = Ring("d, s", "Q")
        first, second = map(ring.parse_fraction, ("(3 - d)/s", "(d - 2)/(2*s^2 - 2)"))
        tables = {
            "b[{},{}]": [
                "{\nb[2,1] -> \n + b[1,1]*((-d+3)/s)\n + b[1,0]*((d-2)/(2*s^2-2))\n,\nb[0,0] -> 0\n}\n",
                "b[2,1] -> b[1,1]*(-d + 3)/(s) + b[1,0]*(d - 2)/(2*s^2 - 2)\nb[0,0] -> 0\n",
            ],
            "b({},{})": [
                "id b(2,1) =\n + b(1,1)*(num(-d+3)*den(s))\n + b(1,0)*(num(d-2)*den(2*s^2-2))\n;\n\nid b(0,0) = 0;\n",
                "* a table\nFill b(2,1) = b(1,1)*rat(3 - d,s)\n   + b(1,0)*rat(d - 2,2*s^2 - 2);\nFill b(0,0) = 0;\n",
            ],
            "G[1,{{{},{}}}]": [
                '{{{21,{{11,"(-d+3)/(s)"},{10,"(d-2)/(2*s^2-2)"}}},\n{7,{}}},\n'
                "{{21,{1,{2,1}}},{11,{1,{1,1}}},{10,{1,{1,0}}},{7,{1,{0,0}}}}}\n"
            ],
        }
        for name, texts in tables.items():
            expected = {name.format(2, 1): {name.format(1, 1): first, name.format(1, 0): second}, name.format(0, 0): {}}
            for text in texts:
                saved = ("\ufeff" + text.replace("\n", "\r\n")).encode()
                for content in (text, saved, gzip.compress(saved), gzip.compress(saved[:9]) + gzip.compress(saved[9:])):
                    self.assertEqual(sumset.loads_rules(content), expected, text)
                self.assertRaisesRegex(sumset.InputError, "cut short", sumset.loads_rules, gzip.compress(saved)[:-3])
                self.assertRaises(sumset.InputError, sumset.loads_rules, text[: text.index("2*s^2") + 3])

    def test_what_is_no_table(self):
        for text, cause in (
            ("a[1] -> a[2]*a[3]", "linear"),
            ("a[1] -> 1/a[2]", "linear"),
            ("a[1] -> x*a[2]\na[1] -> a[2]", "two different rules"),
            ("x + 1", "rules"),
        ):
            self.assertRaisesRegex(sumset.InputError, cause, sumset.loads_rules, text)

    def test_a_compressed_file_obeys_the_memory_limit(self):
        content = gzip.compress(b"a[1] -> x" + b" " * 30_000_000)
        self.assertRaises(sumset.ResourceError, sumset.loads_rules, content, memory=10**7)

    def test_matrices_as_other_systems_print_them(self):
        expected = sumset.loads_matrix("{{x, -1/y}, {x - 2, 1/2}}")
        for text in (
            str(sympy.Matrix([["x", "-1/y"], ["x - 2", "1/2"]])),
            "[x, -1/y; x - 2, 1/2]",
            "[x -1/y]\n\n[x - 2 1/2]",
            "[    x   -1//y]\n[x - 2    1//2]",
        ):
            self.assertEqual(sumset.loads_matrix(text), expected, text)

    def test_symbols_are_carried_along(self):
        (f,) = sumset.loads_fractions(r"(\[Epsilon]^2 - 1)/(\[Epsilon] - 1)*Log[W[1]]*G[1, {1, -1, 0}]")
        self.assertEqual(set(f.ring.variables), {r"\[Epsilon]", "Log[W[1]]", "G[1,{1,-1,0}]"})
        self.assertEqual((len(f.numerator), f.denominator), (2, 1))
        self.assertEqual(sumset.loads_fractions(str(f), f.ring), [f])
        self.assertEqual(pickle.loads(pickle.dumps(f)), f)


if __name__ == "__main__":
    unittest.main()
