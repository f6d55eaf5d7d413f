from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypedDict, overload

from typing_extensions import Self, Unpack

__version__: str

_Real: TypeAlias = int | Fraction | float | Quad
_Number: TypeAlias = _Real | complex
_Operand: TypeAlias = Polynomial | _Number
_Quotient: TypeAlias = RationalFunction | _Operand
_Variable: TypeAlias = str | int | Polynomial | Jet
_Kept: TypeAlias = Truncation | int | None
_Pairs: TypeAlias = Iterable[tuple[_Variable, _Variable]]
# The type of a coefficient depends on the ring's domain, which is known only at run time.
_Coefficient: TypeAlias = Any
_Monomial: TypeAlias = Sequence[int] | Polynomial | int
_Values: TypeAlias = Mapping[Any, Any] | Iterable[tuple[Any, Any]]
_Factors: TypeAlias = tuple[_Coefficient, list[tuple[Polynomial, int]]]

class _Options(TypedDict, total=False):
    engine: str
    merge: str
    threads: int
    groups: Sequence[int]
    gpu: str | bool
    gpu_memory: int
    memory: int
    assume_exact: bool
    verify: bool
    gpu_device: int | None
    pinning: str
    intervals: int
    gpu_block_threads: int
    report: Plan
    progress: Any

class Truncation:
    """Says which terms an operation keeps. An int can stand for it where only the total degree is limited.

    A term is kept if its weighted degree is at most `degree`, if no monomial of `ideal` divides it, and if its degree
    in each of the `groups` of variables is within that group's limit.

    >>> x, y = Ring("x, y").gens()
    >>> power(1 + x + y, 5, Truncation(2, ideal=[x**2]))
    20*x*y + 5*x + 10*y^2 + 5*y + 1
    """

    def __init__(
        self,
        degree: int | None = None,
        weights: Sequence[int] = (),
        ideal: Sequence[Sequence[int] | Polynomial] = (),
        groups: Sequence[tuple[Sequence[int | Polynomial | Jet], int]] = (),
    ) -> None: ...
    def with_group(self, variables: Sequence[int | Polynomial | Jet], limit: int) -> Truncation:
        """Returns a truncation that also limits the degree in these variables together.

        >>> x, y = Ring("x, y").gens()
        >>> power(1 + x + y, 5, Truncation(2).with_group([y], 0))
        10*x^2 + 5*x + 1
        """
    @property
    def groups(self) -> list[tuple[list[int], int]]:
        """The positions of each group's variables, with the group's limit.

        >>> Truncation(groups=[([0, 1], 3)]).groups
        [([0, 1], 3)]
        """
    @staticmethod
    def caps(limits: Sequence[int | None]) -> Truncation:
        """Limits the exponent of each variable by itself. None leaves a variable unlimited.

        >>> x, y = Ring("x, y").gens()
        >>> power(x + y, 3, Truncation.caps([1, None]))
        3*x*y^2 + y^3
        """
    @property
    def degree(self) -> int | None:
        """The greatest weighted degree that is kept, or None if there is no such limit.

        >>> Truncation(4).degree
        4
        """
    @property
    def weights(self) -> list[int]:
        """The weight of each variable in the degree. The list is empty if all weights are one.

        >>> Truncation(4, weights=[1, 2]).weights
        [1, 2]
        """
    @property
    def ideal(self) -> list[list[int]]:
        """The exponents of the monomials whose multiples are dropped.

        >>> Truncation(ideal=[(2, 0)]).ideal
        [[2, 0]]
        """

class Quad:
    """An IEEE binary128 number, with about 34 digits. It is made from any real number or from decimal text.

    It is the coefficient of a ring over "R128". Its methods are named as the functions of the module math.

    >>> Quad(2).sqrt()
    Quad('1.414213562373095048801688724209698')
    """

    def __init__(self, value: Any = 0) -> None: ...
    def _exact(self) -> Fraction | float: ...
    def as_integer_ratio(self) -> tuple[int, int]: ...
    def sqrt(self) -> Quad: ...
    def exp(self) -> Quad: ...
    def log(self) -> Quad: ...
    def sin(self) -> Quad: ...
    def cos(self) -> Quad: ...
    def tan(self) -> Quad: ...
    def atan(self) -> Quad: ...
    def cbrt(self) -> Quad: ...
    def asin(self) -> Quad: ...
    def acos(self) -> Quad: ...
    def sinh(self) -> Quad: ...
    def cosh(self) -> Quad: ...
    def tanh(self) -> Quad: ...
    def asinh(self) -> Quad: ...
    def acosh(self) -> Quad: ...
    def atanh(self) -> Quad: ...
    def erf(self) -> Quad: ...
    def erfc(self) -> Quad: ...
    def expm1(self) -> Quad: ...
    def log1p(self) -> Quad: ...
    def log2(self) -> Quad: ...
    def log10(self) -> Quad: ...
    def __float__(self) -> float: ...
    def __int__(self) -> int: ...
    def __abs__(self) -> Quad: ...
    def __neg__(self) -> Quad: ...
    def __pos__(self) -> Quad: ...
    def __lt__(self, other: _Real) -> bool: ...
    def __le__(self, other: _Real) -> bool: ...
    def __gt__(self, other: _Real) -> bool: ...
    def __ge__(self, other: _Real) -> bool: ...
    def __add__(self, other: _Real) -> Quad: ...
    def __radd__(self, other: _Real) -> Quad: ...
    def __sub__(self, other: _Real) -> Quad: ...
    def __rsub__(self, other: _Real) -> Quad: ...
    def __mul__(self, other: _Real) -> Quad: ...
    def __rmul__(self, other: _Real) -> Quad: ...
    def __truediv__(self, other: _Real) -> Quad: ...
    def __rtruediv__(self, other: _Real) -> Quad: ...
    def __pow__(self, other: _Real) -> Quad: ...
    def __rpow__(self, other: _Real) -> Quad: ...
    def conjugate(self) -> Quad: ...
    @property
    def real(self) -> Quad: ...
    @property
    def imag(self) -> Quad: ...
    @property
    def numerator(self) -> int: ...
    @property
    def denominator(self) -> int: ...

class Ring:
    """The variables, coefficients and monomial order that some polynomials share.

    The variables are names, greatest first; "x:3" stands for x0, x1 and x2. The domain is "Z", "Q", "R" (doubles), "C",
    "R128" or a modulus below 2^64. The order is "lex", "deglex" or "degrevlex". With `laurent`, exponents may be
    negative. Calling a ring converts a text, a number, a dict of terms, or a polynomial of another ring or library.

    >>> ring = Ring("x, y", "Q")
    >>> ring("(x + y/2)^2")
    x^2 + x*y + 1/4*y^2
    >>> Ring("x:3", 7)("8*x2")
    x2
    """

    def __init__(
        self, variables: str | Sequence[Any], domain: Any = "Z", order: str = "lex", laurent: bool = False
    ) -> None: ...
    @property
    def laurent(self) -> bool:
        """Whether exponents may be negative.

        >>> Ring("x", laurent=True).laurent
        True
        """
    @property
    def variables(self) -> list[str]:
        """The names of the variables, greatest first.

        >>> Ring("x:2, y").variables
        ['x0', 'x1', 'y']
        """
    @property
    def domain(self) -> str | int:
        """The coefficients: "Z", "Q", "R", "C", "R128" or the modulus.

        >>> Ring("x", 7).domain
        7
        """
    @property
    def order(self) -> str:
        """The monomial order: "lex", "deglex" or "degrevlex".

        >>> Ring("x, y").order
        'lex'
        """
    def gens(self) -> list[Polynomial]:
        """Returns the variables as polynomials, which are called the generators.

        >>> Ring("x, y").gens()
        [x, y]
        """
    def gen(self, variable: _Variable) -> Polynomial:
        """Returns one variable as a polynomial. It is given by its name or its position.

        >>> Ring("x, y").gen(1)
        y
        """
    def zero(self) -> Polynomial:
        """Returns the polynomial zero.

        >>> Ring("x").zero()
        0
        """
    def one(self) -> Polynomial:
        """Returns the polynomial one.

        >>> Ring("x").one()
        1
        """
    def append_gens(self, *names: str | Sequence[Any]) -> Ring:
        """Returns the same ring with more variables at its end. Call that ring to bring a polynomial over.

        >>> x, y = Ring("x, y").gens()
        >>> wider = x.ring.append_gens("z")
        >>> wider(x + y) * wider.gen("z")
        x*z + y*z
        """
    def drop_gens(self, variables: _Variable | Iterable[_Variable]) -> Ring:
        """Returns the same ring without some variables. Call that ring to bring over a polynomial that lacks them.

        >>> Ring("x, y, z").drop_gens(["y"]).variables
        ['x', 'z']
        """
    def parse(self, text: str, truncation: _Kept = None, **options: Unpack[_Options]) -> Polynomial:
        """Expands an expression. Under a truncation it may hold functions and quotients, which become series.

        >>> Ring("x", "Q").parse("exp(x)/(1 - x)", 2)
        5/2*x^2 + 2*x + 1
        """
    def parse_fraction(self, text: str, **options: Unpack[_Options]) -> RationalFunction:
        """Reads an expression with any quotients as a rational function in lowest terms.

        >>> Ring("x").parse_fraction("1/(x - 1) - 1/(x + 1)")
        (2)/(x^2 - 1)
        """
    def from_dict(self, terms: Mapping[Any, Any]) -> Polynomial:
        """Returns the polynomial that has these coefficients. Each key is a tuple of exponents.

        >>> Ring("x, y").from_dict({(2, 0): 3, (0, 1): -1})
        3*x^2 - y
        """
    @overload
    def __call__(self, value: RationalFunction) -> RationalFunction: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, value: object) -> Polynomial: ...

