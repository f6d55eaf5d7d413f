#pragma once

#include "algebra/sum/add_multiples.hpp"
#include "common/polynomials/term_list.hpp"
#include "common/terms/flat_parts.hpp"

// Sums and scalar multiples. Results are canonical.

namespace sumset::detail {

// With an execution, long ones are shared among threads.
Value add_terms(const PolynomialRing& ring, const Value& f, const Value& g, const Execution* execution = nullptr);
Value subtract_terms(const PolynomialRing& ring, const Value& f, const Value& g, const Execution* execution = nullptr);
Value negate_terms(const PolynomialRing& ring, const Value& f, const Execution* execution = nullptr);
/// The sum of polynomials of which each ends above the next. Empty if they do not.
std::optional<Value> concatenate_terms(const PolynomialRing& ring, std::span<const Value* const> parts);
/// See `add_in_place`.
bool add_terms_in_place(const PolynomialRing& ring, Value& f, const Value& g, bool subtract);
Value scale_terms(const PolynomialRing& ring, const Value& f, const Number& factor);
/// Over Z the result may have a denominator.
Value divide_terms(const PolynomialRing& ring, const Value& f, const Number& divisor);

/// The product of two polynomials, given `multiply` for a flat part of each. The two narrowest parts,
/// which have nearly all the terms, come last.
template <class Multiply>
Numerators sum_over_flat_parts(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g,
                               Multiply multiply) {
  if (f.is_flat() && g.is_flat() && !f.empty() && !g.empty()) return multiply(f.flat(), g.flat());
  const FlatParts rows = flat_parts(f);
  const FlatParts columns = flat_parts(g);
  Numerators sum = f.empty_like();
  for (size_t i = rows.size(); i-- != 0;) {
    for (size_t j = columns.size(); j-- != 0;)
      sum = add_multiples(arithmetic, Multiple(sum), Multiple(multiply(rows[i].terms, columns[j].terms)));
  }
  return sum;
}

/// Adds many polynomials in time near their total length, by always adding two of similar length.
class BalancedSum {
 public:
  explicit BalancedSum(const PolynomialRing& ring, const Execution* execution = nullptr)
      : ring_(&ring), execution_(execution) {}

  void add(Value f) { push({std::move(f), nullptr}); }
  /// For a polynomial that outlives the sum, and so need not be copied.
  void add_borrowed(const Value& f) { push({{}, &f}); }
  /// Leaves the sum empty.
  Value finish();

 private:
  struct Partial {
    Value own;
    const Value* borrowed;

    const Value& operator*() const { return borrowed != nullptr ? *borrowed : own; }
  };

  void push(Partial f);
  /// Takes the last partial sum into `f`.
  void absorb(Partial& f);

  const PolynomialRing* ring_;
  const Execution* execution_;
  std::vector<Partial> partial_;  // each less than half as long as the one before
};

}  // namespace sumset::detail
