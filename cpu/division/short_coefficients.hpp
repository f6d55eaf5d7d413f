#pragma once

#include "common/modular/forms.hpp"
#include "common/numbers/product_sum.hpp"
#include "cpu/division/leading_term.hpp"

// The coefficients of a division by a few terms, in three forms. Each gathers one monomial's `Sum` with `add_dividend`
// and its `subtractor`, says with `settle` whether anything is left, and then shares that out with `split`.

namespace sumset::detail {

/// Where a settled term has gone.
struct Split {
  bool to_quotient = false;
  bool to_remainder = false;
  bool too_wide = false;  // this form cannot go on
};

/// The coefficients of a result, and what they are to be divided by.
struct ScaledList {
  Coefficients coefficients;
  Integer denominator = 1;
};

/// It divides by the monic divisor, so that no step waits for the product with the inverse of the lead.
class ShortResidues {
 public:
  using Sum = WordProducts;

  ShortResidues(const Division& division, const Residues& m)
      : m_(m), dividend_(division.dividend.coefficients.flat.data()), negated_(division.divisor.size()) {
    const Buffer<u64>& words = division.divisor.coefficients.flat;
    lead_inverse_ = m.require_inverse(m.from_balanced(words[0]));
    for (size_t j = 1; j < words.size(); ++j) negated_[j] = m.multiply(m.from_balanced(-words[j]), lead_inverse_);
    quotient_.reserve(division.dividend.size());
  }

  void add_dividend(Sum& sum, size_t index) const { sum.low = m_.from_balanced(dividend_[index]); }
  [[nodiscard]] auto subtractor() const {
    return [rows = quotient_.data(), columns = negated_.data()](Sum& sum, size_t i, size_t j) {
      sum.add(rows[i], columns[j]);
    };
  }
  bool settle(const Sum& sum) { return (value_ = m_.reduce(sum)) != 0; }
  Split split(bool divisible) {
    (divisible ? quotient_ : remainder_).push_back(value_);
    return {divisible, !divisible};
  }

  [[nodiscard]] size_t bytes() const { return sizeof(u64) * (quotient_.size() + remainder_.size()); }
  ScaledList take_quotient() {
    ScaledList list = balanced(quotient_);
    Buffer<u64>& words = list.coefficients.flat;
    if (lead_inverse_ != 1) scale_balanced(m_, words.data(), words.size(), lead_inverse_);
    return list;
  }
  ScaledList take_remainder() { return balanced(remainder_); }

 private:
  ScaledList balanced(Buffer<u64>& residues) const {
    for (u64& word : residues) word = m_.to_balanced(word);
    residues.trim();
    return {{1, true, std::move(residues)}};
  }

  Residues m_;
  const u64* dividend_;
  Buffer<u64> negated_;
  u64 lead_inverse_;
  u64 value_ = 0;
  Buffer<u64> quotient_;
  Buffer<u64> remainder_;
};

/// Integers, while the divisor and the quotient fit one word and the sums two.
class ShortWords {
 public:
  using Sum = i128;

  static bool suits(const Division& division) {
    return division.dividend.is_flat() && division.divisor.is_flat() &&
           magnitude_bits(division.divisor.coefficients) < 63 &&
           (division.dividend.coefficients.limbs == 1 || magnitude_bits(division.dividend.coefficients) <= kSumBits);
  }

  explicit ShortWords(const Division& division)
      : leftover_(division.leftover),
        integers_(division),
        dividend_(division.dividend.coefficients),
        divisor_(division.divisor.size()) {
    const Coefficients& c = division.divisor.coefficients;
    for (size_t j = 0; j < divisor_.size(); ++j) divisor_[j] = static_cast<i64>(*c.at(j));
    limit_ = i64{1} << std::min<size_t>(62, kSumBits - magnitude_bits(c) - bit_length(divisor_.size()));
    quotient_.reserve(division.dividend.size());
  }

  void add_dividend(Sum& sum, size_t index) const {
    const u64* const value = dividend_.at(index);
    sum = dividend_.limbs == 1 ? i128{static_cast<i64>(*value)} * scale_
                               : static_cast<i128>(u128{value[1]} << 64 | value[0]);
  }
  [[nodiscard]] auto subtractor() const {
    return [rows = quotient_.data(), columns = divisor_.data()](Sum& sum, size_t i, size_t j) {
      sum -= i128{static_cast<i64>(rows[i])} * columns[j];
    };
  }
  bool settle(Sum sum) { return (value_ = sum) != 0; }

