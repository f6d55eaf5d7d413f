"""To and from SymPy, without its dense polynomials or its expansion. It is imported only when it is needed."""

import contextlib
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from . import _fractions
from ._core import Jet, Polynomial, Quad, RationalFunction, Ring, product
from ._errors import InputError, MathError
from ._peers import as_polynomial

SYMPY_ORDERS = {"lex": "lex", "deglex": "grlex", "degrevlex": "grevlex"}

# A sympy.Poly is nested lists with a place for every exponent, and its code recurses once or more for each variable.
MOST_DENSE_PLACES = 10**7
MOST_DENSE_VARIABLES = 300
QUAD_BITS = 113


def to_sympy(f: Polynomial | RationalFunction | Jet, symbols: Any = (), *, sparse: bool | None = None) -> Any:
    """Converts to a sympy.Poly, or with sparse=True to an element of sympy.ring(). Both have `as_expr()`.

    By default it is a Poly unless that would be huge. A rational function, or a polynomial of a Laurent ring, gives an
    expression. `symbols` are your own symbols, with their assumptions, or an expression that has them. They are matched
    by name.

    >>> to_sympy(Ring("x, y")("(x + y)^2")).as_expr()
    x**2 + 2*x*y + y**2
    """
    import sympy

    if isinstance(f, RationalFunction):
        above, below = (to_sympy(part, symbols, sparse=True) for part in (f.numerator, f.denominator))
        return above.as_expr() / below.as_expr()

    f = as_polynomial(f, "to_sympy")
    if not f.ring.variables:
        raise InputError("SymPy's polynomials need a variable, and this ring has none")
    if isinstance(symbols, sympy.polys.rings.PolyElement):
        symbols = symbols.ring.symbols
    elif isinstance(symbols, sympy.Basic):
        symbols = symbols.gens if symbols.is_Poly else variables_in(symbols)
    own = {str(symbol).replace(" ", ""): symbol for symbol in symbols}
    generators = [own[name] if name in own else sympy.Symbol(name) for name in f.ring.variables]
    domain = f.ring.domain
    named = {"Z": sympy.ZZ, "Q": sympy.QQ, "R": sympy.RR, "C": sympy.CC, "R128": sympy.RealField(QUAD_BITS)}
    kind = named[domain] if isinstance(domain, str) else sympy.GF(domain)
    terms: dict[tuple[int, ...], Any] = f.to_dict()
    if domain == "R128":
        terms = {e: sympy.Float(sympy.Rational(*c.as_integer_ratio()), precision=QUAD_BITS) for e, c in terms.items()}
    if f.ring.laurent:
        return sympy.Add(*(sympy.Mul(c, *map(sympy.Pow, generators, e)) for e, c in terms.items()))
    if sparse is None:
        sparse = len(generators) > MOST_DENSE_VARIABLES or dense_places(list(terms)) > MOST_DENSE_PLACES
    if not sparse:
        return sympy.Poly.from_dict(terms, *generators, domain=kind)
    if domain == "Q":
        terms = {exponents: kind(c.numerator, c.denominator) for exponents, c in terms.items()}
    return sympy.ring(generators, kind, SYMPY_ORDERS[f.ring.order])[0].from_dict(terms)


def dense_places(monomials: list[tuple[int, ...]]) -> int:
    """How many more entries the lists of a sympy.Poly have than its terms need."""
    places, previous = 0, None
    for monomial in sorted(monomials, reverse=True):
        # A term opens a new list for each variable after the first in which it differs from the term before.
        shared = 0 if previous is None else next(v for v, e in enumerate(monomial) if e != previous[v]) + 1
        places += sum(e * (len(monomial) - v) for v, e in enumerate(monomial[shared:], shared)) - len(monomial)
        previous = monomial
    return places


def from_sympy(expression: Any, ring: Ring | None = None) -> Polynomial:
    """Converts a Poly, an element of sympy.ring() or an expression. Without a ring, its own variables decide it.

    >>> import sympy
    >>> from_sympy(sympy.sympify("(x + y/2)**2"))
    x^2 + x*y + 1/4*y^2
    """
    import sympy

    if isinstance(expression, sympy.polys.rings.PolyElement):
        own = expression.ring
        order = {theirs: ours for ours, theirs in SYMPY_ORDERS.items()}.get(str(own.order))
        if order is None and ring is None:
            raise InputError(f"sumset has no order {own.order}; give a ring to convert to")
        f = from_terms(expression, own.symbols, own.domain, order or "lex")
    elif (expression := sympy.sympify(expression, strict=True)).is_Poly:
        f = from_terms(expression.as_dict(native=True), expression.gens, expression.domain, "lex")
    else:
        f = from_expression(expression, ring)
    return ring(f) if ring else f


