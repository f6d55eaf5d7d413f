"""Maps that are prepared to be evaluated at many points."""

from collections.abc import Iterable
from typing import Any

from ._core import Jet, Polynomial, _Evaluator
from ._errors import InputError

_ARRAY_TYPES = {"R": "float64", "C": "complex128"}


def as_polynomials(components: Polynomial | Jet | Iterable[Polynomial | Jet]) -> list[Polynomial]:
    listed = [components] if isinstance(components, Polynomial | Jet) else components
    return [f.polynomial() if isinstance(f, Jet) else f for f in listed]


class Evaluator:
    """A map of polynomials or jets, prepared once for many points."""

    def __init__(self, components: Polynomial | Jet | Iterable[Polynomial | Jet]) -> None:
        self._components = as_polynomials(components)
        self._prepared = _Evaluator(self._components)
        ring = self._components[0].ring
        self._variables = len(ring.variables)
        self._array_type = _ARRAY_TYPES.get(str(ring.domain))

    def __call__(self, points: Any, out: Any = None, **options: Any) -> Any:
        """The values at one point, or at each of many.

        A NumPy array, whose last axis has the coordinates, gives an array; anything else gives lists. Over R and C a
        contiguous array of float64 or complex128 is not copied. `out` receives the values, and may be `points`.
        """
        if hasattr(points, "__array__"):
            return self._on_array(points, out, options)
        if out is not None:
            raise InputError("`out` needs the points as an array")
        listed = list(points)
        is_one = bool(listed) and not isinstance(listed[0], Iterable)
        rows = [listed] if is_one else [list(row) for row in listed]
        for row in rows:
            self._check(len(row))
        flat = self._prepared.at_points([x for row in rows for x in row], len(rows), **options)
        width = len(self._components)
        return flat if is_one else [flat[k : k + width] for k in range(0, len(flat), width)]

    def _on_array(self, points: Any, out: Any, options: dict[str, Any]) -> Any:
        import numpy

        given = numpy.atleast_1d(points)
        self._check(given.shape[-1])
        shape = (*given.shape[:-1], len(self._components))
        values = numpy.empty(shape, self._array_type or object) if out is None else out
        if values.shape != shape:
            raise InputError(f"`out` must have the shape {shape}, not {values.shape}")
        if self._array_type is None:
            values.flat[:] = self._prepared.at_points(given.ravel().tolist(), values.size // shape[-1], **options)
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


# Pickles name the class where users find it.
Evaluator.__module__ = "sumset"
