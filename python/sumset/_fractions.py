"""What rational functions and jets add to the functions of polynomials."""

import functools
import math
import operator
import os
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias, overload

from . import _core, _text
from ._core import Jet, JetBatch, Matrix, Polynomial, RationalFunction, Ring
from ._errors import InputError

_Number: TypeAlias = complex | Fraction


@overload
def sum(summands: Iterable[Polynomial | _Number], **options: Any) -> Polynomial: ...
@overload
def sum(summands: Iterable[RationalFunction | Polynomial | _Number], **options: Any) -> RationalFunction: ...
@overload
def sum(summands: Iterable[Jet | _Number], **options: Any) -> Jet: ...
@overload
def sum(summands: Iterable[Any], **options: Any) -> Any: ...
def sum(summands: Iterable[Any], **options: Any) -> Any:
    """Adds polynomials, rational functions, jets and numbers. It is far faster than adding one after another.

    >>> x, y = Ring("x, y").gens()
    >>> sumset.sum(k * x**k for k in range(4))
    3*x^3 + 2*x^2 + x
    """
    listed = list(summands)
    kinds = set(map(type, listed))
    if Jet in kinds or JetBatch in kinds:
        return functools.reduce(operator.add, listed)
    if RationalFunction in kinds:
        return _core._sum_fractions(_core._ring_of_fractions(listed), listed, **options)
    return _core.sum(listed, **options)


@overload
def determinant(rows: Iterable[Iterable[Polynomial | _Number]], **options: Any) -> Polynomial: ...
@overload
def determinant(
    rows: Iterable[Iterable[RationalFunction | Polynomial | _Number]], **options: Any
) -> RationalFunction: ...
@overload
def determinant(rows: Iterable[Iterable[Jet | _Number]], **options: Any) -> Jet: ...
@overload
def determinant(rows: Iterable[Iterable[Any]], **options: Any) -> Any: ...
def determinant(rows: Iterable[Iterable[Any]], **options: Any) -> Any:
    """Returns the determinant of a square matrix of polynomials, rational functions, jets and numbers.

    >>> x, y = Ring("x, y").gens()
    >>> determinant([[x, 1], [1, y]])
    x*y - 1
    """
    listed = [list(row) for row in rows]
    entries = [entry for row in listed for entry in row]
    if Jet in map(type, entries):
        if any(len(row) != len(listed) for row in listed):
            raise InputError("a determinant needs a square matrix")
        return _core._determinant_of_jets(entries, len(listed), **options)
    if (ring := _core._ring_of_fractions(entries)) is not None:
        return _core._determinant_of_fractions(ring, listed, **options)
    return _core.determinant(listed, **options)


def dot_of_jets(f: list[Any], g: list[Any]) -> Any:
    if len(f) != len(g):
        raise InputError("dot needs two lists of one length")
    return functools.reduce(operator.add, map(operator.mul, f, g))


def dumps(polynomials: Any, format: str = "text", **options: Any) -> bytes:
    r"""Returns a file's content as 'text', 'binary', 'dace' or 'ptc'. Rational functions take only the first two.

    >>> x, y = Ring("x, y").gens()
    >>> dumps([x + y, x * y])
    b'x + y\nx*y\n'
    """
    polynomials = [polynomials] if isinstance(polynomials, Polynomial | RationalFunction | Jet) else list(polynomials)
    if (ring := _core._ring_of_fractions(polynomials)) is not None:
        return _core._dump_fractions(ring, polynomials, format, **options)
    return _core.dumps(polynomials, format, **options)


def loads_fractions(data: bytes | str, ring: Ring | None = None, **options: Any) -> list[RationalFunction]:
    """Returns the expressions in a file's content as rational functions. Without a ring, the content decides it.

    >>> loads_fractions("1/x + 1/y")
    [(x + y)/(x*y)]
    """
    return _core._load_fractions(data.encode() if isinstance(data, str) else data, ring, "", False, **options)[0]


def load_fractions(path: str | os.PathLike[str], ring: Ring | None = None, **options: Any) -> list[RationalFunction]:
    """Returns the expressions in a text or binary file as rational functions. Without a ring, the file decides it.

    >>> save("f.txt", Ring("x").parse_fraction("1/x"))
    >>> load_fractions("f.txt")
    [(1)/(x)]
    """
    return _core._load_fractions(Path(path).read_bytes(), ring, os.fspath(path), False, **options)[0]


