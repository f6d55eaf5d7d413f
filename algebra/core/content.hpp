#pragma once

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// Over Z and Q, the positive number that leaves integers without a common factor. Elsewhere the leading coefficient.
Number content_of(const PolynomialRing& ring, const Value& f);

/// A polynomial as a number, times a monomial, times a core. The core has no monomial factor, and is monic modulo a
/// prime; otherwise it has coprime whole coefficients and leads with a positive one.
class PrimitivePart {
 public:
  /// Whoever has no use for a monic core can be spared the copy.
  enum class Lead { monic, any };

  /// Of a polynomial that is not zero, and outlives this. Its shift is left aside.
  PrimitivePart(const PolynomialRing& ring, const Value& f, Lead lead = Lead::monic);
  PrimitivePart(const PrimitivePart&) = delete;
  PrimitivePart& operator=(const PrimitivePart&) = delete;

  [[nodiscard]] const Value& core() const { return own_ ? *own_ : given_; }
  [[nodiscard]] Value take_core() { return own_ ? *std::move(own_) : given_.clone(); }
  [[nodiscard]] u64 exponent(size_t variable) const { return monomial_.empty() ? 0 : monomial_[variable]; }

  Number number;

 private:
  const Value& given_;
  std::optional<Value> own_;
  std::vector<u64> monomial_;
};

}  // namespace sumset::detail
