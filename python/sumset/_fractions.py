"""What rational functions add to the functions of polynomials."""

import os
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import _core, _text
from ._core import Polynomial, RationalFunction, Ring


def ring_of_fractions(values: Iterable[Any]) -> Ring | None:
    """None unless a rational function is among them."""
    return next((f.ring for f in values if isinstance(f, RationalFunction)), None)


def sum(summands: Iterable[Any], **options: Any) -> Any:
    """The sum of polynomials, rational functions and numbers. It is far faster than adding one after another."""
    listed = list(summands)
    if RationalFunction in set(map(type, listed)):
        return _core._sum_fractions(ring_of_fractions(listed), listed, **options)
    return _core.sum(listed, **options)


def determinant(rows: Iterable[Iterable[Any]], **options: Any) -> Any:
    """The determinant of a square matrix of polynomials, rational functions and numbers."""
    listed = [list(row) for row in rows]
    if (ring := ring_of_fractions(entry for row in listed for entry in row)) is not None:
        return _core._determinant_of_fractions(ring, listed, **options)
    return _core.determinant(listed, **options)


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


def as_plain(f: RationalFunction) -> Any:
    """The polynomial or number that it equals, or else None."""
    above, below = f.numerator, f.denominator
    if below == 1:
        return above
    if f.ring.laurent and len(below) == 1 and below.leading_coefficient() == 1:
        return above / below
    if f.ring.domain == "Q" and (below.degree() == 0 or (f.ring.laurent and len(below) == 1)):
        return above / below
    if below.degree() == 0 and above.degree() == 0:
        return Fraction(str(above)) / Fraction(str(below))
    return None


def equals(f: RationalFunction, other: Polynomial | complex | Fraction) -> bool:
    plain = as_plain(f)
    return plain is not None and bool(plain == other)


def hash_of(f: RationalFunction) -> int:
    plain = as_plain(f)
    return hash((f.numerator, f.denominator) if plain is None else plain)


def short(f: RationalFunction) -> str:
    above, below = f.numerator, f.denominator
    return repr(above) if below == 1 else f"({above!r})/({below!r})"


def latex(f: RationalFunction) -> str:
    above, below = (_text.latex(part).strip("$") for part in (f.numerator, f.denominator))
    return f"${above}$" if below == "1" else rf"$\frac{{{above}}}{{{below}}}$"
