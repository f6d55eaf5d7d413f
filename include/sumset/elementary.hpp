#pragma once

/// The table of functions: X(name, description) for each. It defines the functions of `Series`, `Jet` and `JetBatch`,
/// those that a text may call, and the methods in Python.
#define SUMSET_FOR_EACH_FUNCTION(X) SUMSET_FOR_EACH_ELEMENTARY(X) SUMSET_FOR_EACH_ENTIRE(X)

/// The rows that the C library has for numbers, and that go by a recurrence.
#define SUMSET_FOR_EACH_ELEMENTARY(X)                                                            \
  X(exp, "The exponential. In an exact ring the constant term must be 0.")                       \
  X(log, "The logarithm. In an exact ring the constant term must be 1.")                         \
  X(sqrt, "The square root. The constant term must have one.")                                   \
  X(sin, "The sine. In an exact ring the constant term must be 0.")                              \
  X(cos, "The cosine. In an exact ring the constant term must be 0.")                            \
  X(tan, "The tangent. In an exact ring the constant term must be 0.")                           \
  X(atan, "The arctangent. In an exact ring the constant term must be 0.")                       \
  X(cbrt, "The cube root. The constant term must have one.")                                     \
  X(asin, "The arcsine. In an exact ring the constant term must be 0.")                          \
  X(acos, "The arccosine. No exact ring has it.")                                                \
  X(sinh, "The hyperbolic sine. In an exact ring the constant term must be 0.")                  \
  X(cosh, "The hyperbolic cosine. In an exact ring the constant term must be 0.")                \
  X(tanh, "The hyperbolic tangent. In an exact ring the constant term must be 0.")               \
  X(asinh, "The inverse of sinh. In an exact ring the constant term must be 0.")                 \
  X(acosh, "The inverse of cosh. No exact ring has it.")                                         \
  X(atanh, "The inverse of tanh. In an exact ring the constant term must be 0.")                 \
  X(erf, "The error function. No exact ring has it.")                                            \
  X(erfc, "1 - erf, with all its digits where it is small. No exact ring has it.")               \
  X(expm1, "exp - 1, with all its digits near 0. In an exact ring the constant term must be 0.") \
  X(log1p, "The logarithm of 1 plus it. In an exact ring the constant term must be 0.")          \
  X(log2, "The logarithm to the base 2. No exact ring has it.")                                  \
  X(log10, "The logarithm to the base 10. No exact ring has it.")

/// The rows that go by their Taylor coefficients. An exact ring has them where the constant term is 0.
#define SUMSET_FOR_EACH_ENTIRE(X)                                                   \
  X(sinc, "sin(x) / x, which is 1 at 0. Unlike NumPy's, it has no factor pi.")      \
  X(cos_sqrt, "cos(sqrt(x)), which has a series at 0 and below it too.")            \
  X(sinc_sqrt, "sin(sqrt(x)) / sqrt(x), which has a series at 0 and below it too.") \
  X(faddeeva, "The Faddeeva function exp(-z^2) erfc(-i z). Only C has it.")

/// Further such rows, which take a whole order too. A text cannot call them.
#define SUMSET_FOR_EACH_BESSEL(X)                                      \
  X(besselj, "Bessel's function of the first kind, of a whole order.") \
  X(besseli, "The modified Bessel function of the first kind, of a whole order.")

namespace sumset::detail {

/// The functions of the table in its order, and then powers.
enum class Elementary {
#define SUMSET_ENUMERATOR(name, description) name,
  SUMSET_FOR_EACH_FUNCTION(SUMSET_ENUMERATOR) SUMSET_FOR_EACH_BESSEL(SUMSET_ENUMERATOR)
#undef SUMSET_ENUMERATOR
      power
};

}  // namespace sumset::detail
