"""The exceptions. Operands are unchanged after any of them."""


class Error(Exception):
    """The base of sumset's exceptions."""


class InputError(Error, ValueError):
    """An argument that makes no sense: mixed rings, an unknown variable, an engine that does not apply."""


class ParseError(InputError):
    """Text that cannot be read. Lines and columns count from 1."""

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class MathError(Error, ArithmeticError):
    """The result does not exist: a division by zero, or by something with no inverse."""


class DivisionByZero(MathError, ZeroDivisionError):
    """The divisor is zero, or is a series whose constant term is."""


class ResourceError(Error, RuntimeError):
    """The result exists, but a limit or the machine stands in the way."""
