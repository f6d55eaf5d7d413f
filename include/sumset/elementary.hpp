#pragma once

/// The table of elementary functions: X(name, description) for each. It defines the functions of `Series` and `Jet`,
/// those that a text may call, and the methods in Python.
#define SUMSET_FOR_EACH_ELEMENTARY(X)                                              \
  X(exp, "The exponential. In an exact ring the constant term must be 0.")         \
  X(log, "The logarithm. In an exact ring the constant term must be 1.")           \
  X(sqrt, "The square root. The constant term must have one.")                     \
  X(sin, "The sine. In an exact ring the constant term must be 0.")                \
  X(cos, "The cosine. In an exact ring the constant term must be 0.")              \
  X(tan, "The tangent. In an exact ring the constant term must be 0.")             \
  X(atan, "The arctangent. In an exact ring the constant term must be 0.")         \
  X(cbrt, "The cube root. The constant term must have one.")                       \
  X(asin, "The arcsine. In an exact ring the constant term must be 0.")            \
  X(acos, "The arccosine. No exact ring has it.")                                  \
  X(sinh, "The hyperbolic sine. In an exact ring the constant term must be 0.")    \
  X(cosh, "The hyperbolic cosine. In an exact ring the constant term must be 0.")  \
  X(tanh, "The hyperbolic tangent. In an exact ring the constant term must be 0.") \
  X(asinh, "The inverse of sinh. In an exact ring the constant term must be 0.")   \
  X(acosh, "The inverse of cosh. No exact ring has it.")                           \
  X(atanh, "The inverse of tanh. In an exact ring the constant term must be 0.")   \
  X(erf, "The error function. No exact ring has it.")

namespace sumset::detail {

/// The functions of the table in its order, and then powers.
enum class Elementary {
#define SUMSET_ENUMERATOR(name, description) name,
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_ENUMERATOR)
#undef SUMSET_ENUMERATOR
      power
};

}  // namespace sumset::detail
