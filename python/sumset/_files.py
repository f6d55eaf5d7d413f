"""Polynomials and jets in files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias, overload

from ._core import (
    Jet,
    JetSpace,
    Matrix,
    Polynomial,
    RationalFunction,
    Ring,
    Truncation,
    _ring_of_fractions,
    _save,
    _save_bytes,
    loads,
)
from ._evaluator import as_polynomials
from ._fractions import dumps, loads_fractions

_Saved: TypeAlias = Polynomial | Jet | RationalFunction


@overload
def load(
    path: str | os.PathLike[str], ring: Ring | None = None, truncation: Truncation | int | None = None
) -> list[Polynomial]: ...
@overload
def load(path: str | os.PathLike[str], ring: JetSpace) -> list[Jet]: ...
def load(
    path: str | os.PathLike[str], ring: Ring | JetSpace | None = None, truncation: Truncation | int | None = None
) -> list[Polynomial] | list[Jet]:
    """Returns the polynomials in a file of any format. Without a ring, the file decides it. A JetSpace gives jets.

    >>> save("f.bin", Ring("x")("x^2 - 1"))
    >>> load("f.bin")
    [x^2 - 1]
    """
    if isinstance(ring, JetSpace):
        return [ring(f) for f in load(path, ring.ring, ring.truncation if truncation is None else truncation)]
    return loads(Path(path).read_bytes(), ring, truncation, os.fspath(path))


def save(path: str | os.PathLike[str], polynomials: _Saved | Iterable[_Saved], format: str | None = None) -> None:
    """Writes a file as 'binary', 'text', 'dace' or 'ptc'. By default it is binary, or text if its name ends in .txt.

    The file is replaced whole or not at all. A failure is an OSError.

    >>> x, y = Ring("x, y").gens()
    >>> save("pair.txt", [x + y, x * y])
    >>> load("pair.txt")
    [x + y, x*y]
    """
    listed: list[Any] = (
        [polynomials] if isinstance(polynomials, Polynomial | Jet | RationalFunction) else list(polynomials)
    )
    format = format or ("text" if Path(path).suffix.lower() == ".txt" else "binary")
    if _ring_of_fractions(listed) is None:
        _save(os.fsencode(path), as_polynomials(listed), format)
    else:
        _save_bytes(os.fsencode(path), dumps(listed, format))


# Pickles name these functions, so they stay where they are.


def unpickle(content: bytes) -> Polynomial:
    return loads(content)[0]


def unpickle_fraction(content: bytes) -> RationalFunction:
    return loads_fractions(content)[0]


def unpickle_matrix(ring: Ring, shape: tuple[int, int], entries: dict[tuple[int, int], Any]) -> Matrix:
    return Matrix.from_dict(ring, shape, entries)