  Split split(bool divisible) {
    const auto word = static_cast<i64>(value_);
    const i64 lead = divisor_[0];
    const bool is_short = value_ > -limit_ && value_ < limit_;
    if (is_short && !divisible) {
      remainder_.flat.push_back(word);
      return {false, true};
    }
    if (is_short && (lead == 1 || word % lead == 0)) {
      quotient_.push_back(lead == 1 ? word : word / lead);
      return {true, false};
    }
    if (is_short && leftover_ == Leftover::fraction) return split_after_scaling(word);
    if (is_short && leftover_ == Leftover::remains && !integers_.rounds_down()) {
      if (word / lead != 0) quotient_.push_back(word / lead);
      remainder_.flat.push_back(word % lead);
      return {word / lead != 0, true};
    }
    Integer rest = load_integer(std::array{static_cast<u64>(value_), static_cast<u64>(value_ >> 64)}.data(), 2);
    const Integer part = divisible ? integers_.divide(rest) : Integer();
    if (abs(part) >= limit_ || (divisible && rest != 0 && leftover_ == Leftover::fraction)) return {.too_wide = true};
    if (part != 0) quotient_.push_back(part.to_int64().value_or(0));
    if (rest != 0) remainder_.push_back(rest);
    return {part != 0, rest != 0};
  }

  [[nodiscard]] size_t bytes() const { return sizeof(u64) * (quotient_.size() + remainder_.flat.size()); }
  ScaledList take_quotient() {
    quotient_.trim();
    return {{1, false, std::move(quotient_)}, scale_};
  }
  ScaledList take_remainder() {
    remainder_.rebalance();
    return {std::move(remainder_), scale_};
  }

 private:
  static constexpr size_t kSumBits = 125;

  /// Multiplies everything by what the word lacks of the lead, while that fits.
  Split split_after_scaling(i64 word);

  Leftover leftover_;
  IntegerDivider integers_;
  const Coefficients& dividend_;
  Buffer<i64> divisor_;
  i64 limit_;  // of a quotient's coefficient, so that no sum overflows
  i64 scale_ = 1;
  i128 value_ = 0;
  Buffer<u64> quotient_;
  Coefficients remainder_;
};

/// Integers of any size. Over Q each has its own power of the leading coefficient as its denominator, so that it is no
/// longer than it has to be and takes no gcd.
class ShortIntegers {
 public:
  struct Sum {};

  explicit ShortIntegers(const Division& division);

  void add_dividend(Sum& /*sum*/, size_t index) { own_term_ = index; }
  [[nodiscard]] auto subtractor() {
    return [this](Sum& /*sum*/, size_t row, size_t column) { products_.push_back({row, column}); };
  }
  bool settle(Sum sum);
  Split split(bool divisible);

  [[nodiscard]] size_t bytes() const {
    return sizeof(u64) * magnitudes_.size() + sizeof(Fraction) * (quotient_.size() + remainder_.size());
  }
  ScaledList take_quotient() { return over_one_denominator(std::exchange(quotient_, {})); }
  ScaledList take_remainder() { return over_one_denominator(std::exchange(remainder_, {})); }

 private:
  struct Fraction {
    size_t start;  // of its numerator, among the magnitudes
    size_t limbs;
    size_t depth;  // the exponent of its denominator
    bool negative;
  };
  struct Place {
    size_t row;
    size_t column;
  };

  [[nodiscard]] SignedLimbs numerator(const Fraction& value) const {
    return {&magnitudes_[value.start], value.limbs, value.negative};
  }
  const Integer& lead_power(size_t exponent) {
    while (lead_powers_.size() <= exponent) lead_powers_.push_back(lead_powers_.back() * abs(integers_.lead()));
    return lead_powers_[exponent];
  }
  /// Minus a coefficient of the divisor, times that power. It is valid until the next call.
  const Integer& negated(size_t column, size_t exponent);
  [[nodiscard]] bool lead_divides(SignedLimbs value) const;
  void keep(Buffer<Fraction>& list, SignedLimbs value, size_t depth);
  ScaledList over_one_denominator(const Buffer<Fraction>& list);

  const Division& division_;
  IntegerDivider integers_;
  const Coefficients& dividend_;
  size_t columns_;
  std::optional<Residues> short_lead_;
  std::vector<Integer> negated_;  // for each low exponent, the whole divisor
  Integer rare_factor_;
  std::vector<Integer> lead_powers_{1};  // of its magnitude

  // Of the monomial in hand.
  std::optional<size_t> own_term_;
  Buffer<Place> products_;
  ProductSum sum_;
  SignedLimbs value_;  // which lies in the sum
  size_t depth_ = 0;

  Buffer<u64> magnitudes_;  // in one array, since allocating each would take longer than computing it
  Buffer<Fraction> quotient_;
  Buffer<Fraction> remainder_;
};

}  // namespace sumset::detail
