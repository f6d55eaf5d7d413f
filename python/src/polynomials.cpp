#include "python/src/calls.hpp"
#include "python/src/operators.hpp"

namespace sumset::python {
namespace {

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

nb::object term_at(P f, std::int64_t index) {
  const std::size_t place = index < 0 ? f.size() + index : index;
  if (place >= f.size())
    throw_out_of_range("the polynomial has " + std::to_string(f.size()) + " terms, and none at " +
                       std::to_string(index));
  return nb::make_tuple(exponents_of(f.term(place)), to_python(f.term(place).coefficient()));
}

nb::object constant_of(P f) {
  if (!f.is_constant()) throw nb::type_error("only a constant polynomial is a number");
  return to_python(f.leading_coefficient());
}

nb::int_ integer_of(P f) {
  const nb::object constant = constant_of(f);
  nb::int_ whole(constant);
  if (!whole.equal(constant)) throw MathError(f.to_string() + " is not an integer");
  return whole;
}

nb::object value_at(nb::handle self, const nb::args& coordinates, const nb::kwargs& named) {
  const auto& f = nb::cast<P>(self);
  if (auto value = value_at_others(self, f.ring(), coordinates, named)) return *value;
  if (is_rational(f.ring()) && has_float(coordinates)) {
    if (has_wide_float(coordinates)) return value_at_wide_floats(self, coordinates);
    return to_python(
        in_one_pass(f, [&, point = to_doubles(coordinates)] { return detail::untyped::evaluate_rounded(f, point); }));
  }
  for (const nb::handle x : coordinates) {
    if (PyLong_Check(x.ptr())) continue;
    if (const AnyRing ring = promoted(f.ring(), x); ring.domain() != f.ring().domain())
      return nb::cast(to_polynomial(ring, self))(*coordinates);
  }
  const std::vector<AnyNumber> point = to_coefficients(f.ring(), coordinates);
  return to_python(in_one_pass(f, [&] { return evaluate(f, point); }));
}

bool contains(P f, nb::handle item) {
  const bool is_term = nb::isinstance<nb::tuple>(item) && nb::len(item) == 2 && nb::isinstance<nb::tuple>(item[0]);
  const AnyNumber coefficient = f.coefficient(to_exponents(f.ring(), is_term ? nb::object(item[0]) : nb::borrow(item)));
  return !equals_number(f.ring(), coefficient, nb::int_(0)) &&
         (!is_term || equals_number(f.ring(), coefficient, item[1]));
}

/// The methods that take a polynomial apart.
void bind_parts(nb::module_& module, Class<AnyPolynomial>& type) {
  Class<TermIterator>(module, "_TermIterator")
      .def("__iter__", [](nb::handle self) { return nb::borrow(self); })
      .def("__next__", &next_term);
  const auto terms = [](P f) { return TermIterator{f}; };
  type.def("__iter__", terms)
      .def("__contains__", &contains)
      .def("term", &term_at, "index"_a)
      .def("is_zero", &AnyPolynomial::is_zero)
      .def("is_constant", &AnyPolynomial::is_constant)
      .def("__int__", &integer_of)
      .def("__float__", [](P f) { return nb::float_(constant_of(f)); })
      .def("terms", terms)
      .def("degrees", [](P f) { return nb::tuple(nb::cast(in_one_pass(f, [&] { return f.degrees(); }))); })
      .def(
          "least_degree",
          [](P f, nb::handle given) {
            const auto variable = given.is_none() ? std::nullopt : std::optional(index_of(f.ring(), given));
            return in_one_pass(f, [&] { return variable ? f.least_degree(*variable) : f.least_degree(); });
          },
          "variable"_a = nb::none())
      .def("leading_term", [](P f) { return f.leading_term(); })
      .def("leading_coefficient", [](P f) { return to_python(f.leading_coefficient()); })
      .def("content", [](P f) { return to_python(in_one_pass(f, [&] { return f.content(); })); })
      .def("primitive_part", [](P f) { return in_one_pass(f, [&] { return f.primitive_part(); }); })
      .def(
          "coefficients",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            nb::dict all;
            for (const auto& [exponent, part] : in_one_pass(f, [&] { return f.coefficients(variable); }))
              all[nb::int_(exponent)] = part;
            return all;
          },
          "variable"_a);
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
  if (const AnyPolynomial* const g = as_polynomial(other)) {
    if (are_alike(f, *g)) return nb::bool_(f == *g);
    if (promotes_to(f.ring(), g->ring())) return nb::bool_(g->ring().convert(f) == *g);
    return nb::bool_(f == to_polynomial(f.ring(), other));
  }
  if (!is_number(other)) return not_implemented();
  return nb::bool_(f.is_constant() && equals_number(f.ring(), f.leading_coefficient(), other));
}

}  // namespace

void bind_polynomials(nb::module_& module) {
  Class<AnyPolynomial> type(module, "Polynomial", nb::type_slots(operator_slots()));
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
      .def("__format__",
           [](nb::handle self, nb::handle form) { return helper("sumset._text", "formatted")(self, form); })
      .def("subs", &substituted_by_names, "values"_a = nb::tuple(), "named"_a)
      .def("__call__", &value_at)
      .def_prop_ro("ring", [](P f) { return f.ring(); })
      .def(
          "degree",
          [](P f, nb::handle given) {
            const auto variable = given.is_none() ? std::nullopt : std::optional(index_of(f.ring(), given));
            return in_one_pass(f, [&] { return variable ? f.degree(*variable) : f.degree(); });
          },
          "variable"_a = nb::none())
      .def(
          "coefficient",
          [](P f, nb::handle monomial) { return to_python(f.coefficient(to_exponents(f.ring(), monomial))); },
          "exponents"_a)
      .def("to_dict", &to_dict, "limit"_a = nb::none())
      .def("_arrays", &to_arrays)
      .def("conjugate", [](P f) { return in_one_pass(f, [&] { return conjugate(f); }); })
      .def_prop_ro("real", [](P f) { return in_one_pass(f, [&] { return real(f); }); })
      .def_prop_ro("imag", [](P f) { return in_one_pass(f, [&] { return imag(f); }); })
      .def(
          "chop", [](P f, double size) { return in_one_pass(f, [&] { return chop(f, size); }); }, "size"_a)
      .def("checksum", [](P f) { return in_one_pass(f, [&] { return checksum(f); }); })
      .def(
          "truncate",
          [](P f, nb::handle truncation) {
            const Truncation kept = to_truncation(truncation);
            return in_one_pass(f, [&] { return truncate(f, kept); });
          },
          "truncation"_a)
      .def(
          "derivative",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            return in_one_pass(f, [&] { return derivative(f, variable); });
          },
          "variable"_a)
      .def(
          "integral",
          [](P f, nb::handle given) {
            const std::size_t variable = index_of(f.ring(), given);
            return in_one_pass(f, [&] { return integral(f, variable); });
          },
          "variable"_a);
}

}  // namespace sumset::python
