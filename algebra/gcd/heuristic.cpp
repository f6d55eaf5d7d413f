#include "algebra/gcd/heuristic.hpp"

#include "algebra/core/content.hpp"

namespace sumset::detail {
namespace {

/// At 2^width, where no coefficient is as wide as that.
Integer value_at_power(const Line& line, const Value& f, size_t width) {
  const size_t size = (line.place(f) + 1) * width / 64 + 2;
  Scratch both(2 * size);
  std::fill_n(both.data(), 2 * size, 0);
  for (size_t i = 0; i < f.size(); ++i) {
    const Integer c = f.coefficients.integer(i);
    const size_t bit = line.place(f, i) * width;
    u64* out = &both[(c.sign() < 0 ? size : 0) + bit / 64];
    for (const u64 limb : c.limbs()) {
      *out |= limb << bit % 64;
      *++out |= limb >> 1 >> (63 - bit % 64);
    }
  }
  return Integer::from_limbs(both.limbs().first(size)) - Integer::from_limbs(both.limbs().last(size));
}

/// The polynomial with the least coefficients that has this positive value at 2^width.
Value digits_of(const Line& line, const Integer& value, size_t width) {
  const std::span<const u64> limbs = value.limbs();
  const auto limb = [&](size_t k) { return k < limbs.size() ? limbs[k] : 0; };
  const size_t size = width / 64 + 1;
  const u64 own_bits = low_bits(width % 64);
  Scratch digit(size);
  std::vector<Integer> digits(value.bits() / width + 2);
  // A digit whose top bit is set is negative, and the next makes up for that.
  for (size_t k = 0, carry = 0; k < digits.size(); ++k) {
    const size_t bit = k * width;
    for (size_t w = 0; w < size; ++w)
      digit[w] = limb(bit / 64 + w) >> bit % 64 | limb(bit / 64 + w + 1) << 1 << (63 - bit % 64);
    const u64 top = digit[(width - 1) / 64] >> (width - 1) % 64 & 1;
    digit[size - 1] = (digit[size - 1] & own_bits) | (-top & ~own_bits);
    digits[k] = load_integer(digit.data(), size);
    if (std::exchange(carry, top) != 0) digits[k] += 1;
  }
  while (digits.back().sign() == 0) digits.pop_back();
  return line.terms(digits);
}

}  // namespace

// The point lies beyond twice the operands' roots. So any factor of theirs has a value there of more than half a
// digit, and could not hide in the content of the digits: a candidate that divides both is the gcd.
std::optional<CoreGcd> heuristic_gcd(const CoreTask& task, const Line& line) {
  constexpr size_t kSpareBits = 6;
  const size_t terms = std::max(line.place(task.f), line.place(task.g)) + 1;
  const size_t width =
      std::max(widest_bits(task.f.coefficients), widest_bits(task.g.coefficients)) + bit_length(terms) + kSpareBits;
  const std::array values{value_at_power(line, task.f, width), value_at_power(line, task.g, width)};
  const Integer common = gcd(values[0], values[1]);
  if (common.bits() < width) return CoreGcd{Method::heuristic_gcd};
  const Value digits = digits_of(line, common, width);
  const Integer spurious = content(digits.coefficients, 0);
  GcdTerms all{Value(digits.with_coefficients(rescale(digits.coefficients, 1, spurious))), {}};
  const Integer divisor = spurious == 1 ? common : common / spurious;
  for (size_t k = 0; k < values.size(); ++k) {
    all.cofactors[k] = digits_of(line, values[k] / divisor, width);
    // Two polynomials whose coefficients are all digits are equal if their values are.
    if (product_bits(all.gcd, all.cofactors[k]) + 1 >= width) {
      auto proved = divide_by_gcd(task, std::move(all.gcd));
      return proved ? std::optional(CoreGcd{Method::heuristic_gcd, std::move(proved)}) : std::nullopt;
    }
  }
  return CoreGcd{Method::heuristic_gcd, std::move(all)};
}

}  // namespace sumset::detail
