"""The exceptions. Operands are unchanged after any of them."""


class Error(Exception):
    """The base of all of sumset's exceptions.

    >>> issubclass(MathError, Error)
    True
    """


class InputError(Error, ValueError):
    """An argument makes no sense, as with mixed rings, an unknown variable or an engine that does not apply.

    >>> Ring("x").gen(0).derivative("y")
    Traceback (most recent call last):
    sumset.InputError: 'y' is not a variable of Z[x] in lex order
    """


class ParseError(InputError):
    """A text cannot be read. The attributes `line` and `column` count from 1.

    >>> Ring("x")("(x")
    Traceback (most recent call last):
    sumset.ParseError: 1:1: this '(' is not closed before the end of the text
      (x
      ^
    """

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class PositionError(InputError, IndexError):
    """There is no variable or term at that position."""


class MathError(Error, ArithmeticError):
    """The result does not exist, as when a division leaves a remainder or a number has no inverse.

    >>> Ring("x")("x + 1").sqrt()
    Traceback (most recent call last):
    sumset.MathError: this polynomial is not a square
    """


class DivisionByZero(MathError, ZeroDivisionError):
    """The divisor is zero, or it is a series whose constant term is zero.

    >>> Ring("x")("x") / 0
    Traceback (most recent call last):
    sumset.DivisionByZero: division by zero
    """


class ResourceError(Error, RuntimeError):
    """The result exists, but a limit or the machine stands in the way.

    >>> Ring("x")("x") ** 2**64
    Traceback (most recent call last):
    sumset.ResourceError: exponent too large: it must be below 2^63
    """
