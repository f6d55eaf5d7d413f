"""What rational functions and jets add to the functions of polynomials."""

import functools
import math
import operator
import os
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import _core, _text
from ._core import Jet, JetBatch, Matrix, Polynomial, RationalFunction, Ring
from ._errors import InputError


def ring_of_fractions(values: Iterable[Any]) -> Ring | None:
    """None unless a rational function is among them."""
    return next((f.ring for f in values if isinstance(f, RationalFunction)), None)


def sum(summands: Iterable[Any], **options: Any) -> Any:
    """The sum of polynomials, rational functions, jets and numbers. It is far faster than adding one after another."""
    listed = list(summands)
    kinds = set(map(type, listed))
    if Jet in kinds or JetBatch in kinds:
        return functools.reduce(operator.add, listed)
    if RationalFunction in kinds:
        return _core._sum_fractions(ring_of_fractions(listed), listed, **options)
    return _core.sum(listed, **options)


def determinant(rows: Iterable[Iterable[Any]], **options: Any) -> Any:
    """The determinant of a square matrix of polynomials, rational functions, jets and numbers."""
    listed = [list(row) for row in rows]
    entries = [entry for row in listed for entry in row]
    if Jet in map(type, entries):
        if any(len(row) != len(listed) for row in listed):
            raise InputError("a determinant needs a square matrix")
        return _core._determinant_of_jets(entries, len(listed), **options)
    if (ring := ring_of_fractions(entries)) is not None:
        return _core._determinant_of_fractions(ring, listed, **options)
    return _core.determinant(listed, **options)


def dot_of_jets(f: list[Any], g: list[Any]) -> Any:
    if len(f) != len(g):
        raise InputError("dot needs two lists of one length")
    return functools.reduce(operator.add, map(operator.mul, f, g))


def dumps(polynomials: Any, format: str = "text", **options: Any) -> bytes:
    """A file's content: 'text', 'binary', 'dace' or 'ptc'. Rational functions take the first two."""
    if (ring := ring_of_fractions(polynomials)) is not None:
        return _core._dump_fractions(ring, polynomials, format, **options)
    return _core.dumps(polynomials, format, **options)


def loads_fractions(data: bytes | str, ring: Ring | None = None, **options: Any) -> list[RationalFunction]:
    """The expressions of a text or binary content, as rational functions. Without a ring, the content decides it."""
    return _core._load_fractions(data.encode() if isinstance(data, str) else data, ring, "", False, **options)[0]


def load_fractions(path: str | os.PathLike[str], ring: Ring | None = None, **options: Any) -> list[RationalFunction]:
    """The same for a file."""
    return _core._load_fractions(Path(path).read_bytes(), ring, os.fspath(path), False, **options)[0]


def loads_matrix(text: str, ring: Ring | None = None, **options: Any) -> list[list[RationalFunction]]:
    """The rows of a list of lists, such as {{a, b}, {c, d}}."""
    return _core._load_fractions(text.encode(), ring, "", True, **options)


def loads_rules(data: bytes | str, ring: Ring | None = None, **options: Any) -> dict[str, dict[str, RationalFunction]]:
    """A table of rules of Kira, FIRE, FORM or sumset: for each name, the coefficient of each symbol in its value.

    A part without any symbol has the key '1'.
    """
    return _core._load_rules(data.encode() if isinstance(data, str) else data, ring, "", **options)


def load_rules(
    path: str | os.PathLike[str], ring: Ring | None = None, **options: Any
) -> dict[str, dict[str, RationalFunction]]:
    """The same for a file."""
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
