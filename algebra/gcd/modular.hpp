#pragma once

#include "algebra/gcd/gcd.hpp"
#include "common/execution/execution.hpp"

namespace sumset::detail {

/// A polynomial as a number, times a monomial, times a core. The core has no monomial factor, and is monic modulo a
/// prime; otherwise it has coprime whole coefficients and leads with a positive one.
class PrimitivePart {
 public:
  /// Of a polynomial that is not zero, and outlives this. Its shift is left aside.
  PrimitivePart(const PolynomialRing& ring, const Value& f);
  PrimitivePart(const PrimitivePart&) = delete;
  PrimitivePart& operator=(const PrimitivePart&) = delete;

  [[nodiscard]] const Value& core() const { return own_ ? *own_ : given_; }
  [[nodiscard]] Value take_core() { return own_ ? *std::move(own_) : given_.clone(); }

  Number number;
  std::vector<u64> monomial;

 private:
  const Value& given_;
  std::optional<Value> own_;
};

/// What a search for the gcd of two cores has come to.
struct CoreGcd {
  enum class End { coprime, found, gave_up };
  End end;
  GcdTerms terms{};
  size_t images = 0;
  unsigned threads = 1;
};

/// By sparse interpolation from images modulo primes. What it finds is proved. `whole` is told of the progress.
CoreGcd modular_gcd(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning, const Execution& whole);

}  // namespace sumset::detail
