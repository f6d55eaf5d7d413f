#include <sstream>
#include "common/base/gpu_report.hpp"

#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

using Keywords = const nb::kwargs&;

/// Calls `body(truncation, options)` without the GIL.
template <class Body>
auto truncating(nb::handle truncation, Keywords keywords, Body body) {
  const Truncation kept = to_truncation(truncation);
  return released(keywords, [&](const Options& options) { return body(kept, options); });
}

/// The Python function for `body(f, g, truncation, options)`.
template <class Body>
auto on_two(Body body) {
  return [body](nb::handle f, nb::handle g, nb::handle truncation, Keywords keywords) {
    const auto both = to_pair(f, g);
    return truncating(truncation, keywords, [&](const auto&... rest) { return body(both[0], both[1], rest...); });
  };
}

void require_some(const Polynomials& all) {
  if (all.empty()) throw InputError("at least one polynomial is needed");
}

AnyPolynomial substituted(P given, const nb::dict& values, nb::handle truncation, Keywords keywords) {
  AnyPolynomial f = given;
  for (const auto& [name, value] : values) {
    if (PyLong_Check(value.ptr())) continue;
    if (nb::isinstance<AnyFraction>(value)) throw nb::next_overload();
    if (const AnyRing ring = promoted(f.ring(), value); ring.domain() != f.ring().domain()) f = ring.convert(f);
  }
  Substitution<AnyNumber> all;
  all.reserve(values.size());
  for (const auto& [name, value] : values) {
    all.emplace_back(index_of(f.ring(), name), to_polynomial(f.ring(), value));
  }
  const Truncation kept = to_truncation(truncation);
  return released_unless_quick(static_cast<double>(f.size()), &keywords,
                               [&](const Options& options) { return substitute(f, all, kept, options); });
}

nb::list evaluated_at_floats(const Polynomials& map, const std::vector<nb::tuple>& points, Keywords keywords) {
  std::vector<std::vector<double>> rows;
  rows.reserve(points.size());
  for (const nb::tuple& point : points) rows.push_back(to_doubles(point));
  run_released(to_options(keywords), [&](const Options& /*in force*/) {
    for (std::vector<double>& row : rows) {
      detail::poll_stop();
      const std::vector<double> point = std::exchange(row, {});
      for (P f : map) row.push_back(detail::untyped::evaluate_rounded(f, point));
    }
  });
  return to_lists(rows);
}

nb::list evaluated(const Polynomials& all, const nb::iterable& iterable, Keywords keywords) {
  require_some(all);
  std::vector<nb::tuple> points;
  for (const nb::handle point : iterable) {
    check_signals(points.size());
    points.emplace_back(point);
  }
  if (std::all_of(all.begin(), all.end(), [](P f) { return is_rational(f.ring()); }) &&
      std::any_of(points.begin(), points.end(), has_float))
    return evaluated_at_floats(all, points, keywords);
  AnyRing common = all[0].ring();
  for (const nb::tuple& point : points) {
    for (const nb::handle x : point) common = promoted(common, x);
  }
  const Polynomials map = to_polynomials(common, nb::cast(all));
  return visit_typed(common, [&]<class C>(const Ring<C>& ring) {
    std::vector<std::vector<C>> given;
    for (const nb::tuple& point : points) {
      check_signals(given.size());
      given.push_back(to_coefficients(ring, point));
    }
    return to_lists(
        released(keywords, [&](const Options& options) { return evaluate(typed<C>(map), given, options); }));
  });
}

