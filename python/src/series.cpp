#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

using AnySeries = Any<Series>;
using AnyJet = Any<Jet>;
using AnySpace = Any<JetSpace>;

template <class C>
Series<C> lift(const Series<C>& /*like*/, const Polynomial<C>& f) {
  return Series<C>(f);
}
template <class C>
Jet<C> lift(const Jet<C>& like, const Polynomial<C>& f) {
  return like.space().jet(f);
}

/// What series and jets have in common.
template <template <class> class T>
void bind_analytic(nb::class_<Any<T>>& type) {
  using A = Any<T>;
  const auto binary = [&](const char* name, auto operation) {
    type.def(
        name,
        [operation](const A& any, nb::handle other) {
          return any.visit([&]<class C>(const T<C>& f) {
            if (nb::isinstance<A>(other)) return nb::cast(A(operation(f, nb::cast<const A&>(other).template as<C>())));
            if (nb::isinstance<AnyPolynomial>(other))
              return nb::cast(A(operation(f, lift(f, to_polynomial(f.ring(), other)))));
            return is_number(other) ? nb::cast(A(operation(f, to_coefficient(f.ring(), other)))) : not_implemented();
          });
        },
        nb::is_operator());
  };
  binary("__add__", std::plus());
  binary("__radd__", std::plus());
  binary("__mul__", std::multiplies());
  binary("__rmul__", std::multiplies());
  binary("__sub__", std::minus());
  binary("__rsub__", [](const auto& f, const auto& g) { return g - f; });
  binary("__truediv__", std::divides());
  binary("__rtruediv__", [](const auto& f, const auto& g) { return g / f; });

  const auto unary = [&](const char* name, auto function) {
    type.def(name, [function](const A& any) { return any.visit([&](const auto& f) { return A(function(f)); }); });
  };
  unary("__neg__", std::negate());
  unary("inverse", [](const auto& f) { return inverse(f); });
  unary("sqrt", [](const auto& f) { return sqrt(f); });
  unary("exp", [](const auto& f) { return exp(f); });
  unary("log", [](const auto& f) { return log(f); });
  unary("sin", [](const auto& f) { return sin(f); });
  unary("cos", [](const auto& f) { return cos(f); });
  unary("tan", [](const auto& f) { return tan(f); });
  unary("atan", [](const auto& f) { return atan(f); });

  type.def(
          "__pow__",
          [](const A& any, nb::handle exponent) {
            if (!is_number(exponent)) return not_implemented();
            const Rational value = PyFloat_Check(exponent.ptr()) ? Rational::from_double(nb::cast<double>(exponent))
                                                                 : exact_number(exponent);
            return nb::cast(any.visit([&](const auto& f) { return A(pow(f, value)); }));
          },
          nb::is_operator())
      .def_prop_ro("ring", [](const A& any) { return any.visit([](const auto& f) { return AnyRing(f.ring()); }); })
      .def(
          "derivative",
          [](const A& any, std::string_view variable) {
            return any.visit([&](const auto& f) { return A(derivative(f, variable)); });
          },
          "variable"_a)
      .def(
          "integral",
          [](const A& any, std::string_view variable) {
            return any.visit([&](const auto& f) { return A(integral(f, variable)); });
          },
          "variable"_a)
      .def(
          "poisson_bracket",
          [](const A& any, const A& other, const std::vector<std::pair<std::string, std::string>>& pairs) {
            return any.visit(
                [&]<class C>(const T<C>& f) { return A(poisson_bracket(f, other.template as<C>(), pairs)); });
          },
          "other"_a, "pairs"_a = nb::tuple(), "Over pairs of names (q, p); with none, the variables pair up in turn.");
}

AnySeries recursive(const AnyRing& any, const nb::callable& equation, nb::handle constant) {
  return any.visit([&]<class C>(const Ring<C>& ring) -> AnySeries {
    const auto typed_equation = [&](const Series<C>& unknown) {
      const nb::object result = equation(AnySeries(unknown));
      return nb::isinstance<AnySeries>(result) ? nb::cast<const AnySeries&>(result).as<C>()
                                               : Series<C>(to_polynomial(ring, result));
    };
    if (constant.is_none()) return Series<C>::recursive(ring, typed_equation);
    return Series<C>::recursive(ring, to_coefficient(ring, constant), typed_equation);
  });
}