class Polynomial:
    """A polynomial, which never changes. A Ring makes one.

    The operators are + - * ** and three divisions: / is exact, and // and % give the quotient and the remainder. A
    polynomial over Z moves to Q when it meets a fraction. `f[2, 1]` is a coefficient, `len(f)` is the number of terms,
    and iterating gives the terms. Calling it puts numbers, NumPy arrays, polynomials or jets for all the variables.

    >>> x, y = Ring("x, y").gens()
    >>> f = (x + y) ** 2 * (x - 1)
    >>> f
    x^3 + 2*x^2*y - x^2 + x*y^2 - 2*x*y - y^2
    >>> f[2, 1], f(2, 1), f / (x + y)
    (2, 9, x^2 + x*y - x - y)
    """

    def __eq__(self, other: object) -> bool: ...
    @property
    def ring(self) -> Ring:
        """The ring that the polynomial lies in.

        >>> Ring("x")("x + 1").ring
        Ring(('x',), 'Z', 'lex')
        """
    def is_zero(self) -> bool:
        """Tells whether the polynomial has no terms.

        >>> Ring("x")("x - x").is_zero()
        True
        """
    def is_constant(self) -> bool:
        """Tells whether no variable occurs. `int` and `float` take such a polynomial.

        >>> Ring("x")("3").is_constant()
        True
        """
    def degree(self, variable: _Variable | None = None) -> int:
        """Returns the total degree, or the degree in one variable. It is -1 for zero.

        >>> x, y = Ring("x, y").gens()
        >>> (x**2 * y).degree(), (x**2 * y).degree(y)
        (3, 1)
        """
    def coefficient(self, exponents: _Monomial) -> _Coefficient:
        """Returns the coefficient of a monomial, or zero. The monomial is a polynomial or a tuple of exponents.

        >>> x, y = Ring("x, y").gens()
        >>> ((x + y) ** 3).coefficient(x**2 * y)
        3
        """
    def __getitem__(self, monomial: _Monomial) -> _Coefficient: ...
    def __int__(self) -> int: ...
    def __float__(self) -> float: ...
    def degrees(self) -> tuple[int, ...]:
        """Returns the degree in each variable. All are -1 for zero.

        >>> Ring("x, y")("x^2 + y").degrees()
        (2, 1)
        """
    def least_degree(self, variable: _Variable | None = None) -> int:
        """Returns the least total degree of a term, or the least exponent of one variable. It is -1 for zero.

        >>> Ring("x, y")("x^2*y + x^5").least_degree()
        3
        """
    def leading_term(self) -> Polynomial:
        """Returns the greatest term in the ring's order, as a polynomial.

        >>> Ring("x, y")("3*x + y^2").leading_term()
        3*x
        """
    def leading_coefficient(self) -> _Coefficient:
        """Returns the coefficient of the greatest term. It is zero for zero.

        >>> Ring("x, y")("3*x + y^2").leading_coefficient()
        3
        """
    def content(self) -> _Coefficient:
        """Returns the number by which the polynomial differs from its primitive part.

        Over Z and Q it is the positive number that leaves coprime integers. Elsewhere it is the leading coefficient.

        >>> Ring("x", "Q")("2*x + 4/3").content()
        Fraction(2, 3)
        """
    def primitive_part(self) -> Polynomial:
        """Returns the polynomial divided by its content.

        >>> Ring("x")("6*x + 4").primitive_part()
        3*x + 2
        """
    def term_content(self) -> Polynomial:
        """Returns the greatest term that divides all terms. Its coefficient is the content over Z, and otherwise one.

        >>> Ring("x, y")("6*x^2*y + 4*x*y^3").term_content()
        2*x*y
        """
    def unused_gens(self) -> tuple[str, ...]:
        """Returns the names of the ring's variables that do not occur.

        >>> Ring("x, y, z")("x + z").unused_gens()
        ('y',)
        """
    def inflate(self, strides: Sequence[int]) -> Polynomial:
        """Multiplies the exponents of each variable by that variable's stride.

        >>> Ring("x, y")("x^2 + y").inflate([2, 3])
        x^4 + y^3
        """
    def deflate(self, strides: Sequence[int]) -> Polynomial:
        """Divides the exponents of each variable by that variable's stride. Raises MathError if one leaves a remainder.

        >>> Ring("x, y")("x^4 + y^3").deflate([2, 3])
        x^2 + y
        """
    def deflation(self) -> tuple[Polynomial, list[int]]:
        """Deflates as far as possible. Returns the result, and the strides that inflate it again.

        >>> Ring("x, y")("x^4*y^3 + x^2").deflation()
        (x^2*y + x, [2, 3])
        """
    def gcd(self, *others: _Operand, **options: Unpack[_Options]) -> Polynomial:
        """Returns the greatest common divisor with another polynomial, as the function `gcd` does.

        >>> x, y = Ring("x, y").gens()
        >>> (x**2 - y**2).gcd(x**2 + x * y)
        x + y
        """
    def resultant(self, other: _Operand, variable: _Variable, /, **options: Unpack[_Options]) -> Polynomial:
        """Eliminates a variable from this and another polynomial, as the function `resultant` does.

        >>> x, y = Ring("x, y").gens()
        >>> (x**2 + y**2 - 1).resultant(x - y, x)
        2*y^2 - 1
        """
    def discriminant(self, variable: _Variable, **options: Unpack[_Options]) -> Polynomial:
        """Returns the discriminant with respect to a variable, as the function `discriminant` does.

        >>> Ring("x, p, q")("x^2 + p*x + q").discriminant("x")
        p^2 - 4*q
        """
    @overload
    def subs(  # type: ignore[overload-overlap]
        self, values: Mapping[Any, _Operand] | Iterable[tuple[Any, _Operand]] = (), **named: _Operand
    ) -> Polynomial:
        """Replaces some variables, all at once, by numbers, polynomials or rational functions.

        The keywords name variables. The function `substitute` does the same, and takes a truncation and options.

        >>> x, y = Ring("x, y").gens()
        >>> (x**2 + y).subs({x: y, y: 2}), (x**2 + y).subs(x=3)
        (y^2 + 2, y + 9)
        """
    @overload
    def subs(self, values: _Values = (), **named: _Quotient) -> RationalFunction: ...
    def term(self, index: int) -> tuple[tuple[int, ...], _Coefficient]:
        """Returns the exponents and the coefficient of the term at a position. The greatest term has the position 0.

        >>> Ring("x, y")("3*x*y - 1").term(0)
        ((1, 1), 3)
        """
    def factor(self, **options: Unpack[_Options]) -> _Factors:
        """Returns a constant, and a list of irreducible factors with their multiplicities.

        >>> Ring("x, y")("2*x^3 - 2*x*y^2").factor()
        (2, [(x, 1), (x - y, 1), (x + y, 1)])
        """
    def sqrt(self, **options: Unpack[_Options]) -> Polynomial:
        """Returns the exact square root. Raises MathError if there is none.

        >>> Ring("x, y")("x^2 - 4*x*y + 4*y^2").sqrt()
        x - 2*y
        """
    def series(
        self, variable: _Variable, degree: int, at: _Quotient = 0, **options: Unpack[_Options]
    ) -> dict[int, RationalFunction]:
        """Expands in powers of `variable - at`, up to a degree. Returns the coefficients by their exponents.

        >>> Ring("x")("x^3").series("x", 1, at=2)
        {0: 8, 1: 12}
        """
    def coefficients(self, variable: _Variable) -> dict[int, Polynomial]:
        """Collects the powers of one variable. Returns, for each exponent that occurs, what multiplies that power.

        >>> Ring("x, y")("x^2*y + x^2 + 3").coefficients("x")
        {0: 3, 2: y + 1}
        """
    def terms(self) -> Iterator[tuple[tuple[int, ...], _Coefficient]]:
        """Iterates over the pairs of exponents and coefficient, from the greatest term down.

        >>> list(Ring("x, y")("3*x*y - 1").terms())
        [((1, 1), 3), ((0, 0), -1)]
        """
    def __iter__(self) -> Iterator[tuple[tuple[int, ...], _Coefficient]]: ...
    def __contains__(self, item: _Monomial | tuple[tuple[int, ...], _Number]) -> bool: ...
    def poisson_bracket(
        self, other: _Operand, pairs: _Pairs = (), truncation: _Kept = None, **options: Unpack[_Options]
    ) -> Polynomial:
        """Returns the Poisson bracket with another polynomial, as the function `poisson_bracket` does.

        >>> q, p = Ring("q, p").gens()
        >>> (q**2).poisson_bracket(p)
        2*q
        """
    def to_dict(self, limit: int | None = None) -> dict[tuple[int, ...], _Coefficient]:
        """Returns the coefficients by their tuples of exponents, greatest first. `limit` takes only so many terms.

        >>> Ring("x, y")("3*x*y - 1").to_dict()
        {(1, 1): 3, (0, 0): -1}
        """
    def _arrays(self) -> tuple[bytearray, list[_Coefficient]]: ...
    def conjugate(self) -> Polynomial:
        """Returns the polynomial with the complex conjugates of the coefficients.

        >>> Ring("x", "C")("(1 + 2*I)*x").conjugate()
        (1.0 - 2.0*I)*x
        """
    @property
    def real(self) -> Polynomial:
        """The polynomial of the coefficients' real parts, in the same ring.

        >>> Ring("x", "C")("(1 + 2*I)*x").real
        (1.0 + 0.0*I)*x
        """
    @property
    def imag(self) -> Polynomial:
        """The polynomial of the coefficients' imaginary parts, in the same ring.

        >>> Ring("x", "C")("(1 + 2*I)*x").imag
        (2.0 + 0.0*I)*x
        """
    def chop(self, size: float) -> Polynomial:
        """Drops the coefficients, or their real or imaginary parts, whose magnitude is below `size`.

        >>> Ring("x", "R")("x + 1e-20").chop(1e-15)
        1.0*x
        """
    def checksum(self) -> int | None:
        """Returns a number for comparing results that are too long to print, or None over floats.

        It is the value where the k-th variable is 10^9 + k, modulo 2^61 - 1 or the ring's modulus.

        >>> Ring("x, y")("x + y").checksum()
        2000000001
        """
    def truncate(self, truncation: _Kept) -> Polynomial:
        """Returns the terms up to a total degree, or those that a Truncation keeps.

        >>> Ring("x")("(1 + x)^9").truncate(2)
        36*x^2 + 9*x + 1
        """
    def derivative(self, variable: _Variable) -> Polynomial:
        """Returns the partial derivative with respect to a variable.

        >>> Ring("x, y")("x^3*y").derivative("x")
        3*x^2*y
        """
    def integral(self, variable: _Variable) -> Polynomial:
        """Returns the antiderivative that vanishes where the variable does. Over Z it must have integer coefficients.

        >>> Ring("x, y", "Q")("x*y").integral("x")
        1/2*x^2*y
        """
    def __call__(self, *point: Any, **named: Any) -> Any: ...
    def __len__(self) -> int: ...
    def __neg__(self) -> Polynomial: ...
    def __pos__(self) -> Polynomial: ...
    def __pow__(self, exponent: int) -> Polynomial: ...
    def __add__(self, other: _Operand) -> Polynomial: ...
    def __radd__(self, other: _Operand) -> Polynomial: ...
    def __sub__(self, other: _Operand) -> Polynomial: ...
    def __rsub__(self, other: _Operand) -> Polynomial: ...
    def __mul__(self, other: _Operand) -> Polynomial: ...
    def __rmul__(self, other: _Operand) -> Polynomial: ...
    def __truediv__(self, other: _Operand) -> Polynomial: ...
    def __rtruediv__(self, other: _Operand) -> Polynomial: ...
    def __floordiv__(self, other: _Operand) -> Polynomial: ...
    def __rfloordiv__(self, other: _Operand) -> Polynomial: ...
    def __mod__(self, other: _Operand) -> Polynomial: ...
    def __rmod__(self, other: _Operand) -> Polynomial: ...
    def __divmod__(self, other: _Operand) -> tuple[Polynomial, Polynomial]: ...
    def __rdivmod__(self, other: _Operand) -> tuple[Polynomial, Polynomial]: ...

