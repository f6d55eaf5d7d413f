#include "algebra/division/by_series.hpp"

#include "algebra/newton.hpp"
#include "common/base/limits.hpp"
#include "common/numbers/crt.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kMostModulusBits = 62;

/// Numbers the dividend's box in lex order. A term's place is its distance from its polynomial's leading term, so
/// places add when terms multiply, and each polynomial becomes a series whose constant term is its leading one.
class Places {
 public:
  /// Empty if the box is too large.
  static std::optional<Places> of(const Division& division) {
    const Numerators& a = division.dividend;
    const Numerators& b = division.divisor;
    Places places(a.layout);
    u128 cells = 1;
    for (size_t field = a.layout.fields; field-- != 0;) {
      const u64 top = a.layout.field(a.key(0), field) - a.layout.field(b.key(0), field);
      const FieldRange range = division.ranges_are_proven ? division.ranges[field] : FieldRange{0, top};
      if (top < range.least || top > range.greatest) throw NotDivisible();
      const FieldRange own = field_range(b, field);
      const auto weight = static_cast<u64>(cells);
      cells *= u128{range.greatest - range.least} + (own.greatest - own.least) + 1;
      if (cells > kMaxOperandTerms) return std::nullopt;
      places.axes_.insert(places.axes_.begin(), {weight, range});
      places.top_ += (top - range.least) * weight;
    }
    places.count_ = places.top_ + 1;
    if (!division.ranges_are_proven) return places;
    const u64 last = places.at(a, a.size() - 1) - places.at(b, b.size() - 1);
    if (last > places.top_) throw NotDivisible();
    places.count_ = last + 1;
    return places;
  }

  /// Of the quotient.
  [[nodiscard]] u64 count() const { return count_; }

  [[nodiscard]] u64 at(const Numerators& f, size_t term) const {
    u64 place = 0;
    for (size_t field = 0; field < axes_.size(); ++field)
      place += (layout_.field(f.key(0), field) - layout_.field(f.key(term), field)) * axes_[field].weight;
    return place;
  }

  /// Of a term of the quotient. Throws NotDivisible if that lies outside its ranges.
  void write_key(u64* key, u64 place) const {
    std::fill_n(key, layout_.words, 0);
    u64 code = top_ - place;
    for (size_t field = 0; field < axes_.size(); ++field) {
      const auto [weight, range] = axes_[field];
      const u64 value = range.least + (weight == 1 ? code : code / weight);
      if (value > range.greatest) throw NotDivisible();
      code -= (value - range.least) * weight;
      key[layout_.word_of(field)] |= value << layout_.shift_of(field);
    }
  }

 private:
  struct Axis {
    u64 weight;
    FieldRange range;  // in the quotient
  };

  explicit Places(const Layout& layout) : layout_(layout) {}

  Layout layout_;
  std::vector<Axis> axes_;
  u64 top_ = 0;  // the distance from the quotient's leading term to the least corner of its ranges
  u64 count_ = 0;
};

/// The terms before the place `count`.
Value series_of(const Numerators& f, const Places& places, u64 count, const Residues& m) {
  Value series(Numerators(Layout::fitting(1, count)));
  const size_t end = first_failing(0, f.size(), [&](size_t i) { return places.at(f, i) < count; });
  series.keys.reserve(end);
  series.coefficients.flat.reserve(end);
  LimbReducer reduce(m, f.coefficients.limbs);
  for (size_t i = end; i-- != 0;) {
    poll_stop(i);
    if (const u64 residue = reduce(f.coefficients.at(i)); residue != 0) {
      series.keys.push_back(places.at(f, i));
      series.coefficients.flat.push_back(m.to_balanced(residue));
    }
  }
  return series;
}

/// The first `count` places of the quotient, from the last down.
Value quotient_modulo(const Residues& m, const Division& division, const Places& places, u64 count,
                      DivisionPlan& plan) {
  const PolynomialRing line({"x"}, Order::lex, modular_arithmetic(m.modulus()));
  const Cutoff cutoff(line, Truncation::degree(static_cast<i64>(count - 1)));
  return newton_quotient({line, cutoff, plan.options_for_products()}, series_of(division.dividend, places, count, m),
                         series_of(division.divisor, places, count, m));
}

