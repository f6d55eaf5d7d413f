#include "python/src/calls.hpp"
#include "python/src/operators.hpp"

namespace sumset::python {
namespace {

/// For an operation that goes once through the terms.
template <class Body>
auto in_one_pass(P f, Body body) {
  return released_if_long(static_cast<double>(f.size()), body);
}

nb::tuple exponents_of(const TermView<AnyNumber>& term) {
  const std::vector<std::int64_t> exponents = term.exponents();
  auto all = nb::steal<nb::tuple>(PyTuple_New(static_cast<Py_ssize_t>(exponents.size())));
  if (!all.is_valid()) throw nb::python_error();
  for (std::size_t v = 0; v < exponents.size(); ++v)
    PyTuple_SetItem(all.ptr(), static_cast<Py_ssize_t>(v), nb::int_(exponents[v]).release().ptr());
  return all;
}

struct TermIterator {
  AnyPolynomial polynomial;
  std::size_t index = 0;
};

nb::object next_term(TermIterator& at) {
  if (at.index == at.polynomial.size()) throw nb::stop_iteration();
  const auto term = at.polynomial.term(at.index++);
  return nb::make_tuple(exponents_of(term), to_python(term.coefficient()));
}

nb::object value_at(P f, const nb::args& coordinates) {
  if (is_rational(f.ring()) && has_float(coordinates)) {
    if (has_wide_float(coordinates)) return value_at_wide_floats(nb::cast(f), coordinates);
    return to_python(
        in_one_pass(f, [&, point = to_doubles(coordinates)] { return detail::untyped::evaluate_rounded(f, point); }));
  }
  const std::vector<AnyNumber> point = to_coefficients(f.ring(), coordinates);
  return to_python(in_one_pass(f, [&] { return evaluate(f, point); }));
}

bool contains(P f, nb::handle item) {
  std::vector<std::int64_t> exponents;
  const bool is_term = nb::isinstance<nb::tuple>(item) && nb::len(item) == 2 && nb::isinstance<nb::tuple>(item[0]);
  if (!nb::try_cast(is_term ? nb::object(item[0]) : nb::borrow(item), exponents))
    throw nb::type_error("expected exponents, such as (1, 0), or a pair of exponents and a coefficient");
  const AnyNumber coefficient = f.coefficient(exponents);
  return !equals_number(f.ring(), coefficient, nb::int_(0)) &&
         (!is_term || equals_number(f.ring(), coefficient, item[1]));
}

/// The methods that take a polynomial apart.
void bind_parts(nb::module_& module, nb::class_<AnyPolynomial>& type) {
  nb::class_<TermIterator>(module, "_TermIterator")
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &next_term);
  const auto terms = [](P f) { return TermIterator{f}; };
  type.def("__iter__", terms)
      .def("__contains__", &contains,
           "Whether it has a term with these exponents, or the term (exponents, coefficient).")
      .def("terms", terms, "The pairs of exponents and coefficient, greatest first, as iterating gives them.")
      .def(
          "degrees", [](P f) { return nb::tuple(nb::cast(in_one_pass(f, [&] { return f.degrees(); }))); },
          "The degree in each variable; all -1 for zero.")
      .def(
          "least_degree",
          [](P f, nb::handle given) {
            const auto variable = given.is_none() ? std::nullopt : std::optional(index_of(f.ring(), given));
            return in_one_pass(f, [&] { return variable ? f.least_degree(*variable) : f.least_degree(); });
          },
          "variable"_a = nb::none(),
          "The least total degree of a term, or the least exponent of a variable; -1 for zero.")
      .def(
          "leading_term", [](P f) { return f.leading_term(); },
          "The greatest term in the ring's order, as a polynomial.")
      .def(
          "leading_coefficient", [](P f) { return to_python(f.leading_coefficient()); },
          "The coefficient of the greatest term; zero for zero.")
      .def(
          "content", [](P f) { return to_python(in_one_pass(f, [&] { return f.content(); })); },
          "Over Z and Q, the positive number that leaves coprime integers. Elsewhere the leading coefficient.")
      .def(
          "primitive_part", [](P f) { return in_one_pass(f, [&] { return f.primitive_part(); }); },
          "The polynomial over its content.")
      .def(
          "coefficients",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            nb::dict all;
            for (const auto& [exponent, part] : in_one_pass(f, [&] { return f.coefficients(variable); }))
              all[nb::int_(exponent)] = part;
            return all;
          },
          "variable"_a,
          "For each power of a variable that occurs, from the least up, the polynomial that multiplies it.");
}

nb::dict to_dict(P f, std::optional<std::size_t> limit) {
  nb::dict terms;
  for (std::size_t i = 0; i < std::min(f.size(), limit.value_or(f.size())); ++i) {
    check_signals(i);
    terms[exponents_of(f.term(i))] = to_python(f.term(i).coefficient());
  }
  return terms;
}