def fraction_from_sympy(expression: Any, ring: Ring | None = None) -> RationalFunction:
    """Converts an expression with any quotients. Without a ring, the result is over Z in the expression's variables.

    >>> import sympy
    >>> fraction_from_sympy(sympy.sympify("1/x + 1/y"))
    (x + y)/(x*y)
    """
    import sympy

    expression = sympy.sympify(expression.as_expr() if hasattr(expression, "as_expr") else expression, strict=True)
    symbols = variables_in(expression)
    target = ring or Ring([str(symbol).replace(" ", "") for symbol in symbols])
    one = RationalFunction(target(1))
    values: dict[int, RationalFunction] = {}
    for part in parts_first(expression):
        operands = [values[id(operand)] for operand in operands_of(part)]
        if is_variable(part):
            values[id(part)] = RationalFunction(target.gens()[position_in(target, part)])
        elif part.is_Rational:
            values[id(part)] = one * Fraction(part.p, part.q)
        elif part.is_Add:
            values[id(part)] = _fractions.sum(operands)
        elif part.is_Mul:
            values[id(part)] = math.prod(operands, start=one)
        elif part.is_Pow and part.exp.is_Integer:
            values[id(part)] = operands[0] ** int(part.exp.p)
        else:
            raise InputError(f"not a rational function: it holds {str(part):.100}")
    return values[id(expression)]


def position_in(ring: Ring, symbol: Any) -> int:
    if (name := str(symbol).replace(" ", "")) not in ring.variables:
        raise InputError(f"'{name}' is not a variable of {ring!r}")
    return ring.variables.index(name)


def from_terms(terms: Any, symbols: Any, kind: Any, order: str) -> Polynomial:
    require_commutative(symbols)
    floats = (
        "C"
        if kind.is_CC or kind.is_ZZ_I or kind.is_QQ_I
        else kind.is_RR and ("R128" if kind.precision == QUAD_BITS else "R")
    )
    domain = "Z" if kind.is_ZZ else "Q" if kind.is_QQ else floats or (kind.is_FiniteField and int(kind.mod))
    if not domain:
        raise InputError(f"the coefficients lie in {kind}, and must be integers, rationals, floats or residues")
    numbers: dict[Any, Any] = {"Q": lambda c: c, "R": float, "R128": Quad, "C": lambda c: complex(kind.to_sympy(c))}
    number = numbers.get(domain, int)
    return Ring([str(symbol) for symbol in symbols], domain, order).from_dict({e: number(c) for e, c in terms.items()})


def is_variable(node: Any) -> bool:
    return bool(node.is_Symbol or node.is_Indexed)


def require_commutative(symbols: Any) -> None:
    for symbol in symbols:
        if symbol.is_commutative is False or symbol.is_Matrix:
            raise InputError(f"'{symbol}' is not commutative, and the variables of a polynomial are")


def parts_first(expression: Any) -> Iterator[Any]:
    """Each distinct part once, after its own parts. It does not recurse, since a Horner form nests deeply."""
    seen, stack = {id(expression)}, [(expression, iter(operands_of(expression)))]
    while stack:
        part = next(stack[-1][1], None)
        if part is None:
            yield stack.pop()[0]
        elif id(part) not in seen:
            seen.add(id(part))
            stack.append((part, iter(operands_of(part))))


def operands_of(node: Any) -> Any:
    return () if is_variable(node) else node.args


def variables_in(expression: Any) -> list[Any]:
    parts = list(parts_first(expression))
    require_commutative(part for part in parts if is_variable(part) or type(part).__name__ == "MatrixSymbol")
    return sorted({part for part in parts if is_variable(part)}, key=str)


