"""Polynomials in files."""

import os
from collections.abc import Sequence
from pathlib import Path

from ._core import Polynomial, Ring, Truncation, _save, loads


def load(
    path: str | os.PathLike[str], ring: Ring | None = None, truncation: Truncation | int | None = None
) -> list[Polynomial]:
    """The polynomials in a file of any format. Without a ring, the file decides it."""
    return loads(Path(path).read_bytes(), ring, truncation, os.fspath(path))


def save(path: str | os.PathLike[str], polynomials: Polynomial | Sequence[Polynomial], format: str = "binary") -> None:
    """Writes 'binary', 'text', 'dace' or 'ptc'. The file is replaced whole or not at all; a failure is an OSError."""
    _save(os.fsencode(path), [polynomials] if isinstance(polynomials, Polynomial) else polynomials, format)


def unpickle(content: bytes) -> Polynomial:
    """Pickles name this function, so it stays where it is."""
    return loads(content)[0]
