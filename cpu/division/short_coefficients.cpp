#include "cpu/division/short_coefficients.hpp"

#include "common/base/limits.hpp"

namespace sumset::detail {

ShortIntegers::ShortIntegers(const Division& division)
    : division_(division), integers_(division), dividend_(division.dividend.coefficients) {
  quotient_.reserve(division.dividend.size());
  negated_.reserve(division.divisor.size());
  for (size_t j = 0; j < division.divisor.size(); ++j) negated_.push_back(-division.divisor.coefficients.integer(j));
}

bool ShortIntegers::settle(Sum /*sum*/) {
  size_t depth = 0;
  for (const Place& place : products_) depth = std::max(depth, quotient_[place.row].depth);
  if (!products_.empty()) {
    if (value_.numerator.sign() != 0) sum_.add(value_.numerator, lead_power(depth));
    for (const auto& [row, column] : products_) {
      const Fraction& term = quotient_[row];
      if (term.depth == depth) {
        sum_.add(term.numerator, negated_[column]);
      } else {
        sum_.add(term.numerator, negated_[column] * lead_power(depth - term.depth));
      }
    }
    value_.numerator = sum_.take();
    products_.clear();
  }
  value_.depth = depth;
  return value_.numerator.sign() != 0;
}

void ShortIntegers::keep(std::vector<Fraction>& list, Fraction value) {
  const size_t before = std::exchange(bytes_, bytes_ + sizeof(Fraction) + value.numerator.limbs().size_bytes());
  if (before >> 16 != bytes_ >> 16) {
    poll_stop();
    require_memory(static_cast<double>(bytes_), division_.memory_limit, "the result of this division");
  }
  list.push_back(std::move(value));
}

Split ShortIntegers::split(bool divisible) {
  Fraction rest = std::exchange(value_, {});
  if (divisible && division_.leftover == Leftover::fraction && rest.numerator % integers_.lead() != 0) {
    keep(quotient_,
         {integers_.lead().sign() < 0 ? -std::move(rest.numerator) : std::move(rest.numerator), rest.depth + 1});
    return {true, false};
  }
  Integer part = divisible ? integers_.divide(rest.numerator) : Integer();
  const Split split{part.sign() != 0, rest.numerator.sign() != 0};
  if (split.to_quotient) keep(quotient_, {std::move(part), rest.depth});
  if (split.to_remainder) keep(remainder_, std::move(rest));
  return split;
}

ScaledList ShortIntegers::over_one_denominator(const std::vector<Fraction>& list) {
  size_t depth = 0;
  for (const Fraction& value : list) depth = std::max(depth, value.depth);
  ScaledList all{{}, lead_power(depth)};
  size_t widest = 1;
  double needed = 0;
  const auto limbs_of = [&](const Fraction& value) {
    return (value.numerator.bits() + (value.depth == depth ? 0 : lead_powers_[depth - value.depth].bits())) / 64 + 1;
  };
  for (const Fraction& value : list) {
    widest = std::max(widest, limbs_of(value));
    needed += static_cast<double>(limbs_of(value));
  }
  require_memory(needed * sizeof(u64), division_.memory_limit, "the result of this division");
  if (one_width_suffices(list.size(), widest, needed)) all.coefficients.limbs = widest;
  const size_t limbs = all.coefficients.limbs;
  all.coefficients.flat.assign(list.size() * limbs, 0);
  const ProductAdder adder;
  Scratch scratch(limbs + 1);
  for (size_t i = 0; i < list.size(); ++i) {
    poll_stop(i);
    const Integer& numerator = list[i].numerator;
    const Integer& factor = lead_powers_[depth - list[i].depth];
    if (limbs_of(list[i]) > limbs) {
      all.coefficients.outliers.push_back({i, numerator * factor});
      continue;
    }
    adder.add(&all.coefficients.flat[i * limbs], limbs, numerator.limbs().data(), numerator.limbs().size(),
              factor.limbs().data(), factor.limbs().size(), numerator.sign() < 0, scratch.data());
  }
  if (!all.coefficients.outliers.empty()) all.coefficients.rebalance();
  return all;
}

}  // namespace sumset::detail
