"""What makes a Quad one of Python's numbers. All of it goes through its exact value."""

import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ._core import Quad
from ._errors import InputError

__all__ = ["Quad"]


def exact_value(number: Any) -> Fraction:
    """Of a float of mpmath or NumPy."""
    if not hasattr(number, "_mpf_"):
        return Fraction(*number.as_integer_ratio())
    negative, mantissa, twos, bits = number._mpf_
    if bits < 0 or abs(twos + bits) > 1 << 20:
        raise InputError(f"{number} is outside the range of binary128")
    return Fraction((-1) ** negative * int(mantissa) * Fraction(2) ** int(twos))


def comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Quad, Any], Any]:
    def method(self: Quad, other: Any) -> Any:
        if isinstance(other, Quad):
            other = other._exact()
        return compare(self._exact(), other) if isinstance(other, int | float | complex | Fraction) else NotImplemented

    return method


def as_mpf(self: Quad) -> tuple[int, int, int, int]:
    """The sign, odd mantissa, exponent and length that mpmath looks for."""
    numerator, denominator = self.as_integer_ratio()
    zeros = max((numerator & -numerator).bit_length() - 1, 0)
    odd = abs(numerator) >> zeros
    return int(numerator < 0), odd, zeros - denominator.bit_length() + 1, odd.bit_length()


def rebuild(value: Fraction | float) -> Quad:
    """Pickles name this function, so it stays where it is."""
    return Quad(value)


MEMBERS: dict[str, Any] = {
    **{f"__{name}__": comparison(getattr(operator, name)) for name in ("eq", "ne", "lt", "le", "gt", "ge")},
    "__hash__": lambda self: hash(self._exact()),
    "__int__": lambda self: int(self._exact()),
    "__repr__": lambda self: f"Quad('{self}')",
    "__reduce__": lambda self: (rebuild, (self._exact(),)),
    "as_integer_ratio": lambda self: self._exact().as_integer_ratio(),
    "conjugate": lambda self: self,
    "numerator": property(lambda self: self.as_integer_ratio()[0]),
    "denominator": property(lambda self: self.as_integer_ratio()[1]),
    "real": property(lambda self: self),
    "imag": property(lambda self: Quad()),
    "_mpf_": property(as_mpf),
}
for member, definition in MEMBERS.items():
    setattr(Quad, member, definition)
numbers.Rational.register(Quad)  # which is all that Fraction() takes
