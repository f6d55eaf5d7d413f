#include "cpu/division/reducer.hpp"

#include <numeric>

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
Reducer::Reducer(const Division& division, Quotient& quotient)
    : division_(division),
      quotient_(quotient),
      monomials_(division),
      integers_(division),
      key_(division.divisor.layout.words) {
  if (const auto& m = division.ring.arithmetic.residues)
    lead_inverse_ = m->require_inverse(m->reduce(integers_.lead()));
}

/// Leaves the quotient's key in `key_`.
bool Reducer::divide_monomial(const u64* key) {
  const auto outcome = monomials_.divide(AnyKeys(key_.size()), key_.data(), key);
  if (outcome != MonomialDivider::Outcome::out_of_range) return outcome == MonomialDivider::Outcome::divides;
  obstacle_ = {division_.ranges_are_proven ? Obstacle::Kind::not_divisible : Obstacle::Kind::needs_wider_keys};
  return false;
}

/// Leaves in `coefficient` what the division does not take.
Integer Reducer::divide_coefficient(Integer& coefficient) {
  if (const auto& m = division_.ring.arithmetic.residues)
    return m->to_balanced(m->multiply(m->reduce(std::exchange(coefficient, 0)), lead_inverse_));
  Integer quotient = integers_.divide(coefficient);
  if (coefficient.sign() != 0 && division_.leftover == Leftover::fraction)
    obstacle_ = {Obstacle::Kind::needs_scale, abs(integers_.lead()) / gcd(coefficient, integers_.lead())};
  return quotient;
}

void Reducer::count_bytes(const Integer& coefficient) {
  const size_t before = bytes_;
  bytes_ += sizeof(u64) * (2 * key_.size() + 2 * coefficient.limbs().size()) + sizeof(Integer);
  if (bytes_ >> 14 != before >> 14)
    require_memory(static_cast<double>(bytes_), division_.memory_limit, "the result of this division");
}

void Reducer::keep(const u64* key, const Integer& coefficient, Numerators& remainder) {
  count_bytes(coefficient);
  remainder.keys.append(key, key_.size());
  remainder.coefficients.push_back(coefficient);
}

bool Reducer::reduce(const u64* key, Integer coefficient, Numerators& remainder) {
  if (const Arithmetic& arithmetic = division_.ring.arithmetic; arithmetic.residues) {
    coefficient = arithmetic.residues->to_balanced(arithmetic.residues->reduce(coefficient));
    if (coefficient.sign() == 0) return false;
  }
  Integer quotient = divide_monomial(key) ? divide_coefficient(coefficient) : Integer();
  if (!obstacle_ && coefficient.sign() != 0 && division_.leftover == Leftover::fails) obstacle_.emplace();
  if (obstacle_) return false;
  if (coefficient.sign() != 0) keep(key, coefficient, remainder);
  if (quotient.sign() == 0) return false;
  count_bytes(quotient);
  quotient_.append(key_.data(), std::move(quotient));
  return true;
}

}  // namespace sumset::detail