class RationalFunction:
    """A quotient of polynomials over Z, Q or the integers modulo a prime. It is always in lowest terms.

    It mixes with polynomials and numbers in + - * / and **, and can be called at a point.

    >>> x, y = Ring("x, y").gens()
    >>> f = RationalFunction(x**2 - y**2, x**2 + x * y)
    >>> f, f + 1, f(2, 1)
    ((x - y)/(x), (2*x - y)/(x), Fraction(1, 2))
    """

    def __init__(
        self, numerator: RationalFunction | _Operand, denominator: RationalFunction | _Operand = 1
    ) -> None: ...
    @property
    def ring(self) -> Ring:
        """The ring of the numerator and the denominator.

        >>> Ring("x").parse_fraction("1/x").ring
        Ring(('x',), 'Z', 'lex')
        """
    @property
    def numerator(self) -> Polynomial:
        """The numerator. Over Z and Q it has integer coefficients.

        >>> Ring("x").parse_fraction("1/x + 1/2").numerator
        x + 2
        """
    @property
    def denominator(self) -> Polynomial:
        """The denominator, multiplied out. Its leading coefficient is positive, or one modulo a prime.

        >>> Ring("x").parse_fraction("1/x + 1/2").denominator
        2*x
        """
    def factor(self, **options: Unpack[_Options]) -> _Factors:
        """Returns a constant and the irreducible factors. Those of the denominator have negative multiplicities.

        >>> Ring("x").parse_fraction("x/(2*x^2 - 2)").factor()
        (Fraction(1, 2), [(x - 1, -1), (x + 1, -1), (x, 1)])
        """
    def factor_denominator(self, **options: Unpack[_Options]) -> _Factors:
        """Returns a constant and the irreducible factors of the denominator, without multiplying that out.

        >>> Ring("x").parse_fraction("x/(2*x^2 - 2)").factor_denominator()
        (2, [(x - 1, 1), (x + 1, 1)])
        """
    def to_factored_string(self, **options: Unpack[_Options]) -> str:
        """Returns a text with the denominator in factors. `Ring.parse_fraction` reads it back.

        >>> Ring("x").parse_fraction("1/(x^3 - x^2)").to_factored_string()
        '(1)/(x)^2/(x - 1)'
        """
    def series(
        self, variable: _Variable, degree: int, at: _Quotient = 0, **options: Unpack[_Options]
    ) -> dict[int, RationalFunction]:
        """Expands in powers of `variable - at`, from the pole up to a degree.

        Returns the coefficients by their exponents.

        >>> Ring("eps, s").parse_fraction("1/(eps*(s - eps))").series("eps", 1)
        {-1: (1)/(s), 0: (1)/(s^2), 1: (1)/(s^3)}
        """
    def _powers(self) -> tuple[int, list[tuple[Polynomial, int]]]: ...
    def derivative(self, variable: _Variable) -> RationalFunction:
        """Returns the partial derivative with respect to a variable.

        >>> Ring("x").parse_fraction("1/x").derivative("x")
        (-1)/(x^2)
        """
    def is_zero(self) -> bool:
        """Tells whether the numerator is zero.

        >>> Ring("x").parse_fraction("1/x - 1/x").is_zero()
        True
        """
    def subs(self, values: _Values = (), **named: _Quotient) -> RationalFunction:
        """Replaces some variables, all at once, by numbers, polynomials or rational functions. Keywords name variables.

        >>> Ring("x, y").parse_fraction("x/(x + y)").subs(y=2)
        (x)/(x + 2)
        """
    def __call__(self, *point: Any, **named: Any) -> Any: ...
    def __bool__(self) -> bool: ...
    def __neg__(self) -> RationalFunction: ...
    def __pos__(self) -> RationalFunction: ...
    def __pow__(self, exponent: int) -> RationalFunction: ...
    def __add__(self, other: RationalFunction | _Operand) -> RationalFunction: ...
    def __radd__(self, other: _Operand) -> RationalFunction: ...
    def __sub__(self, other: RationalFunction | _Operand) -> RationalFunction: ...
    def __rsub__(self, other: _Operand) -> RationalFunction: ...
    def __mul__(self, other: RationalFunction | _Operand) -> RationalFunction: ...
    def __rmul__(self, other: _Operand) -> RationalFunction: ...
    def __truediv__(self, other: RationalFunction | _Operand) -> RationalFunction: ...
    def __rtruediv__(self, other: _Operand) -> RationalFunction: ...

