#include "algebra/core/strides.hpp"

#include <numeric>

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

std::vector<i64> exponent_strides(const PolynomialRing& ring, const Value& f) {
  std::vector<i64> strides(ring.size());
  SignedExponents reader(ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    poll_stop(i);
    const std::span<u64> exponents = reader(i);
    for (size_t v = 0; v < ring.size(); ++v) {
      if (strides[v] != 1) strides[v] = std::gcd(strides[v], static_cast<i64>(exponents[v]));
    }
  }
  std::ranges::replace(strides, 0, 1);
  return strides;
}

Value scale_exponents(const PolynomialRing& ring, const Value& f, const std::vector<i64>& strides, bool divides) {
  if (strides.size() != ring.size() || std::ranges::any_of(strides, [](i64 stride) { return stride < 1; }))
    fail<InputError>("each of the {} variables of {} needs a positive stride", ring.size(), ring.describe());
  TermList terms(ring);
  SignedExponents reader(ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    poll_stop(i);
    const std::span<u64> exponents = reader(i);
    for (size_t v = 0; v < ring.size(); ++v) {
      const auto exponent = static_cast<i64>(exponents[v]);
      if (divides && exponent % strides[v] != 0)
        fail<MathError>("the exponent {} of {} is no multiple of {}", exponent, ring.variables[v], strides[v]);
      if (!divides && u128{static_cast<u64>(std::abs(exponent))} * strides[v] > kMaxDegree) throw_degree_too_large();
      exponents[v] = static_cast<u64>(divides ? exponent / strides[v] : exponent * strides[v]);
    }
    terms.add(exponents, coefficient_at(ring, f, i));
  }
  return terms.finish();
}

}  // namespace sumset::detail
