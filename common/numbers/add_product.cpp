#include "common/numbers/add_product.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <algorithm>
#include <utility>

#include "common/base/isa.hpp"
#include "common/numbers/gmp.hpp"

namespace sumset::detail {
namespace {

#ifdef __x86_64__

/// Adds `Limbs` limbs times a word to as many of the sum, and returns the carry. The halves of the products use one
/// carry flag and the sum uses the other. Subtracting is adding to the complement: s - p = ~(~s + p).
template <size_t Limbs, bool Subtract>
u64 add_row(u64* sum, const u64* a, u64 word) {
  u64 high = 0;
  u64 low = 0;
  u64 next = 0;
  asm volatile(
      "xor %k[high], %k[high]\n"
      ".set .Lsumset_byte, 0\n"
      ".rept %c[limbs]\n"
      "  mulx .Lsumset_byte(%[a]), %[low], %[next]\n"
      "  adcx %[high], %[low]\n"
      "  .if %c[subtract]\n"
      "    mov .Lsumset_byte(%[sum]), %[high]\n"
      "    not %[high]\n"
      "    adox %[high], %[low]\n"
      "    not %[low]\n"
      "  .else\n"
      "    adox .Lsumset_byte(%[sum]), %[low]\n"
      "  .endif\n"
      "  mov %[low], .Lsumset_byte(%[sum])\n"
      "  mov %[next], %[high]\n"
      "  .set .Lsumset_byte, .Lsumset_byte + 8\n"
      ".endr\n"
      "mov $0, %k[low]\n"
      "adcx %[low], %[high]\n"
      "adox %[low], %[high]\n"
      : [high] "=&r"(high), [low] "=&r"(low), [next] "=&r"(next)
      : [sum] "r"(sum), [a] "r"(a), "d"(word), [limbs] "i"(Limbs), [subtract] "i"(int{Subtract})
      : "cc", "memory");
  return high;
}

template <size_t Limbs, bool Subtract>
void add_short_product(u64* sum, size_t limbs, const u64* a, const u64* b, size_t b_size) {
  u64* const end = sum + limbs;
  u64* top = sum + Limbs;
  u64 carry = 0;
  for (const u64* const b_end = b + b_size; b != b_end; ++b, ++top) {
    const u64 high = add_row<Limbs, Subtract>(top - Limbs, a, *b);
    if (top == end) return;  // a product may be a limb shorter than its factors together
    // Between rows the carry is kept as a word of all ones, and doubling that sets the flag again.
    if constexpr (Subtract) {
      asm("add %0, %0; sbb %2, %1; sbb %0, %0" : "+&r"(carry), "+r"(*top) : "r"(high) : "cc");
    } else {
      asm("add %0, %0; adc %2, %1; sbb %0, %0" : "+&r"(carry), "+r"(*top) : "r"(high) : "cc");
    }
  }
  if (top == end) return;
  // The next limb takes it without a branch, and nearly always ends it.
  carry &= 1;
  do {
    carry = Subtract ? __builtin_sub_overflow(*top, carry, top) : __builtin_add_overflow(*top, carry, top);
  } while (carry != 0 && ++top != end);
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
    return Kernels{add_short_product<K / 2 + 1, K % 2 != 0>...};
  }
  (std::make_index_sequence<2 * kLongestRow>());
  static const bool available = has_two_carry_chains();
  if (available) kernels_ = &kAll;
#endif
}

void ProductAdder::add_long(u64* sum, size_t limbs, const u64* a, size_t a_size, const u64* b, size_t b_size,
                            bool subtract, u64* scratch) const {
  constexpr size_t kLeastForKaratsuba = 48;
  if (a_size < b_size) {
    std::swap(a, b);
    std::swap(a_size, b_size);
  }
  if (kernels_ != nullptr && b_size < kLeastForKaratsuba) {
    for (size_t done = 0, step = 0; done < a_size; done += step) {
      step = ceil_div(a_size - done, ceil_div(a_size - done, kLongestRow));
      (*kernels_)[2 * (step - 1) + subtract](sum + done, limbs - done, a + done, b, b_size);
    }
    return;
  }
  multiply_limbs(scratch, a, a_size, b, b_size);
  const auto size = static_cast<mp_size_t>(std::min(a_size + b_size, limbs));
  subtract ? mpn_sub(sum, sum, static_cast<mp_size_t>(limbs), scratch, size)
           : mpn_add(sum, sum, static_cast<mp_size_t>(limbs), scratch, size);
}

}  // namespace sumset::detail
