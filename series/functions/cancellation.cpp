#include "series/functions/cancellation.hpp"

#include "algebra/division/divide.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/monitor.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

Approximation multiplied(const Call& call, const Approximation& f, const Approximation& g) {
  return {multiply_terms(call, f.terms, g.terms), std::max(f.loss, g.loss)};
}

Approximation plus(const Call& call, const Approximation& f, const Approximation& g) {
  return {add_terms(call.ring, f.terms, g.terms), std::max(f.loss, g.loss)};
}

Value lowest_part(const Cutoff& cutoff, const Value& f) {
  return cutoff.with_limit(valuation_of(cutoff, f)).apply(f.clone());
}

Value monomial_of(const PolynomialRing& ring, const Value& f) {
  return single_term(ring, SignedExponents(ring, f)(0), ring.arithmetic.one());
}

double log2_of_largest(const PolynomialRing& ring, const Value& f) {
  double largest = -HUGE_VAL;
  for (size_t i = 0; i < f.size(); ++i)
    largest = std::max(largest, ring.arithmetic.log2_size(coefficient_at(ring, f, i)));
  return largest;
}

/// Empty unless g goes into f. In floats it may leave a remainder that is tiny beside 2^scale.
std::optional<Value> quotient_if_any(const Call& call, const Value& f, const Value& g, double scale) {
  const PolynomialRing& ring = call.ring;
  if (const Arithmetic& k = ring.arithmetic; k.exact) {
    if (g.empty() || (k.residues && !k.residues->inverse(residue_of(coefficient_at(ring, g, 0))))) return std::nullopt;
    return fraction_if_exact(ring, f, g, call.execution);
  }
  auto [quotient, remainder] = divide_with_remainder(ring, f, g, call.execution);
  // The last 17 of the 113 or 53 bits are left to the rounding errors of earlier steps.
  const double noise = scale - (ring.arithmetic.format == WordFormat::binary128 ? 96 : 36);
  return remainder.empty() || log2_of_largest(ring, remainder) < noise ? std::optional(std::move(quotient))
                                                                       : std::nullopt;
}

std::optional<Value> over_monomial(const Call& call, const Value& f, const Value& monomial) {
  auto quotient = quotient_if_any(call, f, monomial, -HUGE_VAL);
  for (size_t v = 0; quotient && v < quotient->shift.size(); ++v) {
    if (quotient->shift[v] != 0 && call.cutoff.constrains(v)) return std::nullopt;
  }
  return quotient;
}

}  // namespace

bool vanishes_at_origin(const Cutoff& cutoff, const Value& f) {
  if (!cutoff.active() || !constant_term(cutoff.ring(), f).is_zero()) return false;
  cutoff.admit(f.shift);
  SignedExponents exponents(cutoff.ring(), f);
  for (size_t i = 0; i < f.size(); ++i) {
    if (!cutoff.is_nilpotent(exponents(i))) return false;
  }
  return true;
}

u64 valuation_of(const Cutoff& cutoff, const Value& f) {
  const Buffer<u64> degrees = cutoff.degrees(f);
  return *std::min_element(degrees.begin(), degrees.end());
}

Value cancelled_quotient(const Call& call, const Value& f, const Value& g) {
  const PolynomialRing& ring = call.ring;
  const Value lowest = lowest_part(call.cutoff, g);
  if (lowest.size() == 1) {
    const Value monomial = monomial_of(ring, lowest);
    if (const auto unit = over_monomial(call, g, monomial)) {
      const auto above = over_monomial(call, f, monomial);
      // In a Laurent ring the quotient exists, and the fault lies with the truncation.
      if (!above && ring.laurent) call.cutoff.admit(exact_fraction(ring, f, monomial, call.execution).shift);
      if (!above) throw NoCancellation();
      const Cutoff cutoff = call.cutoff.with_limit(call.cutoff.limit() - valuation_of(call.cutoff, g));
      return divide_by_unit({ring, cutoff, call.execution}, *above, *unit);
    }
  }
  // Long division, from the lowest degree up. In floats, each step leaves rounding errors in the degree that it clears.
  BalancedSum quotient(ring);
  for (Value rest = f.clone(); !rest.empty();) {
    poll_stop();
    const Cutoff cleared = call.cutoff.with_limit(valuation_of(call.cutoff, rest));
    const Value part = cleared.apply(rest.clone());
    const double scale = ring.arithmetic.exact
                             ? 0
                             : std::max(log2_of_largest(ring, part), log2_of_largest(ring, cleared.apply(f.clone())));
    auto step = quotient_if_any(call, part, lowest, scale);
    if (!step) throw NoCancellation();
    rest = subtract_terms(ring, rest, multiply_terms(call, *step, g));
    rest = subtract_terms(ring, rest, cleared.apply(rest.clone()));
    quotient.add(*std::move(step));
  }
  return quotient.finish();
}

Value cancelled_power(const Call& call, Elementary function, const Value& f, const Rational& exponent) {
  const PolynomialRing& ring = call.ring;
  const Value lowest = lowest_part(call.cutoff, f);
  const auto unit = lowest.size() == 1 ? over_monomial(call, f, monomial_of(ring, lowest)) : std::nullopt;
  if (!unit) throw_no_expansion(function, {&ring.arithmetic, {}}, exponent);
  SignedExponents reader(ring, lowest);
  const std::span<u64> exponents = reader(0);
  for (u64& e : exponents) {
    const Rational raised = Rational(static_cast<i64>(e)) * exponent;
    if (raised.denominator() != 1) throw_no_expansion(function, {&ring.arithmetic, {}}, exponent);
    const auto whole = raised.numerator().to_int64();
    if (!whole) throw_degree_too_large();
    e = static_cast<u64>(*whole);
  }
  const Cutoff cutoff = call.cutoff.with_limit(call.cutoff.limit() - valuation_of(call.cutoff, f));
  return multiply_terms(call, apply_function({ring, cutoff, call.execution}, function, *unit, exponent),
                        single_term(ring, exponents, ring.arithmetic.one()));
}

