#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

template <class... Operands>
double terms_in(const Operands&... operands) {
  return static_cast<double>((operands.size() + ...));
}

/// For an operation that goes once through the terms.
template <class Body>
auto in_one_pass(const AnyPolynomial& any, Body body) {
  return any.visit([&](const auto& f) { return released_if_long(terms_in(f), [&] { return body(f); }); });
}

template <class Operation>
auto termwise(Operation operation) {
  return [=](const auto& f, const auto& g) {
    return AnyPolynomial(released_if_long(terms_in(f, g), [&] { return operation(f, g); }));
  };
}

template <class C>
Polynomial<C> times(const Polynomial<C>& f, const Polynomial<C>& g) {
  if (terms_in(f) * terms_in(g) < kQuickSteps) return f * g;
  return released(Options(), [&](const Options& options) { return multiply(f, g, options); });
}

template <class C>
Polynomial<C> over(const Polynomial<C>& f, const Polynomial<C>& g) {
  if (g.size() == 1 && g.degree() == 0 && f.ring() == g.ring())
    return released_if_long(terms_in(f), [&] { return f / g.term(0).coefficient(); });
  const auto quotient = released(Options(), [&](const Options& options) { return divide_exact(f, g, options); });
  if (!quotient) {
    throw MathError(std::string("not divisible") +
                    (std::floating_point<C> ? ", perhaps because doubles are rounded" : "") +
                    "; divmod gives the remainder");
  }
  return *quotient;
}

/// An operator and its reflection, for two polynomials or for one and a number.
template <class Operation>
void bind_operator(nb::class_<AnyPolynomial>& type, const char* name, const char* reflected, Operation operation) {
  const auto apply = [operation](const AnyPolynomial& any, nb::handle other, bool swapped) {
    if (!nb::isinstance<AnyPolynomial>(other) && !is_number(other)) return not_implemented();
    return any.visit([&](const auto& f) {
      const auto g = to_polynomial(f.ring(), other);
      return nb::cast(swapped ? operation(g, f) : operation(f, g));
    });
  };
  type.def(
      name, [apply](const AnyPolynomial& f, nb::handle g) { return apply(f, g, false); }, nb::is_operator());
  type.def(
      reflected, [apply](const AnyPolynomial& f, nb::handle g) { return apply(f, g, true); }, nb::is_operator());
}

nb::dict to_dict(const AnyPolynomial& any, std::optional<std::size_t> limit) {
  nb::dict terms;
  any.visit([&](const auto& f) {
    for (std::size_t i = 0; i < std::min(f.size(), limit.value_or(f.size())); ++i) {
      check_signals(i);
      terms[nb::tuple(nb::cast(f.term(i).exponents()))] = to_python(f.term(i).coefficient());
    }
  });
  return terms;
}

nb::tuple to_arrays(const AnyPolynomial& any) {
  std::vector<std::int64_t> exponents;
  nb::list coefficients;
  any.visit([&](const auto& f) {
    for (const auto& term : f) {
      check_signals(coefficients.size());
      for (const std::int64_t exponent : term.exponents()) exponents.push_back(exponent);
      coefficients.append(to_python(term.coefficient()));
    }
  });
  return nb::make_tuple(nb::bytearray(exponents.data(), sizeof(std::int64_t) * exponents.size()), coefficients);
}

nb::object equals(const AnyPolynomial& any, nb::handle other) {
  if (nb::isinstance<AnyPolynomial>(other)) return nb::bool_(any.value == nb::cast<const AnyPolynomial&>(other).value);
  if (!is_number(other)) return not_implemented();
  return any.visit([&]<class C>(const Polynomial<C>& f) -> nb::object {
    return nb::bool_(f.size() <= 1 && f.degree() <= 0 &&
                     equals_number(f.ring(), f.is_zero() ? C() : f.term(0).coefficient(), other));
  });
}

}  // namespace

