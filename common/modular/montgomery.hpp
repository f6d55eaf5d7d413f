#pragma once

#include "common/modular/residues.hpp"

namespace sumset::detail {

/// Arithmetic modulo an odd word on residues times 2^64, whose products need no shifts and one correction.
class Montgomery {
 public:
  explicit Montgomery(const Residues& m)
      : modulus_(m.modulus()), inverse_(inverse_of_odd(modulus_)), radix_squared_(m.reduce(m.reduce(1, 0), 0)) {}

  [[nodiscard]] u64 modulus() const { return modulus_; }
  /// Of the modulus, modulo 2^64.
  [[nodiscard]] u64 inverse() const { return inverse_; }
  [[nodiscard]] u64 radix_squared() const { return radix_squared_; }

  /// The residue of two words over 2^64, where `high` is below the modulus.
  [[nodiscard]] u64 reduce(u64 high, u64 low) const {
    return subtract(high, static_cast<u64>(u128{low * inverse_} * modulus_ >> 64));
  }
  [[nodiscard]] u64 multiply(u64 a, u64 b) const {
    const u128 product = u128{a} * b;
    return reduce(static_cast<u64>(product >> 64), static_cast<u64>(product));
  }
  [[nodiscard]] u64 subtract(u64 a, u64 b) const { return a - b + (modulus_ & -u64{a < b}); }
  [[nodiscard]] u64 add(u64 a, u64 b) const { return subtract(a, modulus_ - b); }
  [[nodiscard]] u64 encode(u64 residue) const { return multiply(residue, radix_squared_); }
  [[nodiscard]] u64 decode(u64 x) const { return reduce(0, x); }

 private:
  u64 modulus_;
  u64 inverse_;
  u64 radix_squared_;
};

}  // namespace sumset::detail
