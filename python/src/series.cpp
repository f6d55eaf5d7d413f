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

/// An operation on a lazy series only notes what is to be done.
template <class C, class Body>
auto operate(const Series<C>& /*f*/, Body body) {
  return AnySeries(body());
}
template <class C, class Body>
auto operate(const Jet<C>& f, Body body) {
  // A product of jets has some tens of term products for each monomial, and over doubles those take next to no time.
  const double weight = std::is_same_v<C, double> ? 0.2 : 20;
  return AnyJet(released_if_long(weight * static_cast<double>(f.space().dimension()), body));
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
            const auto with = [&](const auto& g) { return nb::cast(operate(f, [&] { return operation(f, g); })); };
            if (nb::isinstance<A>(other)) return with(nb::cast<const A&>(other).template as<C>());
            if (nb::isinstance<AnyPolynomial>(other)) return with(lift(f, to_polynomial(f.ring(), other)));
            return is_number(other) ? with(to_coefficient(f.ring(), other)) : not_implemented();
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

  const auto unary = [&](const char* name, auto function, const char* doc) {
    type.def(
        name,
        [function](const A& any) {
          return any.visit([&](const auto& f) { return operate(f, [&] { return function(f); }); });
        },
        doc);
  };
  unary("__neg__", std::negate(), "The negative.");
  unary(
      "inverse", [](const auto& f) { return inverse(f); }, "The reciprocal. The constant term must have one.");
#define SUMSET_METHOD(name, description) \
  unary(                                 \
      #name, [](const auto& f) { return name(f); }, description);
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_METHOD)
#undef SUMSET_METHOD

  type.attr("arctan") = type.attr("atan");  // the name that NumPy looks for

  type.def(
          "__pow__",
          [](const A& any, nb::handle exponent) {
            if (!is_number(exponent)) return not_implemented();
            const Rational value = PyFloat_Check(exponent.ptr()) ? Rational::from_double(nb::cast<double>(exponent))
                                                                 : exact_number(exponent);
            return nb::cast(any.visit([&](const auto& f) { return operate(f, [&] { return pow(f, value); }); }));
          },
          nb::is_operator())
      .def_prop_ro(
          "ring", [](const A& any) { return any.visit([](const auto& f) { return AnyRing(f.ring()); }); },
          "The ring of its terms.")
      .def(
          "derivative",
          [](const A& any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return any.visit([&](const auto& f) { return A(derivative(f, variable)); });
          },
          "variable"_a, "The partial derivative.")
      .def(
          "integral",
          [](const A& any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return any.visit([&](const auto& f) { return A(integral(f, variable)); });
          },
          "variable"_a, "The antiderivative that vanishes where the variable does.")
      .def(
          "poisson_bracket",
          [](const A& any, const A& other, const std::vector<std::pair<nb::object, nb::object>>& given) {
            std::vector<std::pair<std::string, std::string>> pairs;
            pairs.reserve(given.size());
            for (const auto& [q, p] : given) pairs.emplace_back(name_of(any, q), name_of(any, p));
            return any.visit([&]<class C>(const T<C>& f) {
              return operate(f, [&] { return poisson_bracket(f, other.template as<C>(), pairs); });
            });
          },
          "other"_a, "pairs"_a = nb::tuple(), "Over pairs of variables (q, p); with none, they pair up in turn.");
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
          "degree"_a, "options"_a, "The terms of exactly that total degree.")
      .def(
          "coefficient",
          [](const AnySeries& any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) {
              return to_python(
                  released(Options(), [&](const Options& options) { return f.coefficient(exponents, options); }));
            });
          },
          "exponents"_a, "The coefficient of a monomial.")
      .def("__repr__", [](nb::handle self) { return nb::str("<lazy Series over {!r}>").format(self.attr("ring")); });
}

/// A polynomial counts as its jet, as it does in arithmetic.
nb::object jet_equals(const AnyJet& any, nb::handle other) {
  if (nb::isinstance<AnyJet>(other)) return nb::bool_(any.value == nb::cast<const AnyJet&>(other).value);
  return any.visit([&]<class C>(const Jet<C>& f) -> nb::object {
    if (nb::isinstance<AnyPolynomial>(other)) {
      const auto* g = std::get_if<Polynomial<C>>(&nb::cast<const AnyPolynomial&>(other).value);
      return nb::bool_(g != nullptr && g->ring() == f.ring() && f == f.space().jet(*g));
    }
    if (!is_number(other)) return not_implemented();
    if (!f.is_constant()) return nb::bool_(false);
    return nb::bool_(equals_number(f.ring(), f.constant(), other));
  });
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
            const Truncation kept = to_truncation(truncation);
            new (self) AnySpace(released(Options(), [&](const Options& /*in force*/) {
              return any.visit([&](const auto& ring) { return AnySpace(JetSpace(ring, kept)); });
            }));
          },
          "ring"_a, "truncation"_a)
      .def_prop_ro("ring", ring_of, "The ring of the jets' terms.")
      .def_prop_ro("truncation", truncation_of, "Which terms the jets keep.")
      .def_prop_ro(
          "dimension",
          [](const AnySpace& any) { return any.visit([](const auto& space) { return space.dimension(); }); },
          "The number of monomials.")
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
      .def(
          "__repr__",
          [=](const AnySpace& any) { return nb::str("JetSpace({!r}, {!r})").format(ring_of(any), truncation_of(any)); })
      .def("__reduce__", [=](const AnySpace& any) {
        return nb::make_tuple(nb::type<AnySpace>(), nb::make_tuple(ring_of(any), truncation_of(any)));
      });

  const auto space_of = [](const AnyJet& any) { return any.visit([](const auto& f) { return AnySpace(f.space()); }); };
  const auto polynomial_of = [](const AnyJet& any) {
    return any.visit([](const auto& f) { return AnyPolynomial(f.polynomial()); });
  };
  nb::class_<AnyJet> type(module, "Jet", "A dense truncated series, for many small operations. A JetSpace makes one.");
  bind_analytic(type);
  type.def_prop_ro("space", space_of, "The space that it lies in.")
      .def(
          "constant",
          [](const AnyJet& any) { return any.visit([](const auto& f) { return to_python(f.constant()); }); },
          "The constant term.")
      .def("polynomial", polynomial_of, "Its terms.")
      .def(
          "coefficient",
          [](const AnyJet& any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) { return to_python(f.coefficient(exponents)); });
          },
          "exponents"_a, "The coefficient of a monomial, or zero.")
      .def("__eq__", &jet_equals, nb::is_operator())
      .def("__bool__",
           [](const AnyJet& any) { return any.visit([](const auto& f) { return f != f.space().constant(0); }); })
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
