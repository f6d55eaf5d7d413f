"""Short forms of polynomials for people."""

import itertools
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ._core import Polynomial, Quad, Series
from ._errors import Error, InputError

SHOWN_TERMS = 12
MOST_VARIABLES = 2**20
SYMPY_NAMES = {"ZZ": "Z", "QQ": "Q", "RR": "R", "CC": "C", "grlex": "deglex", "grevlex": "degrevlex"}
GREEK = set(
    """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi
    omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega""".split()
)


def names_in(variables: Any) -> list[str]:
    """A string splits at commas and blanks, but not inside the brackets of F[1,2]. Symbols give their names.

    As in SymPy, 'x:3' stands for x0, x1 and x2, and 'x1:3' for x1 and x2. So does ('x', 3), as in python-flint.
    """
    match variables:
        case str():
            depths = itertools.accumulate((c in "[(") - (c in "])") for c in variables)
            parts = (c.strip() if d > 0 else c.replace(",", " ") for c, d in zip(variables, depths, strict=True))
            return [name for word in "".join(parts).split() for name in in_range(word)]
        case (str(stem), int(count)):
            return numbered(stem, 0, count)
    listed = isinstance(variables, Iterable) and hasattr(variables, "__getitem__")
    names: list[Any] = [
        name
        for item in (variables if listed else [None])
        for name in (names_in(item) if isinstance(item, tuple) else [getattr(item, "name", item)])
    ]
    if not all(isinstance(name, str) for name in names):
        raise TypeError("the variables must be a string, or a list of strings or symbols")
    return names


def in_range(word: str) -> list[str]:
    parts = re.fullmatch(r"(\w+?)(\d*):(\d+)", word)
    return numbered(parts[1], int(parts[2] or 0), int(parts[3])) if parts else [word]


def numbered(stem: str, begin: int, end: int) -> list[str]:
    if not 0 <= end - begin <= MOST_VARIABLES:
        raise InputError(f"the number of variables must be from 0 to 2^20, not {end - begin}")
    return [f"{stem}{k}" for k in range(begin, end)]


def usual_name(given: Any) -> Any:
    """A domain or an order, from what SymPy or the command line calls it."""
    if isinstance(given, int):
        return given
    modulus = re.fullmatch(r"GF\((\d+)\)|mod:(\d+)|(\d+)", str(given))
    return int("".join(modulus.groups(""))) if modulus else SYMPY_NAMES.get(str(given), given)


def formatted(f: Polynomial, form: str) -> str:
    """A format for numbers, such as '.3f', applies to each coefficient. Any other applies to the whole text."""
    if not re.search(r"[bdoxXeEfFgG%]$|\.\d+$", form):
        return format(str(f), form)
    text = ""
    for exponents, c in f:
        number = float(c) if isinstance(c, Fraction | Quad) else c
        is_negative = not isinstance(number, complex) and number < 0
        shown = f"({number:{form}})".replace("j", "*I") if isinstance(number, complex) else format(abs(number), form)
        powers = (f"*{x}^{e}" if e != 1 else f"*{x}" for x, e in zip(f.ring.variables, exponents, strict=True) if e)
        text += ((" - " if is_negative else " + ") if text else "-" * is_negative) + shown + "".join(powers)
    return text or format(0, form)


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
    if stem in GREEK:
        stem = "\\" + stem
    elif len(stem) != 1 or stem == "_":
        stem = r"\mathit{" + as_text(stem) + "}"
    return stem + (f"_{{{as_text(index)}}}" if index else "") + (f"^{{{exponent}}}" if exponent else "")


def latex_of(text: str) -> str:
    words = [word for word in re.split(r"[ *]|(?<=^-)", text) if word]
    return " ".join(word if word in "+-" else latex_factor(word) for word in words)


def latex(f: Polynomial) -> str:
    rest = rf" + \cdots \quad ({len(f)} \text{{ terms}})" if len(f) > SHOWN_TERMS else ""
    return f"${latex_of(leading(f))}{rest}$"


def short_series(f: Series) -> str:
    """A debugger shows any value, so a series whose terms do not exist must have a text too."""
    try:
        return str(f)
    except Error as error:
        return f"<Series over {f.ring!r}: {error}>"


def latex_series(f: Series) -> str | None:
    text = short_series(f)
    if text.startswith("<") or not f.ring.variables:
        return None
    degree = text.rpartition("^")[2].rstrip(")")
    terms = text[: text.rindex(f"O({', '.join(f.ring.variables)}")]
    names = ", ".join(map(latex_factor, f.ring.variables))
    order = f"O({names}^{{{degree}}})" if len(f.ring.variables) == 1 else f"O({names})^{{{degree}}}"
    return f"${latex_of(terms)} {order}$"
