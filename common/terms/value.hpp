#pragma once

#include <span>

#include "common/terms/numerators.hpp"

namespace sumset::detail {

/// The exponents of a monomial that divides all terms, one for each variable; or none. See laurent.hpp.
using Shift = std::vector<u64>;

/// A polynomial of any ring: its numerators, and the denominator and the shift that all of them share.
///
/// In canonical form the keys strictly descend, no coefficient is zero, and the denominator is positive and coprime to
/// the numerators' gcd. The layout and the coefficients' width are not canonical. See `is_canonical`.
class Value : public Numerators {
 public:
  Value() = default;
  explicit Value(Numerators whole) : Numerators(std::move(whole)) {}
  /// Cancels what the two have in common. The denominator is positive.
  Value(Numerators numerators, Integer denominator);
  /// For a caller that knows there is nothing to cancel, or leaves that to a later `part`.
  static Value uncancelled(Numerators numerators, Integer denominator);

  /// For a caller that knows that only factors of `candidate` can cancel.
  static Value cancelling(Numerators numerators, Integer denominator, const Integer& candidate);

  [[nodiscard]] const Integer& denominator() const { return denominator_; }
  /// For a caller that keeps the value in lowest terms itself.
  void set_denominator(Integer denominator) noexcept { denominator_ = std::move(denominator); }
  /// Brings it back to lowest terms, after its numerators have been changed.
  void cancel() { cancel(denominator_); }
  [[nodiscard]] bool is_shifted() const { return !shift.empty(); }
  [[nodiscard]] Value clone() const;
  /// The polynomial that some of these numerators stand for. Its shift may be greater than it needs.
  [[nodiscard]] Value part(Numerators some) const;
  [[nodiscard]] Value slice(size_t begin, size_t end) const { return part(slice_terms(*this, begin, end)); }

  Shift shift;

 private:
  void cancel(const Integer& candidate);

  Integer denominator_ = 1;
};

inline bool is_constant(const Value& f) { return !f.is_shifted() && is_constant(Support(f)); }
bool equal_terms(const Value& f, const Value& g);

std::vector<const Value*> pointers_to(const std::vector<Value>& all);

/// The sum of one or more polynomials that have no monomial in common, and no shift.
Value join_disjoint(std::span<const Value* const> parts);

}  // namespace sumset::detail
