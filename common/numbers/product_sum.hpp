#pragma once

#include <array>
#include <sumset/integer.hpp>

#include "common/base/buffer.hpp"
#include "common/numbers/add_product.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

/// A view of an integer, which fits two registers. Its top limb is not zero, and zero has no limbs.
class SignedLimbs {
 public:
  SignedLimbs() = default;
  SignedLimbs(const u64* limbs, size_t size, bool negative) : limbs_(limbs), size_and_sign_(2 * size + negative) {}
  explicit SignedLimbs(const Integer& value)
      : SignedLimbs(value.limbs().data(), value.limbs().size(), value.sign() < 0) {}

  [[nodiscard]] std::span<const u64> magnitude() const { return {limbs_, size_and_sign_ / 2}; }
  [[nodiscard]] bool negative() const { return size_and_sign_ % 2 != 0; }
  [[nodiscard]] SignedLimbs negated_if(bool flip) const { return {limbs_, size_and_sign_ / 2, negative() != flip}; }
  [[nodiscard]] Integer integer() const { return Integer::from_limbs(magnitude(), negative()); }

 private:
  const u64* limbs_ = nullptr;
  size_t size_and_sign_ = 0;
};

/// A sum of products of Integers whose size is not known in advance. It allocates nothing for each product.
class ProductSum {
 public:
  void add(const Integer& a, const Integer& b) {
    const auto x = a.limbs();
    const auto y = b.limbs();
    if (x.size() != 1 || y.size() != 1) return add_wide(SignedLimbs(a), SignedLimbs(b));
    Narrow& sum = narrow_[a.sign() != b.sign()];
    const u128 product = u128{x[0]} * y[0];
    sum.high += (sum.low += product) < product;
  }
  /// The same for factors of any size.
  void add_wide(SignedLimbs a, SignedLimbs b);
  /// Makes a flat integer the first addend. Nothing has been added yet.
  void begin_with(const u64* value, size_t limbs) { resize_limbs(wide_.renew(limbs + 2), limbs + 2, value, limbs); }

  /// Leaves zero.
  Integer take();
  /// The same as a view, which is valid until the next addition.
  SignedLimbs take_limbs();
  /// The same, over a divisor of the sum.
  Integer take_quotient(const Integer& divisor);

 private:
  struct Narrow {
    u128 low = 0;
    u64 high = 0;
  };

  void make_room(size_t limbs);
  bool gather();

  std::array<Narrow, 2> narrow_{};  // the positive products of single limbs, and the negative ones
  Buffer<u64> wide_;                // a flat integer; empty for zero
  Buffer<u64> product_;
  ProductAdder adder_;
};

}  // namespace sumset::detail
