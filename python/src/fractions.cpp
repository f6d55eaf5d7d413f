#include <sstream>

#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

using F = const AnyFraction&;
using detail::untyped::terms_held;

/// Over Z a fraction takes rational numbers too.
AnyNumber to_scalar(const AnyRing& ring, nb::handle value) {
  return is_rational(ring) ? exact_number(value) : to_coefficient(ring, value);
}

/// A gcd costs each term far more than a product does.
template <class Body>
auto released_if_heavy(std::size_t weight, Body body) {
  return released_if_long(20 * static_cast<double>(weight), body);
}

void bind_fraction_operators(Class<AnyFraction>& type) {
  const auto binary = [&](const char* name, auto operation) {
    type.def(
        name,
        [operation](F given, nb::handle other) {
          if (!is_fraction_operand(other)) return not_implemented();
          const AnyFraction g = to_fraction(given.ring(), other);
          const AnyFraction f = promotes_to(given.ring(), g.ring()) ? g.ring().convert(given) : given;
          return nb::cast(released_if_heavy(terms_held(f) + terms_held(g), [&] { return operation(f, g); }));
        },
        nb::is_operator());
  };
  for_each_field_operator(binary);
  type.def("__neg__", [](F f) { return -f; })
      .def("__pos__", [](nb::handle self) { return nb::borrow(self); })
      .def(
          "__pow__",
          [](F f, std::int64_t exponent) {
            return released(Options(), [&](const Options& options) { return pow(f, exponent, options); });
          },
          nb::is_operator())
      .def("__bool__", [](F f) { return !f.is_zero(); })
      .def(
          "__eq__",
          [](nb::handle self, nb::handle other) -> nb::object {
            if (nb::isinstance<AnyFraction>(other)) {
              const AnyFraction g = to_fraction(nb::cast<F>(self).ring(), other);
              return nb::bool_(released_if_long(0, [&, f = to_fraction(g.ring(), self)] { return f == g; }));
            }
            return is_fraction_operand(other) ? helper("sumset._fractions", "equals")(self, other) : not_implemented();
          },
          nb::is_operator())
      .def("__hash__", [](nb::handle self) { return helper("sumset._fractions", "hash_of")(self); });
}

nb::object fraction_at(nb::handle self, const nb::args& coordinates, const nb::kwargs& named) {
  const auto& f = nb::cast<F>(self);
  if (auto value = value_at_others(self, f.ring(), coordinates, named)) return *value;
  if (is_rational(f.ring()) && has_float(coordinates)) {
    if (has_wide_float(coordinates)) return value_at_wide_floats(self, coordinates);
    return to_python(released_if_heavy(terms_held(f), [&, point = to_doubles(coordinates)] {
      const AnyPolynomial below = f.denominator();
      return detail::untyped::evaluate_rounded(f.numerator(), point, &detail::Access::terms(below));
    }));
  }
  std::vector<AnyNumber> point;
  for (const nb::handle x : coordinates) point.push_back(to_scalar(f.ring(), x));
  return to_python(released_if_long(static_cast<double>(terms_held(f)), [&] { return evaluate(f, point); }));
}

nb::dict series_of(nb::handle self, nb::handle given, std::int64_t degree, nb::handle at, const nb::kwargs& keywords) {
  const auto ring = nb::cast<AnyRing>(self.attr("ring"));
  const std::size_t variable = index_of(ring, given);
  const auto expand = [&, f = to_fraction(ring, self), point = to_fraction(ring, at)](const Options& options) {
    return f.series(variable, degree, point, options);
  };
  nb::dict terms;
  for (const auto& [power, coefficient] : released_unless_quick(0, &keywords, expand))
    terms[nb::int_(power)] = coefficient;
  return terms;
}

