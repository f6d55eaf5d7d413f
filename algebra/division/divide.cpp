#include "algebra/division/divide.hpp"

#include "algebra/division/by_series.hpp"
#include "algebra/division/floats.hpp"
#include "algebra/division/parallel.hpp"
#include "algebra/evaluate/verify.hpp"
#include "algebra/sum/sum.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"
#include "cpu/division/short_division.hpp"
#include "dispatch/planner.hpp"
#include "univariate/divide.hpp"

namespace sumset::detail {
namespace {

/// A polynomial's numerators in some layout and times some factor: a copy only if that changes anything.
class Prepared {
 public:
  Prepared(const Numerators& f, const Layout& layout, const Integer& factor, const Integer& divisor) : terms_(&f) {
    if (layout == f.layout && factor == 1 && divisor == 1) return;
    copy_ = Numerators(layout, rescale(f.coefficients, factor, divisor));
    copy_.keys = repack(f.keys.data(), f.size(), f.layout, layout);
    terms_ = &copy_;
  }

  const Numerators& operator*() const { return *terms_; }

 private:
  Numerators copy_;
  const Numerators* terms_;
};

/// One attempt to divide the numerators, in one layout. The results' denominators are not cancelled.
class DivisionAttempt {
 public:
  using Result = Attempt<QuotientAndRemainder>;

  /// The division's divisor is `given` over `content`.
  DivisionAttempt(Division division, const Divisor& given, const Integer& content, const Execution& execution)
      : division_(std::move(division)), given_(given), content_(content), execution_(execution) {}

  Result run() {
    const bool is_short = is_short_division(division_, execution_);
    if (is_short && !may_be_dense(division_)) return by_short_division();
    if (!survey()) return Obstacle();
    DivisionPlan plan(division_, execution_);
    if (auto guess = quotient_by_series(division_, plan)) {
      if (std::holds_alternative<Obstacle>(*guess)) return Obstacle();
      DivisionOutcome found{std::get<Numerators>(*std::move(guess)), std::nullopt};
      // Over Z even an exact division has to be proved, since the quotient's size was a guess.
      const bool grows = division_.ring.arithmetic.grows();
      if ((plan.policy().unchecked && !grows) || check_by_product(plan, found))
        return finish(Method::series_division, plan, std::move(found));
      if (!grows) return Obstacle();
    }
    return is_short ? by_short_division() : by_parts(plan);
  }

 private:
  /// Finds the ranges and the floor. Returns false if that shows that an exact division fails.
  bool survey() {
    const Numerators& b = division_.divisor;
    const bool is_tested = division_.leftover == Leftover::fails && !division_.ring.arithmetic.has_zero_divisors;
    if (is_tested && !ends_divide(division_)) return false;
    division_.floor.assign(b.key(0), b.key(1));
    Survey known = given_.survey();
    for (const FieldRange& range : known.ranges)
      division_.ranges.push_back({0, b.layout.field_mask() - range.greatest});
    for (Integer& value : known.values) value /= content_;
    return !is_tested || passes_survey(division_, known, !execution_.assumes_exact());
  }

  Result by_short_division() {
    using End = ShortDivision::End;
    ShortDivision result = divide_by_short(division_, execution_);
    if (result.end == End::gave_up) {
      SUMSET_ASSERT(!division_.has_ranges());
      if (!survey()) return Obstacle();
      result = divide_by_short(division_, execution_);
    }
    const u64 terms = result.quotient.size();
    execution_.record(Method::short_division,
                      [&] { return Plan{.products = terms * division_.divisor.size(), .terms = terms}; });
    if (result.end == End::needs_wider_keys) return Obstacle{Obstacle::Kind::needs_wider_keys};
    if (result.end != End::done) return Obstacle();
    return QuotientAndRemainder{std::move(result.quotient), std::move(result.remainder)};
  }

  Result by_parts(DivisionPlan& plan) {
    Attempt<DivisionOutcome> ran = run_division(division_, plan);
    if (Obstacle* const obstacle = std::get_if<Obstacle>(&ran)) return std::move(*obstacle);
    auto& found = std::get<DivisionOutcome>(ran);
    // If the forced engine has not run yet, the final check uses it.
    if (((!found.remainder && !plan.policy().unchecked) || plan.owes_a_product()) && !check_by_product(plan, found))
      return Obstacle();
    const DivisionPolicy& policy = plan.policy();
    const Method parallel = policy.lasting_trees ? Method::lasting_tree : Method::parallel_division;
    return finish(policy.serial_heap ? Method::heap_division : parallel, plan, std::move(found));
  }

