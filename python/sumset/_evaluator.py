"""Maps that are prepared to be evaluated at many points."""

import math
import operator
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ._arrays import is_on_gpu, like, on_host
from ._core import Jet, Polynomial, _Evaluator, evaluate
from ._errors import InputError

# The prepared form over Z or Q takes these coordinates. Others, such as floats, change the ring of the values.
_EXACT_TYPES = {"Z": (int,), "Q": (int, Fraction)}
_ARRAY_TYPES = {"R": "float64", "C": "complex128"}


def as_polynomials(components: Polynomial | Jet | Iterable[Polynomial | Jet]) -> list[Polynomial]:
    listed = [components] if isinstance(components, Polynomial | Jet) else components
    return [f.polynomial() if isinstance(f, Jet) else f for f in listed]


class Tracked(NamedTuple):
    """What `Evaluator.track` returns: each particle's last point inside the aperture, and its turns until then.

    >>> (x,) = Ring("x", "R").gens()
    >>> points, turns = Evaluator([2 * x]).track([[1.0]], 100, aperture=10)
    >>> points.tolist(), turns.tolist()
    ([[8.0]], [3])
    """

    points: Any
    turns: Any


class Evaluator:
    """A list of polynomials or jets that is prepared once, to be evaluated at many points.

    >>> x, y = Ring("x, y", "R").gens()
    >>> Evaluator([x + y, x * y])([[1, 2], [3, 4]])
    [[3.0, 2.0], [7.0, 12.0]]
    """

    def __init__(self, components: Polynomial | Jet | Iterable[Polynomial | Jet]) -> None:
        self._components = as_polynomials(components)
        self._prepared = _Evaluator(self._components)
        ring = self._components[0].ring
        self._variables = len(ring.variables)
        self._exact_type = _EXACT_TYPES.get(str(ring.domain))
        self._array_type = _ARRAY_TYPES.get(str(ring.domain))

    def __call__(self, points: Any, out: Any = None, **options: Any) -> Any:
        """The values at one point, or at each of many.

        A NumPy array, whose last axis has the coordinates, gives an array; anything else gives lists. Over R and C a
        contiguous array of float64 or complex128 is not copied. `out` receives the values, and may be `points`.
        A table of points on a GPU, from CuPy, torch or JAX, gives such an array on that GPU.
        """
        if is_on_gpu(points):
            if out is not None:
                raise InputError("`out` is only for arrays on the host")
            return like(points, self._prepared.on_gpu(points, **options))
        if hasattr(points, "__array__"):
            return self._on_array(points, out, options)
        if out is not None:
            raise InputError("`out` needs the points as an array")
        listed = list(points)
        is_one = bool(listed) and not isinstance(listed[0], Iterable)
        rows = [listed] if is_one else [list(row) for row in listed]
        for row in rows:
            self._check(len(row))
        flat = self._at_points([x for row in rows for x in row], len(rows), options)
        width = len(self._components)
        return flat if is_one else [flat[k : k + width] for k in range(0, len(flat), width)]

    def track(self, points: Any, turns: int, aperture: float = math.inf, **options: Any) -> Tracked:
        """Applies a map over R again and again to each particle. The last axis of `points` has the coordinates.

        A particle is lost once the magnitude of a coordinate exceeds the aperture, or is not finite. A table of points
        on a GPU gives arrays on that GPU, and anything else gives NumPy's.

        >>> (x,) = Ring("x", "R").gens()
        >>> Evaluator([2 * x]).track([[0.0], [1.0]], 100, aperture=10).turns.tolist()
        [100, 3]
        """
        if not 0 <= operator.index(turns) < 2**63:
            raise InputError(f"the number of turns must be from 0 to 2^63 - 1, not {turns}")
        if is_on_gpu(points):
            return Tracked(*(like(points, x) for x in self._prepared.track(points, turns, float(aperture), **options)))
        import numpy

        given = numpy.atleast_1d(on_host(points))
        self._check(given.shape[-1])
        ends, made = self._prepared.track(given.reshape(-1, self._variables), turns, float(aperture), **options)
        return Tracked(numpy.asarray(ends).reshape(given.shape), numpy.asarray(made).reshape(given.shape[:-1]))

    def _at_points(self, coordinates: list[Any], count: int, options: dict[str, Any]) -> list[Any]:
        if self._exact_type and not all(isinstance(x, self._exact_type) for x in coordinates):
            points = (coordinates[k * self._variables : (k + 1) * self._variables] for k in range(count))
            return [x for row in evaluate(self._components, points, **options) for x in row]
        return self._prepared.at_points(coordinates, count, **options)

    def _on_array(self, points: Any, out: Any, options: dict[str, Any]) -> Any:
        import numpy

        given = numpy.atleast_1d(points)
        self._check(given.shape[-1])
        shape = (*given.shape[:-1], len(self._components))
        own_type = "float64" if self._exact_type and given.dtype.kind == "f" else object
        values = numpy.empty(shape, self._array_type or own_type) if out is None else out
        if values.shape != shape:
            raise InputError(f"`out` must have the shape {shape}, not {values.shape}")
        if self._array_type is None:
            values.flat[:] = self._at_points(given.ravel().tolist(), values.size // shape[-1], options)
        elif values.dtype == self._array_type and values.flags.carray:
            ready = given.astype(self._array_type, casting="same_kind", copy=False)
            self._prepared.into(numpy.require(ready, requirements=["C", "A"]), values, **options)
        else:
            raise InputError(f"`out` must be a contiguous, writable array of {self._array_type}")
        return values

    def _check(self, coordinates: int) -> None:
        if coordinates != self._variables:
            raise InputError(f"a point has {coordinates} coordinates, but the map has {self._variables} variables")

    def __reduce__(self) -> tuple[type["Evaluator"], tuple[list[Polynomial]]]:
        return Evaluator, (self._components,)

    def __repr__(self) -> str:
        return f"<Evaluator of {len(self._components)} components over {self._components[0].ring!r}>"


# Pickles name the classes where users find them.
Evaluator.__module__ = Tracked.__module__ = "sumset"