nb::tuple to_arrays(P f) {
  std::vector<std::int64_t> exponents;
  nb::list coefficients;
  for (const auto& term : f) {
    check_signals(coefficients.size());
    for (const std::int64_t exponent : term.exponents()) exponents.push_back(exponent);
    coefficients.append(to_python(term.coefficient()));
  }
  return nb::make_tuple(nb::bytearray(exponents.data(), sizeof(std::int64_t) * exponents.size()), coefficients);
}

nb::object equals(P f, nb::handle other) {
  if (const AnyPolynomial* const g = as_polynomial(other)) return nb::bool_(f == *g);
  if (!is_number(other)) return not_implemented();
  return nb::bool_(f.is_constant() && equals_number(f.ring(), f.leading_coefficient(), other));
}

}  // namespace

void bind_polynomials(nb::module_& module) {
  nb::class_<AnyPolynomial> type(module, "Polynomial", "An immutable polynomial. A Ring makes one.",
                                 nb::type_slots(operator_slots()));
  bind_parts(module, type);
  type.def("__neg__", [](P f) { return in_one_pass(f, [&] { return -f; }); })
      .def("__pos__", [](P f) { return f; })
      .def("__eq__", &equals, nb::is_operator())
      .def("__hash__",
           [](P f) {
             const nb::object leading = to_python(f.leading_coefficient());
             return nb::hash(f.is_constant() ? leading : nb::make_tuple(leading, f.size(), checksum(f), f.degree()));
           })
      .def("__len__", [](P f) { return f.size(); })
      .def("__str__", [](P f) { return in_one_pass(f, [&] { return f.to_string(); }); })
      .def("__repr__", [](nb::handle self) { return helper("sumset._text", "short")(self); })
      .def("_repr_latex_", [](nb::handle self) { return helper("sumset._text", "latex")(self); })
      .def("__reduce__",
           [](nb::handle self) {
             return nb::make_tuple(helper("sumset._files", "unpickle"),
                                   nb::make_tuple(helper("sumset._core", "dumps")(nb::make_tuple(self), "binary")));
           })
      .def("__call__", &value_at, "The value at a point. Over Z and Q it is a float if a coordinate is.")
      .def_prop_ro(
          "ring", [](P f) { return f.ring(); }, "The ring that it lies in.")
      .def(
          "degree",
          [](P f, nb::handle given) {
            const auto variable = given.is_none() ? std::nullopt : std::optional(index_of(f.ring(), given));
            return in_one_pass(f, [&] { return variable ? f.degree(*variable) : f.degree(); });
          },
          "variable"_a = nb::none(), "The total degree, or that in one variable; -1 for zero.")
      .def(
          "coefficient",
          [](P f, const std::vector<std::int64_t>& exponents) { return to_python(f.coefficient(exponents)); },
          "exponents"_a, "The coefficient of a monomial, or zero.")
      .def("to_dict", &to_dict, "limit"_a = nb::none(),
           "The coefficients by tuples of exponents, greatest first: all, or the first `limit`.")
      .def("_arrays", &to_arrays)
      .def(
          "conjugate", [](P f) { return in_one_pass(f, [&] { return conjugate(f); }); }, "With conjugate coefficients.")
      .def_prop_ro(
          "real", [](P f) { return in_one_pass(f, [&] { return real(f); }); },
          "The real parts of the coefficients, in the same ring.")
      .def_prop_ro(
          "imag", [](P f) { return in_one_pass(f, [&] { return imag(f); }); },
          "The imaginary parts of the coefficients, in the same ring.")
      .def(
          "chop", [](P f, double size) { return in_one_pass(f, [&] { return chop(f, size); }); }, "size"_a,
          "Without the coefficients, or their real or imaginary parts, that are smaller than this.")
      .def(
          "checksum", [](P f) { return in_one_pass(f, [&] { return checksum(f); }); },
          "The value at x_k = 10^9 + k, modulo 2^61 - 1 or the ring's modulus.")
      .def(
          "truncate",
          [](P f, nb::handle truncation) {
            const Truncation kept = to_truncation(truncation);
            return in_one_pass(f, [&] { return truncate(f, kept); });
          },
          "truncation"_a, "The terms up to a total degree, or those that a Truncation keeps.")
      .def(
          "derivative",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            return in_one_pass(f, [&] { return derivative(f, variable); });
          },
          "variable"_a, "The partial derivative.")
      .def(
          "integral",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            return in_one_pass(f, [&] { return integral(f, variable); });
          },
          "variable"_a, "The antiderivative that vanishes where the variable does.");
}

}  // namespace sumset::python
