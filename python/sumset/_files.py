"""Polynomials and jets in files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias, overload

from ._core import Jet, JetSpace, Matrix, Polynomial, RationalFunction, Ring, Truncation, _save, _save_bytes, loads
from ._evaluator import as_polynomials
from ._fractions import dumps, loads_fractions, ring_of_fractions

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
    """The polynomials in a file of any format. Without a ring, the file decides it. With a JetSpace, they are jets."""
    if isinstance(ring, JetSpace):
        return [ring(f) for f in load(path, ring.ring, ring.truncation if truncation is None else truncation)]
    return loads(Path(path).read_bytes(), ring, truncation, os.fspath(path))


def save(path: str | os.PathLike[str], polynomials: _Saved | Iterable[_Saved], format: str = "binary") -> None:
    """Writes 'binary', 'text', 'dace' or 'ptc'. The file is replaced whole or not at all; a failure is an OSError."""
    listed: list[Any] = (
        [polynomials] if isinstance(polynomials, Polynomial | Jet | RationalFunction) else list(polynomials)
    )
    if ring_of_fractions(listed) is None:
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
