"""How a JetBatch takes part in NumPy's functions and in DLPack."""

from typing import Any

from ._arrays import HOST
from ._core import JetBatch

# NumPy's functions that a batch has under another name. Those of two operands have a method for each side.
_UNARY = {
    "negative": "__neg__",
    "positive": "__pos__",
    "absolute": "__abs__",
    "fabs": "__abs__",
    "reciprocal": "inverse",
}
_BINARY = {
    "add": ("__add__", "__radd__"),
    "subtract": ("__sub__", "__rsub__"),
    "multiply": ("__mul__", "__rmul__"),
    "divide": ("__truediv__", "__rtruediv__"),
    "true_divide": ("__truediv__", "__rtruediv__"),
    "power": ("__pow__", "__rpow__"),
    "float_power": ("__pow__", "__rpow__"),
    "hypot": ("hypot", "hypot"),
    "arctan2": ("atan2", "_ratan2"),
}


def array_ufunc(_batch: JetBatch, function: Any, method: str, *operands: Any, **keywords: Any) -> Any:
    import numpy

    if method != "__call__":
        return NotImplemented
    # In an array of objects, such as a state vector of batches, a batch is one element.
    if any(isinstance(x, numpy.ndarray) and x.dtype == object for x in (*operands, *keywords.get("out", ()))):
        return function(*(numpy.array(x) if isinstance(x, JetBatch) else x for x in operands), **keywords)
    if keywords:
        return NotImplemented
    name = function.__name__
    if name in _BINARY:
        first, second = operands
        left, right = _BINARY[name]
        return getattr(first, left)(second) if isinstance(first, JetBatch) else getattr(second, right)(first)
    if name == "square":
        return operands[0] * operands[0]
    own = getattr(operands[0], _UNARY.get(name, name), None) if len(operands) == 1 else None
    return own() if own else NotImplemented


def dlpack(
    batch: JetBatch,
    *,
    stream: Any = None,
    max_version: tuple[int, int] | None = None,
    dl_device: tuple[int, int] | None = None,
    copy: bool | None = None,
) -> Any:
    """The coefficients are complete when this returns, so the consumer's stream has nothing to wait for."""
    own = batch.__dlpack_device__()
    wanted = own if dl_device is None else tuple(dl_device)
    if wanted == own and not copy:
        return batch._in_place().__dlpack__(max_version=max_version)
    if copy is False or wanted not in (own, (HOST, 0)):
        raise BufferError(f"the batch lies on the device {own}, and cannot be given for {wanted}")
    fresh = batch.to_numpy() if wanted == (HOST, 0) else batch._copy_in_place()
    return fresh.__dlpack__(**({"max_version": max_version} if max_version else {}))
