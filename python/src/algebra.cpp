#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

/// Folds the operands with a function of two.
auto folding(AnyPolynomial (*function)(P, P, const Options&)) {
  return [function](const nb::args& given, const nb::kwargs& keywords) {
    const bool is_list =
        given.size() == 1 && as_polynomial(given[0]) == nullptr && nb::isinstance<nb::iterable>(given[0]);
    const Polynomials all = to_polynomials(nb::list(is_list ? nb::handle(given[0]) : nb::handle(given)));
    return released(keywords, [&](const Options& options) {
      AnyPolynomial result = function(all[0], all[all.size() > 1], options);
      for (std::size_t k = 2; k < all.size(); ++k) result = function(result, all[k], options);
      return result;
    });
  };
}

AnyPolynomial gcd_of_two(P f, P g) {
  const auto of = [](P a, P b) {
    return released_unless_quick(product_steps(a, b), nullptr,
                                 [&](const Options& options) { return gcd(a, b, options); });
  };
  if (are_alike(f, g)) return of(f, g);
  const auto both = to_pair(nb::cast(f), nb::cast(g));
  return of(both[0], both[1]);
}

/// A method that calls the module's function of that name.
auto as_method(nb::handle module, const char* name) {
  return [module, name](nb::handle self, const nb::args& rest, const nb::kwargs& keywords) {
    return module.attr(name)(self, *rest, **keywords);
  };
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
  module.def("gcd", &gcd_of_two);
  module.def("gcd", folding(gcd<AnyNumber>), "operands"_a, "options"_a);
  module.def("lcm", folding(lcm<AnyNumber>), "operands"_a, "options"_a);
  module.def(
      "cofactors",
      [](nb::handle f, nb::handle g, const nb::kwargs& keywords) {
        const auto both = to_pair(f, g);
        auto all = released_unless_quick(product_steps(both[0], both[1]), &keywords,
                                         [&](const Options& options) { return cofactors(both[0], both[1], options); });
        return nb::make_tuple(all.gcd, all.first, all.second);
      },
      "f"_a, "g"_a, "options"_a);
  module.def(
      "squarefree",
      [](P f, const nb::kwargs& keywords) {
        const auto found = released(keywords, [&](const Options& options) { return squarefree(f, options); });
        return nb::make_tuple(to_python(found.constant), found.factors);
      },
      "f"_a, "options"_a);
  module.def("determinant", &determinant_of, "rows"_a, "options"_a);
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
      "f"_a, "g"_a, "variable"_a, "options"_a);
  module.def(
      "discriminant",
      [](P f, nb::handle given, const nb::kwargs& keywords) {
        const std::size_t variable = index_of(f.ring(), given);
        return released(keywords, [&](const Options& options) { return discriminant(f, variable, options); });
      },
      "f"_a, "variable"_a, "options"_a);
  Class<AnyPolynomial> type;
  type.def("gcd", &gcd_of_two);
  for (const char* name : {"gcd", "resultant", "discriminant"}) type.def(name, as_method(module, name));
}

}  // namespace sumset::python
