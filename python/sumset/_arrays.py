"""Arrays of NumPy, CuPy, torch and JAX, which go in and come out through DLPack."""

import sys
from typing import Any

from ._core import Jet
from ._errors import InputError

# DLPack's numbers for the kinds of devices.
HOST, CUDA, CUDA_PINNED, CUDA_MANAGED = 1, 2, 3, 13
# Its number for CUDA's default stream. The producer makes that wait for its own, and the library waits for that.
DEFAULT_STREAM = 1


def is_on_gpu(value: Any) -> bool:
    kind = value.__dlpack_device__()[0] if hasattr(value, "__dlpack_device__") else HOST
    if kind not in (HOST, CUDA, CUDA_PINNED, CUDA_MANAGED):
        raise InputError("the array must lie on the host or on a CUDA device")
    return kind in (CUDA, CUDA_MANAGED)


def on_host(value: Any) -> Any:
    """Real numbers as a NumPy array of float64."""
    import numpy

    try:
        only_dlpack = hasattr(value, "__dlpack__") and not hasattr(value, "__array__")
        array = numpy.from_dlpack(value) if only_dlpack else numpy.asarray(value)
        # Fractions and huge integers come as objects. So do jets, which would lose all but their constant terms.
        if array.dtype == object and Jet in map(type, array.flat):
            raise TypeError("it holds jets")
        doubles = array.astype("float64", casting="unsafe" if array.dtype == object else "same_kind", copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"this is not an array of real numbers: {error}") from None
    return numpy.require(doubles, requirements="A")


def readable(value: Any) -> Any:
    """What the module can take without a copy: an array on the host, or a capsule with one on a GPU."""
    if not is_on_gpu(value):
        return on_host(value)
    try:
        return value.__dlpack__(stream=DEFAULT_STREAM, max_version=(1, 0))
    except TypeError:  # the protocol's way to tell a producer from before its version 1
        return value.__dlpack__(stream=DEFAULT_STREAM)


def like(model: Any, result: Any) -> Any:
    """A result as an array of the library that the model is from."""
    if hasattr(model, "__array_namespace__"):
        library = model.__array_namespace__()
    else:
        library = sys.modules.get(type(model).__module__.partition(".")[0])
    return library.from_dlpack(result) if hasattr(library, "from_dlpack") else result
