#pragma once

#include "algebra/gcd/gcd.hpp"

// The methods for the gcd of two cores, as `PrimitivePart` gives them, each of which has several terms. Whatever a
// method finds, it has proved.
namespace sumset::detail {

struct CoreTask {
  /// For its inner steps.
  const Call& call;
  const Value& f;
  const Value& g;
  const GcdTuning& tuning;
  /// Is told of the progress.
  const Execution& whole;
  /// Otherwise a method may leave them out.
  bool wants_cofactors;
};

struct CoreGcd {
  Method method;
  /// Empty if the cores are coprime. Over Z the gcd is a core, and modulo a prime it may have any lead.
  std::optional<GcdTerms> terms{};
  size_t images = 0;
  unsigned threads = 1;
};

/// The cofactors of a candidate for the gcd, by trial division. Empty if it is no common divisor.
std::optional<GcdTerms> divide_by_gcd(const CoreTask& task, Value gcd);
/// The same for a candidate for the cofactor of f, or else of g.
std::optional<GcdTerms> divide_by_cofactor(const CoreTask& task, Value cofactor, bool of_f);

/// No coefficient of the product of two polynomials over Z is greater than two to this power.
inline size_t product_bits(const Value& f, const Value& g) {
  return widest_bits(f.coefficients) + widest_bits(g.coefficients) + bit_length(std::min(f.size(), g.size()) - 1);
}

// Each of these is empty if it has given up.

/// For cores in that variable alone, by Euclid's algorithm modulo primes.
std::optional<CoreGcd> univariate_gcd(const CoreTask& task, size_t variable);
/// By interpolation from images in one variable.
std::optional<CoreGcd> modular_gcd(const CoreTask& task);

}  // namespace sumset::detail
