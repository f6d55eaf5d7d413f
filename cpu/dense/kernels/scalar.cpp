#include "common/base/isa.hpp"
#include "cpu/dense/kernels/target.hpp"

namespace sumset::detail {
namespace scalar_kernels {

/// Montgomery's arithmetic with radix 2^64. A reduced word is below 2p, and any word below 4p.
class Field {
 public:
  using Vector = u64;
  static constexpr size_t kWidth = 1;

  struct Twiddle {
    u64 value;
    u64 over_prime;
  };
  struct Sum {
    u128 value = 0;
  };

  explicit Field(const Prime& prime) : p_(prime.value), inverse_(prime.inverse) {}

  static u64 radix(const Prime& prime) { return prime.residues.reduce(1, 0); }
  static u64 encode(u64 residue) { return residue; }
  static u64 load(const u64* from) { return *from; }
  static void store(u64* to, u64 x) { *to = x; }
  static u64 load_first(const u64* from, size_t /*count*/) { return *from; }
  static void store_first(u64* to, u64 x, size_t /*count*/) { *to = x; }
  static u64 broadcast(u64 word) { return word; }

  static void transpose(u64* /*square*/) {}
  static u64 high_half(u64 word) { return word >> 32; }
  static u64 low_half(u64 word) { return word & low_bits(32); }
  static u64 add_words(u64 x, u64 y) { return x + y; }
  static u64 from_integer(u64 x) { return x; }
  [[nodiscard]] u64 from_short(u64 x) const { return x + (p_ & sign_mask(x)); }
  static u64 settle(u64 x) { return x; }

  [[nodiscard]] u64 reduce(u64 x) const { return std::min(x, x - 2 * p_); }
  [[nodiscard]] u64 relax(u64 x) const { return reduce(x); }
  [[nodiscard]] u64 tighten(u64 x) const { return std::min(x, x - p_); }
  [[nodiscard]] u64 to_integer(u64 x) const { return tighten(x); }
  static u64 add(u64 x, u64 y) { return x + y; }
  [[nodiscard]] u64 subtract(u64 x, u64 y) const { return x + 2 * p_ - y; }
  [[nodiscard]] Twiddle twiddle(u64 c) const { return {c, c * inverse_}; }
  [[nodiscard]] u64 multiply(u64 x, Twiddle c) const { return high(x, c.value) + p_ - high(x * c.over_prime, p_); }

  static void accumulate(Sum& sum, u64 x, u64 y) { sum.value += u128{x} * y; }
  static Sum merge(Sum a, Sum b) { return {a.value + b.value}; }
  [[nodiscard]] u64 finish(Sum sum, size_t /*count*/) const {
    return reduce(static_cast<u64>(sum.value >> 64) + p_ - high(static_cast<u64>(sum.value) * inverse_, p_));
  }

  template <size_t Count, class Factors>
  [[nodiscard]] u64 short_sum(Factors factors) const {
    Sum sum;
#pragma GCC unroll 8
    for (size_t j = 0; j < Count; ++j) accumulate(sum, factors(j).x, factors(j).y);
    return finish(sum, Count);
  }

 private:
  static u64 high(u64 x, u64 y) { return static_cast<u64>(u128{x} * y >> 64); }

  u64 p_;
  u64 inverse_;
};

#include "cpu/dense/kernels/generic.hpp"

const DenseKernels& table() { return kTable; }

}  // namespace scalar_kernels

const DenseKernels& dense_kernels() {
#ifdef __x86_64__
  if (has_ifma()) return ifma_kernels::table();
#endif
#ifdef SUMSET_HAS_VECTORS
  if (active_isa() != Isa::scalar) return double_kernels::table();
#endif
  return scalar_kernels::table();
}

}  // namespace sumset::detail
