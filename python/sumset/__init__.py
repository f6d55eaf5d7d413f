"""Fast arithmetic on sparse multivariate polynomials and power series.

>>> x, y = Ring("x, y").gens()
>>> (x + y) ** 2
x^2 + 2*x*y + y^2

Functions that may take long accept the keywords engine, merge, threads, groups, gpu, gpu_memory, gpu_device, memory,
verify, progress and report.
"""

from ._core import (
    Jet,
    JetBatch,
    JetSpace,
    Plan,
    Polynomial,
    RationalFunction,
    Ring,
    Series,
    Truncation,
    __version__,
    cofactors,
    compose,
    discriminant,
    divide_exact,
    dot,
    evaluate,
    gcd,
    gpu_devices,
    invert,
    jacobian,
    lcm,
    lie_exponential,
    loads,
    multiply,
    plan,
    poisson_bracket,
    power,
    product,
    release_gpu_memory,
    resultant,
    squarefree,
    substitute,
)
from ._errors import DivisionByZero, Error, InputError, MathError, ParseError, ResourceError
from ._evaluator import Evaluator, Tracked
from ._files import load, save
from ._fractions import determinant, dumps, load_fractions, loads_fractions, loads_matrix
from ._fractions import sum as sum  # not in __all__, where it would hide Python's own from `import *`
from ._peers import from_flint, from_numpy, to_flint, to_numpy
from ._quad import Quad
from ._sympy import fraction_from_sympy, from_sympy, to_sympy

__all__ = [
    "DivisionByZero",
    "Error",
    "Evaluator",
    "InputError",
    "Jet",
    "JetBatch",
    "JetSpace",
    "MathError",
    "ParseError",
    "Plan",
    "Polynomial",
    "Quad",
    "RationalFunction",
    "ResourceError",
    "Ring",
    "Series",
    "Tracked",
    "Truncation",
    "__version__",
    "cofactors",
    "compose",
    "determinant",
    "discriminant",
    "divide_exact",
    "dot",
    "dumps",
    "evaluate",
    "fraction_from_sympy",
    "from_flint",
    "from_numpy",
    "from_sympy",
    "gcd",
    "gpu_devices",
    "release_gpu_memory",
    "invert",
    "jacobian",
    "lcm",
    "lie_exponential",
    "load",
    "load_fractions",
    "loads",
    "loads_fractions",
    "loads_matrix",
    "multiply",
    "plan",
    "poisson_bracket",
    "power",
    "product",
    "resultant",
    "save",
    "squarefree",
    "substitute",
    "to_flint",
    "to_numpy",
    "to_sympy",
]
