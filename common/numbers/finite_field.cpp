#include "common/numbers/finite_field.hpp"

#include "common/base/binary_power.hpp"
#include "common/base/buffer.hpp"

namespace sumset::detail {

FiniteField::FiniteField(u64 prime, unsigned least_bits) : m_(prime), size_(prime), width_(bit_length(prime - 1) + 1) {
  // The sums in a product of two elements must fit a word as well.
  constexpr unsigned kWidest = 27;
  for (; bit_length(size_) <= least_bits && width_ <= kWidest && (degree_ + 1) * width_ <= 64; size_ *= prime)
    ones_ |= u64{1} << degree_++ * width_;
  if (degree_ == 1) return;
  reciprocal_ = ~u64{0} / prime;
  // About one polynomial in k is irreducible. Those of two terms may all fail, and there are p of them, so the count
  // begins after those.
  for (u64 number = prime + 1;; ++number) {
    tail_size_ = 0;
    for (u64 rest = number; rest != 0; rest /= prime) tail_[tail_size_++] = static_cast<u32>(rest % prime);
    if (tail_[0] != 0 && is_a_field()) return;
  }
}

// Rabin's test. If the k-th Frobenius power fixes the generator, the ring is a product of fields whose degrees divide
// k. A lesser power would fix it in any smaller one of those.
bool FiniteField::is_a_field() const {
  const u64 generator = u64{1} << width_;
  std::array<u64, kMostDigits + 1> images{generator};
  for (unsigned k = 1; k <= degree_; ++k) images[k] = power(images[k - 1], characteristic());
  if (images[degree_] != generator) return false;
  u64 product = 1;
  for (unsigned k = 1; k < degree_; ++k)
    product = degree_ % k == 0 ? multiply(product, subtract(images[k], generator)) : product;
  return power(product, size_ - 1) == 1;
}

u64 FiniteField::numbered(u64 number) const {
  if (degree_ == 1) return number;
  u64 element = 0;
  for (unsigned shift = 0; number != 0; shift += width_, number /= characteristic())
    element |= number % characteristic() << shift;
  return element;
}

template <class Degree>
u64 FiniteField::multiply_digits(u64 a, u64 b, Degree degree) const {
  const u64 p = characteristic();
  const auto residue = [&](u64 x) {
    x -= static_cast<u64>(u128{x} * reciprocal_ >> 64) * p;
    return x >= p ? x - p : x;
  };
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

u64 FiniteField::multiply_digits(u64 a, u64 b) const {
  if (degree_ == 2) return multiply_digits(a, b, std::integral_constant<size_t, 2>());
  if (degree_ == 3) return multiply_digits(a, b, std::integral_constant<size_t, 3>());
  return multiply_digits(a, b, size_t{degree_});
}

u64 FiniteField::dot_digits(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const {
  u64 sum = 0;
  for (size_t i = 0; i < count; ++i) sum = add(sum, multiply_digits(a[i], b[static_cast<std::ptrdiff_t>(i) * step]));
  return sum;
}

u64 FiniteField::power(u64 base, u64 exponent) const {
  return exponent == 0 ? 1 : binary_power(base, exponent, [this](u64 a, u64 b) { return multiply(a, b); });
}

bool FiniteField::invert_all(std::span<u64> elements) const {
  Scratch before(elements.size());
  u64 product = 1;
  for (size_t i = 0; i < elements.size(); ++i) product = multiply(before[i] = product, elements[i]);
  if (product == 0) return false;
  product = inverse(product);
  for (size_t i = elements.size(); i-- != 0;)
    product = multiply(product, std::exchange(elements[i], multiply(product, before[i])));
  return true;
}

}  // namespace sumset::detail
