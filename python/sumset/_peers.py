"""To and from NumPy and python-flint, term by term. Each is imported only when it is needed."""

import re
from typing import Any

from ._core import Jet, Polynomial, Ring
from ._errors import InputError


def as_polynomial(f: Polynomial | Jet, function: str) -> Polynomial:
    if not isinstance(f, Polynomial | Jet):
        advice = "; convert its numerator and its denominator" * hasattr(f, "ring") * hasattr(f, "denominator")
        raise TypeError(f"{function} takes a polynomial or a jet, not {type(f).__name__}{advice}")
    return f.polynomial() if isinstance(f, Jet) else f


def converted(ring: Ring, value: Any) -> Polynomial:
    """What calling a ring gives for a value that is no text, number, polynomial or rational function."""
    from ._sympy import from_sympy

    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    if "sympy" in libraries:
        return from_sympy(value, ring)
    if isinstance(value, dict):
        return ring.from_dict(value)
    if isinstance(value, Jet) or "flint" in libraries:
        return ring(value.polynomial() if isinstance(value, Jet) else from_flint(value))
    raise TypeError(f"a ring takes a text, a number, a dict of terms or a polynomial, not {type(value).__name__}")


def to_numpy(f: Polynomial | Jet) -> tuple[Any, Any]:
    """Returns an array with a row of exponents for each term, and an array of the coefficients.

    The coefficients are float64, complex128, uint64 for residues, or else Python objects.

    >>> [array.tolist() for array in to_numpy(Ring("x, y")("3*x*y - 1"))]
    [[[1, 1], [0, 0]], [3, -1]]
    """
    import numpy

    f = as_polynomial(f, "to_numpy")
    exponents, coefficients = f._arrays()
    kind = {"Z": object, "Q": object, "R128": object, "R": float, "C": complex}.get(str(f.ring.domain), numpy.uint64)
    shape = (len(f), len(f.ring.variables))
    return numpy.frombuffer(exponents, numpy.int64).reshape(shape), numpy.array(coefficients, kind)


def from_numpy(ring: Ring, exponents: Any, coefficients: Any) -> Polynomial:
    """Returns the sum of the terms in two arrays. A monomial may come in any place and more than once.

    >>> from_numpy(Ring("x, y"), [[0, 0], [1, 1]], [-1, 3])
    3*x*y - 1
    """
    import numpy

    rows, values = numpy.asarray(exponents).tolist(), numpy.asarray(coefficients, object).tolist()
    if len(rows) != len(values):
        raise InputError(f"there are {len(rows)} rows of exponents, but {len(values)} coefficients")
    terms: dict[tuple[int, ...], Any] = {}
    for row, value in zip(map(tuple, rows), values, strict=True):
        terms[row] = terms.get(row, 0) + (value.item() if isinstance(value, numpy.generic) else value)
    return ring.from_dict(terms)


def to_flint(f: Polynomial | Jet) -> Any:
    """Converts to python-flint's fmpz_mpoly, fmpq_mpoly or nmod_mpoly.

    >>> type(to_flint(Ring("x, y", 7)("x + y"))).__name__
    'nmod_mpoly'
    """
    import flint

    f = as_polynomial(f, "to_flint")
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
    """Converts python-flint's polynomials. A multivariate one keeps its variables and order, and any other is in x.

    >>> import flint
    >>> from_flint(flint.fmpz_poly([1, 2, 3]))
    3*x^2 + 2*x + 1
    """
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
