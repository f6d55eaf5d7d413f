"""Fast arithmetic on sparse multivariate polynomials, rational functions and power series.

>>> x, y = Ring("x, y").gens()
>>> (x + y) ** 2
x^2 + 2*x*y + y^2
>>> factor(x**2 - y**2)
(1, [(x - y, 1), (x + y, 1)])

Start with `Ring` for polynomials and rational functions, `Series` for power series, and `JetSpace` for Taylor maps.

Functions that may take long accept these options as keywords:

    threads       the most threads to use; by default, one for each core that the process may use
    memory        the most bytes that a result may take
    progress      a function that gets the finished share from 0 to 1, or a bar of tqdm
    report        a Plan, which receives the methods that ran
    verify        True checks each exact product, power and quotient at a random point
    assume_exact  True lets divide_exact skip its check
    gpu           "auto", "off", "on" or "emulate"
    gpu_memory    the most bytes to use on each GPU
    gpu_device    the position of the only GPU to use

The options engine, merge, groups, intervals, pinning and gpu_block_threads force one way to multiply or divide. They
are for experiments, and the manual's page on engines describes them.
"""

from ._core import (
    Jet,
    JetBatch,
    JetSpace,
    Matrix,
    Plan,
    Polynomial,
    RationalFunction,
    Ring,
    Series,
    Truncation,
    __version__,
    apart,
    cofactors,
    compose,
    discriminant,
    divide_exact,
    dot,
    evaluate,
    extended_gcd,
    factor,
    gcd,
    gpu_devices,
    invert,
    jacobian,
    lcm,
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
from ._fractions import determinant, dumps, load_fractions, load_rules, loads_fractions, loads_matrix, loads_rules
from ._fractions import sum as sum  # not in __all__, where it would hide Python's own from `import *`
from ._maps import Map, NormalForm, integrate, lie_exponential
from ._peers import from_flint, from_numpy, to_flint, to_numpy
from ._quad import Quad
from ._sympy import fraction_from_sympy, from_sympy, to_sympy

# Tracebacks then name the exceptions as users do.
for _error in (Error, InputError, ParseError, MathError, DivisionByZero, ResourceError):
    _error.__module__ = __name__

__all__ = [
    "DivisionByZero",
    "Error",
    "Evaluator",
    "InputError",
    "Jet",
    "JetBatch",
    "JetSpace",
    "Map",
    "MathError",
    "Matrix",
    "NormalForm",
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
    "apart",
    "cofactors",
    "compose",
    "determinant",
    "discriminant",
    "divide_exact",
    "dot",
    "dumps",
    "evaluate",
    "extended_gcd",
    "factor",
    "fraction_from_sympy",
    "from_flint",
    "from_numpy",
    "from_sympy",
    "gcd",
    "gpu_devices",
    "release_gpu_memory",
    "integrate",
    "invert",
    "jacobian",
    "lcm",
    "lie_exponential",
    "load",
    "load_fractions",
    "load_rules",
    "loads",
    "loads_fractions",
    "loads_matrix",
    "loads_rules",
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
