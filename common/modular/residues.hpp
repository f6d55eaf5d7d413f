#pragma once

#include <optional>
#include <sumset/integer.hpp>

#include "common/base/words.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

/// Throws InputError for a modulus below 2.
void require_modulus(u64 modulus);

/// Arithmetic modulo one word, with a reciprocal in place of division (Möller and Granlund, 2011).
class Residues {
 public:
  explicit Residues(u64 modulus)
      : modulus_(modulus),
        shift_(std::countl_zero(modulus)),
        divisor_(modulus << shift_),
        reciprocal_(static_cast<u64>(~u128{0} / divisor_)) {}

  [[nodiscard]] u64 modulus() const { return modulus_; }

  /// The residue of `high * 2^64 + low`, where `high` is below the modulus.
  [[nodiscard]] constexpr u64 reduce(u64 high, u64 low) const {
    const u64 top = high << shift_ | low >> 1 >> (63 - shift_);
    low <<= shift_;
    const u128 estimate = u128{reciprocal_} * top + (u128{top + 1} << 64 | low);
    u64 rest = low - static_cast<u64>(estimate >> 64) * divisor_;
    rest += divisor_ & -static_cast<u64>(rest > static_cast<u64>(estimate));
    if (rest >= divisor_) [[unlikely]] {
      rest -= divisor_;
    }
    return rest >> shift_;
  }

  /// The whole part of `residue * 2^64 / modulus`.
  [[nodiscard]] u64 fraction_of(u64 residue) const {
    const u64 top = residue << shift_;
    const u128 estimate = u128{reciprocal_} * top + (u128{top + 1} << 64);
    const u64 quotient = static_cast<u64>(estimate >> 64);
    const u64 rest = -quotient * divisor_;
    const bool is_over = rest > static_cast<u64>(estimate);
    return quotient - is_over + (rest + (is_over ? divisor_ : 0) >= divisor_);
  }

  /// The residue of a flat integer.
  [[nodiscard]] constexpr u64 reduce_flat(const u64* value, size_t limbs) const {
    return reduce_limbs(limbs, [value](size_t k) { return value[k]; });
  }
  /// The same for one whose limbs `limb(k)` gives.
  template <class Limb>
  [[nodiscard]] constexpr u64 reduce_limbs(size_t limbs, Limb limb) const {
    // A negative x is -1 - ~x, and complementing needs no carries.
    const u64 sign = sign_mask(limb(limbs - 1));
    u64 rest = limb(limbs - 1) ^ sign;
    if (limbs == 1 || rest >= modulus_) rest = reduce(0, rest);
    for (size_t k = limbs - 1; k-- != 0;) rest = reduce(rest, limb(k) ^ sign);
    return (rest ^ sign) + (modulus_ & sign);
  }

  [[nodiscard, gnu::always_inline]] u64 reduce(const WordProducts& sum) const {
    const bool is_short = sum.high == 0 && sum.middle < modulus_;
    return reduce(is_short ? sum.middle : reduce(sum.high < modulus_ ? sum.high : reduce(0, sum.high), sum.middle),
                  sum.low);
  }
  [[nodiscard]] u64 reduce(const Integer& value) const;

  [[nodiscard]] u64 add(u64 a, u64 b) const { return a >= modulus_ - b ? a - (modulus_ - b) : a + b; }
  [[nodiscard]] u64 subtract(u64 a, u64 b) const { return a - b + (modulus_ & -static_cast<u64>(a < b)); }
  [[nodiscard]] u64 negate(u64 a) const { return subtract(0, a); }
  [[nodiscard]] u64 multiply(u64 a, u64 b) const {
    const u128 product = u128{a} * b;
    return reduce(static_cast<u64>(product >> 64), static_cast<u64>(product));
  }
  [[nodiscard]] u64 power(u64 base, u64 exponent) const;
  [[nodiscard]] std::optional<u64> inverse(u64 a) const;
  /// Throws MathError if there is none.
  [[nodiscard]] u64 require_inverse(u64 a) const;
  /// The same for many words, with one inversion.
  void require_inverses(std::span<u64> words) const;

  /// Polynomials store the representative in (-M/2, M/2]. It fits a signed word, so the integer kernels serve Z/M too.
  [[nodiscard]] constexpr i64 to_balanced(u64 residue) const {
    return static_cast<i64>(residue - (modulus_ & -static_cast<u64>(residue > modulus_ / 2)));
  }
  [[nodiscard]] u64 from_balanced(u64 stored) const { return stored + (modulus_ & sign_mask(stored)); }

 private:
  u64 modulus_;
  unsigned shift_;
  u64 divisor_;
  u64 reciprocal_;
};

/// Reduces many flat integers of one width, as sums of their limbs times residues. Unlike the steps of `reduce_flat`,
/// those products do not wait for each other.
class LimbReducer {
 public:
  LimbReducer(const Residues& m, size_t limbs) : m_(m), limbs_(limbs), weights_(limbs + 1) {
    weights_[0] = 1;
    for (size_t k = 1; k <= limbs; ++k) weights_[k] = m.reduce(weights_[k - 1], 0);
  }

  u64 operator()(const u64* value) {
    const u64* const weights = weights_.data();
    WordProducts sum{(m_.modulus() - weights[limbs_]) & sign_mask(value[limbs_ - 1])};
    for (size_t k = 0; k < limbs_; ++k) sum.add(value[k], weights[k]);
    return m_.reduce(sum);
  }

 private:
  Residues m_;
  size_t limbs_;
  Scratch weights_;
};

bool is_prime(const Residues& m);

/// Montgomery's trick: the inverse of the product of all gives each of theirs, for three multiplications. False, with
/// the elements as they were, if one has no inverse. `inverse` gives an optional.
template <class Ring, class Inverse>
bool invert_together(const Ring& ring, std::span<u64> elements, Inverse inverse) {
  Scratch before(elements.size());
  u64 product = 1;
  for (size_t i = 0; i < elements.size(); ++i) {
    poll_stop(i);
    product = ring.multiply(before[i] = product, elements[i]);
  }
  const std::optional<u64> of_all = inverse(product);
  if (!of_all) return false;
  product = *of_all;
  for (size_t i = elements.size(); i-- != 0;)
    product = ring.multiply(product, std::exchange(elements[i], ring.multiply(product, before[i])));
  return true;
}

/// A prime of exactly so many bits. `random()` gives random words.
template <class Generator>
Residues random_prime(Generator& random, unsigned bits) {
  while (true) {
    const Residues m(random() >> (64 - bits) | u64{1} << (bits - 1) | 1);
    if (is_prime(m)) return m;
  }
}

}  // namespace sumset::detail