void bind_fraction_methods(Class<AnyFraction>& type) {
  type.def_prop_ro("ring", [](F f) { return f.ring(); })
      .def_prop_ro("numerator", &AnyFraction::numerator)
      .def_prop_ro("denominator", [](F f) { return released_if_heavy(terms_held(f), [&] { return f.denominator(); }); })
      .def(
          "derivative",
          [](F f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            return released_if_heavy(terms_held(f), [&] { return derivative(f, variable); });
          },
          "variable"_a)
      .def("is_zero", &AnyFraction::is_zero)
      .def("subs", &substituted_by_names, "values"_a = nb::tuple(), "named"_a)
      .def("__call__", &fraction_at)
      .def("__str__", [](F f) { return released_if_heavy(terms_held(f), [&] { return f.to_string(); }); })
      .def("__repr__", [](nb::handle self) { return helper("sumset._fractions", "short")(self); })
      .def("_repr_latex_", [](nb::handle self) { return helper("sumset._fractions", "latex")(self); })
      .def("series", &series_of, "variable"_a, "degree"_a, "at"_a = 0, "options"_a)
      .def("_powers",
           [](F f) {
             const auto [number, held] = detail::untyped::powers_held(f);
             nb::list powers;
             for (const auto& [base, exponent] : held)
               powers.append(nb::make_tuple(detail::Access::wrap(f.ring(), base), exponent));
             return nb::make_tuple(to_python(number), powers);
           })
      .def("__reduce__", [](nb::handle self) {
        return nb::make_tuple(helper("sumset._files", "unpickle_fraction"),
                              nb::make_tuple(helper("sumset._fractions", "dumps")(nb::make_tuple(self), "binary")));
      });
  Class<AnyPolynomial>().def("series", &series_of, "variable"_a, "degree"_a, "at"_a = 0, "options"_a);
}

AnyRing required_ring(nb::handle values) {
  std::optional<AnyRing> ring = ring_of_fractions(values);
  if (!ring) throw nb::next_overload();
  return *ring;
}

nb::list fractions_at_points(const nb::sequence& given, const nb::iterable& points, const nb::kwargs& keywords) {
  const AnyRing ring = required_ring(given);
  std::vector<std::vector<AnyNumber>> coordinates;
  for (const nb::handle point : points) {
    check_signals(coordinates.size());
    coordinates.emplace_back();
    for (const nb::handle x : point) coordinates.back().push_back(to_scalar(ring, x));
  }
  nb::list rows;
  for (const auto& values : released(keywords, [&, all = to_fractions(ring, given)](const Options& options) {
         return evaluate(all, coordinates, options);
       })) {
    check_signals(rows.size());
    nb::list row;
    for (const auto& value : values) row.append(value ? to_python(*value) : nb::none());
    rows.append(row);
  }
  return rows;
}

/// The functions of polynomials that take rational functions too. Each leaves a call without one to those.
void bind_fraction_functions(nb::module_& module) {
  module.def(
      "substitute",
      [](nb::handle given, const nb::dict& values, const nb::kwargs& keywords) {
        if (!nb::isinstance<AnyFraction>(given) && as_polynomial(given) == nullptr) throw nb::next_overload();
        auto ring = nb::cast<AnyRing>(given.attr("ring"));
        for (const auto& [name, value] : values) ring = is_number(value) ? ring : promoted(ring, value);
        const AnyFraction f = to_fraction(ring, given);
        return released(keywords, [&, all = to_fraction_values(f.ring(), values)](const Options& options) {
          return substitute(f, all, options);
        });
      },
      "f"_a, "values"_a, "options"_a);
  module.def("_ring_of_fractions", &ring_of_fractions);
  module.def("_dot_fractions", [](const nb::sequence& f, const nb::sequence& g, const nb::kwargs& keywords) {
    const AnyRing ring = required_ring(nb::list(f) + nb::list(g));
    return released(keywords, [both = std::array{to_fractions(ring, f), to_fractions(ring, g)}](
                                  const Options& options) { return dot(both[0], both[1], options); });
  });
  module.def("_multiply_fractions", [](const nb::sequence& factors, const nb::kwargs& keywords) {
    return released(keywords, [all = to_fractions(required_ring(factors), factors)](const Options& options) {
      return product(all, options);
    });
  });
  module.def(
      "resultant",
      [](nb::handle f, nb::handle g, nb::handle given, const nb::kwargs& keywords) {
        const auto both = to_fractions(required_ring(nb::make_tuple(f, g)), nb::make_tuple(f, g));
        const std::size_t variable = index_of(both[0].ring(), given);
        return released(keywords,
                        [&](const Options& options) { return resultant(both[0], both[1], variable, options); });
      },
      "f"_a, "g"_a, "variable"_a, "options"_a);
  module.def("evaluate", &fractions_at_points, "components"_a, "points"_a, "options"_a);
  module.def("_sum_fractions", [](const AnyRing& ring, nb::handle summands, const nb::kwargs& keywords) {
    return released(keywords,
                    [all = to_fractions(ring, summands)](const Options& options) { return sum(all, options); });
  });
  module.def("_determinant_of_fractions", [](const AnyRing& ring, nb::handle given, const nb::kwargs& keywords) {
    std::vector<std::vector<AnyFraction>> rows;
    for (const nb::handle row : given) rows.push_back(to_fractions(ring, row));
    return released(keywords, [&](const Options& options) { return determinant(rows, options); });
  });
  module.def("_dump_fractions",
             [](const AnyRing& ring, nb::handle given, std::string_view format, const nb::kwargs& keywords) {
               std::ostringstream out;
               run_released(to_options(keywords), [&, all = to_fractions(ring, given)](const Options& options) {
                 write_fractions(out, all, to_choice<FileFormat>(format, "the format"), options);
               });
               return nb::bytes(out.view().data(), out.view().size());
             });
  module.def("_save_bytes", [](const nb::bytes& path, const nb::bytes& content) {
    OutputFile file(std::string(path.c_str(), path.size()));
    file.stream().write(content.c_str(), static_cast<std::streamsize>(content.size()));
    file.commit();
  });
}

