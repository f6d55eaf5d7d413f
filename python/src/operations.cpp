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
  return [body](P f, P g, nb::handle truncation, Keywords keywords) {
    return truncating(truncation, keywords, [&](const auto&... rest) { return body(f, g, rest...); });
  };
}

void require_some(const Polynomials& all) {
  if (all.empty()) throw InputError("at least one polynomial is needed");
}

AnyPolynomial substituted(P f, const nb::dict& values, nb::handle truncation, Keywords keywords) {
  Substitution<AnyNumber> all;
  all.reserve(values.size());
  for (const auto& [name, value] : values) {
    if (!PyLong_Check(value.ptr()) && nb::isinstance<AnyFraction>(value)) throw nb::next_overload();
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
  return visit_typed(all[0].ring(), [&]<class C>(const Ring<C>& ring) {
    std::vector<std::vector<C>> given;
    for (const nb::tuple& point : points) {
      check_signals(given.size());
      given.push_back(to_coefficients(ring, point));
    }
    return to_lists(
        released(keywords, [&](const Options& options) { return evaluate(typed<C>(all), given, options); }));
  });
}

void bind_sums(nb::module_& module) {
  module.def(
      "sum",
      [](const nb::iterable& summands, Keywords keywords) {
        const Polynomials all = to_polynomials(nb::list(nb::handle(summands)));
        return released(keywords, [&](const Options& options) { return sum(all, options); });
      },
      "summands"_a, "options"_a, "The sum of polynomials and numbers, in time near their total length.");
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
      "f"_a, "g"_a, "truncation"_a = nb::none(), "options"_a,
      "The sum of the products f[k] * g[k], formed in one merge.");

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
  const char* const doc =
      "The sum of df/dq dg/dp - df/dp dg/dq over pairs (q, p); by default the variables in their order.";
  module.def("poisson_bracket", bracket, "f"_a, "g"_a, "pairs"_a = nb::tuple(), "truncation"_a = nb::none(),
             "options"_a, doc);
  nb::borrow<nb::class_<AnyPolynomial>>(polynomial_type())
      .def("poisson_bracket", bracket, "other"_a, "pairs"_a = nb::tuple(), "truncation"_a = nb::none(), "options"_a,
           doc);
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
  bind_sums(module);
  nb::class_<Plan>(module, "Plan", "How a product would be computed, and why; or as a report, how it was.")
      .def(nb::init<>(), "An empty report, for the option 'report'.")
      .def_prop_ro(
          "method", [](const Plan& plan) { return to_string(plan.method); }, "The algorithm, such as 'sparse-gcd'.")
      .def_prop_ro(
          "steps",
          [](const Plan& plan) {
            nb::list names;
            for (const Method method : plan.steps) names.append(to_string(method));
            return names;
          },
          "In a report, each method that ran during the call.")
      .def_prop_ro(
          "engine", [](const Plan& plan) { return to_string(plan.engine); },
          "The engine, by the name that the option takes.")
      .def_prop_ro(
          "merge", [](const Plan& plan) { return to_string(plan.merge); }, "How 'trip' merges an interval.")
      .def_prop_ro(
          "device", [](const Plan& plan) { return to_string(plan.device); }, "'cpu', 'cuda' or 'emulated'.")
      .def_ro("threads", &Plan::threads, "The threads that take part.")
      .def_ro("intervals", &Plan::intervals, "The intervals that the work is cut into.")
      .def_prop_ro(
          "pinning", [](const Plan& plan) { return to_string(plan.pinning); }, "'none', 'chiplet' or 'core'.")
      .def_ro("products", &Plan::products, "The number of term products.")
      .def_ro("terms", &Plan::terms, "An estimate of the result's length.")
      .def_ro("reasons", &Plan::reasons, "What the planner found, and the time that it expects of each engine.")
      .def_prop_ro(
          "gpu",
          [](const Plan& plan) {
            nb::dict figures;
            for (const auto& [name, phase] : detail::kGpuPhases) figures[name] = plan.gpu.*phase;
            figures["launches"] = plan.gpu.launches;
            figures["block_threads"] = plan.gpu.block_threads;
            figures["repeated_windows"] = plan.gpu.repeated_windows;
            return figures;
          },
          "In a report from a GPU, the seconds of each phase, and the counts of launches and repeated windows.")
      .def("__repr__", [](const Plan& plan) { return (std::ostringstream() << plan).str(); });

  const auto two = [&](const char* name, auto body, const char* doc) {
    module.def(name, on_two(body), "f"_a, "g"_a, "truncation"_a = nb::none(), "options"_a, doc);
  };
  two(
      "multiply", [](const auto&... all) { return multiply(all...); },
      "The product, or the terms of it that a truncation keeps.");
  two(
      "plan", [](const auto&... all) { return plan_multiply(all...); },
      "What multiply would do with the same arguments.");
  two(
      "divide_exact",
      [](const auto& f, const auto& g, const Truncation& kept, const Options& options) -> std::optional<AnyPolynomial> {
        if (kept != Truncation::none()) return divide_series(f, g, kept, options);
        return divide_exact(f, g, options);
      },
      "The quotient, or None if there is a remainder. Under a truncation, the quotient as a series.");
  module.def(
      "product",
      [](const Polynomials& factors, nb::handle truncation, Keywords keywords) {
        return truncating(truncation, keywords, [&](const auto&... rest) { return product(factors, rest...); });
      },
      "factors"_a, "truncation"_a = nb::none(), "options"_a, "The product of one or more factors.");
  module.def(
      "power",
      [](P f, std::int64_t exponent, nb::handle truncation, Keywords keywords) {
        return truncating(truncation, keywords, [&](const auto&... rest) { return pow(f, exponent, rest...); });
      },
      "f"_a, "exponent"_a, "truncation"_a = nb::none(), "options"_a,
      "A power. A negative one needs a truncation, or one term of a Laurent ring.");
  module.def(
      "compose",
      [](const Polynomials& outer, const Polynomials& inner, nb::handle truncation, Keywords keywords) {
        require_some(outer);
        return truncating(truncation, keywords, [&](const auto&... rest) { return compose(outer, inner, rest...); });
      },
      "outer"_a, "inner"_a, "truncation"_a = nb::none(), "options"_a,
      "Each of `outer`, with its k-th variable replaced by the k-th of `inner`.");
  module.def(
      "invert",
      [](const Polynomials& components, nb::handle truncation, Keywords keywords) {
        require_some(components);
        return truncating(truncation, keywords, [&](const auto&... rest) { return invert(components, rest...); });
      },
      "components"_a, "truncation"_a, "options"_a, "The inverse of a map that fixes the origin, to a total degree.");
  module.def("substitute", &substituted, "f"_a, "values"_a, "truncation"_a = nb::none(), "options"_a,
             "Replaces all the named variables at once.");
  module.def("evaluate", &evaluated, "components"_a, "points"_a, "options"_a, "A map's value at each of many points.");
  module.def("_save", &save);
  module.def("dumps", &dumps, "polynomials"_a, "format"_a = "text", "options"_a,
             "A file's content: 'text', 'binary', 'dace' or 'ptc'.");
}

}  // namespace sumset::python
