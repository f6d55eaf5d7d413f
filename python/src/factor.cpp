#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

nb::tuple to_tuple(const Factors<AnyNumber>& found) { return nb::make_tuple(to_python(found.constant), found.factors); }

nb::tuple factors_of_polynomial(P f, const nb::kwargs& keywords) {
  return to_tuple(released_unless_quick(product_steps(f, f), &keywords,
                                        [&](const Options& options) { return factor(f, options); }));
}

nb::tuple factors_of_fraction(const AnyFraction& f, const nb::kwargs& keywords) {
  return to_tuple(released(keywords, [&](const Options& options) { return factor(f, options); }));
}

nb::list factors_of_each(const nb::iterable& given, const nb::kwargs& keywords) {
  const nb::list listed(given);
  const auto of_all = [&](const auto& all) {
    return released(keywords, [&](const Options& options) { return factor(all, options); });
  };
  const std::optional<AnyRing> ring = ring_of_fractions(listed);
  nb::list results;
  if (listed.empty()) return results;
  for (const auto& found : !ring ? of_all(to_polynomials(listed)) : of_all(to_fractions(*ring, listed)))
    results.append(to_tuple(found));
  return results;
}

std::vector<AnyFraction> partial_fractions(const AnyFraction& f, nb::handle given, const nb::kwargs& keywords) {
  const auto variable = given.is_none() ? std::nullopt : std::optional(index_of(f.ring(), given));
  return released(keywords,
                  [&](const Options& options) { return variable ? apart(f, *variable, options) : apart(f, options); });
}

}  // namespace

void bind_factor(nb::module_& module) {
  Class<AnyPolynomial>()
      .def("factor", &factors_of_polynomial, "options"_a)
      .def(
          "sqrt",
          [](P f, const nb::kwargs& keywords) {
            const auto root = released(keywords, [&](const Options& options) { return square_root(f, options); });
            if (!root) throw MathError("this polynomial is not a square");
            return *root;
          },
          "options"_a);
  Class<AnyFraction>()
      .def("factor", &factors_of_fraction, "options"_a)
      .def(
          "factor_denominator",
          [](const AnyFraction& f, const nb::kwargs& keywords) {
            return to_tuple(released(keywords, [&](const Options& options) { return factor_denominator(f, options); }));
          },
          "options"_a)
      .def(
          "to_factored_string",
          [](const AnyFraction& f, const nb::kwargs& keywords) {
            return released(keywords, [&](const Options& options) { return to_factored_string(f, options); });
          },
          "options"_a);
  module.def("factor", &factors_of_polynomial, "f"_a, "options"_a);
  module.def("factor", &factors_of_fraction, "f"_a, "options"_a);
  module.def("factor", &factors_of_each, "f"_a, "options"_a);
  module.def("apart", &partial_fractions, "f"_a, "variable"_a = nb::none(), "options"_a);
  module.def(
      "apart", [](P f, nb::handle given, const nb::kwargs& keywords) { return partial_fractions(f, given, keywords); },
      "f"_a, "variable"_a = nb::none(), "options"_a);
  module.def(
      "extended_gcd",
      [](nb::handle f, nb::handle g, nb::handle given, const nb::kwargs& keywords) {
        const Polynomials both = to_polynomials(nb::make_tuple(f, g));
        const std::size_t variable = index_of(both[0].ring(), given);
        const auto all = released(
            keywords, [&](const Options& options) { return extended_gcd(both[0], both[1], variable, options); });
        return nb::make_tuple(all.gcd, all.first, all.second);
      },
      "f"_a, "g"_a, "variable"_a, "options"_a);
}

}  // namespace sumset::python
