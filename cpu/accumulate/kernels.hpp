#pragma once

#include "common/numbers/add_product.hpp"
#include "common/numbers/limbs.hpp"
#include "cpu/accumulate/accumulator.hpp"

// One kernel for each format and width of coefficients. Each says how a factor is stored (`stride`, `encode`, `load`)
// and how a product of two is added to a sum. Sums are flat integers, and may wrap on the way: only their final value
// is bounded.
namespace sumset::detail {

/// Integers of `In` limbs, with sums of `Out`.
///
/// Two limbs are stored as signed digits, low + high * 2^64. Every partial product is then signed 64 by 64 bits, and a
/// factor whose high digit is zero can go through the kernel for one limb.
template <size_t In, size_t Out, size_t Stride = In>
struct FixedKernel {
  static constexpr size_t kLimbs = Out;
  static constexpr size_t kStride = Stride;
  /// Rows that a tile's kernel takes at once: as many as the registers hold.
  static constexpr size_t kRows = In == 1 ? 4 : 2;
  using Factor = std::array<i64, In>;
  using Narrow = FixedKernel<1, Out, Stride>;

  explicit FixedKernel(const Factors& /*factors*/) {}

  static size_t stride(const Operand& /*operand*/) { return In; }
  static void encode(u64* to, const u64* from, const Operand& operand) {
    resize_limbs(to, In, from, operand.limbs);
    if constexpr (In == 2) to[1] -= sign_mask(to[0]);
  }
  static Factor load(const u64* factor) {
    Factor value;
    for (size_t k = 0; k < In; ++k) value[k] = static_cast<i64>(factor[k]);
    return value;
  }

  static void add(u64* sum, Factor a, Factor b) {
    if constexpr (Out == 1) {
      sum[0] += wrapping_product(a[0], b[0]);
    } else if constexpr (In == 1) {
      const auto [low, high] = full_product(a[0], b[0]);
      add_words(sum, {low, high, sign_mask(high), sign_mask(high)});
    } else if constexpr (Out == 2) {
      const auto [low, high] = full_product(a[0], b[0]);
      add_words(sum, {low, high + wrapping_product(a[0], b[1]) + wrapping_product(a[1], b[0])});
    } else {
      // Factors are below 2^126 here, so the middle sum cannot overflow.
      const Halves low = full_product(a[0], b[0]);
      const Halves middle = plus(plus(full_product(a[0], b[1]), {low[1], sign_mask(low[1])}), full_product(a[1], b[0]));
      if constexpr (Out == 3) {
        add_words(sum, {low[0], middle[0], middle[1] + wrapping_product(a[1], b[1])});
      } else {
        const Halves top = plus(full_product(a[1], b[1]), {middle[1], sign_mask(middle[1])});
        add_words(sum, {low[0], middle[0], top[0], top[1]});
      }
    }
  }

 private:
  // Short of registers, GCC passes a 128-bit integer through the stack, but not two words.
  using Halves = std::array<u64, 2>;

  static u64 wrapping_product(i64 a, i64 b) { return static_cast<u64>(a) * static_cast<u64>(b); }
  static Halves full_product(i64 a, i64 b) {
#ifdef __x86_64__
    Halves x;
    asm("imulq %3" : "=a"(x[0]), "=d"(x[1]) : "0"(b), "r"(a) : "cc");
    return x;
#else
    const i128 x = i128{a} * b;
    return {static_cast<u64>(x), static_cast<u64>(x >> 64)};
#endif
  }
  static Halves plus(Halves x, Halves y) {
#ifdef __x86_64__
    asm("add %2, %0; adc %3, %1" : "+&r"(x[0]), "+r"(x[1]) : "r"(y[0]), "r"(y[1]) : "cc");
    return x;
#else
    return {x[0] + y[0], x[1] + y[1] + (x[0] + y[0] < y[0])};
#endif
  }

