#include <sumset/rational_function.hpp>

#include "algebra/apart/expansion.hpp"
#include "algebra/fractions/values.hpp"
#include "api/fractions.hpp"
#include "io/encoder.hpp"
#include "io/fractions.hpp"

namespace sumset::detail {
namespace {

template <class Body>
SharedFraction fraction_result(const PolynomialRing& ring, const Options& options, Body body) {
  return with_fractions(ring, options, [&](const Fractions& fractions) { return hand_out(body(fractions)); });
}

/// Checks that they lie in that ring.
std::vector<const Fraction*> fractions_of_all(const PolynomialRing& ring, FractionList all) {
  std::vector<const Fraction*> values(all.size());
  for (size_t k = 0; k < all.size(); ++k) {
    require_same_ring(ring, all[k].ring);
    values[k] = &all[k].value;
  }
  return values;
}

std::vector<Fraction> copies_of(const PolynomialRing& ring, FractionList all) {
  std::vector<Fraction> copies;
  for (const Fraction* f : fractions_of_all(ring, all)) copies.push_back(f->clone());
  return copies;
}

}  // namespace

std::vector<const Fraction*> values_by_variable(const PolynomialRing& ring,
                                                ListRef<std::pair<Variable, FractionRef>> values) {
  std::vector<const Fraction*> all(ring.size());
  for (size_t k = 0; k < values.size(); ++k) {
    const auto [variable, given] = values[k];
    require_same_ring(ring, given.ring);
    const size_t index = variable.index_in(ring);
    if (std::exchange(all[index], &given.value) != nullptr)
      fail<InputError>("'{}' is given two values", ring.variables[index]);
  }
  return all;
}

SharedFraction untyped::fraction_of(PolynomialRef f) {
  return fraction_result(f.ring, {}, [&](const Fractions& fractions) { return fractions.of(f.terms().clone()); });
}

SharedFraction untyped::fraction_of(const PolynomialRing& ring, const AnyNumber& value) {
  return guarded([&] { return hand_out({constant_terms(ring, to_number(ring, value))}); });
}

SharedValue untyped::numerator(FractionRef f) {
  return guarded([&] { return hand_out(f.ring, Fractions::above_line(f.value)); });
}

SharedValue untyped::denominator(FractionRef f, const Options& options) {
  return with_fractions(f.ring, options,
                        [&](const Fractions& fractions) { return hand_out(f.ring, fractions.below_line(f.value)); });
}

bool untyped::is_zero(const Fraction& f) noexcept { return f.numerator.empty(); }

bool untyped::is_polynomial(const Fraction& f) noexcept { return f.denominator.empty(); }

size_t untyped::terms_held(FractionRef f) noexcept {
  constexpr u64 kHighPower = 1 << 20;
  size_t terms = f.value.numerator.size();
  for (const auto& [atom, exponent] : f.value.denominator) terms += atom->terms.size() * std::min(exponent, kHighPower);
  return terms;
}

std::string untyped::to_string(FractionRef f) {
  return with_fractions(f.ring, {}, [&](const Fractions& fractions) { return fraction_text(fractions, f.value); });
}

bool untyped::are_equal(FractionRef f, FractionRef g) {
  return f.ring == g.ring &&
         with_fractions(f.ring, {}, [&](const Fractions& fractions) { return fractions.are_equal(f.value, g.value); });
}

SharedFraction untyped::negative(FractionRef f) {
  return fraction_result(f.ring, {}, [&](const Fractions& fractions) { return fractions.negative(f.value); });
}

SharedFraction untyped::combine(FieldOperation operation, FractionRef f, FractionRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return fraction_result(f.ring, options, [&](const Fractions& fractions) {
    if (operation == FieldOperation::multiply) return fractions.multiply(f.value, g.value);
    if (operation == FieldOperation::divide) return fractions.divide(f.value, g.value);
    return fractions.add(f.value, g.value, operation == FieldOperation::subtract);
  });
}

SharedFraction untyped::pow(FractionRef f, i64 exponent, const Options& options) {
  return fraction_result(f.ring, options,
                         [&](const Fractions& fractions) { return fractions.raise(f.value, exponent); });
}

SharedFraction untyped::derivative(FractionRef f, const Variable& variable, const Options& options) {
  return fraction_result(f.ring, options, [&](const Fractions& fractions) {
    return fractions.derivative(f.value, variable.index_in(f.ring));
  });
}

SharedFraction untyped::substitute(FractionRef f, ListRef<std::pair<Variable, FractionRef>> values,
                                   const Options& options) {
  return fraction_result(f.ring, options, [&](const Fractions& fractions) {
    return fractions.substitute(f.value, values_by_variable(f.ring, values));
  });
}

AnyNumber untyped::evaluate(FractionRef f, ListRef<AnyNumber> point) {
  return with_fractions(f.ring, {}, [&](const Fractions& fractions) {
    return to_scalar(f.ring, fractions.value_at(f.value, to_point(f.ring, point)));
  });
}

SharedFraction untyped::sum(FractionList summands, const Options& options) {
  if (summands.empty()) throw InputError("a sum needs at least one summand");
  return fraction_result(summands[0].ring, options, [&](const Fractions& fractions) {
    return fractions.sum(copies_of(fractions.ring, summands));
  });
}

SharedFraction untyped::product(FractionList factors, const Options& options) {
  if (factors.empty()) throw InputError("a product needs at least one factor");
  return fraction_result(factors[0].ring, options, [&](const Fractions& fractions) {
    return fractions.product_of(copies_of(fractions.ring, factors));
  });
}

SharedFraction untyped::dot(FractionList f, FractionList g, const Options& options) {
  if (f.empty() || f.size() != g.size())
    fail<InputError>("a dot product needs two lists of one length, not of {} and {}", f.size(), g.size());
  return fraction_result(f[0].ring, options, [&](const Fractions& fractions) {
    const std::array both{fractions_of_all(fractions.ring, f), fractions_of_all(fractions.ring, g)};
    std::vector<FractionPair> pairs;
    for (size_t k = 0; k < f.size(); ++k) pairs.emplace_back(both[0][k], both[1][k]);
    return fractions.dot(pairs);
  });
}

SharedFraction untyped::resultant(FractionRef f, FractionRef g, const Variable& variable, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, options, [&](const Call& call) {
    return hand_out(Fractions(call).resultant(call, f.value, g.value, variable.index_in(f.ring)));
  });
}