def loads_matrix(text: str, ring: Ring | None = None, **options: Any) -> list[list[RationalFunction]]:
    """Returns the rows of a list of lists, with rational functions as their entries.

    >>> loads_matrix("{{a, 1/b}, {0, 1}}")
    [[a, (1)/(b)], [0, 1]]
    """
    return _core._load_fractions(text.encode(), ring, "", True, **options)


def loads_rules(data: bytes | str, ring: Ring | None = None, **options: Any) -> dict[str, dict[str, RationalFunction]]:
    """Reads a table of rules of Kira, FIRE, FORM or sumset.

    For each name it returns the coefficient of each symbol in that name's value. A part without a symbol has the key
    '1'.

    >>> loads_rules("{G[2] -> (3 - d)/s*G[1]}")
    {'G[2]': {'G[1]': (-d + 3)/(s)}}
    """
    return _core._load_rules(data.encode() if isinstance(data, str) else data, ring, "", **options)


def load_rules(
    path: str | os.PathLike[str], ring: Ring | None = None, **options: Any
) -> dict[str, dict[str, RationalFunction]]:
    """Reads a table of rules from a file, as `loads_rules` does from a text.

    >>> from pathlib import Path
    >>> size = Path("rules.m").write_text("{G[2] -> (3 - d)/s*G[1]}")
    >>> load_rules("rules.m")
    {'G[2]': {'G[1]': (-d + 3)/(s)}}
    """
    return _core._load_rules(Path(path).read_bytes(), ring, os.fspath(path), **options)


def as_plain(f: RationalFunction) -> Any:
    """The polynomial or number that it equals, or else None."""
    number, powers = f._powers()
    if any(len(base) > 1 or not f.ring.laurent for base, _ in powers):
        return None
    above = f.numerator
    if number == 1 or f.ring.domain == "Q":
        return above / f.denominator
    return Fraction(str(above)) / number if not powers and above.degree() == 0 else None


def equals(f: RationalFunction, other: Polynomial | complex | Fraction) -> bool:
    plain = as_plain(f)
    return plain is not None and bool(plain == other)


def hash_of(f: RationalFunction) -> int:
    """The denominator counts by its value at a point, which does not depend on how it is split."""
    if (plain := as_plain(f)) is not None:
        return hash(plain)
    modulus = f.ring.domain if isinstance(f.ring.domain, int) else 2**61 - 1
    number, powers = f._powers()
    for base, exponent in powers:
        number = number * pow(base.checksum() or 0, exponent, modulus) % modulus
    return hash((f.numerator, number))


def below_line(f: RationalFunction) -> list[tuple[Polynomial, int]]:
    """The denominator multiplied out if that is short, and otherwise its powers as they are held. Empty for 1."""
    number, powers = f._powers()
    most_terms = 1
    for base, exponent in powers:
        most_terms *= math.comb(min(len(base), 20) + min(exponent, 500) - 1, min(exponent, 500))
        if most_terms > 200:
            return [(f.ring(number), 1)] * (number != 1) + powers
    below = f.denominator
    return [(below, 1)] * (below != 1)


def short(f: RationalFunction) -> str:
    powers = below_line(f)
    shown = [f"/({base!r})" + f"^{exponent}" * (exponent != 1) for base, exponent in powers[: _text.SHOWN_TERMS]]
    rest = f"/... ({len(powers)} factors)" * (len(powers) > _text.SHOWN_TERMS)
    return f"({f.numerator!r}){''.join(shown)}{rest}" if powers else repr(f.numerator)


def latex(f: RationalFunction) -> str:
    powers = below_line(f)
    above, *bases = (_text.latex(g).strip("$") for g in (f.numerator, *(g for g, _ in powers[: _text.SHOWN_TERMS])))
    if [exponent for _, exponent in powers] != [1]:
        bases = [f"({base})" + f"^{{{k}}}" * (k != 1) for base, (_, k) in zip(bases, powers, strict=False)]
    below = " ".join(bases) + r" \cdots" * (len(powers) > _text.SHOWN_TERMS)
    return rf"$\frac{{{above}}}{{{below}}}$" if powers else f"${above}$"


def short_matrix(a: Matrix) -> str:
    height, width = a.shape
    if not 0 < height * width <= 64:
        return f"<Matrix of {height} rows and {width} columns, with {len(a.to_dict())} entries that are not zero>"
    return "Matrix(" + repr([[a[i, j] for j in range(width)] for i in range(height)]) + ")"