u64 loss_of_power(u64 valuation, const Rational& exponent) {
  if (exponent >= 1) return 0;
  return valuation -
         static_cast<u64>((valuation * exponent.numerator() / exponent.denominator()).to_int64().value_or(0));
}

std::optional<Rational> root_exponent(Elementary function, const Rational& exponent) {
  if (function == Elementary::sqrt) return Rational(1, 2);
  if (function == Elementary::cbrt) return Rational(1, 3);
  return function == Elementary::power && exponent.sign() > 0 ? std::optional(exponent) : std::nullopt;
}

// Nothing cancels modulo an ideal, so the wider cutoff has none.
Margin::Margin(const Call& wanted, u64 extra)
    : wanted_(wanted.cutoff),
      extra_(extra),
      wider_(extra == 0 ? std::nullopt : std::optional(wanted_.widened(extra))),
      call_{wanted.ring, wider_ ? *wider_ : wanted_, wanted.execution} {}

bool Margin::can_widen() const {
  for (size_t v = 0; v < call_.ring.size() && wanted_.has_ideal(); ++v) {
    if (!wanted_.cap(v)) return false;
  }
  return true;
}

void Margin::require(u64 loss) const {
  if (loss <= extra_) return;
  if (!can_widen())
    throw InputError("this series needs a truncation by degree alone, or one that keeps finitely many terms");
  throw TooNarrow{loss};
}

Cutoff Margin::below_limit(u64 loss) const { return call_.cutoff.with_limit(call_.cutoff.limit() - loss); }

// No margin shows that a series is zero. So the search for a first term goes on only while attempts are cheap.
Value Margin::known_part(const Value& f, u64 loss) const {
  constexpr u64 kAlwaysTried = 8;
  constexpr u64 kWidest = 1024;
  constexpr size_t kCheapWords = 8192;
  if (call_.cutoff.has_ideal()) throw TooNarrow{1};
  Value known = below_limit(loss).apply(f.clone());
  if (known.empty() && (extra_ < kAlwaysTried || (extra_ < kWidest && largest_ < kCheapWords)))
    throw TooNarrow{2 * extra_ + 1};
  return known;
}

Approximation Margin::quotient(const Approximation& f, const Approximation& g) const {
  const u64 loss = std::max(f.loss, g.loss);
  if (!vanishes_at_origin(call_.cutoff, g.terms) || !can_widen())
    return {divide_by_unit(call_, f.terms, g.terms), loss};
  const Value below = known_part(g.terms, loss);
  if (below.empty()) {
    throw DivisionByZero(fmt::format("division by zero, or by a series that has no term up to the degree {}",
                                     call_.cutoff.limit() - loss));
  }
  const u64 total = loss + valuation_of(call_.cutoff, below);
  require(total);
  const Cutoff known = below_limit(loss);
  return {cancelled_quotient({call_.ring, known, call_.execution}, known.apply(f.terms.clone()), below), total};
}

std::optional<Approximation> Margin::quotient_if_series(const Approximation& f, const Approximation& g) const {
  try {
    return quotient(f, g);
  } catch (const NoCancellation&) {
    return std::nullopt;
  }
}

// Where one divisor goes into the other, their product would only cost degrees.
void PoleSum::add(const Margin& margin, Approximation above, Approximation below) {
  if (!sum_) {
    sum_.emplace(std::move(above), std::move(below));
    return;
  }
  const Call& call = margin.call();
  auto& [numerator, divisor] = *sum_;
  if (const auto ratio = margin.quotient_if_series(divisor, below)) {
    numerator = plus(call, numerator, multiplied(call, above, *ratio));
  } else if (const auto inverse = margin.quotient_if_series(below, divisor)) {
    numerator = plus(call, above, multiplied(call, numerator, *inverse));
    divisor = std::move(below);
  } else {
    numerator = plus(call, multiplied(call, numerator, below), multiplied(call, above, divisor));
    divisor = multiplied(call, divisor, below);
  }
}

std::optional<Value> PoleSum::add_to(const Margin& margin, Approximation& series) {
  if (!sum_) return std::nullopt;
  const Call& call = margin.call();
  auto& [numerator, divisor] = *sum_;
  if (const auto quotient = margin.quotient_if_series(numerator, divisor)) {
    series = plus(call, series, *quotient);
    return std::nullopt;
  }
  series = plus(call, numerator, multiplied(call, series, divisor));
  return std::move(divisor.terms);
}

Approximation Margin::apply(Elementary function, const Approximation& f, const Rational& exponent) const {
  const auto root = root_exponent(function, exponent);
  if (root && can_widen() && vanishes_at_origin(call_.cutoff, f.terms)) {
    if (const Value base = known_part(f.terms, f.loss); !base.empty()) {
      const u64 total = f.loss + loss_of_power(valuation_of(call_.cutoff, base), *root);
      require(total);
      return {cancelled_power({call_.ring, below_limit(f.loss), call_.execution}, function, base, *root), total};
    }
  }
  return {apply_function(call_, function, f.terms, exponent), f.loss};
}

}  // namespace sumset::detail