/// Without a ring, the content decides it.
std::vector<std::vector<AnyFraction>> load_fractions(const nb::bytes& data, const std::optional<AnyRing>& given,
                                                     const std::string& origin, bool as_matrix,
                                                     const nb::kwargs& keywords) {
  const Text text(std::string(data.c_str(), data.size()), origin);
  const AnyRing ring = given ? *given : ring_of_text(text, {.purpose = Purpose::quotients});
  return released(keywords, [&](const Options& options) {
    return as_matrix ? ring.parse_matrix(text, 0, options) : std::vector(1, ring.parse_fractions(text, options));
  });
}

}  // namespace

bool is_fraction_operand(nb::handle value) {
  return nb::isinstance<AnyFraction>(value) || as_polynomial(value) != nullptr || is_number(value);
}

AnyFraction to_fraction(const AnyRing& ring, nb::handle value) {
  if (as_polynomial(value) != nullptr) return to_polynomial(ring, value);
  if (nb::isinstance<AnyFraction>(value)) {
    const auto& f = nb::cast<F>(value);
    return promotes_to(f.ring(), ring) ? ring.convert(f) : f;
  }
  return detail::Access::wrap(ring,
                              detail::untyped::fraction_of(detail::Access::context(ring), to_scalar(ring, value)));
}

AnyFraction::Substitution to_fraction_values(const AnyRing& ring, const nb::dict& given) {
  AnyFraction::Substitution values;
  for (const auto& [name, value] : given) values.emplace_back(index_of(ring, name), to_fraction(ring, value));
  return values;
}

std::optional<AnyRing> ring_of_fractions(nb::handle values) {
  static const nb::handle type = nb::type<AnyFraction>();
  for (const nb::handle value : values) {
    if (!value.type().is(type)) continue;
    AnyRing ring = nb::cast<F>(value).ring();
    // A fraction over Z can hold a rational number as it is.
    for (const nb::handle other : values) {
      if (other.type().is(type) || as_polynomial(other) != nullptr) ring = promoted(ring, other);
    }
    return ring;
  }
  return std::nullopt;
}

std::vector<AnyFraction> to_fractions(const AnyRing& ring, nb::handle values) {
  std::vector<AnyFraction> all;
  for (const nb::handle f : values) all.push_back(to_fraction(ring, f));
  return all;
}

void bind_fractions(nb::module_& module) {
  Class<AnyFraction> type(module, "RationalFunction");
  type.def(
      "__init__",
      [](AnyFraction* self, nb::handle numerator, nb::handle denominator) {
        const nb::handle owner = nb::hasattr(numerator, "ring") ? numerator : denominator;
        if (nb::isinstance<nb::str>(numerator))
          throw InputError("a text needs a ring, as in ring.parse_fraction(text)");
        if (!nb::hasattr(owner, "ring")) throw InputError("at least one polynomial is needed, to tell the ring");
        auto ring = nb::cast<AnyRing>(owner.attr("ring"));
        if (!is_number(denominator)) ring = promoted(ring, denominator);
        const AnyFraction f = to_fraction(ring, numerator);
        const AnyFraction g = to_fraction(ring, denominator);
        new (self) AnyFraction(released_if_heavy(terms_held(f) + terms_held(g), [&] { return f / g; }));
      },
      "numerator"_a, "denominator"_a = 1);
  bind_fraction_operators(type);
  bind_fraction_methods(type);
  bind_fraction_functions(module);
  module.def("_load_fractions", &load_fractions, "data"_a, "ring"_a.none(), "origin"_a, "as_matrix"_a, "options"_a);
  Class<AnyRing>().def(
      "parse_fraction",
      [](const AnyRing& ring, const std::string& text, const nb::kwargs& keywords) {
        return released(keywords, [&](const Options& options) { return ring.parse_fraction(text, options); });
      },
      "text"_a, "options"_a);
}

}  // namespace sumset::python
