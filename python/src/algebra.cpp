#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

/// Folds the operands with a function of two.
auto folding(AnyPolynomial (*function)(P, P, const Options&)) {
  return [function](const nb::args& given, const nb::kwargs& keywords) {
    const Polynomials all = to_polynomials(given);
    return released(keywords, [&](const Options& options) {
      AnyPolynomial result = function(all[0], all[all.size() > 1], options);
      for (std::size_t k = 2; k < all.size(); ++k) result = function(result, all[k], options);
      return result;
    });
  };
}

/// One of them may be a number.
std::array<AnyPolynomial, 2> to_pair(nb::handle f, nb::handle g) {
  const AnyPolynomial* const first = as_polynomial(f);
  const AnyRing ring = first != nullptr ? first->ring() : first_ring(nb::make_tuple(g));
  return {to_polynomial(ring, f), to_polynomial(ring, g)};
}

AnyPolynomial determinant_of(const nb::iterable& matrix, const nb::kwargs& keywords) {
  std::vector<nb::list> given;
  nb::list entries;
  for (const nb::handle row : matrix) entries.extend(given.emplace_back(row));
  const AnyRing ring = first_ring(entries);
  std::vector<Polynomials> rows;
  rows.reserve(given.size());
  for (const nb::list& row : given) rows.push_back(to_polynomials(ring, row));
  return released(keywords, [&](const Options& options) { return determinant(rows, options); });
}

}  // namespace

void bind_algebra(nb::module_& module) {
  // The usual call is spared the tuple and the dictionary, which take a tenth of a small gcd's time.
  module.def("gcd", [](P f, P g) {
    return released_unless_quick(product_steps(f, g), nullptr,
                                 [&](const Options& options) { return gcd(f, g, options); });
  });
  module.def("gcd", folding(gcd<AnyNumber>), "operands"_a, "options"_a,
             "The gcd of polynomials. Over Z it leads with a positive coefficient, and elsewhere it is monic.");
  module.def("lcm", folding(lcm<AnyNumber>), "operands"_a, "options"_a,
             "The least common multiple of polynomials, normalised as a gcd is.");
  module.def(
      "cofactors",
      [](nb::handle f, nb::handle g, const nb::kwargs& keywords) {
        const auto both = to_pair(f, g);
        auto all = released_unless_quick(product_steps(both[0], both[1]), &keywords,
                                         [&](const Options& options) { return cofactors(both[0], both[1], options); });
        return nb::make_tuple(all.gcd, all.first, all.second);
      },
      "f"_a, "g"_a, "options"_a, "The gcd, and f and g divided by it.");
  module.def(
      "squarefree",
      [](P f, const nb::kwargs& keywords) {
        const auto found = released(keywords, [&](const Options& options) { return squarefree(f, options); });
        return nb::make_tuple(to_python(found.constant), found.factors);
      },
      "f"_a, "options"_a, "A constant, and pairs of a factor without repeated ones and its multiplicity.");
  module.def("determinant", &determinant_of, "rows"_a, "options"_a,
             "The determinant of a square matrix of polynomials and numbers.");
  module.def(
      "resultant",
      [](nb::handle f, nb::handle g, nb::handle given, const nb::kwargs& keywords) {
        if (as_polynomial(f) == nullptr || as_polynomial(g) == nullptr) pass_on_fractions(nb::make_tuple(f, g));
        const auto both = to_pair(f, g);
        const std::size_t variable = index_of(both[0].ring(), given);
        return released_unless_quick(product_steps(both[0], both[1]), &keywords, [&](const Options& options) {
          return resultant(both[0], both[1], variable, options);
        });
      },
      "f"_a, "g"_a, "variable"_a, "options"_a, "The resultant with respect to a variable.");
  module.def(
      "discriminant",
      [](P f, nb::handle given, const nb::kwargs& keywords) {
        const std::size_t variable = index_of(f.ring(), given);
        return released(keywords, [&](const Options& options) { return discriminant(f, variable, options); });
      },
      "f"_a, "variable"_a, "options"_a, "The discriminant with respect to a variable.");
}

}  // namespace sumset::python