  // GCC does not find the carry chain in portable code, and that costs the kernels half their speed.
  static void add_words(u64* sum, std::array<u64, 4> x) {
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

struct DoubleKernel {
  static constexpr size_t kLimbs = 1;
  static constexpr size_t kStride = 1;
  static constexpr size_t kRows = 4;
  using Factor = double;

  explicit DoubleKernel(const Factors& /*factors*/) {}

  static size_t stride(const Operand& /*operand*/) { return 1; }
  static void encode(u64* to, const u64* from, const Operand& /*operand*/) { *to = *from; }
  static Factor load(const u64* factor) { return Binary64::value(*factor); }
  static void add(u64* sum, Factor a, Factor b) { *sum = Binary64::add(*sum, Binary64::word(a * b)); }
};

/// Both parts of a complex sum lie in one vector.
struct ComplexKernel {
  static constexpr size_t kLimbs = 2;
  static constexpr size_t kStride = 2;
  static constexpr size_t kRows = 4;
  using Factor = double __attribute__((vector_size(16)));

  explicit ComplexKernel(const Factors& /*factors*/) {}

  static size_t stride(const Operand& /*operand*/) { return kStride; }
  static void encode(u64* to, const u64* from, const Operand& /*operand*/) { std::copy_n(from, kStride, to); }
  static Factor load(const u64* factor) {
    Factor value;
    std::memcpy(&value, factor, sizeof value);
    return value;
  }
  static void add(u64* sum, Factor a, Factor b) {
    const Factor total = load(sum) + (Factor{a[0], a[0]} * b + Factor{-a[1], a[1]} * Factor{b[1], b[0]});
    std::memcpy(sum, &total, sizeof total);
  }
};

struct QuadKernel {
  static constexpr size_t kLimbs = QuadSum::kWords;
  static constexpr size_t kStride = 3;
  static constexpr size_t kRows = 1;
  using Factor = const u64*;  // the mantissa and the tag of `QuadParts`

  explicit QuadKernel(const Factors& /*factors*/) {}

  static size_t stride(const Operand& /*operand*/) { return kStride; }
  static void encode(u64* to, const u64* from, const Operand& /*operand*/) {
    const QuadParts parts = QuadParts::of(from);
    to[0] = static_cast<u64>(parts.mantissa);
    to[1] = static_cast<u64>(parts.mantissa >> 64);
    to[2] = parts.tag;
  }
  static Factor load(const u64* factor) { return factor; }

  // The usual cases of `add_in_general`, for which GCC keeps half of the words on the stack.
  [[gnu::always_inline]] static void add(u64* sum, Factor a, Factor b) {
#ifdef __x86_64__
    const u64 tag = a[2] + b[2];
    const u64 exponent = static_cast<u32>(tag);
    const u64 scale = sum[3] | (exponent & -u64{sum[3] == 0});
    u64 gap = scale - exponent;
    if (gap >= 64) {
      const u64 rise = -std::exchange(gap, 0);
      if (rise >= 64) return add_in_general(sum, a, b);
      sum[0] = sum[0] >> rise | sum[1] << (64 - rise);
      sum[1] = sum[1] >> rise | sum[2] << (64 - rise);
      sum[2] = static_cast<u64>(static_cast<i64>(sum[2]) >> rise);
    }
    sum[3] = exponent + gap;
    u64 lost = 0;
    u64 middle = 0;
    u64 low = 0;
    u64 high = 0;
    asm("mov %[a0], %%rax; mulq %[b0]; mov %%rax, %[lost]; mov %%rdx, %[middle]\n"
        "mov %[a1], %%rax; mulq %[b0]; add %%rax, %[middle]; adc $0, %%rdx; mov %%rdx, %[low]\n"
        "mov %[a0], %%rax; mulq %[b1]; add %%rax, %[middle]; adc %%rdx, %[low]; adc $0, %[high]\n"
        "mov %[a1], %%rax; mulq %[b1]; add %%rax, %[low]; adc %%rdx, %[high]"
        : [lost] "=&r"(lost), [middle] "=&r"(middle), [low] "=&r"(low), [high] "+&r"(high)
        : [a0] "m"(a[0]), [a1] "m"(a[1]), [b0] "m"(b[0]), [b1] "m"(b[1])
        : "rax", "rdx", "cc");
    low |= static_cast<u64>((lost | middle) != 0);
    u64 sign = sign_mask(tag);
    low = (low >> gap | high << 1 << (63 - gap)) ^ sign;
    high = high >> gap ^ sign;
    asm("bt $0, %2; adc %3, %0; adc %4, %1; adc %5, %2"
        : "+&r"(low), "+&r"(high), "+&r"(sign)
        : "m"(sum[0]), "m"(sum[1]), "m"(sum[2])
        : "cc");
    sum[0] = low;
    sum[1] = high;
    sum[2] = sign;
#else
    add_in_general(sum, a, b);
#endif
  }

 private:
  [[gnu::noinline]] static void add_in_general(u64* sum, Factor a, Factor b) {
    const auto parts = [](Factor words) { return QuadParts{u128{words[1]} << 64 | words[0], words[2]}; };
    QuadSum total = QuadSum::load(sum);
    total.add(parts(a) * parts(b));
    total.store(sum);
  }
};

/// Whether a kernel's factors are two signed digits, of which the high one is often zero.
template <class Kernel>
inline constexpr bool kHasHighDigits = false;
template <size_t Out>
inline constexpr bool kHasHighDigits<FixedKernel<2, Out>> = true;

/// Integers of any size. The factors are `SizedIntegers`.
class WideKernel {
 public:
  static constexpr size_t kLimbs = 0;  // known at run time
  static constexpr size_t kStride = 0;
  static constexpr size_t kRows = 1;
  using Factor = const u64*;

  explicit WideKernel(const Factors& factors)
      : limbs_(factors.sum_limbs), product_(factors.row_stride + factors.column_stride) {}

  static size_t stride(const Operand& operand) { return operand.needed_limbs() + 1; }
  static void encode(u64* to, const u64* from, const Operand& operand) {
    const bool negative = magnitude(to + 1, from, operand.needed_limbs());
    size_t size = operand.needed_limbs();
    while (to[size] == 0) --size;
    to[0] = negative ? -size : size;
  }
  static Factor load(const u64* factor) { return factor; }

  void add(u64* sum, Factor a, Factor b) {
    const bool negative = sign_mask(a[0] ^ b[0]) != 0;
    const size_t a_size = std::abs(static_cast<i64>(a[0]));
    const size_t b_size = std::abs(static_cast<i64>(b[0]));
    count(a_size * b_size);
    adder_.add(sum, limbs_, a + 1, a_size, b + 1, b_size, negative, product_.data());
  }

  /// A whole row of products in one call, which spares short ones a good part of their time. Returns whether it can.
  bool add_row(u64* sums, const u32* offsets, Factor a, const SizedIntegers& b) {
    const size_t a_size = std::abs(static_cast<i64>(a[0]));
    if (!adder_.add_to_each(sums, offsets, limbs_, a + 1, a_size, sign_mask(a[0]) != 0, b)) return false;
    count(a_size * b.stride * b.count);
    return true;
  }

 private:
  /// One product can take long here, so counting products alone would react too late to a stop request.
  void count(size_t limb_products) {
    if ((work_ += limb_products) <= WorkCounter::kPeriod) return;
    work_ = 0;
    poll_stop();
  }

  size_t limbs_;
  ProductAdder adder_;
  Scratch product_;
  size_t work_ = 0;
};

}  // namespace sumset::detail
