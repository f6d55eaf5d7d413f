#include "cpu/division/short_coefficients.hpp"

#include <numeric>

#include "common/base/limits.hpp"

namespace sumset::detail {

Split ShortWords::split_after_scaling(i64 word) {
  const i64 common = std::gcd(word % divisor_[0], divisor_[0]);
  const i64 factor = std::abs(divisor_[0]) / common;
  const size_t bits = std::max<size_t>(
      {bit_length(scale_), magnitude_bits(quotient_.data(), quotient_.size(), 1), magnitude_bits(remainder_)});
  if (dividend_.limbs != 1 || !remainder_.outliers.empty() || bits + bit_length(factor) + 1 >= bit_length(limit_))
    return {.too_wide = true};
  scale_ *= factor;
  for (u64& c : quotient_) c *= factor;
  for (u64& c : remainder_.flat) c *= factor;
  quotient_.push_back(word / (divisor_[0] < 0 ? -common : common));
  return {true, false};
}

ShortIntegers::ShortIntegers(const Division& division)
    : division_(division),
      integers_(division),
      dividend_(division.dividend.coefficients),
      columns_(division.divisor.size()) {
  negated_.reserve(columns_);
  for (size_t j = 0; j < columns_; ++j) negated_.push_back(-division.divisor.coefficients.integer(j));
  if (const auto lead = integers_.lead().limbs(); lead.size() == 1 && lead[0] != 1) short_lead_.emplace(lead[0]);
}

const Integer& ShortIntegers::negated(size_t column, size_t exponent) {
  // Keeping them all could take memory that is quadratic in the quotient's length.
  constexpr size_t kMostKept = 32;
  if (exponent >= kMostKept) return rare_factor_ = negated_[column] * lead_power(exponent);
  while (negated_.size() <= exponent * columns_ + column)
    negated_.push_back(negated_[negated_.size() - columns_] * lead_power(1));
  return negated_[exponent * columns_ + column];
}

bool ShortIntegers::lead_divides(SignedLimbs value) const {
  if (!short_lead_) return (value.integer() % integers_.lead()).sign() == 0;
  u64 rest = 0;
  for (size_t k = value.magnitude().size(); k-- != 0;) rest = short_lead_->reduce(rest, value.magnitude()[k]);
  return rest == 0;
}

bool ShortIntegers::settle(Sum /*sum*/) {
  depth_ = 0;
  for (const Place& place : products_) depth_ = std::max(depth_, quotient_[place.row].depth);
  if (const auto own = std::exchange(own_term_, std::nullopt)) {
    depth_ == 0 && dividend_.outliers.empty() ? sum_.begin_with(dividend_.at(*own), dividend_.limbs)
                                              : sum_.add(dividend_.integer(*own), lead_power(depth_));
  }
  for (const auto& [row, column] : products_) {
    const Fraction& term = quotient_[row];
    const size_t index = (depth_ - term.depth) * columns_ + column;
    sum_.add_wide(numerator(term),
                  SignedLimbs(index < negated_.size() ? negated_[index] : negated(column, depth_ - term.depth)));
  }
  products_.clear();
  value_ = sum_.take_limbs();
  return !value_.magnitude().empty();
}

void ShortIntegers::keep(Buffer<Fraction>& list, SignedLimbs value, size_t depth) {
  const size_t before = bytes();
  list.push_back({magnitudes_.size(), value.magnitude().size(), depth, value.negative()});
  magnitudes_.append(value.magnitude().data(), value.magnitude().size());
  if (before >> 16 == bytes() >> 16) return;
  poll_stop();
  require_memory(static_cast<double>(bytes()), division_.memory_limit, "the result of this division");
}

Split ShortIntegers::split(bool divisible) {
  if (!divisible) {
    keep(remainder_, value_, depth_);
    return {false, true};
  }
  if (const bool is_unit = integers_.lead().bits() == 1;
      is_unit || (division_.leftover == Leftover::fraction && !lead_divides(value_))) {
    keep(quotient_, value_.negated_if(integers_.lead().sign() < 0), depth_ + !is_unit);
    return {true, false};
  }
  Integer rest = value_.integer();
  const Integer part = integers_.divide(rest);
  const Split split{part.sign() != 0, rest.sign() != 0};
  if (split.to_quotient) keep(quotient_, SignedLimbs(part), depth_);
  if (split.to_remainder) keep(remainder_, SignedLimbs(rest), depth_);
  return split;
}

ScaledList ShortIntegers::over_one_denominator(const Buffer<Fraction>& list) {
  size_t depth = 0;
  for (const Fraction& value : list) depth = std::max(depth, value.depth);
  ScaledList all{{}, lead_power(depth)};
  const auto limbs_of = [&](const Fraction& value) {
    const size_t bits = 64 * (value.limbs - 1) + bit_length(numerator(value).magnitude().back());
    return (bits + (value.depth == depth ? 0 : lead_powers_[depth - value.depth].bits())) / 64 + 1;
  };
  size_t widest = 1;
  size_t needed = 0;
  for (const Fraction& value : list) {
    const size_t own = limbs_of(value);
    widest = std::max(widest, own);
    needed += own;
  }
  require_memory(static_cast<double>(needed * sizeof(u64)), division_.memory_limit, "the result of this division");
  if (one_width_suffices(list.size(), widest, static_cast<double>(needed))) all.coefficients.limbs = widest;
  const size_t limbs = all.coefficients.limbs;
  all.coefficients.flat.assign(list.size() * limbs, 0);
  const ProductAdder adder;
  Scratch scratch(limbs + 1);
  for (size_t i = 0; i < list.size(); ++i) {
    poll_stop(i);
    const auto own = numerator(list[i]).magnitude();
    const bool negative = list[i].negative;
    const Integer& factor = lead_powers_[depth - list[i].depth];
    u64* const out = &all.coefficients.flat[i * limbs];
    if (limbs < widest && limbs_of(list[i]) > limbs) {
      all.coefficients.outliers.push_back({i, numerator(list[i]).integer() * factor});
    } else if (list[i].depth == depth) {
      std::copy(own.begin(), own.end(), out);
      if (negative) negate_if(~u64{0}, out, out, limbs);
    } else {
      adder.add(out, limbs, own.data(), own.size(), factor.limbs().data(), factor.limbs().size(), negative,
                scratch.data());
    }
  }
  if (!all.coefficients.outliers.empty()) all.coefficients.rebalance();
  return all;
}

}  // namespace sumset::detail