void bind_sums(nb::module_& module) {
  module.def(
      "sum",
      [](const nb::iterable& summands, Keywords keywords) {
        const Polynomials all = to_polynomials(nb::list(nb::handle(summands)));
        return released(keywords, [&](const Options& options) { return sum(all, options); });
      },
      "summands"_a, "options"_a);
  module.def(
      "dot",
      [](const nb::iterable& f, const nb::iterable& g, nb::handle truncation, Keywords keywords) {
        const nb::list left{nb::handle(f)};
        const nb::list right{nb::handle(g)};
        const nb::object all = left + right;
        // The lists are handed on, since the iterables may be used up.
        if (ring_of_fractions(all) && truncation.is_none())
          return helper("sumset._core", "_dot_fractions")(left, right, **keywords);
        for (const nb::handle x : all) {
          if (as_polynomial(x) == nullptr && (nb::isinstance<Any<Jet>>(x) || nb::isinstance<JetBatch>(x)) &&
              truncation.is_none())
            return helper("sumset._fractions", "dot_of_jets")(left, right);
        }
        const AnyRing ring = first_ring(all);
        const std::array both{to_polynomials(ring, left), to_polynomials(ring, right)};
        return nb::cast(
            truncating(truncation, keywords, [&](const auto&... rest) { return dot(both[0], both[1], rest...); }));
      },
      "f"_a, "g"_a, "truncation"_a = nb::none(), "options"_a);

  const auto bracket = [](P first, nb::handle second, const nb::iterable& pairs, nb::handle truncation,
                          Keywords keywords) {
    const Truncation kept = to_truncation(truncation);
    std::vector<std::pair<Variable, Variable>> places;
    for (const nb::handle given : pairs) {
      const nb::tuple pair(given);
      if (pair.size() != 2) throw InputError("each pair is a coordinate and its momentum");
      places.emplace_back(index_of(first.ring(), pair[0]), index_of(first.ring(), pair[1]));
    }
    const AnyPolynomial g = to_polynomial(first.ring(), second);
    return released(keywords, [&](const Options& options) { return poisson_bracket(first, g, places, kept, options); });
  };
  module.def("poisson_bracket", bracket, "f"_a, "g"_a, "pairs"_a = nb::tuple(), "truncation"_a = nb::none(),
             "options"_a);
  Class<AnyPolynomial>().def("poisson_bracket", bracket, "other"_a, "pairs"_a = nb::tuple(),
                             "truncation"_a = nb::none(), "options"_a);
}

/// Keeps what is written as it comes. One growing string would be copied again and again, deaf to Ctrl-C.
struct Pieces : std::streambuf {
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    constexpr std::size_t kLeastPiece = 1 << 16;
    if (all.empty() || all.back().size() >= kLeastPiece) all.emplace_back();
    all.back().append(bytes, count);
    size += count;
    return count;
  }
  int_type overflow(int_type c) override {
    const char byte = traits_type::to_char_type(c);
    return static_cast<int_type>(xsputn(&byte, 1));
  }

  std::vector<std::string> all;
  Py_ssize_t size = 0;
};

nb::bytes dumps(const Polynomials& all, std::string_view format, Keywords keywords) {
  Pieces pieces;
  run_released(to_options(keywords), [&](const Options& options) {
    std::ostream out(&pieces);
    write(out, all, to_choice<FileFormat>(format, "the format"), options);
  });
  auto whole = nb::steal<nb::bytes>(PyBytes_FromStringAndSize(nullptr, pieces.size));
  if (!whole.is_valid()) throw nb::python_error();
  char* out = PyBytes_AsString(whole.ptr());
  for (std::string& piece : pieces.all) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    out = std::copy(piece.begin(), piece.end(), out);
    std::string().swap(piece);
  }
  return whole;
}

void save(const nb::bytes& path, const Polynomials& all, std::string_view format) {
  const std::string name(path.c_str(), path.size());
  const auto chosen = to_choice<FileFormat>(format, "the format");
  try {
    run_released({}, [&](const Options& options) {
      OutputFile file(name);
      write(file.stream(), all, chosen, options);
      file.commit();
    });
  } catch (const FileError& error) {
    const nb::object filename = helper("os", "fsdecode")(path);
    errno = error.code().value();
    PyErr_SetFromErrnoWithFilenameObject(PyExc_OSError, filename.ptr());
    throw nb::python_error();
  }
}

}  // namespace

