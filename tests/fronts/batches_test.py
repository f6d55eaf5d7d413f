"""Batches of jets and tracking from Python."""

import gc
import math
import pickle
import signal
import unittest
from fractions import Fraction

import numpy as np

import sumset
from sumset import InputError, JetBatch, JetSpace, MathError, Ring

SPACE = JetSpace(Ring("x, y", "R"), 3)
POINTS = np.random.default_rng(0).uniform(0.2, 0.8, (37, 2))
try:
    SPACE.gens(at=POINTS, gpu="on")
    HAS_GPU = True
except sumset.ResourceError:
    HAS_GPU = False


class OnlyDlpack:
    """An array of a library that offers nothing but the protocol."""

    def __init__(self, array):
        self.array, self.streams = array, []

    def __dlpack__(self, **keywords):
        self.streams.append(keywords.get("stream"))
        return self.array.__dlpack__(**keywords)

    def __dlpack_device__(self):
        return self.array.__dlpack_device__()


def singly(formula):
    ends = [
        formula(*(x + at for x, at in zip(SPACE.gens(), point, strict=True)), point[0]) for point in POINTS.tolist()
    ]
    return np.array([[f.coefficient(e) for e in SPACE.exponents.tolist()] for f in ends])


class Batches(unittest.TestCase):
    def test_code_for_jets_runs_on_them(self):
        u, v = SPACE.gens()
        for formula in (
            lambda x, y, c: c * x - y / c + (c - x) * (c + y) + c / y,
            lambda x, y, c: np.float64(2) * x + x ** Fraction(1, 3) + 2**y + x**y + x**-2 + x * Fraction(1, 7),
            lambda x, y, c: np.arctan2(y, x) + np.hypot(x, c) + np.arcsin(x) + np.abs(-y) + np.square(x) + y.erf(),
            lambda x, y, c: u * x - v + (u + 1) / y + x * u.polynomial() + sum([x, y, 1]),
            lambda x, y, c: (x * y).exp().derivative("x").integral(1) + (x * x).poisson_bracket(y * x),
            lambda x, y, c: (
                (u * v + v).sin()(x, y) if isinstance(x, JetBatch) else sumset.compose([(u * v + v).sin()], [x, y])[0]
            ),
            lambda x, y, c: (np.sin(np.array([x, y])) * y + np.eye(2) @ np.array([y, x])).sum(),
        ):
            found = formula(*SPACE.gens(at=POINTS, gpu="off"), POINTS[:, 0])
            np.testing.assert_allclose(found.to_numpy(), singly(formula), rtol=1e-11, atol=1e-11)

    def test_members_values_and_pickles(self):
        x, y = SPACE.gens(at=POINTS.tolist())
        f = (x * y).exp()
        self.assertEqual((len(f), f.device, f[-1]), (37, "cpu", list(f)[36]))
        np.testing.assert_allclose(f.constant(), np.exp(POINTS.prod(axis=1)))
        np.testing.assert_allclose(f(0.1, 0.2), [g(0.1, 0.2) for g in f])
        np.testing.assert_allclose(f(POINTS), [g(*p) for g, p in zip(f, POINTS.tolist(), strict=True)])
        np.testing.assert_array_equal(f(POINTS), f(POINTS[:, 0], POINTS[:, 1]))
        np.testing.assert_allclose(np.arctan2(POINTS[:, 1], x).constant(), np.arctan2(POINTS[:, 1], POINTS[:, 0]))
        self.assertLess((f(y, x)[5] - sumset.compose([f[5]], [y[5], x[5]])[0]).norm(), 1e-14)
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(f)).to_numpy(), f.to_numpy())

    def test_an_array_may_change_after_it_was_used(self):
        points, factors = POINTS.copy(), np.ones(37)
        product = SPACE.gens(at=points[::-1])[0] * factors
        points[:], factors[:] = 0, 0
        np.testing.assert_array_equal(product.constant(), POINTS[::-1, 0])

    def test_dlpack_shares_memory_that_cannot_be_changed(self):
        x = SPACE.gens(at=OnlyDlpack(POINTS), gpu="off")[0]
        first, second, copy = np.from_dlpack(x), np.from_dlpack(x), np.from_dlpack(x, copy=True)
        self.assertTrue(np.shares_memory(first, second))
        self.assertEqual((first.flags.writeable, copy.flags.writeable), (False, True))
        self.assertIn('"dltensor"', repr(x.__dlpack__()))
        self.assertRaises(BufferError, x.__dlpack__, dl_device=(2, 0))
        del x, second
        gc.collect()
        np.testing.assert_array_equal(first, copy)
        np.testing.assert_array_equal(first[:, 0], POINTS[:, 0])

    def test_mistakes_are_named(self):
        x = SPACE.gens(at=[[1, 0], [2, 0], [-1, 0]])[0]
        self.assertRaisesRegex(MathError, "log .* member 2", lambda: np.log(x).to_numpy())
        for points in ([1, 2], [[1, 2, 3]], [[1j, 2]], [["1", "2"]], [[1, 2], [3]], [[math.nan, 0]], [[None, 0]]):
            self.assertRaises(InputError, SPACE.gens, at=points)
        for operand in (np.ones(4), np.ones((3, 1)), np.ones(3) * 1j, JetSpace(Ring("x, y", "Q"), 3).gens()[0]):
            self.assertRaises(InputError, x.__mul__, operand)
        self.assertRaisesRegex(InputError, "over R", JetSpace(Ring("x", "Q"), 2).gens, at=[[1]])
        self.assertRaises(IndexError, x.__getitem__, 3)
        for mistake in (lambda: x + "1", lambda: x < 0, lambda: bool(x), lambda: np.floor(x), lambda: x[1:]):
            self.assertRaises(TypeError, mistake)


