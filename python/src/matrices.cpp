#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

using AnyMatrix = Matrix<AnyNumber>;
using M = const AnyMatrix&;
using Place = std::pair<std::int64_t, std::int64_t>;

/// A negative one counts from the end.
std::size_t checked_index(std::int64_t index, std::size_t size) {
  const std::size_t place = index < 0 ? size + index : index;
  if (place >= size) throw nb::index_error("the index lies outside the matrix");
  return place;
}

AnyMatrix from_entries(const AnyRing& ring, std::pair<std::size_t, std::size_t> shape, const nb::dict& given) {
  std::vector<AnyMatrix::Entry> entries;
  for (const auto& [key, value] : given) {
    check_signals(entries.size());
    Place place;
    if (!nb::try_cast(key, place)) throw nb::type_error("each key is a row and a column, such as (0, 2)");
    entries.push_back(
        {checked_index(place.first, shape.first), checked_index(place.second, shape.second), to_fraction(ring, value)});
  }
  return {ring, shape.first, shape.second, entries};
}

nb::dict entries_of(M a) {
  nb::dict all;
  for (const auto& [row, column, value] : a.entries()) {
    check_signals(all.size());
    all[nb::make_tuple(row, column)] = value;
  }
  return all;
}

/// A list of numbers, polynomials and fractions is one column.
AnyMatrix to_right_side(M a, nb::handle given) {
  if (nb::isinstance<AnyMatrix>(given)) return nb::cast<M>(given);
  return AnyMatrix(a.ring(), {to_fractions(a.ring(), given)}).transpose();
}

void bind_matrix_operators(Class<AnyMatrix>& type) {
  const auto on_two = [&](const char* name, auto operation) {
    type.def(
        name, [operation](M a, M b) { return released_if_long(kQuickSteps, [&] { return operation(a, b); }); },
        nb::is_operator());
  };
  on_two("__add__", std::plus());
  on_two("__sub__", std::minus());
  on_two("__matmul__", std::multiplies());
  on_two("__eq__", std::equal_to());
  const auto scaling = [&](const char* name, bool divides) {
    type.def(
        name,
        [divides](M a, nb::handle given) {
          if (nb::isinstance<AnyMatrix>(given)) throw nb::type_error("the product of two matrices is written a @ b");
          if (!is_fraction_operand(given)) return not_implemented();
          const AnyFraction c = to_fraction(a.ring(), given);
          return nb::cast(released_if_long(kQuickSteps, [&] { return a * (divides ? pow(c, -1) : c); }));
        },
        nb::is_operator());
  };
  scaling("__mul__", false);
  scaling("__rmul__", false);
  scaling("__truediv__", true);
  type.def("__neg__", [](M a) { return released_if_long(kQuickSteps, [&] { return -a; }); })
      .def("__getitem__",
           [](M a, Place place) {
             return a(checked_index(place.first, a.rows()), checked_index(place.second, a.columns()));
           })
      .def("__repr__", [](nb::handle self) { return helper("sumset._fractions", "short_matrix")(self); })
      .def("__reduce__", [](nb::handle self) {
        return nb::make_tuple(helper("sumset._files", "unpickle_matrix"),
                              nb::make_tuple(self.attr("ring"), self.attr("shape"), self.attr("to_dict")()));
      });
  type.attr("__hash__") = nb::none();
}

void bind_linear_algebra(Class<AnyMatrix>& type) {
  const auto plain = [&](const char* name, auto member) {
    type.def(
        name,
        [member](M a, const nb::kwargs& keywords) {
          return released(keywords, [&](const Options& options) { return (a.*member)(options); });
        },
        "options"_a);
  };
  plain("det", &AnyMatrix::det);
  plain("rank", &AnyMatrix::rank);
  plain("inverse", &AnyMatrix::inverse);
  plain("nullspace", &AnyMatrix::nullspace);
  const auto by_variable = [&](const char* name, auto operation) {
    type.def(
        name,
        [operation](M a, nb::handle given, const nb::kwargs& keywords) {
          const std::size_t variable = index_of(a.ring(), given);
          return released(keywords, [&](const Options& options) { return operation(a, variable, options); });
        },
        "variable"_a, "options"_a);
  };
  by_variable("derivative",
              [](M a, std::size_t variable, const Options& options) { return derivative(a, variable, options); });
  by_variable("charpoly",
              [](M a, std::size_t variable, const Options& options) { return a.charpoly(variable, options); });
  type.def(
          "rref",
          [](M a, const nb::kwargs& keywords) {
            const auto reduced = released(keywords, [&](const Options& options) { return a.rref(options); });
            return nb::make_tuple(reduced.matrix, nb::tuple(nb::cast(reduced.pivots)));
          },
          "options"_a)
      .def(
          "solve",
          [](M a, nb::handle given, const nb::kwargs& keywords) {
            return released(keywords,
                            [&, b = to_right_side(a, given)](const Options& options) { return a.solve(b, options); });
          },
          "b"_a, "options"_a)
      .def("substitute", &substituted_by_names, "values"_a = nb::tuple(), "named"_a);
}

/// Without a ring, the content decides it.
nb::dict rules_of(const nb::bytes& data, const std::optional<AnyRing>& given, const std::string& origin,
                  const nb::kwargs& keywords) {
  const auto rules =
      released(keywords, [&, content = std::string_view(data.c_str(), data.size())](const Options& options) {
        const Text text(std::string(content), origin, {.memory = options.memory, .stop = options.stop});
        return parse_rules(given ? *given : ring_of_text(text, {.purpose = Purpose::quotients}), text, options);
      });
  const std::vector<AnyMatrix::Entry> entries = rules.coefficients.entries();
  auto entry = entries.begin();
  nb::dict all;
  for (std::size_t row = 0; row < rules.names.size(); ++row) {
    check_signals(row);
    nb::dict terms;
    for (; entry != entries.end() && entry->row == row; ++entry)
      terms[entry->column < rules.symbols.size() ? rules.symbols[entry->column].c_str() : "1"] = entry->value;
    const char* const name = rules.names[row].c_str();
    if (all.contains(name) && !all[name].equal(terms))
      throw InputError("there are two different rules for '" + rules.names[row] + "'");
    all[name] = terms;
  }
  return all;
}

}  // namespace

void bind_matrices(nb::module_& module) {
  Class<AnyMatrix> type(module, "Matrix");
  type.def(
          "__init__",
          [](AnyMatrix* self, const AnyRing& ring, const nb::iterable& given) {
            std::vector<std::vector<AnyFraction>> rows;
            for (const nb::handle row : given) rows.push_back(to_fractions(ring, row));
            new (self) AnyMatrix(ring, rows);
          },
          "ring"_a, "rows"_a)
      .def_static("from_dict", &from_entries, "ring"_a, "shape"_a, "entries"_a)
      .def("to_dict", &entries_of)
      .def_prop_ro("ring", [](M a) { return a.ring(); })
      .def_prop_ro("shape", [](M a) { return std::pair(a.rows(), a.columns()); })
      .def_prop_ro("T", &AnyMatrix::transpose);
  bind_matrix_operators(type);
  bind_linear_algebra(type);
  module.def(
      "substitute",
      [](M a, const nb::dict& given, const nb::kwargs& keywords) {
        return released(keywords, [&, values = to_fraction_values(a.ring(), given)](const Options& options) {
          return substitute(a, values, options);
        });
      },
      "f"_a, "values"_a, "options"_a);
  module.def("_load_rules", &rules_of, "data"_a, "ring"_a.none(), "origin"_a, "options"_a);
}

}  // namespace sumset::python
