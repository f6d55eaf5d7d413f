"""To and from NumPy and python-flint, term by term. Each is imported only when it is needed."""

import re
from typing import Any

from ._core import Polynomial, Ring
from ._errors import InputError


def to_numpy(f: Polynomial) -> tuple[Any, Any]:
    """The exponents, one row for each term, and the coefficients: float64, complex128, uint64 residues or objects."""
    import numpy

    exponents, coefficients = f._arrays()
    kind = {"Z": object, "Q": object, "R128": object, "R": float, "C": complex}.get(str(f.ring.domain), numpy.uint64)
    shape = (len(f), len(f.ring.variables))
    return numpy.frombuffer(exponents, numpy.int64).reshape(shape), numpy.array(coefficients, kind)


def from_numpy(ring: Ring, exponents: Any, coefficients: Any) -> Polynomial:
    """The sum of the terms, which may come in any order and more than once."""
    import numpy

    rows, values = numpy.asarray(exponents).tolist(), numpy.asarray(coefficients, object).tolist()
    if len(rows) != len(values):
        raise InputError(f"there are {len(rows)} rows of exponents, but {len(values)} coefficients")
    terms: dict[tuple[int, ...], Any] = {}
    for row, value in zip(map(tuple, rows), values, strict=True):
        terms[row] = terms.get(row, 0) + (value.item() if isinstance(value, numpy.generic) else value)
    return ring.from_dict(terms)


def to_flint(f: Polynomial) -> Any:
    """An fmpz_mpoly, fmpq_mpoly or nmod_mpoly."""
    import flint

    ring = f.ring
    terms: dict[tuple[int, ...], Any] = f.to_dict()
    if ring.domain in ("R", "C", "R128"):
        raise InputError("FLINT has no polynomials over floats; convert to a ring over Q first")
    if any(e < 0 for exponents in terms for e in exponents):
        raise InputError("FLINT's polynomials have no negative exponents")
    if ring.domain == "Z":
        return flint.fmpz_mpoly_ctx.get(ring.variables, ring.order).from_dict(terms)
    if ring.domain == "Q":
        terms = {e: flint.fmpq(c.numerator, c.denominator) for e, c in terms.items()}
        return flint.fmpq_mpoly_ctx.get(ring.variables, ring.order).from_dict(terms)
    return flint.nmod_mpoly_ctx.get(ring.variables, ring.domain, ring.order).from_dict(terms)


def from_flint(f: Any) -> Polynomial:
    """Takes an fmpz_mpoly, fmpq_mpoly or nmod_mpoly, with its variables and order; or an fmpz_poly and so on, in x."""
    kind = type(f).__name__
    if not re.fullmatch(r"(fmpz|fmpq|nmod|fmpz_mod)_m?poly", kind):
        raise TypeError(f"expected one of python-flint's exact polynomials, not {kind}")
    if kind.endswith("mpoly"):
        context = f.context()
        names, order, pairs = list(context.names()), context.ordering().value, f.terms()
    else:
        context, names, order, pairs = f, ["x"], "lex", (((k,), c) for k, c in enumerate(f.coeffs()))
    domain = int(context.modulus()) if "mod" in kind else "Q" if "fmpq" in kind else "Z"
    terms = {tuple(map(int, e)): c if domain == "Q" else int(c) for e, c in pairs}
    return Ring(names, domain, order).from_dict(terms)
