"""What people who come from python-flint, SymPy and NumPy type first, and the examples in the docstrings."""

import contextlib
import copy
import doctest
import inspect
import io
import os
import pickle
import pydoc
import random
import runpy
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import flint
import numpy as np
import sympy
import tqdm

import sumset
from sumset import InputError, JetSpace, MathError, RationalFunction, Ring, Series, Truncation

Z, Q = Ring("x, y"), Ring("x, y", "Q")
x, y = Z.gens()
f = (x + y) ** 2 * (x - 1)


class Methods(unittest.TestCase):
    def test_they_agree_with_flint(self):
        rng = random.Random(1)
        for domain in ("Z", "Q", 101) * 20:
            ring = Ring("a, b, c", domain, rng.choice(("lex", "deglex", "degrevlex")))
            steps = [rng.randint(1, 3) for _ in range(3)]
            terms = {tuple(s * rng.randint(k, 3) for k, s in enumerate(steps)): rng.randint(1, 9) * 2 for _ in range(4)}
            ours = ring(terms)
            theirs = sumset.to_flint(ours)
            deflated, strides = ours.deflation()
            self.assertEqual(ring(theirs.deflate(strides)), deflated)
            self.assertEqual((deflated.inflate(strides), deflated.deflation()[1]), (ours, [1, 1, 1]))
            self.assertEqual(ring(theirs.inflate(steps)), ours.inflate(steps))
            self.assertEqual(ring(theirs.term_content()), ours.term_content())
            self.assertEqual(ring(theirs.subs({"b": 3})), ours.subs(b=3))
            self.assertEqual(theirs.unused_gens(), ours.unused_gens())
            self.assertEqual(theirs.monomial(len(ours) - 1), ours.term(-1)[0])
            self.assertEqual([ours[key] for key in terms], list(terms.values()))

    def test_rings_gain_and_lose_variables(self):
        wide = Ring("x, y", 7, "deglex", True).append_gens("z", ("t", 2))
        self.assertEqual(wide, Ring("x y z t:2", "GF(7)", "grlex", True))
        for dropped in ("z", 2, -3, wide.gen("z"), ["z"]):
            self.assertEqual(wide.drop_gens(dropped).variables, ["x", "y", "t0", "t1"])
        self.assertEqual(wide("1/x + z").unused_gens(), ("y", "t0", "t1"))
        self.assertRaises(InputError, Z.append_gens, "x")
        self.assertRaises(InputError, Z.drop_gens("x"), f)
        self.assertRaises(IndexError, Z.gen, 2)
        self.assertEqual(Ring("a1:3", sympy.QQ), Ring("a1, a2", "Q"))

    def test_integers_are_promoted(self):
        half = Q("y/2")
        expected = Q("x + y/2")
        sums = (x + half, half + x, x + y * Fraction(1, 2), sumset.sum([x, half]), sumset.dot([x, y], [1, half / y]))
        for found in (*sums, (x + y).subs(y=half), (x + y)(x, half), (RationalFunction(x) + half).numerator / 2):
            self.assertEqual((found, found.ring), (expected, Q))
        self.assertEqual(sumset.gcd(f, Q(x + y) / 3), x + y)
        self.assertEqual(sumset.multiply(x, half), sumset.product([x, y, Fraction(1, 2)]))
        self.assertEqual(sumset.sum([RationalFunction(1, x), half]), Q.parse_fraction("1/x + y/2"))
        self.assertEqual((f(Fraction(1, 2), 1), hash(Q(f))), (Fraction(-9, 8), hash(f)))
        self.assertEqual((x * Fraction(4, 2)).ring, Z)
        self.assertRaises(MathError, lambda: x / 2)
        self.assertRaises(InputError, lambda: x + Ring("y, x", "Q")("x"))

    def test_calls_take_arrays_polynomials_and_jets(self):
        grid = f(np.array([[0.0], [2.0]]), np.array([1.0, 0.5]))
        self.assertEqual((grid.dtype, grid.tolist()), (np.float64, [[-1, -0.25], [9, 6.25]]))
        self.assertEqual(f(np.array([2**40]), 0).tolist(), [2**80 * (2**40 - 1)])
        self.assertEqual(RationalFunction(f, y)(np.array([2.0]), 2).tolist(), [8])
        self.assertEqual((f(y=1, x=2), f(2, y=1), f(1j, 0), f(np.float32(2), 1)), (9, 9, 1 - 1j, 9))
        self.assertEqual(f(y, x), (x + y) ** 2 * (y - 1))
        (t,) = Ring("t").gens()
        self.assertEqual((f(t, 1), RationalFunction(x, y)(t, t * t) * t), ((t + 1) ** 2 * (t - 1), 1))
        q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        self.assertEqual(f(1 + q, p), (1 + q + p) ** 2 * q)
        self.assertEqual(sumset.Evaluator(f)([0.5, 1]), [-1.125])
        self.assertEqual(np.array([f, x]).shape, (2,))

    def test_residues_are_numbers(self):
        t = Ring("t", 7)("t")
        for three in (flint.nmod(3, 7), flint.fmpz_mod(3, flint.fmpz_mod_ctx(7))):
            self.assertEqual((t * three, three + t, t(three), t**0 * 3), (3 * t, t + 3, 3, three))
        self.assertRaises(InputError, lambda: t * flint.nmod(3, 11))
        self.assertRaises(TypeError, lambda: x * flint.nmod(3, 11))
        self.assertNotEqual(t**0, flint.nmod(1, 11))

    def test_one_value_does_for_a_list(self):
        self.assertEqual(sumset.compose(x * y, [y, x + 1]), y * (x + 1))
        self.assertEqual(sumset.evaluate(f, [(2, 1), (Fraction(1, 2), 1)]), [9, Fraction(-9, 8)])
        self.assertEqual(sumset.invert(Ring("t")("t + t^2"), 2), Ring("t")("t - t^2"))
        self.assertEqual((sumset.dumps(x + y), sumset.gcd(g for g in (f, x * x - 1))), (b"x + y\n", x - 1))
        self.assertEqual(Truncation(3, ideal=[x * y], groups=[([y], 1)]), Truncation(3, (), [(1, 1)], [([1], 1)]))
        with tempfile.TemporaryDirectory() as folder:
            sumset.save(Path(folder, "f.txt"), x + y)
            self.assertEqual(Path(folder, "f.txt").read_text(), "x + y\n")

    def test_conversions(self):
        a = sympy.Symbol("x")
        self.assertEqual((Z((a + 1) ** 2), int(Z(3)), float(Q("1/2"))), ((x + 1) ** 2, 3, 0.5))
        self.assertEqual(Ring("x", "R")(sympy.sqrt(2) * a)[1], 2**0.5)
        self.assertEqual(sumset.to_sympy(JetSpace(Q, 1)(f + x)).as_expr(), a)
        self.assertRaises(MathError, int, Q("1/2"))
        self.assertEqual(f"{Q('x/3 - y^2'):.2f}|{x:>3}|{Z(0):.1f}", "0.33*x - 1.00*y^2|  x|0.0")
        self.assertEqual(Ring("theta1, Omega")("theta1*Omega")._repr_latex_(), r"$\theta_{1} \Omega$")

    def test_series_show_their_terms(self):
        t = Series(Ring("t", "Q")("t"))
        self.assertEqual(repr(t.cos()), "1 - 1/2*t^2 + 1/24*t^4 + O(t^6)")
        self.assertEqual(t.sin()._repr_latex_(), r"$t - \frac{1}{6} t^{3} + \frac{1}{120} t^{5} + O(t^{6})$")
        self.assertIn("no power series", repr(t.log()))
        fibonacci = copy.deepcopy(Series(Ring("t").parse_fraction("t/(1 - t - t^2)")))
        self.assertEqual((fibonacci[10], fibonacci.least_degree(), (t - t).least_degree()), (55, 1, None))
        self.assertRaises(TypeError, lambda: t * 2 == t + t)
        self.assertEqual(np.array([t, t]).shape, (2,))

    def test_progress_drives_tqdm(self):
        for total in (None, 1, 40):
            with tqdm.tqdm(total=total, file=io.StringIO()) as bar:
                sumset.multiply((1 + x + y) ** 40, (2 + x - y) ** 40, engine="heap", progress=bar)
                self.assertEqual((bar.n, bar.total), (total or 100, total or 100))

    def test_errors_name_the_mistake_in_pythons_words(self):
        mistakes = {
            r"f\(\*point\)": lambda: f([1, 2]),
            "not NoneType": lambda: f(None, 1),
            "values for y, not z": lambda: f(1, z=2),
            "parse_fraction": lambda: RationalFunction("1/x"),
            r"RationalFunction\(f, g\)": lambda: 1 / x,
            "laurent=True": lambda: x**-1,
            r"ring\(f\)": lambda: x + Ring("z")("z"),
            "numerator": lambda: sumset.to_flint(RationalFunction(x, y)),
            "a ring takes .* not list": lambda: Z([1, 2]),
            "expected a polynomial, not str": lambda: sumset.gcd("x", "y"),
            "not a monomial": lambda: f[x + 1],
            "in a Ring": lambda: sumset.loads("x3-xy2"),
        }
        for words, mistake in mistakes.items():
            with self.subTest(words), self.assertRaisesRegex((TypeError, sumset.Error), words) as caught:
                mistake()
            self.assertNotIn("--", str(getattr(caught, "exception", "")))


