#include "common/numbers/add_product.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <algorithm>
#include <utility>

#include "common/base/isa.hpp"
#include "common/numbers/gmp.hpp"
#include "common/numbers/ifma_product.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

#ifdef __x86_64__

/// The limbs of a product that later rows still add to. They stay in registers.
using OpenLimbs = std::array<u64, ProductAdder::kLongestRow>;

// Assembly that names the open limbs %[w0] to %[w9]. A short row gets only the first five as registers, since it would
// otherwise spend much of its time on saving the others.
#define SUMSET_OPEN(k) [w##k] "+&r"(w[k])
#define SUMSET_IDLE(k) [w##k] "n"(0)
#define SUMSET_LOWER(f) f(0), f(1), f(2), f(3), f(4)
#define SUMSET_UPPER(f) f(5), f(6), f(7), f(8), f(9)
#define SUMSET_ALL(...) __VA_ARGS__
#define SUMSET_ON_OPEN_LIMBS(code, outputs, inputs)                                         \
  if constexpr (Limbs <= 5) {                                                               \
    asm volatile(code                                                                       \
                 : SUMSET_LOWER(SUMSET_OPEN), SUMSET_ALL outputs                            \
                 : SUMSET_UPPER(SUMSET_IDLE), [limbs] "n"(Limbs), SUMSET_ALL inputs         \
                 : "cc", "memory");                                                         \
  } else {                                                                                  \
    asm volatile(code                                                                       \
                 : SUMSET_LOWER(SUMSET_OPEN), SUMSET_UPPER(SUMSET_OPEN), SUMSET_ALL outputs \
                 : [limbs] "n"(Limbs), SUMSET_ALL inputs                                    \
                 : "cc", "memory");                                                         \
  }

/// Adds `Limbs` limbs times a word, and one limb of the sum, to the open limbs. These move down by one, and the lowest
/// is returned. The low halves of the products use one carry flag and the high halves use the other.
template <size_t Limbs>
[[gnu::always_inline]] inline u64 add_row(OpenLimbs& w, const u64* a, u64 word, u64 limb) {
  u64 low = 0;
  SUMSET_ON_OPEN_LIMBS(
      ".macro sumset_step k, below, own, above\n"
      "  .if \\k < %c[limbs]\n"
      "    mulx 8 * \\k(%[a]), %[low], \\own\n"
      "    adcx %[low], \\below\n"
      "    .if \\k + 1 < %c[limbs]\n"
      "      adox \\above, \\own\n"
      "    .else\n"
      "      mov $0, %k[low]\n"
      "      adox %[low], \\own\n"
      "      adcx %[low], \\own\n"
      "    .endif\n"
      "  .endif\n"
      ".endm\n"
      "xor %k[low], %k[low]\n"
      "adox %[w0], %[limb]\n"
      "sumset_step 0, %[limb], %[w0], %[w1]\n"
      "sumset_step 1, %[w0], %[w1], %[w2]\n"
      "sumset_step 2, %[w1], %[w2], %[w3]\n"
      "sumset_step 3, %[w2], %[w3], %[w4]\n"
      "sumset_step 4, %[w3], %[w4], %[w5]\n"
      "sumset_step 5, %[w4], %[w5], %[w6]\n"
      "sumset_step 6, %[w5], %[w6], %[w7]\n"
      "sumset_step 7, %[w6], %[w7], %[w8]\n"
      "sumset_step 8, %[w7], %[w8], %[w9]\n"
      "sumset_step 9, %[w8], %[w9], %[w9]\n"
      ".purgem sumset_step\n",
      ([limb] "+&r"(limb), [low] "=&r"(low)), ([a] "r"(a), "d"(word)))
  return limb;
}

/// Adds the first `Limbs` of the open limbs, or with a `sign` of all ones subtracts them. Returns what the next limb of
/// the sum has to take: 0, 1 or -1.
template <size_t Limbs>
[[gnu::always_inline]] inline u64 add_open_limbs(u64* sum, OpenLimbs w, u64 sign) {
#pragma GCC unroll 10
  for (size_t k = 0; k < Limbs; ++k) w[k] ^= sign;
  SUMSET_ON_OPEN_LIMBS(
      "bt $0, %[sign]\n"
      ".set .Lsumset_byte, 0\n"
      ".irp own, %[w0], %[w1], %[w2], %[w3], %[w4], %[w5], %[w6], %[w7], %[w8], %[w9]\n"
      "  .if .Lsumset_byte < 8 * %c[limbs]\n"
      "    adc .Lsumset_byte(%[sum]), \\own\n"
      "    mov \\own, .Lsumset_byte(%[sum])\n"
      "  .endif\n"
      "  .set .Lsumset_byte, .Lsumset_byte + 8\n"
      ".endr\n"
      "adc $0, %[sign]\n",
      ([sign] "+&r"(sign)), ([sum] "r"(sum)))
  return sign;
}

