#include "common/product/dense/digits.hpp"

#include "common/modular/primes.hpp"

namespace sumset::detail {

// A product of digits of one limb has 128 bits, so it needs three primes of 50 bits, which leaves about 20 bits for the
// length of a sum. A longer sum would need four primes for each limb. Digits of two limbs then need six primes, which
// is again three for each limb.
Digits choose_digits(const Embedding& embedding) {
  const Embedding::Factor& a = embedding.factors.front();
  const Embedding::Factor& b = embedding.factors.back();
  const auto with = [&](size_t limbs) {
    const size_t in_a = ceil_div(a.operand.needed_limbs(), limbs);
    const size_t in_b = ceil_div(b.operand.needed_limbs(), limbs);
    return Digits{limbs, in_a + in_b - 1, 128 * limbs + bit_length(std::min(a.size, b.size) * std::min(in_a, in_b))};
  };
  return primes_for(with(1).sum_bits) == 3 ? with(1) : with(2);
}

size_t fields_in_a_word(size_t sum_bits) {
  // Each field is read in a pass of its own, which more of them would not repay.
  size_t fields = 4;
  while (fields > 1 && primes_for(fields * (sum_bits + 1) - 1) > 1) --fields;
  return fields;
}

}  // namespace sumset::detail
