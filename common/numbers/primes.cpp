#include "common/numbers/primes.hpp"

#include <vector>

#include "common/base/lifetime.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

std::vector<Prime> find_primes(size_t count) {
  constexpr u64 kStep = u64{1} << Prime::kTwoAdicity;
  std::vector<Prime> primes;
  for (u64 value = (u64{1} << Prime::kBits) - kStep + 1; primes.size() < count; value -= kStep) {
    const Residues m(value);
    if (!is_prime(m)) continue;
    u64 non_square = 2;
    while (m.power(non_square, value / 2) == 1) ++non_square;
    primes.push_back({value, m.power(non_square, value / kStep), inverse_of_odd(value), m});
  }
  return primes;
}

}  // namespace

std::span<const Prime> dense_primes(size_t count) {
  constexpr size_t kFew = 8;
  static const Immortal few(find_primes(kFew));
  if (count <= kFew) return {few->data(), count};
  static const Immortal all(find_primes(Prime::kCount));
  return {all->data(), count};
}

}  // namespace sumset::detail