/// Subtracting is adding to the complement: s - p = ~(~s + p).
template <size_t Limbs>
void add_short_product(u64* sum, size_t limbs, const u64* a, const u64* b, size_t b_size, u64 sign) {
  u64* const end = sum + limbs;
  OpenLimbs open{};
  for (const u64* const b_end = b + b_size; b != b_end; ++b, ++sum)
    *sum = add_row<Limbs>(open, a, *b, *sum ^ sign) ^ sign;
  // A product may be a limb shorter than its factors together.
  if (sum + (Limbs - 1) == end) return (void)add_open_limbs<Limbs - 1>(sum, open, sign);
  const u64 carry = add_open_limbs<Limbs>(sum, open, sign);
  // The next limb takes it without a branch, and nearly always ends it.
  for (sum += Limbs; sum != end; ++sum) {
    *sum += carry;
    if (((*sum ^ sign) | (~carry & 1)) != 0) return;  // it has not wrapped around
  }
}

template <size_t Limbs>
[[gnu::flatten]] void add_short_products(u64* sums, const u32* numbers, size_t limbs, const u64* a, u64 sign,
                                         const SizedIntegers& b) {
  const size_t stride = b.stride;
  const u32* const end = numbers + b.count;
  for (const u64* other = b.words; numbers != end; ++numbers, other += stride) {
    const u64 other_sign = sign_mask(*other);
    add_short_product<Limbs>(sums + *numbers * limbs, limbs, a, other + 1, (*other ^ other_sign) - other_sign,
                             sign ^ other_sign);
  }
}

bool has_two_carry_chains() {
  std::array<unsigned, 4> r{};
  return active_isa() != Isa::scalar && __get_cpuid_count(7, 0, &r[0], &r[1], &r[2], &r[3]) != 0 &&
         (r[1] & bit_ADX) != 0;
}

#endif

}  // namespace

ProductAdder::ProductAdder() {
#ifdef __x86_64__
  static constexpr Kernels kAll = []<size_t... K>(std::index_sequence<K...>) {
    return Kernels{Kernel{add_short_product<K + 1>, add_short_products<K + 1>}...};
  }
  (std::make_index_sequence<kLongestRow>());
  static const bool available = has_two_carry_chains();
  if (available) kernels_ = &kAll;
  has_ifma_ = has_ifma();
#endif
}

void ProductAdder::add_long(u64* sum, size_t limbs, const u64* a, size_t a_size, const u64* b, size_t b_size,
                            bool subtract, u64* scratch) const {
  constexpr size_t kLeastForKaratsuba = 48;
  if (a_size < b_size) {
    std::swap(a, b);
    std::swap(a_size, b_size);
  }
  const auto add_product = [&](u64* to, const u64* product, size_t size) {
    const auto room = static_cast<mp_size_t>(sum + limbs - to);
    const mp_size_t used = std::min(static_cast<mp_size_t>(size), room);
    subtract ? mpn_sub(to, to, room, product, used) : mpn_add(to, to, room, product, used);
  };
#ifdef __x86_64__
  constexpr size_t kLeastAreaForIfma = 200;
  if (has_ifma_ && b_size > kLongestRow && b_size <= kLongestIfmaFactor && a_size * b_size >= kLeastAreaForIfma) {
    std::array<u64, 2 * kLongestIfmaFactor + 1> product;
    for (size_t done = 0; done < a_size; done += kLongestIfmaFactor) {
      const size_t step = std::min(a_size - done, kLongestIfmaFactor);
      multiply_by_ifma(product.data(), b, b_size, a + done, step);
      add_product(sum + done, product.data(), step + b_size);
    }
    return;
  }
#endif
  if (kernels_ != nullptr && b_size < kLeastForKaratsuba) {
    for (size_t done = 0, pieces = ceil_div(b_size, kLongestRow); pieces != 0; --pieces) {
      const size_t step = static_cast<u32>(b_size - done) / static_cast<u32>(pieces);
      (*kernels_)[step - 1].one(sum + done, limbs - done, b + done, a, a_size, -u64{subtract});
      done += step;
    }
    return;
  }
  multiply_limbs(scratch, a, a_size, b, b_size);
  add_product(sum, scratch, a_size + b_size);
}

}  // namespace sumset::detail
