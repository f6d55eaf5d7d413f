"""Polynomials and rational functions that are called at something other than plain numbers."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

from . import _core
from ._core import Polynomial, RationalFunction, Ring
from ._errors import InputError


def value_at(f: Polynomial | RationalFunction, point: Sequence[Any], named: dict[str, Any]) -> Any:
    names = f.ring.variables
    if named:
        if sorted(named) != sorted(names[len(point) :]):
            wanted = ", ".join(names[len(point) :]) or "nothing more"
            raise InputError(f"a call needs values for {wanted}, not {', '.join(named)}; subs() replaces only some")
        return f(*point, *(named[name] for name in names[len(point) :]))
    if any(isinstance(x, list | tuple | dict) for x in point):
        raise TypeError("each coordinate is an argument of its own, as in f(*point); many points go in NumPy arrays")
    if len(point) != len(names):
        raise InputError(f"a point has {len(point)} coordinates, but the ring has {len(names)} variables")
    if any(getattr(x, "ndim", None) is not None and not isinstance(x, int | float | complex) for x in point):
        return at_arrays(f, point)
    if ring := next((x.ring for x in point if isinstance(x, Polynomial | RationalFunction)), None):
        return composed(f, point, ring)
    if isinstance(f, RationalFunction):
        return f.numerator(*point) / f.denominator(*point)
    if all(isinstance(x, complex) or hasattr(x, "__float__") and not hasattr(x, "ring") for x in point) and any(
        isinstance(x, complex) for x in point
    ):
        return over(f, "C")(*point)
    return by_terms(f, point)


def over(f: Polynomial, domain: str | int) -> Polynomial:
    if isinstance(f.ring.domain, int) and f.ring.domain != domain:
        raise InputError(f"residues modulo {f.ring.domain} have no values over {domain}")
    return Ring(f.ring.variables, domain, f.ring.order, f.ring.laurent)(f)


def composed(f: Polynomial | RationalFunction, point: Sequence[Any], ring: Ring) -> Any:
    if isinstance(f, RationalFunction):
        return RationalFunction(composed(f.numerator, point, ring), composed(f.denominator, point, ring))
    if ring == f.ring:
        return f.subs(dict(enumerate(point)))
    if any(isinstance(x, RationalFunction) for x in point) or f.ring.domain != ring.domain:
        return by_terms(f, point)
    return _core.compose(f, [x if isinstance(x, Polynomial) else ring(x) for x in point])


def by_terms(f: Polynomial, point: Sequence[Any]) -> Any:
    """For any values that can be added and multiplied, such as jets, series and SymPy's expressions."""
    for x in point:
        if isinstance(x, str | bytes) or not hasattr(x, "__pow__"):
            raise TypeError(f"a coordinate must be a number, an array, a polynomial or a jet, not {type(x).__name__}")
        own = getattr(getattr(x, "ring", None), "domain", None)
        if isinstance(f.ring.domain, int) and own not in (None, f.ring.domain):
            raise InputError(f"residues modulo {f.ring.domain} have no values over {own}")
    power: Callable[[int, int], Any] = functools.cache(lambda v, exponent: point[v] ** exponent)
    terms = (math.prod((power(v, e) for v, e in enumerate(exponents) if e), start=c) for exponents, c in f)
    return sum(terms, start=sum(0 * x for x in point))


def at_arrays(f: Polynomial | RationalFunction, point: Sequence[Any]) -> Any:
    import numpy

    arrays = numpy.broadcast_arrays(*point)
    points = numpy.stack(arrays, axis=-1)
    if isinstance(f, Polynomial) and points.dtype.kind in "fc" + "iub" * (f.ring.domain in ("R", "C")):
        from ._evaluator import Evaluator

        return Evaluator(over(f, "C") if points.dtype.kind == "c" else f)(points)[..., 0][()]
    values = numpy.frompyfunc(f, len(arrays), 1)(*(x.astype(object) for x in arrays))
    return numpy.asarray(values, points.dtype if points.dtype.kind in "fc" else object)[()]


def advance(bar: Any, share: float) -> None:
    """Moves a progress bar of tqdm's to a share of its length."""
    if not bar.total:
        bar.total = 100
    bar.update((round(share * bar.total) if bar.total > 1 else share * bar.total) - bar.n)
