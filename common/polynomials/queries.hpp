#pragma once

#include <span>

#include "common/base/advice.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/polynomials/polynomial_ring.hpp"

// What can be read from a polynomial once its ring is known.

namespace sumset::detail {

inline Number coefficient_at(const PolynomialRing& ring, const Value& f, size_t index) {
  return ring.arithmetic.coefficient(f, index);
}
/// The coefficient of a monomial, or zero.
Number find_coefficient(const PolynomialRing& ring, const Value& f, std::span<const u64> exponents);
Number constant_term(const PolynomialRing& ring, const Value& f);

/// Unpacks the exponents of one term after another.
class ExponentReader {
 public:
  ExponentReader(const PolynomialRing& ring, const Support& f)
      : order_(ring.order), support_(f), values_(ring.size()) {}

  /// The caller may change the result, which lasts until the next call.
  std::span<u64> operator()(size_t index) {
    poll_stop(index);
    support_.layout.unpack(values_.data(), support_.key(index));
    const std::span<u64> values(values_.data(), values_.size());
    if (order_ != Order::lex) fields_to_exponents(order_, values);
    return values;
  }

 private:
  Order order_;
  Support support_;
  Buffer<u64> values_;
};

/// The invariant of `Value`, for assertions. It takes a pass over the terms.
bool is_canonical(const PolynomialRing& ring, const Value& f);

/// For the end of a message that has met a rational function.
inline std::string fraction_advice() { return std::string("; ") + advice::kFractions.cpp; }

/// For a message on a quotient or negative power that is no polynomial: what would help, if anything.
std::string series_advice(const PolynomialRing& ring, const Value& divisor);

}  // namespace sumset::detail
