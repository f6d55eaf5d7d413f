"""Shows that an installed module multiplies, factors and tracks. scripts/package runs it on each wheel."""

import numpy

import sumset

x, y = sumset.Ring("x, y").gens()
f = (1 + x + y) ** 50
assert len(f * (f + 1)) == 5151
assert sumset.factor(x**2 - y**2) == (1, [(x - y, 1), (x + y, 1)])

q, p = sumset.JetSpace(sumset.Ring("q, p", "R"), 2).gens()
ends = sumset.Evaluator([p, -q + 3 * p * p]).track(numpy.array([[0.1, 0], [0.9, 0.9]]), 100, aperture=1)
assert ends.turns.tolist() == [100, 0]
