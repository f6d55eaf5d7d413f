"""The Python module, beside python-flint and SymPy, and the Python examples of the docs."""

import ast
import contextlib
import io
import os
import pickle
import random
import re
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy
import sympy

import sumset
from sumset import JetSpace, Ring, Truncation

ROOT = Path(__file__).resolve().parents[2]
X, Y = Ring("x y", "Q").gens()


def random_polynomial(ring, rng):
    def coefficient():
        whole = rng.choice((1, -1)) * (2 ** rng.choice((1, 63, 64, 128, 300)) - rng.randrange(3))
        return Fraction(whole, rng.randrange(1, 9)) if ring.domain == "Q" else whole

    return ring.from_dict({tuple(rng.randrange(6) for _ in ring.variables): coefficient() for _ in range(60)})


class Polynomials(unittest.TestCase):
    def test_arithmetic_agrees_with_flint_and_survives_every_conversion(self):
        rng = random.Random(1)
        for domain in ("Z", "Q", 2**64 - 59):
            for order in ("lex", "deglex", "degrevlex"):
                ring = Ring("a, b, c", domain, order)
                f, g = random_polynomial(ring, rng), random_polynomial(ring, rng)
                a, b = sumset.to_flint(f), sumset.to_flint(g)
                self.assertEqual(sumset.from_flint(a * b - 3 * a**2), f * g - 3 * f**2)
                self.assertEqual(f * g / g, f)
                self.assertEqual(f // g * g + f % g, f)
                self.assertEqual(sumset.from_sympy(sumset.to_sympy(f), ring), f)
                self.assertEqual(sumset.from_numpy(ring, *sumset.to_numpy(f)), f)
                self.assertEqual(pickle.loads(pickle.dumps(f)), f)

    def test_numbers(self):
        self.assertEqual((1 - X / 2).to_dict(), {(1, 0): Fraction(-1, 2), (0, 0): 1})
        self.assertEqual((X * Y + 1)(Fraction(1, 2), 4), 3)
        self.assertEqual(str(0.5 * Ring("x", "R")("x")), "0.5*x")
        self.assertEqual({X - X + 2: "two"}[2], "two")
        self.assertEqual(sumset.from_sympy(sympy.Symbol("y") / 3 + 1, X.ring), Y / 3 + 1)
        self.assertEqual(sumset.from_sympy(sympy.Integer(3), X.ring), 3)
        self.assertEqual(sumset.substitute(X * Y, {"x": Y, "y": 2}), 2 * Y)

    def test_what_other_libraries_bring(self):
        self.assertEqual(Ring(sympy.symbols("x y"), "Q"), X.ring)
        self.assertEqual(Ring("z_(1, 2), F[3,4] a").variables, ["z_(1,2)", "F[3,4]", "a"])
        self.assertEqual(X * flint.fmpq(1, 3) + flint.fmpz(2) * Y * numpy.int8(3), X / 3 + 6 * Y)
        self.assertEqual(sumset.from_sympy(sympy.ring("x, y", sympy.QQ)[1] ** 2 / 3), X**2 / 3)
        self.assertEqual(X.ring(sumset.from_flint(flint.fmpq_poly([1, 0, 3], 2))), (3 * X**2 + 1) / 2)
        self.assertEqual(sumset.from_flint(flint.nmod_poly([1, -1], 7)), Ring("x", 7)("1 - x"))
        self.assertEqual(((X**3 * Y).derivative(X), (X**3 * Y).degree(Y)), (3 * X**2 * Y, 1))
        self.assertEqual(numpy.arctan(JetSpace(X.ring, 3)(X)).polynomial(), X - X**3 / 3)
        self.assertEqual(list(X * numpy.array([1, 2])), [X, 2 * X])
        self.assertEqual(sumset.loads("x; y", X.ring, gpu=False), [X, Y])
        self.assertEqual({Truncation(3): "found"}[Truncation(3)], "found")

    def test_sympy_keeps_orders_symbols_and_sparsity(self):
        for order in ("lex", "grlex", "grevlex"):
            _, p, q = sympy.ring("p, q", sympy.QQ, order)
            f, g = sumset.from_sympy(p * q**2 + p / 3), sumset.from_sympy(p + q**2)
            self.assertEqual(
                [sumset.to_sympy(h, sparse=True) for h in divmod(f, g)], list(divmod(p * q**2 + p / 3, p + q**2))
            )
        self.assertRaises(sumset.InputError, sumset.from_sympy, sympy.ring("p", sympy.ZZ, "ilex")[1])
        a, b = sympy.symbols("a b", positive=True)
        for expression in (a**10**9 * b + 1, a**2 / 3 - b, sympy.Add(*sympy.symbols("v0:400"))):
            self.assertEqual(sumset.to_sympy(sumset.from_sympy(expression), expression).as_expr(), expression)
        self.assertEqual(sumset.to_sympy(sumset.from_sympy(a * b), [b]), sympy.Poly(sympy.Symbol("a") * b))

    def test_sympy_expressions_are_expanded_here(self):
        x, y = sympy.symbols("x y")
        self.assertEqual(len(sumset.from_sympy((x + y + 1) ** 150 * ((x + y + 1) ** 150 + 1))), 45451)
        for expression in (
            (x / 2 + y) ** 3 * (x - 1) ** 2 * x * y**2 / 7 - (x + y) ** 2 + (x - y) * (x + y),
            (x / 2 + sympy.S.Half) * (2 * y + 2),
            (0.5 * x + y) ** 2,
            (x + sympy.sqrt(2)) * (x - sympy.sqrt(2)),
            (x**2 + x) / x,
            sympy.Mul(x, x, 3, sympy.Pow(2, -1, evaluate=False), evaluate=False),
        ):
            self.assertEqual(sumset.from_sympy(expression), sumset.from_sympy(sympy.Poly(expression)))
        horner = sympy.S.One
        for _ in range(1500):
            horner = sympy.Add(1, sympy.Mul(x, horner, evaluate=False), evaluate=False)
        self.assertEqual(len(sumset.from_sympy(horner)), 1501)

    def test_errors(self):
        self.assertRaises(TypeError, sumset.from_flint, 3)
        self.assertRaises(TypeError, Ring, 3)
        self.assertRaises(ValueError, X.derivative, "x\0y")
        self.assertRaises(sumset.ResourceError, lambda: X ** (2**70))
        self.assertRaises(TypeError, lambda: X * 0.5)
        self.assertRaises(TypeError, sumset.multiply, X, Y, thread=2)
        self.assertRaises(ArithmeticError, lambda: X / Y)
        self.assertRaises(ValueError, lambda: X + Ring("x")("x"))
        self.assertRaises(ValueError, sumset.from_sympy, sympy.sin(sympy.Symbol("x")))
        self.assertRaises(sumset.ResourceError, lambda: (1 + X + Y) ** 10**9)
        with self.assertRaises(sumset.ParseError) as caught:
            X.ring("x + * y")
        self.assertEqual((caught.exception.line, caught.exception.column), (1, 5))

    def test_division_by_zero_is_pythons_own_too(self):
        for domain in ("Z", "Q", "R", 7):
            (x,) = Ring("x", domain).gens()
            jet = JetSpace(x.ring, 2)(x)
            for text in ("x / 0", "x // 0", "x % (x - x)", "(x - x) ** -1", "x.ring('1/0')", "jet / 0", "1 / jet"):
                with self.subTest(text), self.assertRaises(ZeroDivisionError) as caught:
                    eval(text, {"x": x, "jet": jet})
                self.assertIsInstance(caught.exception, sumset.MathError)

    def test_equality_with_numbers(self):
        for half in (Fraction(1, 2), flint.fmpq(1, 2), sympy.Rational(1, 2), 0.5, numpy.float32(0.5)):
            for domain in ("Q", "R"):
                constant = Ring("x", domain)("1/2")
                for value in (constant, JetSpace(constant.ring, 2)(constant)):
                    self.assertTrue(value == half and value + 1 != half and value + constant.ring("x") != half)
        for eight in (8, flint.fmpz(8), numpy.int64(8), Fraction(9, 2)):
            self.assertTrue(Ring("x", 7)(1) == eight)
        self.assertTrue(Ring("x", 7)(1) != Fraction(1, 7) and Ring("x", "R")("1/3") != Fraction(1, 3))
        x, _ = JetSpace(X.ring, 2).gens()
        self.assertTrue(x - x == 0 and x**0 == 1 and x == X and x != Y and x != "x")
        self.assertEqual((bool(x - x), bool(x)), (False, True))

    def test_variables_in_every_form(self):
        for domain in ("Z", "R", 5):
            u, v = Ring("u v", domain).gens()
            space = JetSpace(u.ring, 3)
            for given in ("v", 1, v, space(v), sympy.Symbol("v")):
                self.assertEqual(((u * v**2).derivative(given), (u * v**2).degree(given)), (2 * u * v, 2))
                self.assertEqual(space(u * v).derivative(given), u)
                self.assertEqual(space(u).poisson_bracket(space(v), [(given, u)]), -1)
            self.assertEqual(sumset.substitute(u * v, {u: 2, 1: u}), 2 * u)
            for wrong in (2, -1, 2 * u, u * v, u + 1):
                self.assertRaises(sumset.InputError, u.derivative, wrong)

    def test_a_constant_of_another_ring_is_no_operand(self):
        for two in (Ring("z", "Q")(2), Ring("x y", "Q", "deglex")(2), Ring("x y", 7)(2)):
            for operator in "+ - * / // %".split():
                self.assertRaises(sumset.InputError, eval, f"f {operator} two", {"f": 2 * X, "two": two})

    def test_plans_and_options(self):
        plan = sumset.plan(X + 1, Y + 1, engine="sdmp", threads=3, gpu="off")
        self.assertEqual((plan.engine, plan.threads, plan.device, plan.products), ("sdmp", 3, "cpu", 4))
        self.assertEqual(sumset.power(1 + X + Y, 9, Truncation.caps([1, 0])), 1 + 9 * X)
        grouped = pickle.loads(pickle.dumps(Truncation(5).with_group([0, 1], 1)))
        self.assertEqual(sumset.power(1 + X + Y, 9, grouped), 1 + 9 * X + 9 * Y)

    def test_the_default_gpu_reaches_operators_and_reports(self):
        program = """
import sumset
x, y = sumset.Ring("x, y").gens()
report = sumset.Plan()
f = sumset.multiply(x + y, x - y, report=report)
print(f, f / (x + y), f * f == f**2, report.device, report.gpu["launches"], report.gpu["kernels"] > 0)
sumset.release_gpu_memory()
"""

        def run(default, text=program):
            environment = os.environ | {"SUMSET_GPU": default, "CUDA_VISIBLE_DEVICES": "", "PTXSIM_DEVICES": "0"}
            done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True, env=environment)
            return done.stdout + done.stderr

        self.assertEqual(run("off"), "x^2 - y^2 x - y True cpu 0 False\n")
        self.assertRegex(run("emulate"), "x - y True emulated 2 True|cannot emulate")
        self.assertIn("ResourceError: no GPU", run("on", "import sumset; x = sumset.Ring('x')('x'); x * x"))
        self.assertRaises(TypeError, sumset.multiply, X, Y, report={})

    def test_display(self):
        self.assertRegex(repr((1 + X + Y) ** 300), r"^x\^300 .{1,400} \(45451 terms\)$")
        f = Ring("x1, F[1,2]", "Q")("-x1^12/2 + F[1,2]")
        self.assertEqual(f._repr_latex_(), r"$- \frac{1}{2} x_{1}^{12} + F_{1,2}$")

    def test_files(self):
        with tempfile.TemporaryDirectory() as folder:
            sumset.save(Path(folder, "p"), [X / 3, Y])
            self.assertEqual((sumset.load(Path(folder, "p")), os.listdir(folder)), ([X / 3, Y], ["p"]))
            self.assertRaises(FileNotFoundError, sumset.save, Path(folder, "missing", "p"), X)
            self.assertRaises(IsADirectoryError, sumset.save, folder, X)
            self.assertRaises(ValueError, sumset.save, Path(folder, "p"), X, "yaml")
            self.assertRaises(ValueError, sumset.save, folder + "/p\0q", X)
            os.chmod(folder, 0o777)
            Path(folder, "p").chmod(0o444)
            user = os.geteuid()
            os.seteuid(user or 65534)  # root may write anything
            try:
                self.assertRaises(PermissionError, sumset.save, Path(folder, "p"), X)
            finally:
                os.seteuid(user)
            self.assertEqual((sumset.load(Path(folder, "p")), os.listdir(folder)), ([X / 3, Y], ["p"]))