void bind_operations(nb::module_& module) {
  // In place of a map, these take one component, and then give one.
  for (const char* name : {"compose", "invert", "evaluate"}) {
    module.def(name, [name](nb::handle f, const nb::args& rest, Keywords keywords) -> nb::object {
      if (as_polynomial(f) == nullptr && !nb::isinstance<Any<Jet>>(f) && !nb::isinstance<AnyFraction>(f))
        throw nb::next_overload();
      const nb::object all = helper("sumset._core", name)(nb::make_tuple(f), *rest, **keywords);
      if (std::string_view(name) != "evaluate") return all[0];
      nb::list values;
      for (const nb::handle row : all) values.append(row[0]);
      return values;
    });
  }
  bind_sums(module);
  Class<Plan>(module, "Plan")
      .def("__init__", [](Plan* self) { new (self) Plan(); })
      .def_prop_ro("method", [](const Plan& plan) { return to_string(plan.method); })
      .def_prop_ro("steps",
                   [](const Plan& plan) {
                     nb::list names;
                     for (const Method method : plan.steps) names.append(to_string(method));
                     return names;
                   })
      .def_prop_ro("engine", [](const Plan& plan) { return to_string(plan.engine); })
      .def_prop_ro("merge", [](const Plan& plan) { return to_string(plan.merge); })
      .def_prop_ro("device", [](const Plan& plan) { return to_string(plan.device); })
      .def_ro("threads", &Plan::threads)
      .def_ro("intervals", &Plan::intervals)
      .def_prop_ro("pinning", [](const Plan& plan) { return to_string(plan.pinning); })
      .def_ro("products", &Plan::products)
      .def_ro("terms", &Plan::terms)
      .def_ro("reasons", &Plan::reasons)
      .def_prop_ro("gpu",
                   [](const Plan& plan) {
                     nb::dict figures;
                     for (const auto& [name, phase] : detail::kGpuPhases) figures[name] = plan.gpu.*phase;
                     figures["launches"] = plan.gpu.launches;
                     figures["block_threads"] = plan.gpu.block_threads;
                     figures["repeated_windows"] = plan.gpu.repeated_windows;
                     return figures;
                   })
      .def("__repr__", [](const Plan& plan) { return (std::ostringstream() << plan).str(); });

  const auto two = [&](const char* name, auto body) {
    module.def(name, on_two(body), "f"_a, "g"_a, "truncation"_a = nb::none(), "options"_a);
  };
  two("multiply", [](const auto&... all) { return multiply(all...); });
  two("plan", [](const auto&... all) { return plan_multiply(all...); });
  two("divide_exact",
      [](const auto& f, const auto& g, const Truncation& kept, const Options& options) -> std::optional<AnyPolynomial> {
        if (kept != Truncation::none()) return divide_series(f, g, kept, options);
        return divide_exact(f, g, options);
      });
  module.def(
      "product",
      [](const nb::iterable& given, nb::handle truncation, Keywords keywords) {
        const nb::list listed =
            as_polynomial(given) != nullptr ? nb::list(nb::make_tuple(given)) : nb::list(nb::handle(given));
        if (ring_of_fractions(listed) && truncation.is_none())
          return helper("sumset._core", "_multiply_fractions")(listed, **keywords);
        const Polynomials factors = to_polynomials(listed);
        return nb::cast(
            truncating(truncation, keywords, [&](const auto&... rest) { return product(factors, rest...); }));
      },
      "factors"_a, "truncation"_a = nb::none(), "options"_a);
  module.def(
      "power",
      [](P f, std::int64_t exponent, nb::handle truncation, Keywords keywords) {
        return truncating(truncation, keywords, [&](const auto&... rest) { return pow(f, exponent, rest...); });
      },
      "f"_a, "exponent"_a, "truncation"_a = nb::none(), "options"_a);
  module.def(
      "compose",
      [](const Polynomials& outer, const Polynomials& inner, nb::handle truncation, Keywords keywords) {
        require_some(outer);
        return truncating(truncation, keywords, [&](const auto&... rest) { return compose(outer, inner, rest...); });
      },
      "outer"_a, "inner"_a, "truncation"_a = nb::none(), "options"_a);
  module.def(
      "invert",
      [](const Polynomials& components, nb::handle truncation, Keywords keywords) {
        require_some(components);
        return truncating(truncation, keywords, [&](const auto&... rest) { return invert(components, rest...); });
      },
      "components"_a, "truncation"_a, "options"_a);
  module.def("substitute", &substituted, "f"_a, "values"_a, "truncation"_a = nb::none(), "options"_a);
  module.def("evaluate", &evaluated, "components"_a, "points"_a, "options"_a);
  module.def("_save", &save);
  module.def("dumps", &dumps, "polynomials"_a, "format"_a = "text", "options"_a);
}

}  // namespace sumset::python
