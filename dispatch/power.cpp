#include "dispatch/power.hpp"

#include <cmath>

#include "common/base/limits.hpp"
#include "common/base/monitor.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/term_list.hpp"

namespace sumset::detail {
namespace {

Terms monomial_power(const Call& call, const Terms& f, i64 exponent) {
  ExponentReader reader(call.ring, f);
  const auto exponents = reader(0);
  if (call.cutoff.active() && exponent > 0 && u128{call.cutoff.degree(exponents)} * exponent > call.cutoff.limit()) {
    return zero_terms(call.ring);
  }
  Number coefficient = call.ring.arithmetic.power(coefficient_at(call.ring, f, 0), exponent);
  if (coefficient.is_zero()) return zero_terms(call.ring);
  for (u64& e : exponents) {
    if (u128{e} * static_cast<u64>(exponent) > kMaxDegree) throw_degree_too_large();
    e *= exponent;
  }
  TermList list(call.ring);
  list.add(exponents, std::move(coefficient));
  return list.finish();
}

/// Refuses a power that is sure not to fit, before any work on it. Residues and doubles can cancel or vanish beyond
/// any such estimate, and a truncation keeps few terms.
void require_room(const Call& call, const Terms& f, i64 exponent, size_t rank) {
  const Arithmetic& arithmetic = call.ring.arithmetic;
  if (call.cutoff.active() || arithmetic.modular() || arithmetic.real()) return;
  const auto n = static_cast<double>(exponent);
  if (u128{total_degree(call.ring, f)} * exponent > kMaxDegree) throw_degree_too_large();
  double largest = 0;
  for (size_t i = 0; i < f.size(); ++i) largest = std::max(largest, log2_magnitude(f.coefficients.integer(i)));
  // A support of rank r holds a simplex, whose multiples have (n + r choose r) points. On the unit torus the base
  // reaches at least its 2-norm, which is its largest coefficient and at least sqrt(2).
  double terms = 1;
  for (size_t k = 1; k <= rank && terms < 1e100; ++k) terms *= n / static_cast<double>(k) + 1;
  const double bits = n * std::max(largest, 0.5);
  require_coefficient_bits(bits);
  require_memory(terms * (16 + bits / 8 / static_cast<double>(rank + 1)), call.options.memory, "this power");
}

}  // namespace

Terms power_terms(const Call& call, const Terms& f, i64 exponent) {
  validate(call.options);
  check_stop(call.options);
  const Context& ring = call.ring;
  if (exponent == 0) return constant_terms(ring, ring.arithmetic.one());
  if (f.empty()) return constant_terms(ring, ring.arithmetic.power({}, exponent));
  if (exponent < 0 && !is_constant(f)) throw MathError("a negative power of a polynomial is not a polynomial");
  if (f.size() == 1) return monomial_power(call, f, exponent);

  const size_t rank = affine_rank(f.layout, {f.keys.data(), f.size()});
  require_room(call, f, exponent, rank);
  Terms power = call.cutoff.apply(f.clone());
  // In several variables powers grow so fast that one squaring takes more term products than all the multiplications
  // by the base. Where they cannot grow like that, only squaring reaches a large exponent.
  const bool bounded = call.cutoff.active() || ring.arithmetic.modular() || ring.arithmetic.real();
  if (rank > 1 && (!bounded || exponent <= 64)) {
    for (i64 k = 1; k < exponent; ++k) power = multiply_terms(call, power, f);
    return power;
  }
  for (unsigned bit = bit_length(exponent) - 1; bit-- != 0;) {
    power = multiply_terms(call, power, power);
    if ((exponent >> bit & 1) != 0) power = multiply_terms(call, power, f);
  }
  return power;
}

}  // namespace sumset::detail
