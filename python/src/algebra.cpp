#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

/// Calls `body` with the polynomials in their own type. Numbers among them become constants of the first one's ring.
template <class Body>
nb::object with_typed(const std::vector<nb::handle>& operands, Body body) {
  for (const nb::handle operand : operands) {
    const AnyPolynomial* const first = as_polynomial(operand);
    if (first == nullptr) continue;
    return first->visit([&]<class C>(const Polynomial<C>& f) -> nb::object {
      Map<C> all;
      all.reserve(operands.size());
      for (const nb::handle item : operands) all.push_back(to_polynomial(f.ring(), item));
      return body(all);
    });
  }
  throw InputError("at least one polynomial is needed");
}

template <class C>
nb::object to_object(Polynomial<C> f) {
  return nb::cast(AnyPolynomial(std::move(f)));
}

/// Folds the operands with a function of two.
template <class Function>
auto folding(Function function) {
  return [function](const nb::args& given, const nb::kwargs& keywords) {
    return with_typed({given.begin(), given.end()}, [&](const auto& all) {
      return to_object(released(keywords, [&](const Options& options) {
        auto result = function(all[0], all[all.size() > 1], options);
        for (std::size_t k = 2; k < all.size(); ++k) result = function(result, all[k], options);
        return result;
      }));
    });
  };
}

nb::object determinant_of(const nb::iterable& matrix, const nb::kwargs& keywords) {
  std::vector<nb::list> rows;
  std::vector<nb::handle> entries;
  for (const nb::handle row : matrix) {
    for (const nb::handle entry : rows.emplace_back(row)) entries.push_back(entry);
  }
  return with_typed(entries, [&]<class C>(const Map<C>& all) {
    std::vector<Map<C>> typed_rows;
    typed_rows.reserve(rows.size());
    auto next = all.begin();
    for (const nb::list& row : rows)
      next += std::ssize(typed_rows.emplace_back(next, next + static_cast<std::ptrdiff_t>(row.size())));
    return to_object(released(keywords, [&](const Options& options) { return determinant(typed_rows, options); }));
  });
}

}  // namespace

void bind_algebra(nb::module_& module) {
  module.def("gcd", folding([](const auto&... all) { return gcd(all...); }), "operands"_a, "options"_a,
             "The gcd of polynomials. Over Z it leads with a positive coefficient, and elsewhere it is monic.");
  module.def("lcm", folding([](const auto&... all) { return lcm(all...); }), "operands"_a, "options"_a,
             "The least common multiple of polynomials, normalised as a gcd is.");
  module.def(
      "cofactors",
      [](nb::handle f, nb::handle g, const nb::kwargs& keywords) {
        return with_typed({f, g}, [&](const auto& both) {
          auto all = released(keywords, [&](const Options& options) { return cofactors(both[0], both[1], options); });
          return nb::make_tuple(to_object(all.gcd), to_object(all.first), to_object(all.second));
        });
      },
      "f"_a, "g"_a, "options"_a, "The gcd, and f and g divided by it.");
  module.def(
      "squarefree",
      [](P any, const nb::kwargs& keywords) {
        return any.visit([&](const auto& f) {
          const auto found = released(keywords, [&](const Options& options) { return squarefree(f, options); });
          nb::list factors;
          for (const auto& [factor, multiplicity] : found.factors)
            factors.append(nb::make_tuple(to_object(factor), multiplicity));
          return nb::make_tuple(to_python(found.constant), factors);
        });
      },
      "f"_a, "options"_a, "A constant, and pairs of a factor without repeated ones and its multiplicity.");
  module.def("determinant", &determinant_of, "rows"_a, "options"_a,
             "The determinant of a square matrix of polynomials and numbers.");
  module.def(
      "resultant",
      [](nb::handle f, nb::handle g, nb::handle variable, const nb::kwargs& keywords) {
        return with_typed({f, g}, [&](const auto& both) {
          const std::string name = name_of(both[0].ring().variables(), variable);
          return to_object(
              released(keywords, [&](const Options& options) { return resultant(both[0], both[1], name, options); }));
        });
      },
      "f"_a, "g"_a, "variable"_a, "options"_a, "The resultant with respect to a variable.");
  module.def(
      "discriminant",
      [](P any, nb::handle variable, const nb::kwargs& keywords) {
        const std::string name = name_of(any, variable);
        return any.visit([&](const auto& f) {
          return to_object(released(keywords, [&](const Options& options) { return discriminant(f, name, options); }));
        });
      },
      "f"_a, "variable"_a, "options"_a, "The discriminant with respect to a variable.");
}

}  // namespace sumset::python
