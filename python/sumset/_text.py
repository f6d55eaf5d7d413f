"""Short forms of polynomials for people."""

import itertools
import re
from typing import Any, cast

from ._core import Polynomial

SHOWN_TERMS = 12


def names_in(variables: Any) -> list[str]:
    """A string splits at commas and blanks, but not inside the brackets of F[1,2]. Symbols give their names."""
    if isinstance(variables, str):
        depths = itertools.accumulate((c in "[(") - (c in "])") for c in variables)
        parts = (c.strip() if depth > 0 else c.replace(",", " ") for c, depth in zip(variables, depths, strict=True))
        return "".join(parts).split()
    names = [getattr(name, "name", name) for name in variables] if hasattr(variables, "__getitem__") else [None]
    if not all(isinstance(name, str) for name in names):
        raise TypeError("the variables must be a string, or a list of strings or symbols")
    return cast(list[str], names)


def leading(f: Polynomial) -> str:
    text = str(f.ring.from_dict(f.to_dict(SHOWN_TERMS)))
    return re.sub(r"\d{61,}", lambda digits: f"{digits[0][:20]}...{digits[0][-20:]}", text)


def short(f: Polynomial) -> str:
    return leading(f) + (f" + ... ({len(f)} terms)" if len(f) > SHOWN_TERMS else "")


def as_text(name: str) -> str:
    return re.sub(r"[_$%#&{}\\]", lambda c: r"\backslash " if c[0] == "\\" else "\\" + c[0], name)


def latex_factor(factor: str) -> str:
    if factor == "I)":  # it ends a complex number
        return "i)"
    if factor[0] == "(":
        return "(" + ("-" if factor[1] == "-" else "") + latex_factor(factor.lstrip("(-"))
    if factor[0].isdigit():
        factor = re.sub(r"e\+?(-?)0*(\d+)", r" \\cdot 10^{\1\2}", factor)
        return re.sub(r"(.+)/(.+)", r"\\frac{\1}{\2}", factor)
    name, _, exponent = factor.partition("^")
    parts = re.fullmatch(r"(.+?)(?:_?(\d+)|(?<!\\)\[(.*)\])?", name)
    stem, index = (parts[1], parts[2] or parts[3]) if parts else (name, None)
    stem = stem if len(stem) == 1 and stem != "_" else r"\mathit{" + as_text(stem) + "}"
    return stem + (f"_{{{as_text(index)}}}" if index else "") + (f"^{{{exponent}}}" if exponent else "")


def latex(f: Polynomial) -> str:
    words = [word for word in re.split(r"[ *]|(?<=^-)", leading(f)) if word]
    rest = rf" + \cdots \quad ({len(f)} \text{{ terms}})" if len(f) > SHOWN_TERMS else ""
    return "$" + " ".join(word if word in "+-" else latex_factor(word) for word in words) + rest + "$"
