"""What makes jets ordinary values to NumPy."""

import operator
from collections.abc import Callable
from typing import Any

from ._core import Jet, JetBatch
from ._evaluator import Evaluator


def angle(y: Any, x: Any) -> Any:
    return y.atan2(x) if isinstance(y, Jet) else x.space(y).atan2(x)


def radius(x: Any, y: Any) -> Any:
    return x.hypot(y) if isinstance(x, Jet) else y.hypot(x)


def has_nan(f: Jet) -> bool:
    return any(c != c for _, c in f.terms())


# NumPy's functions that would not find a method of a jet, or not on the second operand.
_SPECIAL: dict[str, Callable[..., Any]] = {
    "arctan2": angle,
    "hypot": radius,
    "isfinite": Jet.isfinite,
    "isnan": has_nan,
    "isinf": lambda f: not f.isfinite() and not has_nan(f),
    "exp2": lambda f: 2**f,
    "fabs": abs,
    "float_power": operator.pow,
}
_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
}


def array_ufunc(jet: Jet, function: Any, method: str, *operands: Any, **keywords: Any) -> Any:
    """Otherwise a jet is one element of an array of objects."""
    name = function.__name__
    is_plain = method == "__call__" and not keywords
    if is_plain and len(operands) == 1 and (own := _SPECIAL.get(name) or getattr(Jet, name, None)):
        return own(jet)
    if is_plain and name in _OPERATORS and isinstance(operands[0], float):
        return _OPERATORS[name](float(operands[0]), jet)
    import numpy

    if any(isinstance(x, JetBatch) for x in operands):
        return NotImplemented
    if name in _SPECIAL:
        function = numpy.frompyfunc(_SPECIAL[name], function.nin, 1)
    return getattr(function, method)(*(numpy.array(x) if isinstance(x, Jet) else x for x in operands), **keywords)


def at_arrays(f: Jet, coordinates: tuple[Any, ...]) -> Any:
    import numpy

    points = numpy.stack(numpy.broadcast_arrays(*coordinates), axis=-1)
    if points.dtype == object or f.ring.domain not in ("R", "C"):
        return numpy.frompyfunc(f, len(coordinates), 1)(*coordinates)
    return Evaluator(f + 0j if points.dtype.kind == "c" else f)(points)[..., 0]
