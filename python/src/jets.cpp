#include <nanobind/stl/complex.h>
#include <limits>

#include "python/src/analytic.hpp"
#include "python/src/arrays.hpp"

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
  const auto has = [&](auto holds) {
    return std::any_of(coordinates.begin(), coordinates.end(),
                       [&](nb::handle x) { return !PyFloat_Check(x.ptr()) && !PyLong_Check(x.ptr()) && holds(x); });
  };
  if (has([](nb::handle x) { return nb::hasattr(x, "__array__") && !is_number(x); }))
    return helper("sumset._jets", "at_arrays")(any, coordinates);
  if (has([](nb::handle x) { return nb::isinstance<AnyJet>(x); }))
    return helper("sumset._core", "compose")(nb::make_tuple(any), coordinates)[0];
  if (const auto* real = std::get_if<Jet<double>>(&any.value); real != nullptr && has(is_complex))
    return jet_at(sumset::to_complex(*real), coordinates);
  return any.visit([&]<class C>(const Jet<C>& f) {
    if (!detail::Floating<C> && has_float(coordinates)) return nb::cast(untyped(f.polynomial()))(*coordinates);
    return to_python(evaluate(f, to_coefficients(f.ring(), coordinates)));
  });
}

AnyJet substituted_jet(const AnyJet& any, const nb::dict& given, const nb::kwargs& keywords) {
  return any.visit([&]<class C>(const Jet<C>& f) -> AnyJet {
    std::vector<std::pair<Variable, Jet<C>>> values;
    for (const auto& [name, value] : given) {
      if constexpr (std::is_same_v<C, double>) {
        if (is_complex(value)) return substituted_jet(sumset::to_complex(f), given, keywords);
      }
      values.emplace_back(name_of(any, name), is_number(value) ? f.space().constant(to_coefficient(f.ring(), value))
                                                               : to_analytic(f, value));
    }
    return released_unless_quick(0, &keywords, [&](const Options& options) { return substitute(f, values, options); });
  });
}

template <class C>
constexpr bool kHasArrays = std::is_same_v<C, double> || std::is_same_v<C, std::complex<double>>;

nb::object coefficient_array(const AnyJet& any) {
  return any.visit([]<class C>(const Jet<C>& f) {
    if constexpr (kHasArrays<C>) {
      const auto all = std::make_shared<std::vector<C>>(f.coefficients());
      return to_numpy(Array<C>{.data = all->data(), .rows = all->size(), .columns = 1, .row_step = 1, .owner = all}, 1);
    } else {
      return helper("numpy", "array")(to_list(f.coefficients()), "object");
    }
  });
}

AnyJet from_array(const AnySpace& any, nb::handle given) {
  return any.visit([&]<class C>(const JetSpace<C>& space) -> AnyJet {
    if constexpr (kHasArrays<C>) {
      nb::ndarray<const C, nb::ndim<1>, nb::c_contig, nb::device::cpu> array;
      if (nb::try_cast(given, array, false)) return space.from_coefficients({array.data(), array.size()});
    }
    return space.from_coefficients(to_coefficients(space.ring(), given));
  });
}

void bind_jet_values(Class<AnyJet>& type) {
  type.def("substitute", &substituted_jet, "values"_a, "options"_a)
      .def("to_numpy", &coefficient_array)
      .def("isfinite", [](const AnyJet& any) { return any.visit([](const auto& f) { return isfinite(f); }); })
      .def("__float__", [](nb::handle self) { return nb::float_(self.attr("constant")()); })
      .def("__complex__", [](nb::handle self) { return helper("builtins", "complex")(self.attr("constant")()); })
      .def(
          "__mod__",
          [](nb::handle self, nb::handle divisor) {
            if (!is_number(divisor)) return not_implemented();
            const nb::object constant = self.attr("constant")();
            return self - constant + helper("operator", "mod")(constant, divisor);
          },
          nb::is_operator())
      .def("__array_ufunc__", [](nb::handle self, const nb::args& rest, const nb::kwargs& keywords) {
        static const nb::handle dispatch = helper("sumset._jets", "array_ufunc").release();
        return dispatch(self, *rest, **keywords);
      });
}