SharedFraction untyped::convert(const PolynomialRing& ring, FractionRef f) {
  return fraction_result(ring, {}, [&](const Fractions& fractions) { return fractions.converted(f.ring, f.value); });
}

std::vector<std::pair<i64, SharedFraction>> untyped::series(FractionRef f, const Variable& variable, i64 degree,
                                                            FractionRef point, const Options& options) {
  require_same_ring(f.ring, point.ring);
  return calling(f.ring, options, [&](const Call& call) {
    std::vector<std::pair<i64, SharedFraction>> terms;
    for (auto& [power, value] : expand_fraction(call, f.value, variable.index_in(f.ring), degree, &point.value))
      terms.emplace_back(power, hand_out(std::move(value)));
    return terms;
  });
}

std::vector<std::vector<std::optional<AnyNumber>>> untyped::evaluate(FractionList all,
                                                                     ListRef<ListRef<AnyNumber>> points,
                                                                     const Options& options) {
  if (all.empty()) throw InputError("at least one rational function is needed");
  return calling(all[0].ring, options, [&](const Call& call) {
    std::vector<Number> coordinates;
    for (size_t k = 0; k < points.size(); ++k)
      std::ranges::move(to_point(call.ring, points[k]), std::back_inserter(coordinates));
    std::vector<std::vector<std::optional<AnyNumber>>> values;
    for (auto& row : fraction_values(call, fractions_of_all(call.ring, all), coordinates, points.size())) {
      auto& own = values.emplace_back();
      for (auto& value : std::exchange(row, {}))
        own.push_back(value ? std::optional(to_scalar(call.ring, *std::move(value))) : std::nullopt);
    }
    return values;
  });
}

std::pair<Integer, std::vector<std::pair<SharedValue, u64>>> untyped::powers_held(FractionRef f) {
  return guarded([&] {
    std::vector<std::pair<SharedValue, u64>> powers;
    for (const auto& [atom, exponent] : f.value.denominator)
      powers.emplace_back(hand_out(f.ring, atom->terms.clone()), exponent);
    return std::pair(f.value.numerator.denominator(), std::move(powers));
  });
}

void untyped::write(std::ostream& out, FractionList all, FileFormat format, const Options& options) {
  if (all.empty()) throw InputError("a file needs at least one rational function");
  if (format != FileFormat::text && format != FileFormat::binary)
    throw InputError("a table cannot hold a rational function");
  with_fractions(all[0].ring, options, [&](const Fractions& fractions) {
    const std::vector<const Fraction*> values = fractions_of_all(fractions.ring, all);
    if (format == FileFormat::binary) return write_bytes(out, encode_fractions(fractions, values));
    for (const Fraction* f : values) write_bytes(out, Buffer<char>(fraction_text(fractions, *f) + '\n'));
  });
}

}  // namespace sumset::detail
