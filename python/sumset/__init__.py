"""Fast arithmetic on sparse multivariate polynomials and power series.

>>> x, y = Ring("x, y").gens()
>>> (x + y) ** 2
x^2 + 2*x*y + y^2

Functions that may take long accept the keywords engine, merge, threads, groups, gpu, gpu_memory, memory and verify.
"""

from ._core import (
    Jet,
    JetSpace,
    Plan,
    Polynomial,
    Ring,
    Series,
    Truncation,
    __version__,
    compose,
    divide_exact,
    dot,
    dumps,
    evaluate,
    gpu_devices,
    invert,
    jacobian,
    lie_exponential,
    loads,
    multiply,
    plan,
    poisson_bracket,
    power,
    product,
    substitute,
)
from ._core import sum as sum  # not in __all__, where it would hide Python's own from `import *`
from ._errors import DivisionByZero, Error, InputError, MathError, ParseError, ResourceError
from ._evaluator import Evaluator
from ._files import load, save
from ._peers import from_flint, from_numpy, to_flint, to_numpy
from ._quad import Quad
from ._sympy import from_sympy, to_sympy

__all__ = [
    "DivisionByZero",
    "Error",
    "Evaluator",
    "InputError",
    "Jet",
    "JetSpace",
    "MathError",
    "ParseError",
    "Plan",
    "Polynomial",
    "Quad",
    "ResourceError",
    "Ring",
    "Series",
    "Truncation",
    "__version__",
    "compose",
    "divide_exact",
    "dot",
    "dumps",
    "evaluate",
    "from_flint",
    "from_numpy",
    "from_sympy",
    "gpu_devices",
    "invert",
    "jacobian",
    "lie_exponential",
    "load",
    "loads",
    "multiply",
    "plan",
    "poisson_bracket",
    "power",
    "product",
    "save",
    "substitute",
    "to_flint",
    "to_numpy",
    "to_sympy",
]