void bind_jet_order(Class<AnyJet>& type) {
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

void bind_jet_parts(Class<AnyJet>& type) {
  using J = const AnyJet&;
  constexpr double kGreatest = std::numeric_limits<double>::infinity();
  type.def("__call__", &jet_at)
      .def("terms",
           [](J any) {
             nb::list all;
             any.visit([&](const auto& f) {
               for (const auto& term : f.terms())
                 all.append(nb::make_tuple(nb::tuple(nb::cast(term.exponents)), to_python(term.coefficient)));
             });
             return all;
           })
      .def(
          "with_coefficient",
          [](J any, const std::vector<std::int64_t>& exponents, nb::handle value) {
            return any.visit([&](auto f) {
              f.set_coefficient(exponents, to_coefficient(f.ring(), value));
              return AnyJet(std::move(f));
            });
          },
          "exponents"_a, "value"_a)
      .def(
          "homogeneous_part",
          [](J any, std::int64_t n) { return any.visit([&](const auto& f) { return AnyJet(f.homogeneous_part(n)); }); },
          "degree"_a)
      .def(
          "truncate",
          [](J any, std::int64_t n) { return any.visit([&](const auto& f) { return AnyJet(f.truncate(n)); }); },
          "degree"_a)
      .def("gradient", [](J any) { return any.visit([](const auto& f) { return to_list(f.gradient()); }); })
      .def("hessian", [](J any) { return any.visit([](const auto& f) { return to_lists(f.hessian()); }); })
      .def(
          "norm", [](J any, double p) { return any.visit([&](const auto& f) { return f.norm(p); }); },
          "p"_a = kGreatest)
      .def(
          "order_norms", [](J any, double p) { return any.visit([&](const auto& f) { return f.order_norms(p); }); },
          "p"_a = kGreatest)
      .def(
          "bound",
          [](J any, const std::vector<std::pair<double, double>>& box) {
            return any.visit([&](const auto& f) { return f.bound(box); });
          },
          "box"_a = nb::tuple())
      .def(
          "truncation_error",
          [](J any, double r, nb::handle variable) {
            return any.visit([&](const auto& f) {
              return variable.is_none() ? f.truncation_error(r) : f.truncation_error(r, name_of(any, variable));
            });
          },
          "radius"_a = 1.0, "variable"_a = nb::none());
}
}  // namespace

void bind_jets(nb::module_& module) {
  const auto ring_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) { return untyped(space.ring()); });
  };
  const auto truncation_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) { return space.truncation(); });
  };
  const auto parameters_of = [](const AnySpace& any) {
    return any.visit([](const auto& space) {
      std::vector<std::string> names;
      for (const std::size_t v : space.parameters()) names.push_back(space.ring().variables()[v]);
      return names;
    });
  };
  Class<AnySpace>(module, "JetSpace")
      .def(
          "__init__",
          [](AnySpace* self, const AnyRing& any, nb::handle truncation, nb::handle given) {
            const Truncation kept = to_truncation(truncation);
            std::vector<std::string> parameters;
            for (const nb::handle name :
                 nb::isinstance<nb::str>(given) ? helper("sumset._text", "names_in")(given) : nb::borrow(given))
              parameters.push_back(name_of(any.variables(), name));
            new (self) AnySpace(released(Options(), [&](const Options& /*in force*/) {
              return visit_typed(any, [&](const auto& ring) { return AnySpace(JetSpace(ring, kept, parameters)); });
            }));
          },
          "ring"_a, "truncation"_a, "parameters"_a = nb::tuple())
      .def_prop_ro("parameters", parameters_of)
      .def("from_numpy", &from_array, "coefficients"_a)
      .def(
          "__eq__", [](const AnySpace& a, const AnySpace& b) { return a.value == b.value; }, nb::is_operator())
      .def("__hash__", [=](const AnySpace& any) { return nb::hash(nb::cast(ring_of(any))); })
      .def_prop_ro("ring", ring_of)
      .def_prop_ro("truncation", truncation_of)
      .def_prop_ro("dimension",
                   [](const AnySpace& any) { return any.visit([](const auto& space) { return space.dimension(); }); })
      .def_prop_ro("order",
                   [](const AnySpace& any) { return any.visit([](const auto& space) { return space.order(); }); })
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
          "at"_a = nb::none(), "options"_a)
      .def_prop_ro("exponents",
                   [](const AnySpace& any) {
                     return helper("numpy", "array")(any.visit([](const auto& space) { return space.exponents(); }),
                                                     "int64");
                   })
      .def(
          "__call__",
          [](const AnySpace& any, nb::handle value) {
            return any.visit([&]<class C>(const JetSpace<C>& space) -> AnyJet {
              if (nb::isinstance<AnyJet>(value)) return space.jet(operand_as<C>(nb::cast<const AnyJet&>(value)));
              return space.jet(to_polynomial(space.ring(), value));
            });
          },
          "value"_a)
      .def("__repr__",
           [=](const AnySpace& any) {
             const std::vector<std::string> names = parameters_of(any);
             return nb::str(names.empty() ? "JetSpace({!r}, {!r})" : "JetSpace({!r}, {!r}, {!r})")
                 .format(ring_of(any), truncation_of(any), names);
           })
      .def("__reduce__", [=](const AnySpace& any) {
        return nb::make_tuple(nb::type<AnySpace>(),
                              nb::make_tuple(ring_of(any), truncation_of(any), parameters_of(any)));
      });

  const auto space_of = [](const AnyJet& any) { return any.visit([](const auto& f) { return AnySpace(f.space()); }); };
  const auto polynomial_of = [](const AnyJet& any) {
    return any.visit([](const auto& f) { return untyped(f.polynomial()); });
  };
  Class<AnyJet> type(module, "Jet");
  bind_analytic(type);
  bind_jet_order(type);
  bind_jet_parts(type);
  bind_jet_values(type);
  type.def_prop_ro("space", space_of)

      .def("polynomial", polynomial_of)
      .def(
          "coefficient",
          [](const AnyJet& any, const std::vector<std::int64_t>& exponents) {
            return any.visit([&](const auto& f) { return to_python(f.coefficient(exponents)); });
          },
          "exponents"_a)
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
