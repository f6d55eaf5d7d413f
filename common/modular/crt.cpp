#include "common/modular/crt.hpp"

namespace sumset::detail {

size_t CrtLift::extend(const Residues& m, std::span<const u64> residues) {
  const bool is_first = modulus == 1;
  const u64 inverse = is_first ? 1 : m.require_inverse(m.reduce(modulus));
  values.resize(residues.size());
  size_t bits = 0;
  for (size_t i = 0; i < values.size(); ++i) {
    poll_stop(i);
    if (is_first) {
      values[i] = m.to_balanced(residues[i]);
    } else if (const u64 lack = m.subtract(residues[i], m.reduce(values[i])); lack != 0) {
      values[i] += modulus * m.to_balanced(m.multiply(lack, inverse));
    }
    bits = std::max(bits, values[i].bits());
  }
  modulus *= m.modulus();
  return modulus.bits() - bits;
}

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
