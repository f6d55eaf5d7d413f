#include <limits>
#include "python/src/analytic.hpp"

namespace sumset::python {
namespace {

/// A polynomial counts as its jet, as it does in arithmetic.
nb::object jet_equals(const AnyJet& any, nb::handle other) {
  if (nb::isinstance<AnyJet>(other)) return nb::bool_(any.value == nb::cast<const AnyJet&>(other).value);
  return any.visit([&]<class C>(const Jet<C>& f) -> nb::object {
    if (nb::isinstance<AnyPolynomial>(other)) {
      const auto& g = nb::cast<P>(other);
      return nb::bool_(g.ring() == untyped(f.ring()) && f == f.space().jet(detail::retyped<C>(g)));
    }
    if (!is_number(other)) return not_implemented();
    if (!f.is_constant()) return nb::bool_(false);
    return nb::bool_(equals_number(untyped(f.ring()), f.constant(), other));
  });
}

nb::object jet_at(const AnyJet& any, const nb::args& coordinates) {
  if (std::any_of(coordinates.begin(), coordinates.end(), [](nb::handle x) { return nb::isinstance<JetBatch>(x); }))
    return compose_batches(nb::list(nb::make_tuple(any)), nb::list(coordinates))[0];
  return any.visit([&]<class C>(const Jet<C>& f) {
    if (!detail::Floating<C> && has_float(coordinates)) return nb::cast(untyped(f.polynomial()))(*coordinates);
    return to_python(evaluate(f, to_coefficients(f.ring(), coordinates)));
  });
}

void bind_jet_order(nb::class_<AnyJet>& type) {
  const auto compare = [&](const char* name, int operation) {
    type.def(
        name,
        [operation](nb::handle self, nb::handle other) {
          if (!nb::isinstance<AnyJet>(other) && !is_number(other)) return not_implemented();
          const auto constant = [](nb::handle f) {
            return nb::isinstance<AnyJet>(f) ? f.attr("constant")() : nb::borrow(f);
          };
          if (std::holds_alternative<Jet<Modular>>(nb::cast<const AnyJet&>(self).value)) refuse_unordered();
          PyObject* const verdict = PyObject_RichCompare(constant(self).ptr(), constant(other).ptr(), operation);
          if (verdict == nullptr) throw nb::python_error();
          return nb::steal(verdict);
        },
        nb::is_operator());
  };
  compare("__lt__", Py_LT);
  compare("__le__", Py_LE);
  compare("__gt__", Py_GT);
  compare("__ge__", Py_GE);
}

void bind_jet_parts(nb::class_<AnyJet>& type) {
  using J = const AnyJet&;
  constexpr double kGreatest = std::numeric_limits<double>::infinity();
  type.def("__call__", &jet_at, "The value at a point.")
      .def(
          "terms",
          [](J any) {
            nb::list all;
            any.visit([&](const auto& f) {
              for (const auto& term : f.terms())
                all.append(nb::make_tuple(nb::tuple(nb::cast(term.exponents)), to_python(term.coefficient)));
            });
            return all;
          },
          "The pairs of exponents and coefficient that are not zero, by ascending degree.")
      .def(
          "with_coefficient",
          [](J any, const std::vector<std::int64_t>& exponents, nb::handle value) {
            return any.visit([&](auto f) {
              f.set_coefficient(exponents, to_coefficient(f.ring(), value));
              return AnyJet(std::move(f));
            });
          },
          "exponents"_a, "value"_a, "A copy in which that monomial has this coefficient. Jets never change.")
      .def(
          "homogeneous_part",
          [](J any, std::int64_t n) { return any.visit([&](const auto& f) { return AnyJet(f.homogeneous_part(n)); }); },
          "degree"_a, "The terms of exactly that total degree.")
      .def(
          "truncate",
          [](J any, std::int64_t n) { return any.visit([&](const auto& f) { return AnyJet(f.truncate(n)); }); },
          "degree"_a, "The terms up to that total degree, in the same space.")
      .def(
          "gradient", [](J any) { return any.visit([](const auto& f) { return to_list(f.gradient()); }); },
          "The first derivatives at the origin.")
      .def(
          "hessian", [](J any) { return any.visit([](const auto& f) { return to_lists(f.hessian()); }); },
          "The second derivatives at the origin.")
      .def(
          "norm", [](J any, double p) { return any.visit([&](const auto& f) { return f.norm(p); }); },
          "p"_a = kGreatest, "The p-norm of the coefficients; by default their greatest magnitude.")
      .def(
          "order_norms", [](J any, double p) { return any.visit([&](const auto& f) { return f.order_norms(p); }); },
          "p"_a = kGreatest, "The same for the terms of each degree.")
      .def(
          "bound",
          [](J any, const std::vector<std::pair<double, double>>& box) {
            return any.visit([&](const auto& f) { return f.bound(box); });
          },
          "box"_a = nb::tuple(), "Bounds of its values where each variable lies in its range, by default from -1 to 1.")
      .def(
          "truncation_error",
          [](J any, double r) { return any.visit([&](const auto& f) { return f.truncation_error(r); }); },
          "radius"_a = 1.0, "An estimate of the next order's terms, where no variable is larger than the radius.");
}
}  // namespace

void bind_jets(nb::module_& module) {
  const auto ring_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) { return untyped(space.ring()); });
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
              return visit_typed(any, [&](const auto& ring) { return AnySpace(JetSpace(ring, kept)); });
            }));
          },
          "ring"_a, "truncation"_a)
      .def_prop_ro("ring", ring_of, "The ring of the jets' terms.")
      .def_prop_ro("truncation", truncation_of, "Which terms the jets keep.")
      .def_prop_ro(
          "dimension",
          [](const AnySpace& any) { return any.visit([](const auto& space) { return space.dimension(); }); },
          "The number of monomials.")
      .def_prop_ro(
          "order", [](const AnySpace& any) { return any.visit([](const auto& space) { return space.order(); }); },
          "The greatest total degree of a monomial.")
      .def(
          "gens",
          [](const AnySpace& any, nb::handle points, const nb::kwargs& keywords) {
            if (!points.is_none()) return variables_at(any, points, keywords);
            if (!keywords.empty()) throw nb::type_error("only batches have options; give their points as `at`");
            std::vector<AnyJet> all;
            any.visit([&](const auto& space) {
              for (const std::string& name : space.ring().variables()) all.emplace_back(space.variable(name));
            });
            return nb::cast(all);
          },
          "at"_a = nb::none(), "options"_a,
          "The variables as jets; or, plus the coordinates of many points, as batches.")
      .def_prop_ro(
          "exponents",
          [](const AnySpace& any) {
            return helper("numpy", "array")(any.visit([](const auto& space) { return space.exponents(); }), "int64");
          },
          "A row for each monomial, in the order of an array of coefficients.")
      .def(
          "__call__",
          [](const AnySpace& any, nb::handle value) {
            return any.visit([&]<class C>(const JetSpace<C>& space) -> AnyJet {
              if (nb::isinstance<AnyJet>(value)) return space.jet(nb::cast<const AnyJet&>(value).as<C>());
              return space.jet(to_polynomial(space.ring(), value));
            });
          },
          "value"_a, "A polynomial, a number or a jet of another space, as a jet of this one.")
      .def(
          "__repr__",
          [=](const AnySpace& any) { return nb::str("JetSpace({!r}, {!r})").format(ring_of(any), truncation_of(any)); })
      .def("__reduce__", [=](const AnySpace& any) {
        return nb::make_tuple(nb::type<AnySpace>(), nb::make_tuple(ring_of(any), truncation_of(any)));
      });

  const auto space_of = [](const AnyJet& any) { return any.visit([](const auto& f) { return AnySpace(f.space()); }); };
  const auto polynomial_of = [](const AnyJet& any) {
    return any.visit([](const auto& f) { return untyped(f.polynomial()); });
  };
  nb::class_<AnyJet> type(module, "Jet", "A dense truncated series, for many small operations. A JetSpace makes one.");
  bind_analytic(type);
  bind_jet_order(type);
  bind_jet_parts(type);
  type.def_prop_ro("space", space_of, "The space that it lies in.")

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

}  // namespace sumset::python
