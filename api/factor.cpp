#include <sumset/factor.hpp>

#include "algebra/apart/apart.hpp"
#include "algebra/apart/extended_gcd.hpp"
#include "algebra/factor/square_root.hpp"
#include "algebra/fractions/factors.hpp"
#include "api/fractions.hpp"
#include "io/fractions.hpp"

namespace sumset::detail {
namespace {

constexpr const char* kFactoring = "factoring";

UntypedPowers hand_out_factors(const PolynomialRing& ring, Factorisation all, bool is_fraction) {
  put_in_order(ring, all);
  UntypedPowers result{is_fraction ? to_scalar(ring, all.constant) : to_any_number(ring, all.constant), {}};
  result.factors.reserve(all.powers.size());
  for (auto& [base, exponent] : all.powers) result.factors.emplace_back(hand_out(ring, std::move(base)), exponent);
  return result;
}

/// `factor_one(known, element)` gives the result for each.
template <class List, class FactorOne>
std::vector<UntypedPowers> factor_each(List all, const Options& options, FactorOne factor_one) {
  if (all.empty()) return {};
  return in_gcd_domain(kFactoring, all[0].ring, options, [&](const Call& call) {
    for (size_t k = 0; k < all.size(); ++k) require_same_ring(call.ring, all[k].ring);
    const Steps steps(call);
    KnownFactors known(steps);
    std::vector<UntypedPowers> results;
    while (results.size() < all.size()) {
      results.push_back(factor_one(known, all[results.size()]));
      call.execution.progress(static_cast<double>(results.size()) / static_cast<double>(all.size()));
    }
    record_factoring(call.execution);
    return results;
  });
}

}  // namespace

UntypedPowers untyped::factor(PolynomialRef f, const Options& options) {
  return in_gcd_domain(kFactoring, f.ring, options, [&](const Call& call) {
    return hand_out_factors(f.ring, factor_terms(call, f.terms()), false);
  });
}

UntypedPowers untyped::factor(FractionRef f, const Options& options) {
  return in_gcd_domain(kFactoring, f.ring, options, [&](const Call& call) {
    // Only the numerator reports its progress.
    const Steps steps(call);
    Factorisation all = factor_fraction(f.value, [&](const Value& part) {
      return factor_terms(&part == &f.value.numerator ? call : steps.call, part);
    });
    record_factoring(call.execution);
    return hand_out_factors(f.ring, std::move(all), true);
  });
}

std::vector<UntypedPowers> untyped::factor(PolynomialList all, const Options& options) {
  return factor_each(all, options, [](KnownFactors& known, PolynomialRef f) {
    return hand_out_factors(f.ring, known.factor(f.terms()), false);
  });
}

std::vector<UntypedPowers> untyped::factor(FractionList all, const Options& options) {
  return factor_each(all, options, [](KnownFactors& known, FractionRef f) {
    return hand_out_factors(f.ring, factor_fraction(f.value, [&](const Value& part) { return known.factor(part); }),
                            true);
  });
}

UntypedPowers untyped::factor_denominator(FractionRef f, const Options& options) {
  return with_fractions(f.ring, options, [&](const Fractions& fractions) {
    UntypedPowers result{to_any_number(f.ring, {f.value.numerator.denominator()}), {}};
    for (const auto& [atom, exponent] : split_atoms(fractions, f.value.denominator))
      result.factors.emplace_back(hand_out(f.ring, atom->terms.clone()), exponent);
    return result;
  });
}

std::string untyped::to_factored_string(FractionRef f, const Options& options) {
  return with_fractions(f.ring, options, [&](const Fractions& fractions) { return factored_text(fractions, f.value); });
}

SharedValue untyped::square_root(PolynomialRef f, const Options& options) {
  return in_gcd_domain("an exact square root", f.ring, options, [&](const Call& call) {
    std::optional<Value> root = square_root_terms(call, f.terms());
    return root ? hand_out(f.ring, *std::move(root)) : nullptr;
  });
}

std::array<SharedFraction, 3> untyped::extended_gcd(PolynomialRef f, PolynomialRef g, const Variable& variable,
                                                    const Options& options) {
  require_same_ring(f.ring, g.ring);
  return in_gcd_domain("a gcd", f.ring, options, [&](const Call& call) {
    auto [gcd, first, second] = extended_gcd_in(Fractions(call), f.terms(), g.terms(), variable.index_in(f.ring));
    call.execution.progress(1);
    return std::array{hand_out(std::move(gcd)), hand_out(std::move(first)), hand_out(std::move(second))};
  });
}

std::vector<SharedFraction> untyped::apart(FractionRef f, const Variable* variable, const Options& options) {
  return calling(f.ring, options, [&](const Call& call) {
    std::vector<SharedFraction> all;
    for (Fraction& part : variable != nullptr ? apart_in_variable(call, f.value, variable->index_in(f.ring))
                                              : apart_in_all(call, f.value))
      all.push_back(hand_out(std::move(part)));
    return all;
  });
}

}  // namespace sumset::detail