def public_things():
    for name in ("sum", *(name for name in sumset.__all__ if name[0] != "_")):
        thing = getattr(sumset, name)
        yield name, thing
        # A Quad has the members of all numbers, and the others have plain fields.
        if isinstance(thing, type) and name not in ("Quad", "Plan", "Tracked", "NormalForm"):
            yield from ((f"{name}.{key}", getattr(thing, key)) for key in vars(thing) if key[0] != "_")


class Docstrings(unittest.TestCase):
    def test_each_has_an_example_that_runs(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder)
        names = {"sumset": sumset, **{name: getattr(sumset, name) for name in sumset.__all__}}
        for name, thing in [("sumset", sumset), *public_things()]:
            with self.subTest(name), contextlib.redirect_stdout(io.StringIO()) as out:
                test = doctest.DocTestParser().get_doctest(thing.__doc__ or "", dict(names), name, None, None)
                failed, tried = doctest.DocTestRunner().run(test)
                self.assertTrue(tried and not failed, out.getvalue())

    def test_help_knows_the_functions(self):
        text = pydoc.render_doc(sumset, renderer=pydoc.plaintext)
        self.assertIn("multiply(f, g, truncation=None, **options)", text.partition("\nFUNCTIONS\n")[2])
        self.assertEqual(list(inspect.signature(sumset.resultant).parameters), ["f", "g", "variable", "options"])
        self.assertIs(pickle.loads(pickle.dumps(sumset.gcd)), sumset.gcd)

    def test_the_program_that_mypy_checks_runs(self):
        self.assertIn("algebra", runpy.run_path(str(Path(__file__).with_name("typed_program.py")), run_name="__main__"))


if __name__ == "__main__":
    unittest.main()
