#pragma once

/// The table of elementary functions: X(name, description) for each. It defines the functions of `Series` and `Jet`,
/// those that a text may call, and the methods in Python.
#define SUMSET_FOR_EACH_ELEMENTARY(X)                                      \
  X(exp, "The exponential. In an exact ring the constant term must be 0.") \
  X(log, "The logarithm. In an exact ring the constant term must be 1.")   \
  X(sqrt, "The square root. The constant term must have one.")             \
  X(sin, "The sine. In an exact ring the constant term must be 0.")        \
  X(cos, "The cosine. In an exact ring the constant term must be 0.")      \
  X(tan, "The tangent. In an exact ring the constant term must be 0.")     \
  X(atan, "The arctangent. In an exact ring the constant term must be 0.")

namespace sumset::detail {

/// The functions of the table in its order, and then powers.
enum class Elementary {
#define SUMSET_ENUMERATOR(name, description) name,
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_ENUMERATOR)
#undef SUMSET_ENUMERATOR
      power
};

}  // namespace sumset::detail
