#include "cpu/division/leading_term.hpp"

#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// FLINT's fmpz_mpoly_divrem rounds a coefficient's quotient towards zero while it can work in machine words, and down
// from then on. Either leaves a reduced remainder; following it gives its users the results that they know.
constexpr size_t kFlintWordBits = 62;

size_t exact_bits(const Numerators& f) {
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

MonomialDivider::MonomialDivider(const Division& division)
    : lead_(division.divisor.key(0)),
      top_bits_(division.divisor.layout.top_bits()),
      bounds_(2 * size_t{division.divisor.layout.words}, 0) {
  const Layout& layout = division.divisor.layout;
  u64* const greatest = bounds_.data() + layout.words;
  if (!division.has_ranges()) {
    or_of_keys(greatest, division.divisor);
    for (size_t w = 0; w < layout.words; ++w) greatest[w] = ~greatest[w];
  }
  for (size_t field = 0; field < division.ranges.size(); ++field) {
    bounds_[layout.word_of(field)] |= division.ranges[field].least << layout.shift_of(field);
    greatest[layout.word_of(field)] |= division.ranges[field].greatest << layout.shift_of(field);
  }
  const Order order = division.ring.order;
  for (size_t v = 0; v < layout.fields && order != Order::lex; ++v) {
    const VariableReader exponent(order, layout, v);
    if (!exponent.is_a_field() && exponent(lead_) != 0) differences_.push_back(exponent);
  }
}

IntegerDivider::IntegerDivider(const Division& division) : lead_(division.divisor.coefficients.integer(0)) {
  if (division.leftover != Leftover::remains || lead_.bits() <= 1 || !division.ring.arithmetic.grows()) return;
  if (std::max(widest_bits(division.divisor.coefficients), widest_bits(division.dividend.coefficients)) <
      kFlintWordBits)
    return;
  const size_t bits = exact_bits(division.divisor);
  rounds_down_ = bits > kFlintWordBits ||
                 exact_bits(division.dividend) > bits + bit_length(division.divisor.size()) + kFlintWordBits;
}

Integer IntegerDivider::divide(Integer& coefficient) {
  if (lead_.bits() == 1) return lead_.sign() < 0 ? -std::exchange(coefficient, 0) : std::exchange(coefficient, 0);
  Integer quotient = divide_leaving_remainder(coefficient, lead_, coefficient);
  rounds_down_ = rounds_down_ || quotient.bits() > 64;
  const bool too_high = rounds_down_ && coefficient.sign() == -lead_.sign();
  rounds_down_ = rounds_down_ || quotient.bits() > kFlintWordBits;
  if (!too_high) return quotient;
  coefficient += lead_;
  return quotient - 1;
}

}  // namespace sumset::detail
