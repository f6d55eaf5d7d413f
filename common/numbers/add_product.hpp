#pragma once

#include <array>

#include "common/base/words.hpp"

namespace sumset::detail {

/// Integers that lie `stride` words apart. Each is its number of limbs, negative if it is, and then its magnitude.
struct SizedIntegers {
  const u64* words;
  size_t stride;
  size_t count;
};

/// Adds products of magnitudes to flat integers.
///
/// Up to a few dozen limbs, GMP spends as long on its calls and on the separate addition as on multiplying, and a build
/// of it for any x86-64 has only one carry chain. So short products go straight into the sum, by unrolled code that
/// takes no branch on their sign. Longer ones go to IFMA, where there is that.
class ProductAdder {
 public:
  ProductAdder();

  /// Both magnitudes have a top limb that is not zero, and the sum has room for their product. `scratch` has as many
  /// limbs as both together.
  void add(u64* sum, size_t limbs, const u64* a, size_t a_size, const u64* b, size_t b_size, bool subtract,
           u64* scratch) const {
    if (kernels_ != nullptr && a_size <= kLongestRow)
      return (*kernels_)[a_size - 1].one(sum, limbs, a, b, b_size, -u64{subtract});
    add_long(sum, limbs, a, a_size, b, b_size, subtract, scratch);
  }

  /// Adds `a` times each of `b` to the sum with the next of the `numbers`, among sums of `limbs` limbs each. Does
  /// nothing, and returns false, unless a kernel takes all of `a`.
  bool add_to_each(u64* sums, const u32* numbers, size_t limbs, const u64* a, size_t a_size, bool subtract,
                   const SizedIntegers& b) const {
    if (kernels_ == nullptr || a_size > kLongestRow) return false;
    (*kernels_)[a_size - 1].many(sums, numbers, limbs, a, -u64{subtract}, b);
    return true;
  }

  /// As many limbs as the registers hold.
  static constexpr size_t kLongestRow = 10;

 private:
  struct Kernel {
    void (*one)(u64* sum, size_t limbs, const u64* a, const u64* b, size_t b_size, u64 sign);
    void (*many)(u64* sums, const u32* numbers, size_t limbs, const u64* a, u64 sign, const SizedIntegers& b);
  };
  using Kernels = std::array<Kernel, kLongestRow>;

  void add_long(u64* sum, size_t limbs, const u64* a, size_t a_size, const u64* b, size_t b_size, bool subtract,
                u64* scratch) const;

  const Kernels* kernels_ = nullptr;  // for each length of `a`
  bool has_ifma_ = false;
};

}  // namespace sumset::detail
