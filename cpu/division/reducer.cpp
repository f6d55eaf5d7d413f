#include "cpu/division/reducer.hpp"

#include <numeric>

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// FLINT's fmpz_mpoly_divrem rounds a coefficient's quotient towards zero while it can work in machine words, and down
// from then on. Either leaves a reduced remainder; following it gives its users the results that they know.
constexpr size_t kFlintWordBits = 62;

size_t widest_bits(const Numerators& f) {
  const Coefficients& c = f.coefficients;
  size_t bits = 0;
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    poll_stop(i);
    // Making an Integer is slow, so those that cannot be wider are passed over.
    const size_t top = needed_limbs(c.at(i), c.limbs) - 1;
    const u64 word = c.at(i)[top];
    if (64 * top + bit_length(word ^ sign_mask(word)) >= bits) bits = std::max(bits, c.integer(i).bits());
  }
  for (const auto& outlier : c.outliers) bits = std::max(bits, outlier.value.bits());
  return bits;
}

}  // namespace

Reducer::Reducer(const Division& division, Quotient& quotient)
    : division_(division),
      quotient_(quotient),
      lead_(division.divisor.coefficients.integer(0)),
      lead_fields_(division.ring.size()),
      fields_(lead_fields_),
      key_(division.divisor.layout.words) {
  division.divisor.layout.unpack(lead_fields_.data(), division.divisor.key(0));
  const Arithmetic& arithmetic = division.ring.arithmetic;
  if (arithmetic.residues) {
    lead_ = arithmetic.residues->require_inverse(arithmetic.residues->reduce(lead_));
  } else if (division.leftover == Leftover::remains && lead_.bits() > 1) {
    const size_t bits = widest_bits(division.divisor);
    rounds_down_ = bits > kFlintWordBits ||
                   widest_bits(division.dividend) > bits + bit_length(division.divisor.size()) + kFlintWordBits;
  }
}

/// Leaves the quotient's key in `key_`.
bool Reducer::divide_monomial(const u64* key) {
  const Layout& layout = division_.divisor.layout;
  layout.unpack(fields_.data(), key);
  bool in_range = true;
  for (size_t f = 0; f < fields_.size(); ++f) {
    if (fields_[f] < lead_fields_[f]) return false;
    fields_[f] -= lead_fields_[f];
    in_range = in_range && fields_[f] >= division_.ranges[f].least && fields_[f] <= division_.ranges[f].greatest;
  }
  if (division_.ring.order != Order::lex) {
    fields_to_exponents(division_.ring.order, exponents_ = fields_);
    if (std::any_of(exponents_.begin(), exponents_.end(), [&](u64 exponent) { return exponent > fields_[0]; }))
      return false;  // it wrapped
  }
  if (!in_range && division_.ranges_are_proven) throw NotDivisible();
  if (!in_range) throw NeedsWiderKeys();
  for (size_t w = 0; w < key_.size(); ++w) key_[w] = key[w] - division_.divisor.key(0)[w];
  return true;
}

/// Leaves in `coefficient` what the division does not take.
Integer Reducer::divide_coefficient(Integer& coefficient) {
  const Arithmetic& arithmetic = division_.ring.arithmetic;
  if (arithmetic.residues) {
    const Residues& m = *arithmetic.residues;
    return m.to_balanced(m.multiply(m.reduce(std::exchange(coefficient, 0)), lead_.limbs()[0]));
  }
  if (lead_.bits() == 1) return lead_.sign() < 0 ? -std::exchange(coefficient, 0) : std::exchange(coefficient, 0);
  Integer quotient = coefficient / lead_;
  coefficient -= quotient * lead_;
  rounds_down_ = rounds_down_ || quotient.bits() > 64;
  const bool too_high = rounds_down_ && coefficient.sign() == -lead_.sign();
  rounds_down_ = rounds_down_ || quotient.bits() > kFlintWordBits;
  if (coefficient.sign() == 0) return quotient;
  if (division_.leftover == Leftover::fraction) throw NeedsScale{abs(lead_) / gcd(coefficient, lead_)};
  if (!too_high) return quotient;
  coefficient += lead_;
  return quotient - 1;
}

void Reducer::count_bytes(const Integer& coefficient) {
  const size_t before = bytes_;
  bytes_ += sizeof(u64) * (2 * key_.size() + 2 * coefficient.limbs().size()) + sizeof(Integer);
  if (bytes_ >> 14 != before >> 14)
    require_memory(static_cast<double>(bytes_), division_.memory_limit, "the result of this division");
}

void Reducer::keep(const u64* key, const Integer& coefficient, Numerators& remainder) {
  if (division_.leftover == Leftover::fails) throw NotDivisible();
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
  if (coefficient.sign() != 0) keep(key, coefficient, remainder);
  if (quotient.sign() == 0) return false;
  count_bytes(quotient);
  quotient_.append(key_.data(), std::move(quotient));
  return true;
}

}  // namespace sumset::detail
