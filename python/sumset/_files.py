"""Polynomials in files."""

import os
import secrets
import shutil
from collections.abc import Sequence
from pathlib import Path

from ._core import Polynomial, Ring, Truncation, dumps, loads


def load(
    path: str | os.PathLike[str], ring: Ring | None = None, truncation: Truncation | int | None = None
) -> list[Polynomial]:
    """The polynomials in a file of any format. Without a ring, the file decides it."""
    return loads(Path(path).read_bytes(), ring, truncation, os.fspath(path))


def save(path: str | os.PathLike[str], polynomials: Polynomial | Sequence[Polynomial], format: str = "binary") -> None:
    """Writes 'binary', 'text', 'dace' or 'ptc'. The file is replaced whole or not at all."""
    content = dumps([polynomials] if isinstance(polynomials, Polynomial) else polynomials, format)
    target = Path(path).resolve()
    if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
        target.write_bytes(content)
        return
    temporary = target.with_name(f".sumset-{secrets.token_hex(8)}")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def unpickle(content: bytes) -> Polynomial:
    """Pickles name this function, so it stays where it is."""
    return loads(content)[0]