def from_expression(expression: Any, target: Ring | None) -> Polynomial:
    symbols = variables_in(expression)
    if target and target.domain in ("R", "C", "R128"):
        # Such a ring has a value for sqrt(2) or pi.
        parts = parts_first(expression)
        others = (p for p in parts if p.is_NumberSymbol or p.is_Function or (p.is_Pow and not p.exp.is_Integer))
        exact = [part for part in others if part.is_number]
        expression = expression.xreplace({part: part.evalf(40) for part in exact}) if exact else expression
    try:
        return Expander(expression, symbols, target).expand()
    except InputError:
        # What is no polynomial may cancel, as in (x + sqrt(2))*(x - sqrt(2)), and only SymPy can tell.
        return Expander(expression.expand(), symbols, target).expand()


class Expander:
    """Expands an expression. A monomial stays a coefficient and a few exponents until it joins a sum."""

    Monomial = tuple[Any, dict[int, int]]

    def __init__(self, expression: Any, symbols: list[Any], target: Ring | None) -> None:
        """Complex numbers, binary128 and negative exponents are there only if the target has them."""
        self.parts = list(parts_first(expression))
        self.positions = {symbol: position for position, symbol in enumerate(symbols)}
        domain = "R" if any(part.is_Float for part in self.parts) else "Q"
        if target and target.domain in ("C", "R128"):
            domain = str(target.domain)
        names = [str(symbol).replace(" ", "") for symbol in symbols]
        self.ring = Ring(names, domain, laurent=bool(target and target.laurent))

    def expand(self) -> Polynomial:
        last_user = {id(operand): id(part) for part in self.parts for operand in operands_of(part)}
        values: dict[int, Expander.Monomial | Polynomial] = {}
        for part in self.parts:
            values[id(part)] = self.value_of(part, [values[id(operand)] for operand in operands_of(part)])
            for operand in operands_of(part):
                if last_user[id(operand)] == id(part):
                    values.pop(id(operand), None)
        f = self.sum(list(values.values()))
        if self.ring.domain == "Q":
            with contextlib.suppress(MathError):  # it has a denominator
                return Ring(self.ring.variables)(f)
        return f

    def value_of(self, part: Any, operands: list[Monomial | Polynomial]) -> Monomial | Polynomial:
        if is_variable(part):
            return Fraction(1), {self.positions[part]: 1}
        if part.is_Rational or part.is_Float:
            rounded = Quad if self.ring.domain == "R128" else float
            return Fraction(part.p, part.q) if part.is_Rational else rounded(part), {}
        if self.ring.domain == "C" and type(part).__name__ == "ImaginaryUnit":
            return 1j, {}
        if part.is_Add:
            return self.sum(operands)
        if part.is_Mul:
            return self.product(operands)
        if part.is_Pow and part.exp.is_Integer and (part.exp.p >= 0 or part.base.is_Number or self.ring.laurent):
            base, n = operands[0], int(part.exp.p)
            if isinstance(base, Polynomial):
                return base**n
            return base[0] ** n, {position: e * n for position, e in base[1].items()}
        advice = "; fraction_from_sympy takes quotients" if part.is_Pow and part.exp.is_Integer else ""
        raise InputError(f"not a polynomial: it holds {str(part):.100}{advice}")

    def product(self, factors: list[Monomial | Polynomial]) -> Monomial | Polynomial:
        coefficient: Fraction | float = Fraction(1)
        powers: dict[int, int] = {}
        for factor in factors:
            if not isinstance(factor, Polynomial):
                coefficient = factor[0] if coefficient == 1 else coefficient * factor[0]
                powers |= {position: powers.get(position, 0) + e for position, e in factor[1].items()}
        sums = [factor for factor in factors if isinstance(factor, Polynomial)]
        return product([self.sum([(coefficient, powers)]), *sums]) if sums else (coefficient, powers)

    def sum(self, summands: list[Monomial | Polynomial]) -> Polynomial:
        terms: dict[tuple[int, ...], Fraction | float] = {}
        for summand in summands:
            if not isinstance(summand, Polynomial):
                exponents = [0] * len(self.positions)
                for position, e in summand[1].items():
                    exponents[position] = e
                key = tuple(exponents)
                terms[key] = terms[key] + summand[0] if key in terms else summand[0]
        sums = [self.ring.from_dict(terms), *(summand for summand in summands if isinstance(summand, Polynomial))]
        while len(sums) > 1:  # in pairs, so that no term is copied often
            sums = [sum(sums[k + 1 : k + 2], sums[k]) for k in range(0, len(sums), 2)]
        return sums[0]
