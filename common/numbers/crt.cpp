#include "common/numbers/crt.hpp"

namespace sumset::detail {

std::vector<u64> garner_weights(std::span<const Prime> primes, size_t k) {
  const Residues& m = primes[k].residues;
  std::vector<u64> weights;
  u64 place = 1;
  for (size_t j = 0; j < k; ++j) {
    weights.push_back(m.modulus() - place);
    place = m.multiply(place, m.reduce(0, primes[j].value));
  }
  weights.push_back(1);
  const u64 inverse = m.require_inverse(place);
  for (u64& weight : weights) weight = m.multiply(weight, inverse);
  return weights;
}

}  // namespace sumset::detail
