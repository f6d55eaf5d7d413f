#include <sumset/rational_function.hpp>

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

}  // namespace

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
  return f.ring == g.ring && with_fractions(f.ring, {}, [&](const Fractions& fractions) {
           if (!equal_terms(f.value.numerator, g.value.numerator)) return false;
           const auto atoms = common_atoms(fractions, f.value.denominator, g.value.denominator);
           return std::all_of(atoms.begin(), atoms.end(),
                              [](const AtomPowers& both) { return both.exponents[0] == both.exponents[1]; });
         });
}

SharedFraction untyped::negative(FractionRef f) {
  return fraction_result(f.ring, {}, [&](const Fractions& fractions) { return fractions.negative(f.value); });
}

SharedFraction untyped::combine(FieldOperation operation, FractionRef f, FractionRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return fraction_result(f.ring, options, [&](const Fractions& fractions) {
    if (operation == FieldOperation::multiply) return fractions.multiply(f.value, g.value);
    if (operation == FieldOperation::divide) return fractions.multiply(f.value, fractions.raise(g.value, -1));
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
    std::vector<const Fraction*> all(f.ring.size());
    for (size_t k = 0; k < values.size(); ++k) {
      const auto [variable, given] = values[k];
      require_same_ring(f.ring, given.ring);
      const size_t index = variable.index_in(f.ring);
      if (std::exchange(all[index], &given.value) != nullptr)
        fail<InputError>("'{}' is given two values", f.ring.variables[index]);
    }
    return fractions.substitute(f.value, all);
  });
}

AnyNumber untyped::evaluate(FractionRef f, ListRef<AnyNumber> point) {
  return with_fractions(f.ring, {}, [&](const Fractions& fractions) {
    Number value = fractions.value_at(f.value, to_point(f.ring, point));
    return f.ring.arithmetic.grows() ? AnyNumber(std::move(value.exact)) : to_any_number(f.ring, value);
  });
}

SharedFraction untyped::sum(FractionList summands, const Options& options) {
  if (summands.empty()) throw InputError("a sum needs at least one summand");
  return fraction_result(summands[0].ring, options, [&](const Fractions& fractions) {
    std::vector<Fraction> all;
    for (const Fraction* f : fractions_of_all(fractions.ring, summands)) all.push_back(f->clone());
    return fractions.sum(std::move(all));
  });
}

SharedFraction untyped::determinant(ListRef<FractionList> rows, const Options& options) {
  require_square(rows);
  return calling(rows[0][0].ring, options, [&](const Call& call) {
    std::vector<std::vector<const Fraction*>> matrix;
    while (matrix.size() < rows.size()) matrix.push_back(fractions_of_all(call.ring, rows[matrix.size()]));
    return hand_out(Fractions(call).determinant(call, matrix));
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
