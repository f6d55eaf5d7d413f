#pragma once

#include <array>
#include <sumset/integer.hpp>

#include "common/base/buffer.hpp"
#include "common/numbers/add_product.hpp"

namespace sumset::detail {

/// A sum of products of Integers whose size is not known in advance. It allocates nothing for each product.
class ProductSum {
 public:
  void add(const Integer& a, const Integer& b) {
    const auto x = a.limbs();
    const auto y = b.limbs();
    if (x.size() != 1 || y.size() != 1) return add_wide(a, b);
    Narrow& sum = narrow_[a.sign() != b.sign()];
    const u128 product = u128{x[0]} * y[0];
    sum.high += (sum.low += product) < product;
  }

  /// Leaves zero.
  Integer take();
  /// The same, over a divisor of the sum.
  Integer take_quotient(const Integer& divisor);

 private:
  struct Narrow {
    u128 low = 0;
    u64 high = 0;
  };

  void add_wide(const Integer& a, const Integer& b);

  void make_room(size_t limbs);
  bool gather();

  std::array<Narrow, 2> narrow_{};  // the positive products of single limbs, and the negative ones
  Buffer<u64> wide_;                // a flat integer; empty for zero
  Buffer<u64> product_;
  ProductAdder adder_;
};

}  // namespace sumset::detail
