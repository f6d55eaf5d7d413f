#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>

#include "python/src/analytic.hpp"
#include "python/src/arrays.hpp"

namespace sumset::python {
namespace {

using AnyEvaluator = Any<Evaluator>;

AnyJet lie_series(nb::handle generator, const AnyJet& any, const std::vector<std::pair<nb::object, nb::object>>& given,
                  const nb::kwargs& keywords) {
  const auto pairs = to_named_pairs(any, given);
  return any.visit([&]<class C>(const Jet<C>& f) -> AnyJet {
    if (nb::isinstance<AnyJet>(generator) || as_polynomial(generator) != nullptr) {
      return released(keywords, [&, h = to_analytic(f, generator)](const Options& options) {
        return lie_exponential(h, f, pairs, options);
      });
    }
    std::vector<Jet<C>> field;
    for (const nb::handle component : generator) field.push_back(to_analytic(f, component));
    return released(keywords, [&](const Options& options) { return lie_exponential(field, f, options); });
  });
}

const Evaluator<double>& real_map(const AnyEvaluator& any) {
  if (const auto* map = std::get_if<Evaluator<double>>(&any.value)) return *map;
  throw InputError("only a map over R can track, or take an array on a GPU");
}

/// The Python class `Evaluator` sees to shapes and types.
void bind_evaluator(nb::module_& module) {
  using Points = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;
  using Values = nb::ndarray<nb::c_contig, nb::device::cpu>;
  Class<AnyEvaluator>(module, "_Evaluator")
      .def("__init__",
           [](AnyEvaluator* self, const Polynomials& all) {
             new (self) AnyEvaluator(released(Options(), [&](const Options& /*in force*/) {
               if (all.empty()) throw InputError("at least one polynomial is needed");
               return visit_typed(all[0].ring(), [&]<class C>(const Ring<C>& /*ring*/) {
                 return AnyEvaluator(Evaluator(typed<C>(all)));
               });
             }));
           })
      .def("at_points",
           [](const AnyEvaluator& any, const nb::iterable& coordinates, std::size_t count, const nb::kwargs& keywords) {
             return any.visit([&]<class C>(const Evaluator<C>& map) {
               const std::vector<C> points = to_coefficients(map.map()[0].ring(), coordinates);
               std::vector<C> values(count * map.components());
               run_released(to_options(keywords), [&](const Options& options) { map(points, values, options); });
               return to_list(values);
             });
           })
      .def(
          "into",
          [](const AnyEvaluator& any, const Points& points, const Values& values, const nb::kwargs& keywords) {
            const auto run = [&]<class C>(C /*type*/) {
              if (points.dtype() != nb::dtype<C>() || values.dtype() != nb::dtype<C>())
                throw nb::type_error("an array has the wrong type");
              run_released(to_options(keywords), [&](const Options& options) {
                any.as<C>()({static_cast<const C*>(points.data()), points.size()},
                            {static_cast<C*>(values.data()), values.size()}, options);
              });
            };
            std::holds_alternative<Evaluator<double>>(any.value) ? run(0.0) : run(std::complex<double>());
          },
          "points"_a.noconvert(), "values"_a.noconvert(), "options"_a)
      .def("on_gpu",
           [](const AnyEvaluator& any, nb::handle points, const nb::kwargs& keywords) {
             const GivenArray given(points, 2);
             return to_dlpack(
                 released(keywords, [&](const Options& options) { return real_map(any).at(given.view(), options); }),
                 2);
           })
      .def("track", [](const AnyEvaluator& any, nb::handle points, std::int64_t turns, double aperture,
                       const nb::kwargs& keywords) {
        const GivenArray given(points, 2);
        const Tracked ends = released(keywords, [&](const Options& options) {
          return real_map(any).track(given.view(), turns, aperture, options);
        });
        return nb::make_tuple(to_dlpack(ends.points, 2), to_dlpack(ends.turns, 1));
      });
}

}  // namespace

void bind_jet_maps(nb::module_& module) {
  bind_evaluator(module);
  module.def(
      "compose",
      [](const nb::iterable& given_outer, const nb::iterable& given_inner, const nb::kwargs& keywords) {
        const nb::list outer{nb::handle(given_outer)};
        const nb::list inner{nb::handle(given_inner)};
        (void)to_options(keywords);  // batches have their own, but a wrong name is still a mistake
        if (nb::object batches = compose_batches(outer, inner); !batches.is_none()) return batches;
        return visit_jets(nb::borrow<nb::iterable>(inner), [&]<class C>(const std::vector<Jet<C>>& below) {
          const auto above = to_jets<C>(outer);
          return nb::cast(
              untyped_jets(released(keywords, [&](const Options& options) { return compose(above, below, options); })));
        });
      },
      "outer"_a, "inner"_a, "options"_a);
  module.def(
      "invert",
      [](const nb::iterable& components, const nb::kwargs& keywords) {
        return visit_jets(components, [&](const auto& map) {
          return untyped_jets(released(keywords, [&](const Options& options) { return invert(map, options); }));
        });
      },
      "components"_a, "options"_a);
  module.def("_determinant_of_jets", [](const nb::list& entries, std::size_t order, const nb::kwargs& keywords) {
    return visit_jets(nb::borrow<nb::iterable>(entries), [&]<class C>(const std::vector<Jet<C>>& all) -> AnyJet {
      std::vector<std::vector<Jet<C>>> rows(order);
      for (std::size_t k = 0; k < all.size(); ++k) rows.at(k / order).push_back(all[k]);
      return released(keywords, [&](const Options& options) { return determinant(rows, options); });
    });
  });
  module.def(
      "substitute",
      [](nb::handle f, const nb::dict& values, const nb::kwargs& keywords) {
        if (!nb::isinstance<AnyJet>(f)) throw nb::next_overload();
        return f.attr("substitute")(values, **keywords);
      },
      "f"_a, "values"_a, "options"_a);
  module.def(
      "jacobian",
      [](const nb::iterable& components) {
        return visit_jets(components, [](const auto& map) { return to_lists(jacobian(map)); });
      },
      "components"_a);
  module.def("lie_exponential", &lie_series, "generator"_a, "f"_a, "pairs"_a = nb::tuple(), "options"_a);
  for (const char* name : {"evaluate", "dumps"}) {
    module.def(name, [name](const nb::iterable& components, const nb::args& rest, const nb::kwargs& keywords) {
      Polynomials all;
      visit_jets(components, [&](const auto& map) {
        for (const auto& f : polynomials(map)) all.push_back(untyped(f));
      });
      return helper("sumset._core", name)(all, *rest, **keywords);
    });
  }
}

}  // namespace sumset::python