class Tracking(unittest.TestCase):
    def setUp(self):
        q, p = SPACE.gens()
        self.turn = sumset.Evaluator([0.6 * q + 0.8 * (p + q * q), -0.8 * q + 0.6 * (p + q * q)])

    def test_any_shape_of_points(self):
        points, turns = self.turn.track(POINTS[:36].reshape(6, 6, 2), 1, aperture=0.9)
        inside = np.abs(self.turn(POINTS[:36])).max(axis=1) <= 0.9
        np.testing.assert_array_equal(turns, inside.reshape(6, 6))
        np.testing.assert_array_equal(
            points.reshape(36, 2), np.where(inside[:, None], self.turn(POINTS[:36]), POINTS[:36])
        )
        self.assertEqual(self.turn.track([0, 0], 5).turns, 5)
        self.assertRaises(InputError, self.turn.track, POINTS, -1)
        self.assertRaises(InputError, self.turn.track, POINTS.T, 1)
        self.assertRaisesRegex(InputError, "over R", sumset.Evaluator(Ring("x").gens()).track, [[1]], 1)

    def test_progress_and_interruption(self):
        shares = []
        self.turn.track(POINTS / 10, 1000, progress=shares.append)
        self.assertEqual(shares[-1], 1)
        self.assertRaises(ZeroDivisionError, self.turn.track, POINTS / 10, 2**60, progress=lambda share: 1 / 0)
        previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGALRM, previous)
        with self.assertRaises(KeyboardInterrupt):
            self.turn.track(POINTS / 10, 2**60, progress=lambda share: signal.setitimer(signal.ITIMER_REAL, 1e-3))
        signal.setitimer(signal.ITIMER_REAL, 0)

    @unittest.skipUnless(HAS_GPU, "there is no GPU")
    def test_arrays_on_a_gpu_stay_there(self):
        carrier = JetSpace(Ring("t", "R"), 1)
        there = OnlyDlpack(JetBatch(carrier, POINTS, gpu="on"))
        points, turns = self.turn.track(there, 5, aperture=0.9)
        self.assertEqual((points.__dlpack_device__(), turns.__dlpack_device__(), there.streams), ((2, 0), (2, 0), [1]))
        np.testing.assert_array_equal(JetBatch(carrier, points).to_numpy(), self.turn.track(POINTS, 5, 0.9).points)
        np.testing.assert_array_equal(
            np.from_dlpack(JetBatch(carrier, self.turn(there)), device="cpu"), self.turn(POINTS)
        )
        self.assertEqual(SPACE.gens(at=there)[0].device, "cuda")
        self.assertRaisesRegex(InputError, "float64", SPACE.gens, at=turns)
        self.assertRaisesRegex(InputError, "allow none", self.turn.track, there, 5, gpu="off")


if __name__ == "__main__":
    unittest.main()
