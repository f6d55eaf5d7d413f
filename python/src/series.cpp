#include "python/src/analytic.hpp"

namespace sumset::python {
namespace {

AnySeries recursive(const AnyRing& any, const nb::callable& equation, nb::handle constant) {
  return visit_typed(any, [&]<class C>(const Ring<C>& ring) -> AnySeries {
    const auto typed_equation = [&](const Series<C>& unknown) {
      const nb::object result = equation(AnySeries(unknown));
      return nb::isinstance<AnySeries>(result) ? nb::cast<const AnySeries&>(result).as<C>()
                                               : Series<C>(to_polynomial(ring, result));
    };
    if (constant.is_none()) return Series<C>::recursive(ring, typed_equation);
    return Series<C>::recursive(ring, to_coefficient(ring, constant), typed_equation);
  });
}

AnySeries series_of_polynomial(P f) {
  return visit_typed(f.ring(),
                     [&]<class C>(const Ring<C>& /*ring*/) { return AnySeries(Series(detail::retyped<C>(f))); });
}

std::optional<std::int64_t> least_degree_of(const AnySeries& any, std::int64_t limit) {
  return released(Options(), [&](const Options& options) {
    return any.visit([&](const auto& f) -> std::optional<std::int64_t> {
      for (std::int64_t degree = 0; degree <= limit; ++degree) {
        if (!f.homogeneous_part(degree, options).is_zero()) return degree;
      }
      return std::nullopt;
    });
  });
}

/// Showing, copying and comparing.
void bind_series_values(Class<AnySeries>& type) {
  const auto itself = [](nb::handle self, const nb::args& /*memo*/) { return nb::borrow(self); };
  type.def("__str__",
           [](const AnySeries& any) {
             return released_if_long(0, [&] { return any.visit([](const auto& f) { return f.to_string(); }); });
           })
      .def("__repr__", [](nb::handle self) { return helper("sumset._text", "short_series")(self); })
      .def("_repr_latex_", [](nb::handle self) { return helper("sumset._text", "latex_series")(self); })
      .def("__copy__", itself)
      .def("__deepcopy__", itself)
      .def(
          "__eq__",
          [](nb::handle self, nb::handle other) -> nb::object {
            if (self.is(other)) return nb::bool_(true);
            if (!nb::isinstance<AnySeries>(other) && !is_fraction_operand(other)) return not_implemented();
            throw nb::type_error(
                "no number of terms shows that two series are equal; compare what truncate(degree) gives");
          },
          nb::is_operator())
      .def("least_degree", &least_degree_of, "limit"_a = 100);
  type.attr("__hash__") = helper("builtins", "object").attr("__hash__");
}

}  // namespace

void bind_series(nb::module_& module) {
  static std::array slots{PyType_Slot{Py_mp_subscript, reinterpret_cast<void*>(&coefficient_slot)},
                          PyType_Slot{0, nullptr}};
  Class<AnySeries> type(module, "Series", nb::type_slots(slots.data()));
  bind_analytic(type);
  bind_series_values(type);
  type.def(
          "__init__", [](AnySeries* self, P f) { new (self) AnySeries(series_of_polynomial(f)); }, "f"_a)
      .def(
          "__init__",
          [](AnySeries* self, const AnyFraction& f) {
            new (self) AnySeries(
                nb::cast<AnySeries>(nb::cast(series_of_polynomial(f.numerator())) / nb::cast(f.denominator())));
          },
          "f"_a)
      .def_static("recursive", &recursive, "ring"_a, "equation"_a, "constant"_a = nb::none())
      .def(
          "truncate",
          [](const AnySeries& any, nb::handle truncation, const nb::kwargs& keywords) {
            const Truncation kept = to_truncation(truncation);
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return untyped(f.truncate(kept, options)); });
            });
          },
          "truncation"_a, "options"_a)
      .def(
          "homogeneous_part",
          [](const AnySeries& any, std::int64_t degree, const nb::kwargs& keywords) {
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return untyped(f.homogeneous_part(degree, options)); });
            });
          },
          "degree"_a, "options"_a)
      .def(
          "coefficient",
          [](const AnySeries& any, nb::handle monomial) {
            return any.visit([&](const auto& f) {
              const std::vector<std::int64_t> exponents = to_exponents(untyped(f.ring()), monomial);
              return to_python(
                  released(Options(), [&](const Options& options) { return f.coefficient(exponents, options); }));
            });
          },
          "exponents"_a)
      .def(
          "compose",
          [](const AnySeries& any, const std::vector<nb::object>& given) {
            return any.visit([&]<class C>(const Series<C>& f) {
              std::vector<Series<C>> inner;
              inner.reserve(given.size());
              for (const nb::object& g : given) inner.push_back(to_analytic(f, g));
              return AnySeries(compose(f, inner));
            });
          },
          "inner"_a);
}

}  // namespace sumset::python