/// The next prime that does not divide the divisor's leading coefficient.
Residues usable_prime_above(u64 number, const Integer& lead) {
  for (number = (number + 1) | 1;; number += 2) {
    if (const Residues m(number); is_prime(m) && m.reduce(lead) != 0) return m;
  }
}

/// Unless much cancels, a product's largest coefficient is at least about as long as those of its factors together.
size_t guess_quotient_bits(const Division& division) {
  constexpr size_t kSpare = 4;
  const size_t above = magnitude_bits(division.dividend.coefficients);
  return above - std::min(above, magnitude_bits(division.divisor.coefficients)) + kSpare;
}

bool applies(const Division& division) {
  const PolynomialRing& ring = division.ring;
  const Numerators& a = division.dividend;
  const Numerators& b = division.divisor;
  if (ring.arithmetic.has_zero_divisors || !a.is_flat() || !b.is_flat()) return false;
  // In another order the fields of a point of the box need not be those of a monomial.
  if (division.ranges_are_proven) return ring.order == Order::lex || ring.size() == 1;
  return ring.size() == 1 && ring.arithmetic.residues && a.layout.field(a.key(0), 0) >= a.layout.field(b.key(0), 0);
}

}  // namespace

std::optional<Numerators> quotient_by_series(const Division& division, DivisionPlan& plan) {
  if (!plan.may_go_by_series() || !applies(division)) return std::nullopt;
  const std::optional<Places> places = Places::of(division);
  if (!places) return std::nullopt;
  const u64 count = places->count();
  const auto& residues = division.ring.arithmetic.residues;
  const size_t bits = residues ? bit_length(residues->modulus()) : guess_quotient_bits(division);
  const size_t moduli = residues ? 1 : ceil_div(bits, kMostModulusBits);
  const size_t each = ceil_div(bits, moduli);
  if (!plan.series_is_cheaper(count, 1, moduli, each)) return std::nullopt;

  // A dense dividend may have a sparse quotient, which its first terms give away.
  constexpr u64 kProbed = 128;
  const Integer lead = division.divisor.coefficients.integer(0);
  Residues m = residues ? *residues : usable_prime_above(u64{1} << each, lead);
  const u64 probed = std::min(count, kProbed);
  const auto found = static_cast<double>(quotient_modulo(m, division, *places, probed, plan).size());
  if (!plan.series_is_cheaper(count, found / static_cast<double>(probed), moduli, each)) return std::nullopt;

  Numerators quotient(division.divisor.layout);
  const auto add_term = [&](u64 place) {
    poll_stop(place);
    places->write_key(quotient.keys.extend(quotient.layout.words), place);
  };
  if (moduli == 1) {
    const Value series = quotient_modulo(m, division, *places, count, plan);
    for (size_t i = series.size(); i-- != 0;) {
      add_term(*series.key(i));
      quotient.coefficients.flat.push_back(*series.coefficients.at(i));
    }
    return quotient;
  }
  const Monitor monitor(plan.options(), 0);
  std::vector<Integer> values(count);
  Integer known = 1;
  for (size_t k = 0; k < moduli; ++k, m = usable_prime_above(m.modulus(), lead)) {
    const Value series = quotient_modulo(m, division, *places, count, plan);
    const CrtStep step(known, m);
    for (size_t place = 0, left = series.size(); place < count; ++place) {
      poll_stop(place);
      const bool is_there = left != 0 && *series.key(left - 1) == place;
      step.extend(values[place], is_there ? m.from_balanced(*series.coefficients.at(--left)) : 0);
    }
    known *= m.modulus();
    monitor.report(static_cast<double>(k + 1) / static_cast<double>(moduli + 1));
  }
  for (u64 place = 0; place < count; ++place) {
    if (values[place].sign() == 0) continue;
    add_term(place);
    quotient.coefficients.push_back(values[place]);
  }
  quotient.coefficients.rebalance();
  return quotient;
}

}  // namespace sumset::detail
