"""Polynomials and jets in files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import overload

from ._core import Jet, JetSpace, Polynomial, Ring, Truncation, _save, loads
from ._evaluator import as_polynomials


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


def save(
    path: str | os.PathLike[str], polynomials: Polynomial | Jet | Iterable[Polynomial | Jet], format: str = "binary"
) -> None:
    """Writes 'binary', 'text', 'dace' or 'ptc'. The file is replaced whole or not at all; a failure is an OSError."""
    _save(os.fsencode(path), as_polynomials(polynomials), format)


def unpickle(content: bytes) -> Polynomial:
    """Pickles name this function, so it stays where it is."""
    return loads(content)[0]
