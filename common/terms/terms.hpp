#pragma once

#include <span>
#include <vector>

#include "common/polynomials/polynomial_ring.hpp"
#include "common/terms/coefficients.hpp"
#include "common/terms/layout.hpp"

namespace sumset::detail {

/// A polynomial of any ring: one array of keys and one of coefficients.
///
/// In canonical form the keys strictly descend, no coefficient is zero, and the denominator, which divides every
/// coefficient, is positive and coprime to their gcd. The layout and the coefficients' width are not canonical.
struct Terms {
  Layout layout;
  Buffer<u64> keys;
  Coefficients coefficients;
  Integer denominator = 1;

  Terms() = default;
  explicit Terms(const Layout& packing, size_t limbs = 1) : layout(packing) { coefficients.limbs = limbs; }

  [[nodiscard]] size_t size() const { return layout.words == 1 ? keys.size() : keys.size() / layout.words; }
  [[nodiscard]] bool empty() const { return keys.empty(); }
  [[nodiscard]] const u64* key(size_t index) const { return keys.data() + index * layout.words; }
  [[nodiscard]] Terms clone() const;
};

Terms zero_terms(const PolynomialRing& ring);
Terms constant_terms(const PolynomialRing& ring, const Number& value);
bool is_constant(const Terms& f);

Number coefficient_at(const PolynomialRing& ring, const Terms& f, size_t index);
/// The coefficient of a monomial, or zero.
Number find_coefficient(const PolynomialRing& ring, const Terms& f, std::span<const u64> exponents);

/// Unpacks the exponents of one term after another.
class ExponentReader {
 public:
  ExponentReader(const PolynomialRing& ring, const Terms& f) : order_(ring.order), terms_(f), values_(ring.size()) {}

  /// The caller may change the result, which lasts until the next call.
  std::span<u64> operator()(size_t index) {
    poll_stop(index);
    terms_.layout.unpack(values_.data(), terms_.key(index));
    const std::span<u64> values(values_.data(), values_.size());
    if (order_ != Order::lex) fields_to_exponents(order_, values);
    return values;
  }

 private:
  Order order_;
  const Terms& terms_;
  Buffer<u64> values_;
};

/// The greatest total degree; zero for no terms.
u64 total_degree(const PolynomialRing& ring, const Terms& f);
/// The greatest exponent of each variable.
std::vector<u64> partial_degrees(const PolynomialRing& ring, const Terms& f);

bool equal_terms(const Terms& f, const Terms& g);

/// The first of the terms from `begin` up to `end` that lies below a key.
size_t first_below(const Terms& f, size_t begin, size_t end, const u64* key);
/// The numerators from `begin` up to `end`.
Terms slice_terms(const Terms& f, size_t begin, size_t end);
/// The flat terms of a polynomial, or its outliers.
Terms part_of(const Terms& f, bool outliers);

/// The terms whose index `keep` accepts, over the same denominator even if that could now be cancelled.
template <class Predicate>
Terms select_terms(const Terms& f, Predicate keep) {
  Terms kept(f.layout, f.coefficients.limbs);
  kept.denominator = f.denominator;
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    if (!keep(i)) continue;
    kept.keys.append(f.key(i), f.layout.words);
    kept.coefficients.push_back(f.coefficients, i);
  }
  kept.coefficients.rebalance();
  return kept;
}

}  // namespace sumset::detail
