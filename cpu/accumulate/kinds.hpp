#pragma once

#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"
#include "cpu/accumulate/accumulator.hpp"

// The machine-level kinds of coefficient. Each says how a factor is stored (`stride`, `encode`, `load`) and how a
// product of two is added to a sum. Sums are flat integers, and may wrap on the way: only their final value is bounded.
namespace sumset::detail {

/// Integers of `In` limbs, with sums of `Out`.
template <size_t In, size_t Out>
struct FixedKind {
  static constexpr size_t kLimbs = Out;
  static constexpr size_t kStride = In;
  /// Rows that a tile's kernel takes at once: as many as the registers hold.
  static constexpr size_t kRows = In == 1 ? 4 : 2;
  using Value = std::conditional_t<In == 1, i64, i128>;

  FixedKind(const Factors& /*factors*/, Pulse& /*pulse*/) {}

  static size_t stride(const Operand& /*operand*/) { return In; }
  static void encode(u64* to, const u64* from, const Operand& operand) { resize_limbs(to, In, from, operand.limbs); }
  static Value load(const u64* factor) { return static_cast<Value>(In == 1 ? factor[0] : pair(factor)); }

  static void add(u64* sum, Value a, Value b) {
    if constexpr (Out == 1) {
      sum[0] += static_cast<u64>(a) * static_cast<u64>(b);
    } else if constexpr (Out == 2) {
      add_words(sum, static_cast<u128>(a) * static_cast<u128>(b));
    } else if constexpr (In == 1) {
      const i128 product = i128{a} * b;
      add_words(sum, product, sign_mask(static_cast<u64>(product >> 64)));
    } else {
      add_two_by_two(sum, a, b);
    }
  }

 private:
  static u128 pair(const u64* words) { return u128{words[1]} << 64 | words[0]; }

  // With the low limb read as signed too, and the high one raised to match, all four products are signed 64 by 64 bits.
  // The caller keeps factors below 2^126, so neither that nor the middle sum overflows.
  static void add_two_by_two(u64* sum, i128 a, i128 b) {
    const auto a0 = static_cast<i64>(a);
    const auto b0 = static_cast<i64>(b);
    const i64 a1 = static_cast<i64>(a >> 64) - (a0 >> 63);
    const i64 b1 = static_cast<i64>(b >> 64) - (b0 >> 63);
    const i128 low = i128{a0} * b0;
    const i128 middle = i128{a0} * b1 + i128{a1} * b0 + (low >> 64);
    const u128 bottom = static_cast<u128>(middle) << 64 | static_cast<u64>(low);
    if constexpr (Out == 3) {
      add_words(sum, bottom, static_cast<u64>(a1) * static_cast<u64>(b1) + static_cast<u64>(middle >> 64));
    } else {
      const i128 top = i128{a1} * b1 + (middle >> 64);
      add_words(sum, bottom, static_cast<u64>(top), static_cast<u64>(top >> 64));
    }
  }

  // GCC does not find the carry chain in portable code, and that costs the kernels half their speed.
  static void add_words(u64* sum, u128 bottom, [[maybe_unused]] u64 third = 0, [[maybe_unused]] u64 fourth = 0) {
    std::array<u64, 4> x{static_cast<u64>(bottom), static_cast<u64>(bottom >> 64), third, fourth};
#ifdef __x86_64__
    if constexpr (Out == 2) {
      asm("add %2, %0; adc %3, %1" : "+&r"(x[0]), "+r"(x[1]) : "m"(sum[0]), "m"(sum[1]) : "cc");
    } else if constexpr (Out == 3) {
      asm("add %3, %0; adc %4, %1; adc %5, %2"
          : "+&r"(x[0]), "+&r"(x[1]), "+r"(x[2])
          : "m"(sum[0]), "m"(sum[1]), "m"(sum[2])
          : "cc");
    } else {
      asm("add %4, %0; adc %5, %1; adc %6, %2; adc %7, %3"
          : "+&r"(x[0]), "+&r"(x[1]), "+&r"(x[2]), "+r"(x[3])
          : "m"(sum[0]), "m"(sum[1]), "m"(sum[2]), "m"(sum[3])
          : "cc");
    }
    for (size_t k = 0; k < Out; ++k) sum[k] = x[k];
#else
    add_limbs(sum, x.data(), Out);
#endif
  }
};

struct RealKind {
  static constexpr size_t kLimbs = 1;
  static constexpr size_t kStride = 1;
  static constexpr size_t kRows = 4;
  using Value = double;

  RealKind(const Factors& /*factors*/, Pulse& /*pulse*/) {}

  static size_t stride(const Operand& /*operand*/) { return 1; }
  static void encode(u64* to, const u64* from, const Operand& /*operand*/) { *to = *from; }
  static Value load(const u64* factor) { return std::bit_cast<double>(*factor); }
  static void add(u64* sum, Value a, Value b) { *sum = std::bit_cast<u64>(load(sum) + a * b); }
};

/// Integers of any size, through GMP. A factor is its number of limbs, negative if it is, and then its magnitude.
class WideKind {
 public:
  static constexpr size_t kLimbs = 0;  // known at run time
  static constexpr size_t kStride = 0;
  static constexpr size_t kRows = 1;
  using Value = const u64*;

  WideKind(const Factors& factors, Pulse& pulse)
      : limbs_(factors.sum_limbs), product_(factors.row_stride + factors.column_stride), pulse_(pulse) {
    require_gmp_room(product_.limbs().size());
  }

  static size_t stride(const Operand& operand) { return operand.needed_limbs() + 1; }
  static void encode(u64* to, const u64* from, const Operand& operand) {
    const bool negative = magnitude(to + 1, from, operand.needed_limbs());
    size_t size = operand.needed_limbs();
    while (to[size] == 0) --size;
    to[0] = negative ? -size : size;
  }
  static Value load(const u64* factor) { return factor; }

  void add(u64* sum, Value a, Value b) {
    const bool negative = sign_mask(a[0] ^ b[0]) != 0;
    const size_t a_size = std::abs(static_cast<i64>(a[0]));
    const size_t b_size = std::abs(static_cast<i64>(b[0]));
    // One product can take long here, so counting products alone would react too late to a stop request.
    if ((work_ += a_size * b_size) > Pulse::kPeriod) {
      work_ = 0;
      pulse_.check();
    }
    multiply_limbs(product_.data(), a + 1, a_size, b + 1, b_size);
    const auto size = static_cast<mp_size_t>(std::min(a_size + b_size, limbs_));
    if (negative) {
      mpn_sub(sum, sum, static_cast<mp_size_t>(limbs_), product_.data(), size);
    } else {
      mpn_add(sum, sum, static_cast<mp_size_t>(limbs_), product_.data(), size);
    }
  }

 private:
  size_t limbs_;
  Scratch product_;
  Pulse& pulse_;
  size_t work_ = 0;
};

}  // namespace sumset::detail