void bind_lazy(nb::module_& module) {
  nb::class_<AnySeries> type(module, "Series", "A lazy power series, which keeps the terms that it has computed.");
  bind_analytic(type);
  type.def(
          "__init__",
          [](AnySeries* self, const AnyPolynomial& any) {
            new (self) AnySeries(any.visit([](const auto& f) { return AnySeries(Series(f)); }));
          },
          "f"_a)
      .def_static("recursive", &recursive, "ring"_a, "equation"_a, "constant"_a = nb::none(),
                  "The solution of t = equation(t).")
      .def(
          "truncate",
          [](const AnySeries& any, nb::handle truncation, const nb::kwargs& keywords) {
            const Truncation kept = to_truncation(truncation);
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return AnyPolynomial(f.truncate(kept, options)); });
            });
          },
          "truncation"_a, "options"_a, "The terms up to a total degree, or those that a Truncation keeps.")
      .def(
          "homogeneous_part",
          [](const AnySeries& any, std::int64_t degree, const nb::kwargs& keywords) {
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return AnyPolynomial(f.homogeneous_part(degree, options)); });
            });
          },
          "degree"_a, "options"_a)
      .def(
          "coefficient",
          [](const AnySeries& any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) {
              return to_python(
                  released(Options(), [&](const Options& options) { return f.coefficient(exponents, options); }));
            });
          },
          "exponents"_a);
}

void bind_jets(nb::module_& module) {
  const auto ring_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) { return AnyRing(space.ring()); });
  };
  const auto truncation_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) { return space.truncation(); });
  };
  nb::class_<AnySpace>(module, "JetSpace", "A ring under a truncation that keeps finitely many monomials.")
      .def(
          "__init__",
          [](AnySpace* self, const AnyRing& any, nb::handle truncation) {
            new (self) AnySpace(
                any.visit([&](const auto& ring) { return AnySpace(JetSpace(ring, to_truncation(truncation))); }));
          },
          "ring"_a, "truncation"_a)
      .def_prop_ro("ring", ring_of)
      .def_prop_ro("truncation", truncation_of)
      .def_prop_ro("dimension",
                   [](const AnySpace& any) { return any.visit([](const auto& space) { return space.dimension(); }); })
      .def(
          "gens",
          [](const AnySpace& any) {
            std::vector<AnyJet> all;
            any.visit([&](const auto& space) {
              for (const std::string& name : space.ring().variables()) all.emplace_back(space.variable(name));
            });
            return all;
          },
          "The variables as jets.")
      .def(
          "__call__",
          [](const AnySpace& any, nb::handle value) {
            return any.visit([&](const auto& space) { return AnyJet(space.jet(to_polynomial(space.ring(), value))); });
          },
          "value"_a, "A polynomial or a number as a jet.")
      .def("__reduce__", [=](const AnySpace& any) {
        return nb::make_tuple(nb::type<AnySpace>(), nb::make_tuple(ring_of(any), truncation_of(any)));
      });

  const auto space_of = [](const AnyJet& any) { return any.visit([](const auto& f) { return AnySpace(f.space()); }); };
  const auto polynomial_of = [](const AnyJet& any) {
    return any.visit([](const auto& f) { return AnyPolynomial(f.polynomial()); });
  };
  nb::class_<AnyJet> type(module, "Jet", "A dense truncated series, for many small operations. A JetSpace makes one.");
  bind_analytic(type);
  type.def_prop_ro("space", space_of)
      .def("polynomial", polynomial_of)
      .def(
          "coefficient",
          [](const AnyJet& any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) { return to_python(f.coefficient(exponents)); });
          },
          "exponents"_a)
      .def(
          "__eq__", [](const AnyJet& f, const AnyJet& g) { return f.value == g.value; }, nb::is_operator())
      .def("__repr__", [=](const AnyJet& f) { return nb::repr(nb::cast(polynomial_of(f))); })
      .def("_repr_latex_", [=](const AnyJet& f) { return helper("sumset._text", "latex")(polynomial_of(f)); })
      .def("__reduce__",
           [=](const AnyJet& f) { return nb::make_tuple(space_of(f), nb::make_tuple(polynomial_of(f))); });
  type.attr("__hash__") = nb::none();
}

}  // namespace

void bind_series(nb::module_& module) {
  bind_lazy(module);
  bind_jets(module);
}

}  // namespace sumset::python
