"""Maps of jets, and the flows of differential equations."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, overload

from . import _core
from ._core import Jet, JetBatch, JetSpace, Polynomial
from ._errors import InputError


class Map(Sequence[Jet]):
    """A list of jets of one space, as the components of a Taylor map. `a @ b` composes maps.

    The parameters of the space have no components, and are carried along.

    >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
    >>> kick = Map([q, p + q * q])
    >>> kick @ kick
    Map([1.0*q, 2.0*q^2 + 1.0*p])
    """

    __array_ufunc__ = None  # so that an array on the left leaves an operator to the map

    def __init__(self, components: Iterable[Any]) -> None:
        listed = list(components)
        spaces = [f.space for f in listed if isinstance(f, Jet)]
        if not spaces:
            raise InputError("a map needs at least one jet among its components")
        zero = sum(space(0) for space in spaces)
        self._components: tuple[Jet, ...] = tuple(zero + f for f in listed)
        if not all(isinstance(f, Jet) for f in self._components):
            raise InputError("each component of a map is a jet, a polynomial or a number")

    @staticmethod
    def identity(space: JetSpace) -> "Map":
        """Returns the map whose components are the variables of a space, without its parameters.

        >>> Map.identity(JetSpace(Ring("q, p", "R"), 2))
        Map([1.0*q, 1.0*p])
        """
        carried = set(space.parameters)
        return Map(
            space(x) for x, name in zip(space.ring.gens(), space.ring.variables, strict=True) if name not in carried
        )

    @property
    def space(self) -> JetSpace:
        """The space of the components.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.space.order
        2
        """
        return self[0].space

    def __len__(self) -> int:
        return len(self._components)

    def __iter__(self) -> Iterator[Jet]:
        return iter(self._components)

    @overload
    def __getitem__(self, index: int) -> Jet: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Jet]: ...
    def __getitem__(self, index: int | slice) -> Jet | Sequence[Jet]:
        return self._components[index]

    def __repr__(self) -> str:
        return f"Map({list(self)!r})"

    def __eq__(self, other: object) -> bool:
        return self._components == other._components if isinstance(other, Map) else NotImplemented

    def _with_each(self, operation: Callable[[Jet, Any], Any], other: Any) -> "Map":
        listed = list(other) if isinstance(other, Iterable) and not isinstance(other, Polynomial) else None
        if listed is None or len(listed) != len(self):
            raise InputError(f"a map of {len(self)} components needs as many jets or numbers here")
        return Map(map(operation, self, listed))

    def __add__(self, other: Iterable[Any]) -> "Map":
        return self._with_each(operator.add, other)

    def __sub__(self, other: Iterable[Any]) -> "Map":
        return self._with_each(operator.sub, other)

    def __rsub__(self, other: Iterable[Any]) -> "Map":
        return -self + other

    def __neg__(self) -> "Map":
        return Map(-f for f in self)

    def __mul__(self, factor: Any) -> "Map":
        return Map(f * factor for f in self)

    def __truediv__(self, divisor: Any) -> "Map":
        return Map(f / divisor for f in self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __matmul__(self, inner: Iterable[Any]) -> "Map":
        return Map(_core.compose(self, Map(inner)))

    def __rmatmul__(self, matrix: Iterable[Iterable[Any]]) -> "Map":
        return Map(sum(self._with_each(operator.mul, row)) for row in matrix)

    def __call__(self, *point: Any) -> Any:
        """The values at coordinates, which may also come as one sequence. Parameters that are left out stay.

        Numbers and arrays give an array with a row for each component, jets a map, and batches a list of batches.
        """
        is_table = len(point) == 1 and len(self.space.ring.variables) > 1 and getattr(point[0], "ndim", 0) > 0
        if is_table or (len(point) == 1 and isinstance(point[0], Map | list | tuple)):
            point = tuple(point[0])
        if any(isinstance(x, JetBatch) for x in point):
            return _core.compose(self, point)
        if any(isinstance(x, Jet) for x in point):
            return self @ point
        if self.space.parameters and len(point) + len(self.space.parameters) == len(self.space.ring.variables):
            return self @ map(self.space, point)
        return as_array([f(*point) for f in self])

    def constant(self) -> Any:
        """Returns the constant terms as a NumPy array.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> (kick + [1, 2]).constant().tolist()
        [1.0, 2.0]
        """
        return as_array([f.constant() for f in self])

    def jacobian(self) -> Any:
        """Returns the derivatives at the origin as a NumPy array. Parameters have no columns.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.jacobian().tolist()
        [[1.0, 0.0], [0.0, 1.0]]
        """
        carried = set(self.space.parameters)
        return as_array(_core.jacobian(self))[:, [name not in carried for name in self.space.ring.variables]]

    def substitute(self, values: dict[Any, Any]) -> "Map":
        """Replaces some variables in each component, all at once.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.substitute({"q": 0.5})
        Map([0.5, 1.0*p + 0.25])
        """
        return Map(f.substitute(values) for f in self)

    def inverse(self, **options: Any) -> "Map":
        """Returns the inverse of the map without its constant terms.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.inverse()
        Map([1.0*q, -1.0*q^2 + 1.0*p])
        """
        return Map(_core.invert([f - f.truncate(0) for f in self], **options))

    def log(self, **options: Any) -> "Map":
        """Returns the vector field whose Lie exponential is this map. The map must lie near the identity.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.log()
        Map([0, 1.0*q^2])
        """
        return Map(_core._logarithm(self, **options))

    def mean(self, covariance: Iterable[Iterable[Any]], **options: Any) -> Any:
        """Returns the mean of each component, for Gaussian variables with the mean zero and this covariance.

        Parameters that the covariance leaves out are zero.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.mean([[1, 0], [0, 1]]).tolist()
        [0.0, 1.0]
        """
        return as_array(_core._moments(self, covariance, False, **options))

    def covariance(self, covariance: Iterable[Iterable[Any]], **options: Any) -> Any:
        """Returns the covariance of the components, for the same variables as in `mean`. No product is truncated.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> kick = Map([q, p + q * q])
        >>> kick.covariance([[1, 0], [0, 1]]).tolist()
        [[1.0, 0.0], [0.0, 3.0]]
        """
        return as_array(_core._moments(self, covariance, True, **options))

    def normal_form(self, **options: Any) -> "NormalForm":
        """Returns the normal form of the map without its constant terms.

        The map must be stable, and symplectic in the pairs q1, p1, q2, p2 and so on.

        >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
        >>> round(Map([0.6 * q + 0.8 * p, 0.6 * p - 0.8 * q]).normal_form().tunes[0].constant(), 6)
        0.147584
        """
        tunes, normal, transformation = _core._normal_form(list(self), **options)
        return NormalForm(tunes, Map(normal), Map(transformation))


class NormalForm(NamedTuple):
    """What `Map.normal_form` returns. The map equals `transformation @ normal @ transformation.inverse()`.

    The tunes are in turns. They are jets in the actions J = (q^2 + p^2) / 2 of `normal`, and then in the parameters.

    >>> q, p = JetSpace(Ring("q, p", "R"), 2).gens()
    >>> tunes, normal, transformation = Map([0.6 * q + 0.8 * p, 0.6 * p - 0.8 * q]).normal_form()
    >>> round(tunes[0].constant(), 6)
    0.147584
    """

    tunes: list[Jet]
    normal: Map
    transformation: Map


def as_array(values: list[Any]) -> Any:
    import numpy

    return numpy.array(values)


def magnitudes(value: Any) -> Any:
    import numpy

    entries = numpy.ravel(value).tolist()
    return [size for x in entries for size in (x.order_norms() if isinstance(x, Jet) else [float(abs(x))])]


def lie_exponential(generator: Any, f: Any, pairs: Iterable[tuple[Any, Any]] = (), **options: Any) -> Any:
    """Returns exp(L) f, where L is the Poisson bracket with the generator, or the derivative along a list of jets.

    `f` is a jet, a map or a polynomial. A polynomial needs the keyword `truncation`.

    >>> q, p = JetSpace(Ring("q, p", "Q"), 3).gens()
    >>> lie_exponential(q**3, p)
    3*q^2 + p
    """
    pairs = list(pairs)
    if not isinstance(generator, Jet | Polynomial):
        generator = list(generator)
    if isinstance(f, Polynomial):
        if "truncation" not in options:
            raise InputError("the Lie exponential of a polynomial needs a truncation, such as truncation=6")
        kept = options.pop("truncation")
        if isinstance(generator, Polynomial):
            generator = [_core.poisson_bracket(generator, x, pairs, kept) for x in f.ring.gens()]
        return _core.lie_exponential(generator, JetSpace(f.ring, kept)(f), **options).polynomial()
    if isinstance(f, Jet):
        return _core.lie_exponential(generator, f, pairs, **options)
    return Map(_core.lie_exponential(generator, g, pairs, **options) for g in Map(f))


def integrate(
    f: Callable[[float, Any], Any],
    state: Any,
    times: Sequence[float],
    rtol: float = 1e-10,
    atol: float = 1e-12,
    progress: Callable[[float], object] | None = None,
) -> Any:
    """Solves y' = f(t, y). Returns y at the second of the times, given that it is `state` at the first.

    The state is a number, a jet or a batch, or a list, NumPy array or map of those, and `f` gets it in that form. The
    method is Dormand and Prince's of order 8. The tolerances hold for each degree of a jet and each member of a batch.

    >>> (x,) = JetSpace(Ring("x", "R"), 2).gens()
    >>> print(f"{integrate(lambda t, y: y * y, x, (0, 2)).polynomial():.3f}")
    2.000*x^2 + 1.000*x
    """
    begin, end = times
    if isinstance(begin, Jet) or isinstance(end, Jet):
        raise InputError("the times must be numbers; for an expansion in time, go from 0 to 1 and scale the slopes")
    if isinstance(state, JetBatch) or not isinstance(state, Iterable) or getattr(state, "ndim", 1) == 0:
        return integrate(lambda t, y: [f(t, y[0])], [state], times, rtol, atol, progress)[0]
    pack: Callable[[list[Any]], Any] = Map if isinstance(state, Map) else as_array if hasattr(state, "ndim") else list
    start = [x * 1.0 for x in state]
    return pack(_core._integrate(lambda t, y: f(t, pack(y)), start, (float(begin), float(end)), rtol, atol, progress))
