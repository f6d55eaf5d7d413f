#include "common/rings/arithmetic.hpp"

#include <limits>
#include <sumset/error.hpp>

#include "common/base/binary_power.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {

std::shared_ptr<const Arithmetic> make_arithmetic(Domain domain, u64 modulus) {
  switch (domain) {
    case Domain::integer: return integer_arithmetic();
    case Domain::rational: return rational_arithmetic();
    case Domain::real: return double_arithmetic();
    case Domain::complex: return complex_arithmetic();
    case Domain::quad: return quad_arithmetic();
    case Domain::modular: return modular_arithmetic(modulus);
  }
  throw InputError(fmt::format("there is no domain with the number {}", static_cast<int>(domain)));
}

void throw_overflow(WordFormat format) {
  throw ResourceError(
      format == WordFormat::binary128
          ? "a coefficient is beyond the range of binary128 (the limit is 1.2e4932); use exact rationals"
          : "a coefficient is beyond the range of doubles (the limit is 1.8e308); use exact rationals");
}

Number Arithmetic::power(const Number& base, i64 exponent) const {
  if (exponent == std::numeric_limits<i64>::min()) throw_degree_too_large();
  return whole_power(base, exponent);
}

Number Arithmetic::huge_power(const Number& base, const Integer& exponent) const {
  if (exponent.sign() < 0) return huge_power(divide(one(), base), -exponent);
  const bool has_unit_size = std::abs(log2_size(base)) < 1 && power(base, 4).is_one();
  if (!residues && !base.is_zero() && !has_unit_size) throw_degree_too_large();
  return binary_power(base, exponent.limbs(), [&](const Number& a, const Number& b) { return multiply(a, b); });
}

}  // namespace sumset::detail