class Matrix:
    """A sparse matrix whose entries are rational functions of a ring. It never changes.

    `a[i, j]` is an entry, `a @ b` is the product of matrices, and `*` multiplies by a scalar.

    >>> x, y = Ring("x, y").gens()
    >>> a = Matrix(x.ring, [[x, 1], [1, y]])
    >>> a @ a
    Matrix([[x^2 + 1, x + y], [x + y, y^2 + 1]])
    """

    def __init__(self, ring: Ring, rows: Iterable[Iterable[_Quotient]]) -> None: ...
    @staticmethod
    def from_dict(ring: Ring, shape: tuple[int, int], entries: dict[tuple[int, int], Any]) -> Matrix:
        """Makes a matrix from the entries that are not zero. Each key is a row and a column.

        >>> Matrix.from_dict(Ring("x"), (2, 2), {(0, 1): 5})
        Matrix([[0, 5], [0, 0]])
        """
    def to_dict(self) -> dict[tuple[int, int], RationalFunction]:
        """Returns the entries that are not zero. Each key is a row and a column.

        >>> Matrix(Ring("x"), [[0, 5], [0, 0]]).to_dict()
        {(0, 1): 5}
        """
    @property
    def ring(self) -> Ring:
        """The ring of the entries' numerators and denominators.

        >>> Matrix(Ring("x"), [[1]]).ring
        Ring(('x',), 'Z', 'lex')
        """
    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns.

        >>> Matrix(Ring("x"), [[1, 2, 3]]).shape
        (1, 3)
        """
    @property
    def T(self) -> Matrix:
        """The transpose.

        >>> Matrix(Ring("x"), [[1, 2]]).T
        Matrix([[1], [2]])
        """
    def det(self, **options: Unpack[_Options]) -> RationalFunction:
        """Returns the determinant of a square matrix.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.det()
        x*y - 1
        """
    def rank(self, **options: Unpack[_Options]) -> int:
        """Returns the rank over the field of rational functions.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.rank()
        2
        """
    def inverse(self, **options: Unpack[_Options]) -> Matrix:
        """Returns the inverse. Raises MathError if the matrix is singular.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.inverse()[0, 0]
        (y)/(x*y - 1)
        """
    def nullspace(self, **options: Unpack[_Options]) -> Matrix:
        """Returns a matrix whose columns are a basis of the null space.

        >>> x, y = Ring("x, y").gens()
        >>> Matrix(x.ring, [[x, y]]).nullspace()
        Matrix([[(-y)/(x)], [1]])
        """
    def rref(self, **options: Unpack[_Options]) -> tuple[Matrix, tuple[int, ...]]:
        """Returns the reduced row echelon form, and the columns of its pivots.

        >>> x, y = Ring("x, y").gens()
        >>> Matrix(x.ring, [[x, y], [2 * x, 2 * y]]).rref()
        (Matrix([[1, (y)/(x)], [0, 0]]), (0,))
        """
    def solve(self, b: Matrix | Iterable[_Quotient], **options: Unpack[_Options]) -> Matrix:
        """Returns an x with `self @ x == b`, in which free unknowns are zero. Raises MathError if there is none.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.solve([1, 0]).T
        Matrix([[(y)/(x*y - 1), (-1)/(x*y - 1)]])
        """
    def charpoly(self, variable: _Variable, **options: Unpack[_Options]) -> RationalFunction:
        """Returns the characteristic polynomial, in a variable of the ring that no entry has.

        >>> Matrix(Ring("t"), [[1, 2], [3, 4]]).charpoly("t")
        t^2 - 5*t - 2
        """
    def derivative(self, variable: _Variable, **options: Unpack[_Options]) -> Matrix:
        """Returns the matrix of the entries' partial derivatives.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.derivative(x)
        Matrix([[1, 0], [0, 0]])
        """
    def substitute(self, values: _Values = (), **named: _Quotient) -> Matrix:
        """Replaces some variables in each entry, all at once. Keywords name variables.

        >>> x, y = Ring("x, y").gens()
        >>> a = Matrix(x.ring, [[x, 1], [1, y]])
        >>> a.substitute(x=2)
        Matrix([[2, 1], [1, y]])
        """
    def __getitem__(self, place: tuple[int, int]) -> RationalFunction: ...
    def __neg__(self) -> Matrix: ...
    def __add__(self, other: Matrix) -> Matrix: ...
    def __sub__(self, other: Matrix) -> Matrix: ...
    def __matmul__(self, other: Matrix) -> Matrix: ...
    def __mul__(self, other: _Quotient) -> Matrix: ...
    def __rmul__(self, other: _Quotient) -> Matrix: ...
    def __truediv__(self, other: _Quotient) -> Matrix: ...

class _Analytic:
    @property
    def ring(self) -> Ring:
        """The ring in which its terms lie.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.ring
        Ring(('x',), 'R', 'lex')
        """
    def coefficient(self, exponents: Sequence[int]) -> _Coefficient:
        """Returns the coefficient of the monomial that has these exponents.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().coefficient([2])
        0.5
        """
    def inverse(self) -> Self:
        """Returns the reciprocal. The constant term must have one.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1 - x).inverse()
        1.0*x^2 + 1.0*x + 1.0
        """
    def conjugate(self) -> Self:
        """Takes the complex conjugate of each coefficient.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1j * x).conjugate()
        (0.0 - 1.0*I)*x
        """
    @property
    def real(self) -> Self:
        """The real part of each coefficient.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1j * x).exp().real
        (-0.5 + 0.0*I)*x^2 + (1.0 + 0.0*I)
        """
    @property
    def imag(self) -> Self:
        """The imaginary part of each coefficient.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1j * x).exp().imag
        (1.0 + 0.0*I)*x
        """
    def sqrt(self) -> Self:
        """Returns the square root. The constant term must have one.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1 + x).sqrt()
        -0.125*x^2 + 0.5*x + 1.0
        """
    def exp(self) -> Self:
        """Returns the exponential. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp()
        0.5*x^2 + 1.0*x + 1.0
        """
    def log(self) -> Self:
        """Returns the natural logarithm. Over exact coefficients the constant term must be 1.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1 + x).log()
        -0.5*x^2 + 1.0*x
        """
    def sin(self) -> Self:
        """Returns the sine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.sin()
        -1/6*x^3 + x
        """
    def cos(self) -> Self:
        """Returns the cosine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.cos()
        -1/2*x^2 + 1
        """
    def tan(self) -> Self:
        """Returns the tangent. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.tan()
        1/3*x^3 + x
        """
    def atan(self) -> Self:
        """Returns the inverse tangent. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.atan()
        -1/3*x^3 + x
        """
    def cbrt(self) -> Self:
        """Returns the cube root. The constant term must have one.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{(1 + x).cbrt().polynomial():.3f}")
        -0.111*x^2 + 0.333*x + 1.000
        """
    def asin(self) -> Self:
        """Returns the inverse sine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.asin()
        1/6*x^3 + x
        """
    def acos(self) -> Self:
        """Returns the inverse cosine. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.acos().polynomial():.3f}")
        -1.000*x + 1.571
        """
    def sinh(self) -> Self:
        """Returns the hyperbolic sine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.sinh()
        1/6*x^3 + x
        """
    def cosh(self) -> Self:
        """Returns the hyperbolic cosine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.cosh()
        1/2*x^2 + 1
        """
    def tanh(self) -> Self:
        """Returns the hyperbolic tangent. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.tanh()
        -1/3*x^3 + x
        """
    def asinh(self) -> Self:
        """Returns the inverse hyperbolic sine. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.asinh()
        -1/6*x^3 + x
        """
    def acosh(self) -> Self:
        """Returns the inverse hyperbolic cosine. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{(2 + x).acosh().polynomial():.3f}")
        -0.192*x^2 + 0.577*x + 1.317
        """
    def atanh(self) -> Self:
        """Returns the inverse hyperbolic tangent. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "Q"), 3).gens()
        >>> x.atanh()
        1/3*x^3 + x
        """
    def erf(self) -> Self:
        """Returns the error function. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.erf().polynomial():.3f}")
        1.128*x
        """
    def erfc(self) -> Self:
        """Returns 1 - erf, with all its digits where it is small. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.erfc().polynomial():.3f}")
        -1.128*x + 1.000
        """
    def expm1(self) -> Self:
        """Returns exp - 1, with all its digits near 0. Over exact coefficients the constant term must be 0.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.expm1()
        0.5*x^2 + 1.0*x
        """
    def log1p(self) -> Self:
        """Returns the logarithm of 1 plus the value, with all its digits near 0.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.log1p()
        -0.5*x^2 + 1.0*x
        """
    def log2(self) -> Self:
        """Returns the logarithm to the base 2. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{(8 + x).log2().polynomial():.3f}")
        -0.011*x^2 + 0.180*x + 3.000
        """
    def log10(self) -> Self:
        """Returns the logarithm to the base 10. The coefficients must be floats.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{(10 + x).log10().polynomial():.3f}")
        -0.002*x^2 + 0.043*x + 1.000
        """
    def sinc(self) -> Self:
        """Returns sin(x) / x, which is 1 at 0. Unlike NumPy's function, it has no factor pi.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.sinc().polynomial():.3f}")
        -0.167*x^2 + 1.000
        """
    def cos_sqrt(self) -> Self:
        """Returns cos(sqrt(x)), which has a series at 0 and below it too.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.cos_sqrt().polynomial():.3f}")
        0.042*x^2 - 0.500*x + 1.000
        """
    def sinc_sqrt(self) -> Self:
        """Returns sin(sqrt(x)) / sqrt(x), which has a series at 0 and below it too.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{x.sinc_sqrt().polynomial():.3f}")
        0.008*x^2 - 0.167*x + 1.000
        """
    def faddeeva(self) -> Self:
        """Returns the Faddeeva function exp(-z^2) erfc(-i z). The coefficients must be complex.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> print(f"{(x + 0j).faddeeva().polynomial():.3f}")
        (-1.000+0.000*I)*x^2 + (0.000+1.128*I)*x + (1.000+0.000*I)
        """
    def besselj(self, order: int) -> Self:
        """Returns Bessel's function of the first kind, of an integer order.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.besselj(0)
        -0.25*x^2 + 1.0
        """
    def besseli(self, order: int) -> Self:
        """Returns the modified Bessel function of the first kind, of an integer order.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.besseli(0)
        0.25*x^2 + 1.0
        """
    def arcsin(self) -> Self: ...
    def arccos(self) -> Self: ...
    def arctan(self) -> Self: ...
    def arcsinh(self) -> Self: ...
    def arccosh(self) -> Self: ...
    def arctanh(self) -> Self: ...
    def atan2(self, x: Self | _Operand) -> Self:
        """Returns the angle of the point (x, self).

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.atan2(1.0)
        1.0*x
        """
    def arctan2(self, x: Self | _Operand) -> Self: ...
    def hypot(self, other: Self | _Operand) -> Self:
        """Returns the square root of the sum of the two squares.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.hypot(1.0)
        0.5*x^2 + 1.0
        """
    def sincos(self) -> tuple[Self, Self]:
        """Returns the sine and the cosine. For a jet both together cost as much as one.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.sincos()
        (1.0*x, -0.5*x^2 + 1.0)
        """
    def taylor(self, coefficients: Iterable[_Number]) -> Self:
        """Applies any function, given that function's Taylor coefficients at the constant term.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (5 + 2 * x).taylor([1, 1, 1])
        4.0*x^2 + 2.0*x + 1.0
        """
    def constant(self) -> _Coefficient:
        """Returns the constant term.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (3 + x).constant()
        3.0
        """
    def __abs__(self) -> Self: ...
    def __pos__(self) -> Self: ...
    def __neg__(self) -> Self: ...
    def derivative(self, variable: _Variable) -> Self:
        """Returns the partial derivative with respect to a variable.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (x * x).derivative("x")
        2.0*x
        """
    def integral(self, variable: _Variable) -> Self:
        """Returns the antiderivative that vanishes where the variable does.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (1 + x).integral("x")
        0.5*x^2 + 1.0*x
        """
    def poisson_bracket(self, other: Self, pairs: Sequence[tuple[_Variable, _Variable]] = ()) -> Self:
        """Returns the Poisson bracket over pairs of variables (q, p). By default the variables pair up in order.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> (q * q).poisson_bracket(p)
        2.0*q
        """
    def __pow__(self, exponent: Self | _Operand) -> Self: ...
    def __rpow__(self, base: _Operand) -> Self: ...
    def __add__(self, other: Self | _Operand) -> Self: ...
    def __radd__(self, other: Self | _Operand) -> Self: ...
    def __sub__(self, other: Self | _Operand) -> Self: ...
    def __rsub__(self, other: Self | _Operand) -> Self: ...
    def __mul__(self, other: Self | _Operand) -> Self: ...
    def __rmul__(self, other: Self | _Operand) -> Self: ...
    def __truediv__(self, other: Self | _Operand) -> Self: ...
    def __rtruediv__(self, other: Self | _Operand) -> Self: ...

class Series(_Analytic):
    """A power series that computes its terms when they are asked for, and keeps them.

    It is made from a polynomial or a rational function, by operators and functions, or by `recursive`. `s[k]` is a
    coefficient. It shows its first terms, and `truncate` gives as many as you like.

    >>> t = Series(Ring("t", "Q")("t"))
    >>> t.sin() / (1 - t)
    t + t^2 + 5/6*t^3 + 5/6*t^4 + 101/120*t^5 + O(t^6)
    >>> t.exp()[10]
    Fraction(1, 3628800)
    """

    def __init__(self, f: Polynomial | RationalFunction) -> None: ...
    def __getitem__(self, monomial: _Monomial) -> _Coefficient: ...
    def least_degree(self, limit: int = 100) -> int | None:
        """Returns the degree of the first term, which is also called the valuation, or None if it is above `limit`.

        >>> t = Series(Ring("t", "Q")("t"))
        >>> (t.sin() - t).least_degree()
        3
        """
    @staticmethod
    def recursive(ring: Ring, equation: Callable[[Series], Series], constant: _Number | None = None) -> Series:
        """Returns the solution of `s == equation(s)`. Give `constant` if the equation leaves the constant term open.

        >>> ring = Ring("t")
        >>> Series.recursive(ring, lambda c: 1 + ring("t") * c * c)
        1 + t + 2*t^2 + 5*t^3 + 14*t^4 + 42*t^5 + O(t^6)
        """
    def truncate(self, truncation: _Kept, **options: Unpack[_Options]) -> Polynomial:
        """Returns the terms up to a total degree, or those that a Truncation keeps, as a polynomial.

        >>> t = Series(Ring("t", "Q")("t"))
        >>> t.tan().truncate(7)
        17/315*t^7 + 2/15*t^5 + 1/3*t^3 + t
        """
    def homogeneous_part(self, degree: int, **options: Unpack[_Options]) -> Polynomial:
        """Returns the terms of exactly that total degree, as a polynomial.

        >>> t = Series(Ring("t", "Q")("t"))
        >>> t.tan().homogeneous_part(7)
        17/315*t^7
        """
    def compose(self, inner: Sequence[Series | Polynomial]) -> Series:
        """Replaces the k-th variable by the k-th series of `inner`. Those must have no constant terms.

        >>> t = Series(Ring("t", "Q")("t"))
        >>> t.exp().compose([t.log1p()])
        1 + t + O(t^6)
        """

class Jet(_Analytic):
    """A Taylor expansion to a fixed order, as in differential algebra. A JetSpace makes one.

    Jets work in code that was written for floats: they have the operators, and NumPy's functions take them. Comparisons
    look at the constant terms. Calling a jet evaluates it at numbers or arrays, or composes it with jets.

    >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
    >>> f = (1 + q).log() * p.exp()
    >>> f, f(0.5, 0.0)
    (-0.5*q^2 + 1.0*q*p + 1.0*q, 0.375)
    """

    @property
    def space(self) -> JetSpace:
        """The space that the jet lies in.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.space.order
        2
        """
    def polynomial(self) -> Polynomial:
        """Returns the jet's terms as a polynomial.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().polynomial() ** 2
        0.25*x^4 + 1.0*x^3 + 2.0*x^2 + 2.0*x + 1.0
        """
    def terms(self) -> list[tuple[tuple[int, ...], _Coefficient]]:
        """Returns the pairs of exponents and coefficient that are not zero, by rising degree.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.cos().terms()
        [((0,), 1.0), ((2,), -0.5)]
        """
    def with_coefficient(self, exponents: Sequence[int], value: _Number) -> Jet:
        """Returns a copy in which one monomial has another coefficient. Jets never change.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.with_coefficient([2], 3.0)
        3.0*x^2 + 1.0*x
        """
    def homogeneous_part(self, degree: int) -> Jet:
        """Returns the terms of exactly that total degree.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().homogeneous_part(2)
        0.5*x^2
        """
    def truncate(self, degree: int) -> Jet:
        """Returns the terms up to that total degree, in the same space.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().truncate(1)
        1.0*x + 1.0
        """
    def gradient(self) -> list[_Coefficient]:
        """Returns the first derivatives at the origin.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> (2 * q + p * p).gradient()
        [2.0, 0.0]
        """
    def hessian(self) -> list[list[_Coefficient]]:
        """Returns the second derivatives at the origin.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> (q * p + p * p).hessian()
        [[0.0, 1.0], [1.0, 2.0]]
        """
    def norm(self, p: float = ...) -> float:
        """Returns the p-norm of the coefficients. By default that is their greatest magnitude.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (3 - 4 * x).norm(), (3 - 4 * x).norm(2)
        (4.0, 5.0)
        """
    def order_norms(self, p: float = ...) -> list[float]:
        """Returns the norm of the terms of each degree.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().order_norms()
        [1.0, 1.0, 0.5]
        """
    def bound(self, box: Sequence[tuple[float, float]] = ()) -> tuple[float, float]:
        """Returns a lower and an upper bound of the values. Each variable lies in its range, by default from -1 to 1.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> [round(end, 9) for end in (x * x + 1).bound([(0, 2)])]
        [1.0, 5.0]
        """
    def truncation_error(self, radius: float = 1, variable: _Variable | None = None) -> float:
        """Estimates the size of the next order's terms where no variable exceeds `radius`, in all variables or in one.

        >>> (x,) = JetSpace(Ring("x", "R"), 8).gens()
        >>> round((2 - x).inverse().truncation_error(), 6)
        0.000977
        """
    def substitute(self, values: dict[Any, Any], **options: Unpack[_Options]) -> Jet:
        """Replaces some variables, all at once, by numbers or jets.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> (q * p + p).substitute({"q": 0.5})
        1.5*p
        """
    def to_numpy(self) -> Any:
        """Returns all coefficients as an array, in the order of `space.exponents`.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> x.exp().to_numpy().tolist()
        [1.0, 1.0, 0.5]
        """
    def isfinite(self) -> bool:
        """Tells whether all coefficients are finite. As with floats, an overflow raises nothing.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
        >>> (x * 1e300 * 1e300).isfinite()
        False
        """
    def __call__(self, *point: Any) -> Any: ...
    def __float__(self) -> float: ...
    def __complex__(self) -> complex: ...
    def __mod__(self, divisor: _Real) -> Jet: ...
    def __lt__(self, other: Jet | _Real) -> bool: ...
    def __le__(self, other: Jet | _Real) -> bool: ...
    def __gt__(self, other: Jet | _Real) -> bool: ...
    def __ge__(self, other: Jet | _Real) -> bool: ...
    def __bool__(self) -> bool: ...

class JetBatch(_Analytic):
    """Many jets of one space over R, on which each operation works at once. It lies on the host or on a GPU.

    `space.gens(at=points)` makes batches, and so does a table with a row of coefficients for each member.

    >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
    >>> (x * x)[1]
    1.0*x^2 + 6.0*x + 9.0
    """

    def __init__(self, space: JetSpace, coefficients: Any, **options: Unpack[_Options]) -> None: ...
    @property
    def space(self) -> JetSpace:
        """The space that the members lie in.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> x.space.order
        2
        """
    @property
    def device(self) -> str:
        """Where the batch lies: "cpu", "cuda" or "emulated".

        >>> JetSpace(Ring("x", "R"), 2).gens(at=[[1.0]], gpu="off")[0].device
        'cpu'
        """
    def __len__(self) -> int: ...
    def __getitem__(self, member: int) -> Jet: ...
    def __iter__(self) -> Iterator[Jet]: ...
    def __call__(self, *point: Any) -> Any: ...
    def constant(self) -> Any:
        """Returns the constant terms as a NumPy array.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> (x * x).constant().tolist()
        [1.0, 9.0]
        """
    def coefficient(self, exponents: Sequence[int]) -> Any:
        """Returns each member's coefficient of a monomial, as a NumPy array.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> (x * x).coefficient([1]).tolist()
        [2.0, 6.0]
        """
    def homogeneous_part(self, degree: int) -> JetBatch:
        """Keeps the terms of exactly that total degree.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> (x * x).homogeneous_part(1)[1]
        6.0*x
        """
    def truncate(self, degree: int) -> JetBatch:
        """Keeps the terms up to that total degree, in the same space.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> (x * x).truncate(1)[1]
        6.0*x + 9.0
        """
    def to_numpy(self) -> Any:
        """Returns a copy of all coefficients, with a row for each member, in the order of `space.exponents`.

        >>> (x,) = JetSpace(Ring("x", "R"), 2).gens(at=[[1.0], [3.0]])
        >>> (x * x).to_numpy().tolist()
        [[1.0, 2.0, 1.0], [9.0, 6.0, 1.0]]
        """
    def __dlpack__(self, **keywords: Any) -> Any: ...
    def __dlpack_device__(self) -> tuple[int, int]: ...
    def _in_place(self) -> Any: ...
    def _copy_in_place(self) -> Any: ...
    def __add__(self, other: Any) -> Self: ...
    def __radd__(self, other: Any) -> Self: ...
    def __sub__(self, other: Any) -> Self: ...
    def __rsub__(self, other: Any) -> Self: ...
    def __mul__(self, other: Any) -> Self: ...
    def __rmul__(self, other: Any) -> Self: ...
    def __truediv__(self, other: Any) -> Self: ...
    def __rtruediv__(self, other: Any) -> Self: ...

class JetSpace:
    """A ring with a truncation that keeps finitely many monomials. It makes jets.

    `parameters` are variables that Poisson brackets leave out, and that a Map carries along without a component.
    Calling a space converts a number, a polynomial or a jet of another space.

    >>> space = JetSpace(Ring("q, p", "R"), 2)
    >>> q, p = space.gens()
    >>> (1 + q + p) ** 5
    10.0*q^2 + 20.0*q*p + 5.0*q + 10.0*p^2 + 5.0*p + 1.0
    """

    def __init__(self, ring: Ring, truncation: Truncation | int, parameters: Iterable[_Variable] = ()) -> None: ...
    @property
    def parameters(self) -> list[str]:
        """The names of the variables that are parameters.

        >>> JetSpace(Ring("q, p, k", "R"), 2, parameters=["k"]).parameters
        ['k']
        """
    def from_numpy(self, coefficients: Iterable[_Number]) -> Jet:
        """Returns the jet that has these coefficients, in the order of `exponents`.

        >>> JetSpace(Ring("x", "R"), 2).from_numpy([1.0, 2.0, 3.0])
        3.0*x^2 + 2.0*x + 1.0
        """
    @property
    def ring(self) -> Ring:
        """The ring in which the jets' terms lie.

        >>> JetSpace(Ring("x", "R"), 2).ring
        Ring(('x',), 'R', 'lex')
        """
    @property
    def truncation(self) -> Truncation:
        """Which terms the jets keep.

        >>> JetSpace(Ring("x", "R"), 2).truncation.degree
        2
        """
    @property
    def dimension(self) -> int:
        """The number of monomials that a jet has.

        >>> JetSpace(Ring("x:6", "R"), 10).dimension
        8008
        """
    @property
    def order(self) -> int:
        """The greatest total degree of a monomial.

        >>> JetSpace(Ring("x", "R"), 2).order
        2
        """
    @property
    def exponents(self) -> Any:
        """An array with a row of exponents for each monomial, in the order of an array of coefficients.

        >>> JetSpace(Ring("q, p", "R"), 1).exponents.tolist()
        [[0, 0], [1, 0], [0, 1]]
        """
    @overload
    def gens(self) -> list[Jet]:
        """Returns the variables as jets.

        With a table of points, it returns batches of each coordinate plus its variable.

        >>> space = JetSpace(Ring("q, p", "R"), 2)
        >>> space.gens()
        [1.0*q, 1.0*p]
        >>> space.gens(at=[[1, 2], [3, 4]])[1][0]
        1.0*p + 2.0
        """
    @overload
    def gens(self, at: Any, **options: Unpack[_Options]) -> list[JetBatch]: ...
    def __call__(self, value: Jet | _Operand) -> Jet: ...

class _Evaluator:
    def __init__(self, components: Sequence[Polynomial]) -> None: ...
    def at_points(self, coordinates: Sequence[_Number], count: int, **options: Any) -> list[_Coefficient]: ...
    def into(self, points: Any, values: Any, **options: Any) -> None: ...
    def on_gpu(self, points: Any, **options: Any) -> Any: ...
    def track(self, points: Any, turns: int, aperture: float, **options: Any) -> tuple[Any, Any]: ...

class Plan:
    """Tells how a product would be computed and why, or, as the option `report`, how any operation was.

    Its attributes are `method`, `steps` (every method that ran), `engine`, `merge`, `device`, `threads`, `intervals`,
    `pinning`, `products` (the number of term products), `terms` (an estimate), `reasons`, and `gpu` (the seconds of
    each phase on a GPU, and some counts).

    >>> x, y = Ring("x, y").gens()
    >>> ran = Plan()
    >>> f = multiply(x + y, x - y, engine="heap", report=ran)
    >>> ran.engine, ran.threads, ran.products
    ('heap', 1, 4)
    """

    method: str
    steps: list[str]
    engine: str
    merge: str
    device: str
    threads: int
    intervals: int
    pinning: str
    products: int
    terms: int
    reasons: list[str]
    gpu: dict[str, float]
    def __init__(self) -> None: ...

def multiply(f: _Operand, g: _Operand, truncation: _Kept = None, **options: Unpack[_Options]) -> Polynomial:
    """Returns the product, or the terms of it that a truncation keeps. Unlike `*`, it takes options.

    The options are keywords: `threads`, `memory`, `progress`, `report`, `verify`, `gpu`, `gpu_memory` and `gpu_device`,
    and for experiments `engine`, `merge`, `groups`, `intervals`, `pinning` and `gpu_block_threads`. `help(sumset)`
    explains them.

    >>> x, y = Ring("x, y").gens()
    >>> multiply(1 + x + y, 1 - x, 1, threads=2)
    y + 1
    """

def plan(f: Polynomial, g: Polynomial, truncation: _Kept = None, **options: Unpack[_Options]) -> Plan:
    """Tells what `multiply` would do with the same arguments, without doing it.

    >>> x, y = Ring("x, y").gens()
    >>> plan((x + y) ** 9, (x - 1) ** 4).products
    50
    """

def divide_exact(f: _Operand, g: _Operand, truncation: _Kept = None, **options: Unpack[_Options]) -> Polynomial | None:
    """Returns the quotient, or None if there is a remainder. Under a truncation it returns the quotient as a series.

    >>> x, y = Ring("x, y").gens()
    >>> divide_exact(x**2 - y**2, x - y), divide_exact(x, y), divide_exact(1, 1 - x, 2)
    (x + y, None, x^2 + x + 1)
    """

def sum(summands: Iterable[_Operand], **options: Unpack[_Options]) -> Polynomial: ...
@overload
def dot(  # type: ignore[overload-overlap]
    f: Iterable[_Operand], g: Iterable[_Operand], truncation: _Kept = None, **options: Unpack[_Options]
) -> Polynomial:
    """Returns the sum of the products `f[k] * g[k]`. It is faster than forming the products one by one.

    >>> x, y = Ring("x, y").gens()
    >>> dot([x, y], [x + y, -x])
    x^2
    """

@overload
def dot(  # type: ignore[overload-overlap]
    f: Iterable[_Quotient], g: Iterable[_Quotient], **options: Unpack[_Options]
) -> RationalFunction: ...
@overload
def dot(f: Iterable[Jet | _Number], g: Iterable[Jet | _Number]) -> Jet: ...
def poisson_bracket(
    f: Polynomial, g: _Operand, pairs: _Pairs = (), truncation: _Kept = None, **options: Unpack[_Options]
) -> Polynomial:
    """Returns the sum of df/dq dg/dp - df/dp dg/dq over pairs (q, p). By default the variables pair up in their order.

    >>> q, p = Ring("q, p").gens()
    >>> poisson_bracket(q**2, p**2)
    4*q*p
    """

@overload
def product(  # type: ignore[overload-overlap]
    factors: Iterable[_Operand], truncation: _Kept = None, **options: Unpack[_Options]
) -> Polynomial:
    """Returns the product of polynomials, rational functions and numbers. Exact factors are multiplied in a fast order.

    >>> x, y = Ring("x, y").gens()
    >>> product(x - k for k in range(3))
    x^3 - 3*x^2 + 2*x
    """

@overload
def product(factors: Iterable[_Quotient], **options: Unpack[_Options]) -> RationalFunction: ...
def power(f: Polynomial, exponent: int, truncation: _Kept = None, **options: Unpack[_Options]) -> Polynomial:
    """Returns a power, or the terms of it that a truncation keeps. A negative power is then a series.

    >>> x, y = Ring("x, y").gens()
    >>> power(1 + x, 100, 2), power(1 + x, -1, 2)
    (4950*x^2 + 100*x + 1, x^2 - x + 1)
    """

@overload
def compose(
    outer: Sequence[Polynomial], inner: Sequence[Polynomial], truncation: _Kept = None, **options: Unpack[_Options]
) -> list[Polynomial]:
    """Replaces the k-th variable of `outer` by the k-th value of `inner`.

    `outer` is one polynomial or jet, or a list of them. The result lies in the ring or space of `inner`.

    >>> x, y = Ring("x, y").gens()
    >>> compose([x * y, x], [x + y, x - y])
    [x^2 - y^2, x + y]
    """

@overload
def compose(
    outer: Polynomial, inner: Sequence[Polynomial], truncation: _Kept = None, **options: Unpack[_Options]
) -> Polynomial: ...
@overload
def compose(outer: Jet, inner: Iterable[Jet | _Operand], **options: Unpack[_Options]) -> Jet: ...
@overload
def compose(outer: Iterable[Jet], inner: Iterable[Jet | _Operand], **options: Unpack[_Options]) -> list[Jet]: ...
@overload
def compose(outer: Iterable[Jet | JetBatch], inner: Iterable[Any]) -> list[JetBatch]: ...
@overload
def invert(
    components: Sequence[Polynomial], truncation: Truncation | int, **options: Unpack[_Options]
) -> list[Polynomial]:
    """Inverts a map, which is a list of components. Polynomials must fix the origin, and need a total degree.

    >>> x, y = Ring("x, y").gens()
    >>> invert([x + y**2, y], 3)
    [x - y^2, y]
    """

@overload
def invert(components: Iterable[Jet], **options: Unpack[_Options]) -> list[Jet]: ...
@overload
def invert(components: Polynomial, truncation: Truncation | int, **options: Unpack[_Options]) -> Polynomial: ...
@overload
def invert(components: Jet, **options: Unpack[_Options]) -> Jet: ...
def jacobian(components: Iterable[Jet]) -> list[list[_Coefficient]]:
    """Returns the gradient at the origin of each of some jets.

    >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
    >>> jacobian([q + 2 * p, p.exp()])
    [[1.0, 2.0], [0.0, 1.0]]
    """

def lie_exponential(
    generator: Jet | Iterable[Jet | _Operand], f: Jet, pairs: _Pairs = (), **options: Unpack[_Options]
) -> Jet: ...
@overload
def substitute(
    f: Polynomial, values: dict[Any, _Operand], truncation: _Kept = None, **options: Unpack[_Options]
) -> Polynomial:
    """Replaces some variables, all at once, in a polynomial, a rational function, a matrix or a jet.

    >>> x, y = Ring("x, y").gens()
    >>> substitute(x**9, {x: 1 + y}, 2)
    36*y^2 + 9*y + 1
    """

@overload
def substitute(
    f: Polynomial | RationalFunction, values: dict[Any, _Quotient], **options: Unpack[_Options]
) -> RationalFunction: ...
@overload
def substitute(f: Matrix, values: dict[Any, _Quotient], **options: Unpack[_Options]) -> Matrix: ...
@overload
def substitute(f: Jet, values: dict[Any, Any], **options: Unpack[_Options]) -> Jet: ...
@overload
def evaluate(
    components: Sequence[Polynomial] | Sequence[Jet], points: Iterable[Iterable[_Number]], **options: Unpack[_Options]
) -> list[list[_Coefficient]]:
    """Returns the values of one or more components at each of many points. A rational function gives None at a pole.

    >>> x, y = Ring("x, y").gens()
    >>> evaluate([x + y, x * y], [(1, 2), (3, 4)])
    [[3, 2], [7, 12]]
    """

@overload
def evaluate(
    components: Sequence[RationalFunction], points: Iterable[Iterable[_Number]], **options: Unpack[_Options]
) -> list[list[_Coefficient]]: ...
@overload
def evaluate(
    components: Polynomial | RationalFunction | Jet, points: Iterable[Iterable[_Number]], **options: Unpack[_Options]
) -> list[_Coefficient]: ...
def _ring_of_fractions(values: list[Any]) -> Ring | None: ...
def _save(path: bytes, polynomials: Sequence[Polynomial], format: str) -> None: ...
def dumps(
    polynomials: Sequence[Polynomial] | Sequence[Jet], format: str = "text", **options: Unpack[_Options]
) -> bytes: ...
def loads(
    data: bytes | str, ring: Ring | None = None, truncation: _Kept = None, origin: str = "", **options: Unpack[_Options]
) -> list[Polynomial]:
    """Returns the polynomials in a file's content, which may have any format. Without a ring, the content decides it.

    >>> loads("x^2 - 1; (x + y)/2")
    [x^2 - 1, 1/2*x + 1/2*y]
    """

def gcd(*operands: _Operand | Iterable[_Operand], **options: Unpack[_Options]) -> Polynomial:
    """Returns the greatest common divisor of polynomials, or of a list of them.

    Over Z its leading coefficient is positive, and elsewhere it is one.

    >>> x, y = Ring("x, y").gens()
    >>> gcd(x**2 - y**2, x**2 + x * y)
    x + y
    """

def lcm(*operands: _Operand | Iterable[_Operand], **options: Unpack[_Options]) -> Polynomial:
    """Returns the least common multiple of polynomials, or of a list of them. It is normalised as a gcd is.

    >>> x, y = Ring("x, y").gens()
    >>> lcm(x**2 - x, x * y)
    x^2*y - x*y
    """

def cofactors(f: _Operand, g: _Operand, **options: Unpack[_Options]) -> tuple[Polynomial, Polynomial, Polynomial]:
    """Returns the greatest common divisor, and f and g divided by it.

    >>> x, y = Ring("x, y").gens()
    >>> cofactors(x**2 - y**2, x**2 + x * y)
    (x + y, x - y, x)
    """

def squarefree(f: Polynomial, **options: Unpack[_Options]) -> _Factors:
    """Returns a constant, and for each multiplicity the product of the factors that have it.

    >>> x, y = Ring("x, y").gens()
    >>> squarefree(2 * (x**2 - 1) * y**2)
    (2, [(x^2 - 1, 1), (y, 2)])
    """

@overload
def factor(f: Polynomial | RationalFunction, **options: Unpack[_Options]) -> _Factors:
    """Returns a constant, and a list of irreducible factors with their multiplicities.

    The factors of a denominator have negative multiplicities. A list gives a list of results, which is faster where its
    members share factors.

    >>> x, y = Ring("x, y").gens()
    >>> factor(x**4 - y**4)
    (1, [(x - y, 1), (x + y, 1), (x^2 + y^2, 1)])
    """

@overload
def factor(f: Iterable[Polynomial | RationalFunction], **options: Unpack[_Options]) -> list[_Factors]: ...
def apart(
    f: Polynomial | RationalFunction, variable: _Variable | None = None, **options: Unpack[_Options]
) -> list[RationalFunction]:
    """Returns partial fractions in one variable, or in all. The first has no pole, and their sum is f.

    >>> apart(Ring("x").parse_fraction("x^2/(x^2 - 1)"), "x")
    [1, (1)/(2*x - 2), (-1)/(2*x + 2)]
    """

def extended_gcd(
    f: _Operand, g: _Operand, variable: _Variable, **options: Unpack[_Options]
) -> tuple[RationalFunction, RationalFunction, RationalFunction]:
    """Returns (d, s, t), where d = s f + t g is the monic gcd in one variable. The others are parameters.

    >>> x, y = Ring("x, y").gens()
    >>> extended_gcd(x - y, x + y, x)
    (1, (-1)/(2*y), (1)/(2*y))
    """

def determinant(rows: Iterable[Iterable[_Operand]], **options: Unpack[_Options]) -> Polynomial: ...
@overload
def resultant(  # type: ignore[overload-overlap]
    f: _Operand, g: _Operand, variable: _Variable, **options: Unpack[_Options]
) -> Polynomial:
    """Eliminates a variable from two polynomials. The result vanishes where they have a common root in that variable.

    >>> x, y = Ring("x, y").gens()
    >>> resultant(x**2 + y**2 - 1, x - y, x)
    2*y^2 - 1
    """

@overload
def resultant(f: _Quotient, g: _Quotient, variable: _Variable, **options: Unpack[_Options]) -> RationalFunction: ...
def discriminant(f: Polynomial, variable: _Variable, **options: Unpack[_Options]) -> Polynomial:
    """Returns the discriminant, which vanishes where f has a repeated root in that variable.

    >>> discriminant(Ring("x, p, q")("x^3 + p*x + q"), "x")
    -4*p^3 - 27*q^2
    """

def _sum_fractions(ring: Ring | None, summands: Any, **options: Any) -> RationalFunction: ...
def _determinant_of_fractions(ring: Ring, rows: Any, **options: Any) -> RationalFunction: ...
def _dump_fractions(ring: Ring, fractions: Any, format: str, **options: Any) -> bytes: ...
def _load_fractions(
    data: bytes, ring: Ring | None, origin: str, as_matrix: bool, **options: Any
) -> list[list[RationalFunction]]: ...
def _load_rules(
    data: bytes, ring: Ring | None, origin: str, **options: Any
) -> dict[str, dict[str, RationalFunction]]: ...
def _determinant_of_jets(entries: list[Any], order: int, **options: Any) -> Jet: ...
def _integrate(
    field: Any, start: Any, times: tuple[float, float], relative: float, absolute: float, progress: Any
) -> list[Any]: ...
def _moments(components: Iterable[Jet], covariance: Any, are_second: bool, **options: Any) -> list[Any]: ...
def _logarithm(components: Iterable[Jet], **options: Any) -> list[Jet]: ...
def _normal_form(components: list[Jet], **options: Any) -> tuple[list[Jet], list[Jet], list[Jet]]: ...
def _save_bytes(path: bytes, content: bytes) -> None: ...
def gpu_devices() -> list[str]:
    """Returns the names of the CUDA devices. The list is empty without a driver, or in a build without CUDA.

    >>> all(isinstance(name, str) for name in gpu_devices())
    True
    """

def release_gpu_memory() -> None:
    """Frees the device memory and the pinned host memory that sumset keeps between calls.

    >>> release_gpu_memory()
    """
