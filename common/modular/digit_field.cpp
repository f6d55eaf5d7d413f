#include "common/modular/digit_field.hpp"

#include "common/base/binary_power.hpp"

namespace sumset::detail {

unsigned DigitField::most_digits(u64 prime) {
  // The sums in a product of two elements must fit a word as well.
  constexpr unsigned kWidest = 27;
  const unsigned width = bit_length(prime - 1) + 1;
  return width <= kWidest ? 64 / width : 1;
}

DigitField::DigitField(u64 prime, unsigned degree, unsigned primitive_bits)
    : prime_(prime), degree_(degree), width_(bit_length(prime - 1) + 1), reciprocal_(~u64{0} / prime) {
  for (unsigned k = 0; k < degree; ++k, size_ *= prime) ones_ |= u64{1} << k * width_;
  // About one polynomial in k is irreducible. Those of two terms may all fail, and there are p of them, so the count
  // begins after those.
  for (u64 number = prime + 1;; ++number) {
    tail_size_ = 0;
    for (u64 rest = number; rest != 0; rest /= prime) tail_[tail_size_++] = static_cast<u32>(rest % prime);
    if (tail_[0] != 0 && is_a_field() && (bit_length(size_ - 1) > primitive_bits || is_primitive())) return;
  }
}

// Rabin's test. If the k-th Frobenius power fixes the generator, the ring is a product of fields whose degrees divide
// k. A lesser power would fix it in any smaller one of those.
bool DigitField::is_a_field() const {
  const u64 generator = times_generator(1);
  std::array<u64, kMostDigits + 1> images{generator};
  for (unsigned k = 1; k <= degree_; ++k) images[k] = power(images[k - 1], prime_);
  if (images[degree_] != generator) return false;
  u64 product = 1;
  for (unsigned k = 1; k < degree_; ++k)
    product = degree_ % k == 0 ? multiply(product, subtract(images[k], generator)) : product;
  return power(product, size_ - 1) == 1;
}

bool DigitField::is_primitive() const {
  for (u64 rest = size_ - 1, factor = 2; rest != 1; ++factor) {
    if (factor * factor > rest) factor = rest;
    if (rest % factor == 0 && power(times_generator(1), (size_ - 1) / factor) == 1) return false;
    while (rest % factor == 0) rest /= factor;
  }
  return true;
}

u64 DigitField::numbered(u64 number) const {
  u64 element = 0;
  for (unsigned shift = 0; number != 0; shift += width_, number /= prime_) element |= number % prime_ << shift;
  return element;
}

u64 DigitField::number_of(u64 a) const {
  u64 number = 0;
  for (u64 place = 1; a != 0; a >>= width_, place *= prime_) number += place * (a & low_bits(width_));
  return number;
}

u64 DigitField::times_generator(u64 a) const {
  const unsigned top_shift = (degree_ - 1) * width_;
  u64 folded = 0;
  for (size_t j = 0; j < tail_size_; ++j) folded |= residue((a >> top_shift) * tail_[j]) << j * width_;
  return add((a & low_bits(top_shift)) << width_, folded);
}

template <class Degree>
u64 DigitField::multiply(u64 a, u64 b, Degree degree) const {
  const u64 mask = low_bits(width_);
  std::array<u32, kMostDigits> digits;
  std::array<u64, size_t{2} * kMostDigits> sums;
  for (size_t j = 0; j < degree; ++j) {
    digits[j] = static_cast<u32>(b >> j * width_ & mask);
    sums[j] = sums[degree + j] = 0;
  }
  for (size_t i = 0; i < degree; ++i, a >>= width_) {
    for (size_t j = 0; j < degree; ++j) sums[i + j] += (a & mask) * digits[j];
  }
  for (size_t i = degree - 1; i-- != 0;) {
    const u64 top = residue(sums[degree + i]);
    for (size_t j = 0; j < std::min<size_t>(tail_size_, degree); ++j) sums[i + j] += top * tail_[j];
  }
  u64 product = 0;
  for (size_t j = 0; j < degree; ++j) product |= residue(sums[j]) << j * width_;
  return product;
}

u64 DigitField::multiply(u64 a, u64 b) const {
  if (degree_ == 2) return multiply(a, b, std::integral_constant<size_t, 2>());
  if (degree_ == 3) return multiply(a, b, std::integral_constant<size_t, 3>());
  return multiply(a, b, size_t{degree_});
}

u64 DigitField::power(u64 base, u64 exponent) const {
  return binary_power(base, exponent, [this](u64 a, u64 b) { return multiply(a, b); });
}

}  // namespace sumset::detail