  /// One product proves the quotient, or gives the whole remainder.
  bool check_by_product(DivisionPlan& plan, DivisionOutcome& found) const {
    const Arithmetic& arithmetic = division_.ring.arithmetic;
    const Numerators product = sum_over_flat_parts(
        arithmetic, found.quotient, division_.divisor,
        [&](const Terms& rows, const Terms& columns) { return plan.multiply_whole(rows, columns); });
    found.remainder = add_multiples(arithmetic, Multiple(division_.dividend), -Multiple(product));
    return division_.leftover != Leftover::fails || found.remainder->empty();
  }

  Result finish(Method method, const DivisionPlan& plan, DivisionOutcome found) const {
    execution_.record(method, [&] {
      Plan ran = found.quotient.empty() ? empty_plan(execution_) : plan.report();
      if (method == Method::series_division && ran.products == 0) ran = {};  // no engine has checked it
      ran.terms = found.quotient.size();
      return ran;
    });
    return QuotientAndRemainder{
        Value(std::move(found.quotient)),
        Value(found.remainder ? *std::move(found.remainder) : Numerators(division_.dividend.layout))};
  }

  Division division_;
  const Divisor& given_;
  const Integer& content_;
  const Execution& execution_;
};

/// Empty if the division is to be exact, and is not.
using Outcome = std::optional<QuotientAndRemainder>;

/// Whether the operands are dense in the ring's one variable, and too short for threads or for a look at the quotient.
bool are_dense_lines(const PolynomialRing& ring, const Value& f, const Value& g, const Execution& execution) {
  constexpr size_t kLeastTerms = 6;
  constexpr u64 kMostDegree = 2000;
  return ring.size() == 1 && ring.arithmetic.residues && !ring.arithmetic.has_zero_divisors &&
         g.size() >= kLeastTerms && execution.leaves_all_open() && execution.memory() == 0 && !execution.verifies() &&
         total_degree(ring, f) <= std::min<u64>(kMostDegree, 3 * f.size()) &&
         total_degree(ring, g) <= (g.size() < 30 ? 2 : 4) * g.size();
}

Outcome divide_lines(const Call& call, const Residues& m, const Value& f, const Value& g, bool exact) {
  const Line line(call, 0);
  DensePolynomial rest = line.modulo(m, f);
  const DensePolynomial quotient = divide(FiniteField(m), rest, line.modulo(m, g));
  call.execution.record(Method::schoolbook, [&] { return Plan{.terms = quotient.size()}; });
  if (exact && !rest.empty()) return std::nullopt;
  return QuotientAndRemainder{line.terms(m, quotient), line.terms(m, rest)};
}

/// It leaves shifts aside.
Outcome divide_ordinary(const PolynomialRing& ring, const Value& f, const Divisor& divisor, bool exact, bool fractions,
                        const Execution& execution) {
  const Value& g = divisor.terms;
  check_division_engine(execution);
  poll_stop();
  if (g.empty()) throw DivisionByZero();
  const Arithmetic& arithmetic = ring.arithmetic;
  if (!arithmetic.exact) return divide_floats(ring, f, g, exact, execution);
  SUMSET_ASSERT(arithmetic.grows() || arithmetic.residues);  // what `Reducer` can divide
  if (arithmetic.has_zero_divisors && !arithmetic.residues->inverse(residue_of(coefficient_at(ring, g, 0)))) {
    throw MathError(fmt::format("the divisor's leading coefficient {} has no inverse modulo {}",
                                coefficient_at(ring, g, 0).exact.to_string(), arithmetic.characteristic()));
  }
  if (f.empty()) {
    execution.record(Method::none, [&] { return empty_plan(execution); });
    return QuotientAndRemainder{zero_terms(ring), zero_terms(ring)};
  }
  if (are_dense_lines(ring, f, g, execution))
    return divide_lines({ring, Cutoff(ring, Truncation::none()), execution}, *arithmetic.residues, f, g, exact);
  // A primitive divisor divides over Q just if it does over Z (Gauss). With a remainder, the dividend is scaled until
  // every coefficient divides; squaring the scale each time makes the failed attempts few.
  fractions = fractions && arithmetic.grows();
  const Integer shared = fractions ? divisor.content() : 1;
  const Leftover leftover = exact ? Leftover::fails : fractions ? Leftover::fraction : Leftover::remains;
  Integer scale = 1;
  for (Layout layout = f.layout.bits >= g.layout.bits ? f.layout : g.layout;;) {
    const Prepared a(f, layout, scale, 1);
    const Prepared b(g, layout, 1, shared);
    auto result =
        DivisionAttempt({ring, *a, *b, leftover, {}, false, {}, execution.memory()}, divisor, shared, execution).run();
    if (const Obstacle* const obstacle = std::get_if<Obstacle>(&result)) {
      if (obstacle->kind == Obstacle::Kind::not_divisible) return std::nullopt;
      if (obstacle->kind == Obstacle::Kind::needs_scale) {
        scale *= scale * obstacle->factor;
      } else {
        if (layout.bits == 64) throw_degree_too_large();
        layout = Layout::fitting(layout.fields, low_bits(2 * layout.bits));
      }
      continue;
    }
    auto& [quotient, remainder] = std::get<QuotientAndRemainder>(result);
    if (u128{layout.field_mask()} * layout.fields > kMaxDegree &&
        std::max(total_degree(ring, quotient), total_degree(ring, remainder)) > kMaxDegree) {
      throw_degree_too_large();
    }
    if (fractions) {
      remainder.set_denominator(remainder.denominator() * scale * f.denominator());
      remainder.cancel();
      quotient.cancel();
      if (!quotient.empty()) arithmetic.scale(quotient, {Rational(g.denominator(), scale * f.denominator() * shared)});
    }
    if (execution.verifies())
      verify_product({ring, Cutoff(ring, Truncation::none()), execution}, quotient, g, f, &remainder);
    return std::get<QuotientAndRemainder>(std::move(result));
  }
}

// In a Laurent ring monomials are units. Without any as a factor, the divisor goes into a dividend just if it goes into
// what stands above its line.
Outcome divide(const PolynomialRing& ring, const Value& f, const Value& g, bool exact, bool fractions,
               const Execution& execution) {
  if (!ring.laurent) return divide_ordinary(ring, f, Divisor(g), exact, fractions, execution);
  Value divisor = without_shift(g);
  const Shift monomial = take_out_monomial(ring, divisor);
  Outcome result = divide_ordinary(ring, without_shift(f), Divisor(divisor), exact, fractions, execution);
  if (!result) return result;
  return QuotientAndRemainder{lowered(ring, raised(ring, result->quotient, g.shift), add_shifts(f.shift, monomial)),
                              lowered(ring, std::move(result->remainder), f.shift)};
}

}  // namespace

std::optional<Value> divide_terms_exactly(const PolynomialRing& ring, const Value& f, const Value& g,
                                          const Execution& execution) {
  Outcome result = divide(ring, f, g, true, ring.arithmetic.has_denominators, execution);
  return result ? std::optional(std::move(result->quotient)) : std::nullopt;
}

QuotientAndRemainder divide_with_remainder(const PolynomialRing& ring, const Value& f, const Value& g,
                                           const Execution& execution) {
  return divide(ring, f, g, false, ring.arithmetic.has_denominators, execution).value();
}

const Integer& Divisor::content() const {
  return content_.get([&] { return detail::content(terms.coefficients, 0); });
}

const Survey& Divisor::survey() const {
  return survey_.get([&] { return survey_divisor(terms); });
}

std::optional<Value> try_divide(const Call& call, const Value& f, const Divisor& g) {
  const bool fractions = f.denominator() != 1 || g.terms.denominator() != 1;
  Outcome result = divide_ordinary(call.ring, f, g, true, fractions, call.execution);
  return result ? std::optional(std::move(result->quotient)) : std::nullopt;
}

std::optional<Value> fraction_if_exact(const PolynomialRing& ring, const Value& f, const Value& g,
                                       const Execution& execution) {
  Outcome result = divide(ring, f, g, true, true, execution);
  return result ? std::optional(std::move(result->quotient)) : std::nullopt;
}

Value exact_fraction(const PolynomialRing& ring, const Value& f, const Value& g, const Execution& execution) {
  if (auto quotient = fraction_if_exact(ring, f, g, execution)) return *std::move(quotient);
  throw MathError(!ring.arithmetic.exact
                      ? "not divisible, perhaps because doubles are rounded; over Q decimals are exact"
                      : std::string("not divisible: this is a rational function, not a polynomial") +
                            fraction_advice() + series_advice(ring, g));
}

}  // namespace sumset::detail
