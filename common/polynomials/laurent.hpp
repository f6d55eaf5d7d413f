#pragma once

#include "common/polynomials/queries.hpp"

// Negative exponents. A Laurent polynomial is an ordinary one over a monomial, whose exponents are its `Value::shift`:
//
//     x + 2 x^-1 y^-3  =  (x^2 y^3 + 2) / (x y^3)        shift (1, 3)
//
// Keys hold the exponents above the line. Monomial orders do not change under a shift, so engines need not know of it.
// In canonical form the shift is the least possible, and is empty if no exponent is negative.
//
// Where a Laurent ring takes exponents as unsigned words, they are in two's complement.

namespace sumset::detail {

/// The sum of two shifts, of which either may be empty. Throws ResourceError beyond the limit on degrees.
Shift add_shifts(const Shift& a, const Shift& b);
Shift multiply_shift(Shift shift, u64 factor);
/// The least shift under which all of them can be written.
Shift common_shift(std::span<const Value* const> all);

/// Makes the shift the least possible.
void reduce_shift(const PolynomialRing& ring, Value& f);
/// `f` over a monomial, in canonical form.
Value lowered(const PolynomialRing& ring, Value f, const Shift& by);
/// `f` times a monomial that leaves no negative exponent, as an ordinary polynomial.
Value raised(const PolynomialRing& ring, const Value& f, const Shift& by);
/// What stands above the line.
Value without_shift(const Value& f);
/// Divides the keys by their greatest common monomial, and returns that.
Shift take_out_monomial(const PolynomialRing& ring, Value& f);

/// Multiplies keys by a monomial, in a wider layout if need be.
void raise_keys(Order order, Layout& layout, Buffer<u64>& keys, std::span<const u64> exponents);

/// Unpacks the true exponents of one term after another.
class SignedExponents {
 public:
  SignedExponents(const PolynomialRing& ring, const Value& f) : reader_(ring, f), shift_(f.shift) {}

  std::span<u64> operator()(size_t index) {
    const std::span<u64> exponents = reader_(index);
    for (size_t v = 0; v < shift_.size(); ++v) exponents[v] -= shift_[v];
    return exponents;
  }

 private:
  ExponentReader reader_;
  const Shift& shift_;
};

inline u64 shift_of(const Value& f, size_t variable) { return f.is_shifted() ? f.shift[variable] : 0; }
u64 total_shift(const Value& f);

/// Throws InputError if `f` has a negative exponent. `what` cannot have one, such as "a table".
void refuse_negative_exponents(const Value& f, const char* what);

}  // namespace sumset::detail
