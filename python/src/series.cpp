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

}  // namespace

void bind_series(nb::module_& module) {
  nb::class_<AnySeries> type(module, "Series", "A lazy power series, which keeps the terms that it has computed.");
  bind_analytic(type);
  type.def(
          "__init__",
          [](AnySeries* self, const AnyPolynomial& any) {
            new (self) AnySeries(visit_typed(any.ring(), [&]<class C>(const Ring<C>& /*ring*/) {
              return AnySeries(Series(detail::retyped<C>(any)));
            }));
          },
          "f"_a)
      .def_static("recursive", &recursive, "ring"_a, "equation"_a, "constant"_a = nb::none(),
                  "The solution of t = equation(t).")
      .def(
          "truncate",
          [](const AnySeries& any, nb::handle truncation, const nb::kwargs& keywords) {
            const Truncation kept = to_truncation(truncation);
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return untyped(f.truncate(kept, options)); });
            });
          },
          "truncation"_a, "options"_a, "The terms up to a total degree, or those that a Truncation keeps.")
      .def(
          "homogeneous_part",
          [](const AnySeries& any, std::int64_t degree, const nb::kwargs& keywords) {
            return released(keywords, [&](const Options& options) {
              return any.visit([&](const auto& f) { return untyped(f.homogeneous_part(degree, options)); });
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
          "inner"_a, "Replaces its k-th variable by the k-th of `inner`, which have no constant terms.")
      .def("__repr__", [](nb::handle self) { return nb::str("<lazy Series over {!r}>").format(self.attr("ring")); });
}

}  // namespace sumset::python
