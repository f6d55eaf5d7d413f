#include "common/modular/residues.hpp"

#include <sumset/error.hpp>

#include "common/base/binary_power.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {

void require_modulus(u64 modulus) {
  if (modulus < 2) throw InputError(fmt::format("the modulus is {}, but must be at least 2", modulus));
}

u64 Residues::reduce(const Integer& value) const {
  const auto limbs = value.limbs();
  u64 rest = 0;
  for (size_t k = limbs.size(); k-- != 0;) rest = reduce(rest, limbs[k]);
  return value.sign() < 0 && rest != 0 ? modulus_ - rest : rest;
}

u64 Residues::power(u64 base, u64 exponent) const {
  return exponent == 0 ? 1 : binary_power(base, exponent, [&](u64 a, u64 b) { return multiply(a, b); });
}

std::optional<u64> Residues::inverse(u64 a) const {
  if (a == 1) return 1;
  // Each rest is a times its factor, up to a sign that alternates.
  u64 last_rest = modulus_;
  u64 last_factor = 0;
  u64 factor = 1;
  bool is_negative = true;
  for (u64 rest = a; rest != 0; is_negative = !is_negative) {
    const u64 quotient =
        (last_rest | rest) >> 32 == 0 ? static_cast<u32>(last_rest) / static_cast<u32>(rest) : last_rest / rest;
    last_rest = std::exchange(rest, last_rest - quotient * rest);
    last_factor = std::exchange(factor, last_factor + quotient * factor);
  }
  if (last_rest != 1) return std::nullopt;
  return is_negative ? modulus_ - last_factor : last_factor;
}

void Residues::require_inverses(std::span<u64> words) const {
  if (invert_together(*this, words, [this](u64 product) { return inverse(product); })) return;
  for (const u64 word : words) (void)require_inverse(reduce(0, word));  // names the culprit
}

u64 Residues::require_inverse(u64 a) const {
  if (const auto found = inverse(a)) return *found;
  const std::string where = fmt::format(" modulo {}", modulus_);
  if (a == 0) throw DivisionByZero("division by zero" + where);
  throw MathError(fmt::format("{} has no inverse{}", a, where));
}

// Miller and Rabin's test, with bases that make it exact for every word.
bool is_prime(const Residues& m) {
  const u64 minus_one = m.modulus() - 1;
  const unsigned twos = std::countr_zero(minus_one);
  for (const u64 base : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37}) {
    if (m.modulus() % base == 0) return m.modulus() == base;
    u64 x = m.power(base % m.modulus(), minus_one >> twos);
    if (x == 1) continue;
    for (unsigned k = 1; k < twos && x != minus_one; ++k) x = m.multiply(x, x);
    if (x != minus_one) return false;
  }
  return true;
}

}  // namespace sumset::detail