void bind_polynomials(nb::module_& module) {
  using P = const AnyPolynomial&;
  nb::class_<AnyPolynomial> type(module, "Polynomial", "An immutable polynomial. A Ring makes one.");
  bind_operator(type, "__add__", "__radd__", termwise(std::plus()));
  bind_operator(type, "__sub__", "__rsub__", termwise(std::minus()));
  bind_operator(type, "__mul__", "__rmul__", [](const auto& f, const auto& g) { return AnyPolynomial(times(f, g)); });
  bind_operator(type, "__truediv__", "__rtruediv__",
                [](const auto& f, const auto& g) { return AnyPolynomial(over(f, g)); });
  const auto divided = [](const auto& f, const auto& g) {
    const auto result = released(Options(), [&](const Options& options) { return divide(f, g, options); });
    return std::pair<AnyPolynomial, AnyPolynomial>(result.quotient, result.remainder);
  };
  bind_operator(type, "__divmod__", "__rdivmod__", divided);
  bind_operator(type, "__floordiv__", "__rfloordiv__",
                [=](const auto& f, const auto& g) { return divided(f, g).first; });
  bind_operator(type, "__mod__", "__rmod__", [=](const auto& f, const auto& g) { return divided(f, g).second; });
  type.def("__neg__", [](P any) { return in_one_pass(any, [](const auto& f) { return AnyPolynomial(-f); }); })
      .def("__pos__", [](P any) { return any; })
      .def(
          "__pow__",
          [](P any, nb::handle given) {
            std::int64_t exponent = 0;
            if (!nb::try_cast(given, exponent)) {
              if (PyLong_Check(given.ptr())) throw ResourceError("exponent too large: it must be below 2^63");
              return not_implemented();
            }
            return nb::cast(released(Options(), [&](const Options& options) {
              return any.visit([&](const auto& f) { return AnyPolynomial(pow(f, exponent, options)); });
            }));
          },
          nb::is_operator())
      .def("__eq__", &equals, nb::is_operator())
      .def("__hash__",
           [](P any) {
             return any.visit([&]<class C>(const Polynomial<C>& f) {
               const nb::object leading = to_python(f.is_zero() ? C() : f.term(0).coefficient());
               return nb::hash(f.degree() <= 0 ? leading : nb::make_tuple(leading, f.size(), checksum(f), f.degree()));
             });
           })
      .def("__len__", [](P any) { return any.visit([](const auto& f) { return f.size(); }); })
      .def("__str__", [](P any) { return in_one_pass(any, [](const auto& f) { return f.to_string(); }); })
      .def("__repr__", [](nb::handle self) { return helper("sumset._text", "short")(self); })
      .def("_repr_latex_", [](nb::handle self) { return helper("sumset._text", "latex")(self); })
      .def("__reduce__",
           [](nb::handle self) {
             return nb::make_tuple(helper("sumset._files", "unpickle"),
                                   nb::make_tuple(helper("sumset._core", "dumps")(nb::make_tuple(self), "binary")));
           })
      .def(
          "__call__",
          [](P any, const nb::args& coordinates) {
            return any.visit([&]<class C>(const Polynomial<C>& f) {
              std::vector<C> point;
              for (const nb::handle x : coordinates) point.push_back(to_coefficient(f.ring(), x));
              return to_python(released_if_long(terms_in(f), [&] { return evaluate(f, point); }));
            });
          },
          "The value at a point.")
      .def_prop_ro(
          "ring", [](P any) { return any.visit([](const auto& f) { return AnyRing(f.ring()); }); },
          "The ring that it lies in.")
      .def(
          "degree",
          [](P any, nb::handle given) {
            const auto variable = given.is_none() ? std::nullopt : std::optional(name_of(any, given));
            return in_one_pass(any, [&](const auto& f) { return variable ? f.degree(*variable) : f.degree(); });
          },
          "variable"_a = nb::none(), "The total degree, or that in one variable; -1 for zero.")
      .def(
          "coefficient",
          [](P any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) { return to_python(f.coefficient(exponents)); });
          },
          "exponents"_a, "The coefficient of a monomial, or zero.")
      .def("to_dict", &to_dict, "limit"_a = nb::none(),
           "The coefficients by tuples of exponents, greatest first: all, or the first `limit`.")
      .def("_arrays", &to_arrays)
      .def(
          "checksum", [](P any) { return in_one_pass(any, [](const auto& f) { return checksum(f); }); },
          "The value at x_k = 10^9 + k, modulo 2^61 - 1 or the ring's modulus.")
      .def(
          "truncate",
          [](P any, nb::handle truncation) {
            const Truncation kept = to_truncation(truncation);
            return in_one_pass(any, [&](const auto& f) { return AnyPolynomial(truncate(f, kept)); });
          },
          "truncation"_a, "The terms up to a total degree, or those that a Truncation keeps.")
      .def(
          "derivative",
          [](P any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return in_one_pass(any, [&](const auto& f) { return AnyPolynomial(derivative(f, variable)); });
          },
          "variable"_a, "The partial derivative.")
      .def(
          "integral",
          [](P any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return in_one_pass(any, [&](const auto& f) { return AnyPolynomial(integral(f, variable)); });
          },
          "variable"_a, "The antiderivative that vanishes where the variable does.");
}

}  // namespace sumset::python