class Everyday(unittest.TestCase):
    def test_sums_and_dots_take_iterables_and_numbers(self):
        x, y = Ring("x, y", "Q").gens()
        self.assertEqual(sumset.sum(t for t in (1, x, Fraction(1, 2), y, x)), 2 * x + y + Fraction(3, 2))
        self.assertEqual(sumset.dot((2, x, y), iter([y, x + 1, y])), 2 * y + x * x + x + y * y)
        self.assertEqual(sumset.dot([x + 1, y], [x + 1, y], 1, threads=2), 2 * x + 1)
        self.assertRaisesRegex(sumset.InputError, "at least one", sumset.sum, [1, 2])
        self.assertRaisesRegex(sumset.InputError, "one length", sumset.dot, [x], [x, y])
        self.assertRaises(TypeError, sumset.sum, [x, "y"])
        self.assertNotIn("sum", sumset.__all__)

    def test_parts(self):
        x, y = Ring("x, y").gens()
        f = -6 * x**2 * y + 4 * x**2 + 2 * y**3
        self.assertEqual(list(f), [((2, 1), -6), ((2, 0), 4), ((0, 3), 2)])
        self.assertEqual(dict(f.terms()), f.to_dict())
        self.assertEqual((f.degrees(), f.least_degree(), f.least_degree(y)), ((2, 3), 2, 0))
        self.assertEqual((f.leading_term(), f.leading_coefficient()), (-6 * x**2 * y, -6))
        self.assertEqual((f.content(), f.primitive_part()), (2, f / 2))
        self.assertEqual(f.coefficients("x"), {0: 2 * y**3, 2: 4 - 6 * y})
        self.assertEqual(numpy.array([f, x]).shape, (2,))
        self.assertEqual(f.poisson_bracket(y), f.derivative(x))
        self.assertEqual(sumset.poisson_bracket(f, y, [(y, "x")], 1), -8 * x)

    def test_exact_polynomials_take_floats(self):
        x, y = Ring("x, y").gens()
        self.assertEqual(repr((x * y + 1)(0.5, 4)), "3.0")
        self.assertEqual(((x - y) ** 40)(numpy.float32(1.5), Fraction(5, 4)), 2.0**-80)
        self.assertEqual(sumset.evaluate([x, x * y], [(1, 2), numpy.array([0.5, 3])]), [[1.0, 2.0], [0.5, 1.5]])
        self.assertRaises(TypeError, Ring("x", 7).gens()[0], 0.5)

    def test_operators_keep_their_methods_and_errors(self):
        x, y = Ring("x, y").gens()
        self.assertEqual((x.__rsub__(1), x.__pow__(2), x.__add__("y")), (1 - x, x * x, NotImplemented))
        self.assertRaises(ZeroDivisionError, lambda: x // 0)
        self.assertRaises(TypeError, pow, x, 2, 3)
        self.assertRaises(TypeError, lambda: 2**x)
        total = before = x + y
        total += x
        self.assertEqual(before, x + y)


class Values(unittest.TestCase):
    def test_members(self):
        f = (X + Y) ** 2
        self.assertEqual([m in f for m in ((1, 1), [2, 0], (3, 1), ((1, 1), 2), ((1, 1), 3))], [1, 1, 0, 1, 0])
        self.assertRaises(TypeError, lambda: "x" in f)
        self.assertRaises(sumset.InputError, lambda: (1,) in f)

    def test_parts_beyond_the_range_of_doubles(self):
        ring = Ring("a, b")
        for text, point, value in (
            ("(a^20+b^20)/(a^19+b^19)", (1e-17, 1e-17), 1e-17),
            ("(a^200+b^200)/(a^199+b^199)", (0.01, 0.02), 0.02),
            ("(a^200+b^200)/(a^199+b^199)", (100.0, 200.0), 200),
            ("(a^3000001+b)/(a^3000000+b)", (1.5, 1.0), 1.5),
            ("(a-b)^40*a^2000000", (1.0, 1.001), (1.001 - 1) ** 40),
            ("(a-b)^3*(a^2000000+1)", (1.000001, 1.0), (1.000001 - 1) ** 3 * (1.000001**2000000 + 1)),
        ):
            self.assertAlmostEqual(ring.parse_fraction(text)(*point) / value, 1, 9)
        self.assertAlmostEqual(ring("(a-b)^40*a^2000000")(1.0, 1.001) / (1.001 - 1) ** 40, 1, 9)
        self.assertEqual(ring("(a-b)*(a^2000000+1)")(1.001, 1.001), 0)
        laurent = Ring("a, b", "Q", laurent=True)
        self.assertAlmostEqual(laurent("(a^2000000 - b^2000000)/(3*b^2000000)")(1.5, 2.0), -1 / 3)
        self.assertRaises(ZeroDivisionError, ring.parse_fraction("1/(a-b)"), 0.5, 0.5)
        self.assertRaises(sumset.ResourceError, ring("a^2000000"), 2.0, 0.0)

    def test_wide_floats_keep_their_digits(self):
        import mpmath

        ring = Ring("x")
        with mpmath.workdps(50):
            root = mpmath.sqrt(2)
            self.assertLess(abs(ring("x^2 - 2")(root)), 1e-49)
            self.assertLess(abs(ring.parse_fraction("2/x")(root) - root), 1e-49)
            self.assertRaises(TypeError, sumset.evaluate, [ring("x")], [[root]])
        third = numpy.longdouble(1) / 3
        self.assertEqual(ring("2*x")(third), 2 * third)

    def test_parts_of_complex_jets(self):
        (t,) = JetSpace(Ring("t", "C"), 1).gens()
        self.assertEqual([part(2j + t) for part in (numpy.real, numpy.imag, numpy.conj)], [t, 2, t - 2j])

    def test_sympy_variables_must_commute(self):
        a, b = sympy.symbols("a b", commutative=False)
        m, n = sympy.MatrixSymbol("m", 2, 2), sympy.MatrixSymbol("n", 2, 2)
        for expression in (a * b - b * a, m * n - n * m):
            self.assertRaisesRegex(sumset.InputError, "commut", sumset.from_sympy, expression)
            self.assertRaisesRegex(sumset.InputError, "commut", sumset.fraction_from_sympy, expression, Ring("a b m n"))


class MoreRings(unittest.TestCase):
    def test_complex_numbers(self):
        ring = Ring("x, y", "C")
        x, y = ring.gens()
        f = (1 - 2j) * x + numpy.complex64(0.5j) * y + Fraction(1, 4)
        self.assertEqual(f.to_dict(), {(1, 0): 1 - 2j, (0, 1): 0.5j, (0, 0): 0.25})
        self.assertEqual((f.real + 1j * f.imag, f.conjugate()(1, 1), f.chop(0.3) - f), (f, 1.25 + 1.5j, -0.25))
        self.assertEqual(sumset.to_numpy(f)[1].dtype, numpy.complex128)
        self.assertEqual(sumset.from_numpy(ring, *sumset.to_numpy(f)), f)
        self.assertEqual(sumset.from_sympy(sumset.to_sympy(f)), f)
        self.assertEqual(sumset.from_sympy(sumset.to_sympy(f).as_expr(), ring), f)
        self.assertEqual((pickle.loads(pickle.dumps(f)), hash(ring(2j))), (f, hash(2j)))
        self.assertEqual((1j * x)._repr_latex_(), "$(0.0 + 1.0 i) x$")
        for real in (Ring("x", "R"), Ring("x", "R128"), Ring("x", "Q")):
            with self.assertRaises(TypeError):
                real.gens()[0] * numpy.complex128(1j)

    def test_quads_exchange_exactly(self):
        third = sumset.Quad(1) / 3
        exact = Fraction(third)
        self.assertTrue(0 < abs(exact - Fraction(1, 3)) < Fraction(1, 2**114))
        self.assertEqual((sumset.Quad(exact), sumset.Quad(str(third)), hash(third)), (third, third, hash(exact)))
        with mpmath.workprec(113):
            self.assertEqual(mpmath.mpf(third), mpmath.mpf(1) / 3)
            self.assertEqual(sumset.Quad(-mpmath.mpf(2) / 7), sumset.Quad(-2) / 7)
        self.assertTrue(third != 1 / 3 and 0.3 < third < Fraction(1, 2) and float(third) == 1 / 3)
        ring = Ring("x", "R128")
        f = ring.gens()[0] * third + 2**100 + 1
        self.assertEqual((f.coefficient([0]), f.coefficient([1])), (2**100 + 1, third))
        self.assertEqual(pickle.loads(pickle.dumps((f, third))), (f, third))
        self.assertEqual(sumset.from_sympy(sumset.to_sympy(f)), f)

    def test_negative_exponents(self):
        ring = Ring("x, y", "Q", laurent=True)
        x, y = ring.gens()
        f = x / y + x**-2 / 3
        self.assertEqual((f.to_dict(), f(1, 2)), ({(1, -1): 1, (-2, 0): Fraction(1, 3)}, Fraction(5, 6)))
        self.assertEqual(pickle.loads(pickle.dumps((f, ring))), (f, ring))
        self.assertEqual(sumset.from_sympy(sumset.to_sympy(f), ring), f)
        self.assertNotEqual(x / y, 1)
        self.assertRaises(sumset.InputError, f.derivative, x * x / y)


class Docs(unittest.TestCase):
    def test_every_public_name_has_a_stub(self):
        stubs = ast.parse((ROOT / "python/sumset/_core.pyi").read_text())
        classes = {node.name: node for node in stubs.body if isinstance(node, ast.ClassDef)}

        def declared(scope):
            names = {node.name for node in scope.body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
            names |= {node.target.id for node in scope.body if isinstance(node, ast.AnnAssign)}
            bases = [classes[base.id] for base in getattr(scope, "bases", ()) if base.id in classes]
            return {name for name in names if not name.startswith("_")}.union(*map(declared, bases))

        owners = {getattr(sumset._core, name): node for name, node in classes.items() if not name.startswith("_")}
        for owner, scope in {sumset._core: stubs, **owners}.items():
            members = {name: member for name, member in vars(owner).items() if not name.startswith("_")}
            with self.subTest(owner.__name__):
                self.assertEqual(declared(scope), set(members))

    def test_the_examples_print_what_they_say(self):
        pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
        examples = [code for page in pages for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)]
        self.assertTrue(examples)
        for code in examples:
            with contextlib.redirect_stdout(io.StringIO()) as out:
                exec(code, {})
            self.assertEqual(out.getvalue().splitlines(), re.findall(r"# prints (.*)", code))


if __name__ == "__main__":
    unittest.main()
