#include "common/modular/primes.hpp"

#include "common/base/lazy.hpp"

#include <algorithm>

#include "common/base/lifetime.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// Finding them all takes milliseconds, which most programs are spared.
constexpr size_t kFewPrimes = 8;

std::vector<Prime> find_primes(size_t count) {
  constexpr u64 kStep = u64{1} << Prime::kTwoAdicity;
  std::vector<Prime> primes;
  for (u64 value = (u64{1} << Prime::kBits) - kStep + 1; primes.size() < count; value -= kStep) {
    const Residues m(value);
    if (!is_prime(m)) continue;
    u64 non_square = 2;
    while (m.power(non_square, value / 2) == 1) ++non_square;
    primes.push_back({value, m.power(non_square, value / kStep), Prime::kTwoAdicity, inverse_of_odd(value), m});
  }
  return primes;
}

}  // namespace

std::span<const Prime> dense_primes(size_t count) {
  static const Immortal few(find_primes(kFewPrimes));
  if (count <= kFewPrimes) return {few->data(), count};
  static const Immortal all(find_primes(Prime::kCount));
  return {all->data(), count};
}

std::optional<Residues> PrimeSequence::next() {
  if (taken_ < Prime::kCount) {
    const Prime& prime = dense_primes(++taken_).back();
    last_ = prime.value;
    return prime.residues;
  }
  while (last_ > 2) {
    if (const Residues m(--last_); is_prime(m)) return m;
  }
  return std::nullopt;
}

Residues RisingPrimes::next() {
  const auto after = [](u64 number) {
    while (!is_prime(Residues(++number))) continue;
    return Residues(number);
  };
  // Finding a prime takes longer than much that is done with it, so the first ones are kept.
  constexpr size_t kKept = 12;
  static const auto& kept = *new std::array<Lazy<std::vector<Residues>>, 32>();
  const std::vector<Residues>& first = kept[exponent_].get([&] {
    std::vector<Residues> all{after(u64{1} << exponent_)};
    while (all.size() < kKept) all.push_back(after(all.back().modulus()));
    return all;
  });
  const Residues m = taken_ < kKept ? first[taken_++] : after(last_);
  last_ = m.modulus();
  return m;
}

// A transform needs only that half of the root's order gives -1, and that two has an inverse.
std::optional<Prime> as_own_prime(const Residues& modulus, size_t order) {
  constexpr u64 kMostTries = 64;
  const u64 value = modulus.modulus();
  const auto twos = std::min<unsigned>(std::countr_zero(value - 1), Prime::kTwoAdicity);
  if (twos == 0 || order > u64{1} << twos) return std::nullopt;
  if (value >> 32 != 0) {
    if (twos != Prime::kTwoAdicity || bit_length(value) != Prime::kBits) return std::nullopt;
    const auto known = dense_primes(value >= dense_primes(kFewPrimes).back().value ? kFewPrimes : Prime::kCount);
    const auto found = std::ranges::find(known, value, &Prime::value);
    return found != known.end() ? std::optional(*found) : std::nullopt;
  }
  if (value >> 12 == 0) return std::nullopt;
  if (order <= 2) return Prime{value, value - 1, 1, inverse_of_odd(value), modulus};
  for (u64 base = 2; base < kMostTries; ++base) {
    const u64 sign = modulus.power(base, value / 2);
    if (sign == value - 1)
      return Prime{value, modulus.power(base, value >> twos), twos, inverse_of_odd(value), modulus};
    if (sign != 1) break;
  }
  return std::nullopt;
}

std::vector<Prime> choose_primes(const std::optional<Residues>& modulus, size_t sum_bits, size_t order) {
  const size_t count = primes_for(sum_bits);
  if (const auto own = modulus && count > 1 ? as_own_prime(*modulus, order) : std::nullopt) return {*own};
  const auto primes = dense_primes(count);
  return {primes.begin(), primes.end()};
}

}  // namespace sumset::detail
