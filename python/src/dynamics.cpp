#include "python/src/analytic.hpp"

// The halves of sumset/_maps.py that compute.
namespace sumset::python {
namespace {

/// A component of a state, with Python's own arithmetic.
struct PythonValue {
  PythonValue operator+(const PythonValue& other) const { return {value + other.value}; }
  PythonValue operator*(double weight) const { return {value * nb::float_(weight)}; }
  PythonValue& operator+=(const PythonValue& other) { return *this = *this + other; }

  nb::object value;
};

std::vector<double> controlled_sizes(const PythonValue& x) {
  if (PyFloat_Check(x.value.ptr())) return detail::controlled_sizes(to_double(x.value));
  if (nb::isinstance<AnyJet>(x.value))
    return nb::cast<const AnyJet&>(x.value).visit([](const auto& f) { return detail::controlled_sizes(f); });
  if (nb::isinstance<JetBatch>(x.value)) return detail::controlled_sizes(nb::cast<const JetBatch&>(x.value));
  return nb::cast<std::vector<double>>(helper("sumset._maps", "magnitudes")(x.value));
}

nb::list integrated(nb::handle field, nb::handle start, std::pair<double, double> times, double relative,
                    double absolute, nb::handle progress) {
  const auto unpacked = [](nb::handle given) {
    std::vector<PythonValue> all;
    for (const nb::handle x : given) all.push_back({nb::borrow(x)});
    return all;
  };
  const auto packed = [](const std::vector<PythonValue>& all) {
    nb::list values;
    for (const PythonValue& x : all) values.append(x.value);
    return values;
  };
  Options options;
  if (!progress.is_none()) options.progress = [progress](double share) { progress(share); };
  return packed(integrate([&](double t, const std::vector<PythonValue>& y) { return unpacked(field(t, packed(y))); },
                          unpacked(start), times, {relative, absolute}, options));
}

nb::list moments(const nb::iterable& components, nb::handle given, bool are_second, const nb::kwargs& keywords) {
  return visit_jets(components, [&]<class C>(const std::vector<Jet<C>>& map) {
    std::vector<std::vector<C>> covariance;
    for (const nb::handle row : given) covariance.push_back(to_coefficients(map[0].ring(), row));
    if (are_second)
      return to_lists(released(
          keywords, [&](const Options& options) { return detail::gaussian_covariance(map, covariance, options); }));
    return to_list(
        released(keywords, [&](const Options& options) { return detail::gaussian_mean(map, covariance, options); }));
  });
}

nb::tuple normal_form_of(const nb::list& components, const nb::kwargs& keywords) {
  if (!std::holds_alternative<Jet<double>>(first_jet(components).value))
    throw InputError("a normal form needs a map over R");
  const NormalForm form = released(keywords, [map = to_jets<double>(components)](const Options& options) {
    return detail::normal_form(map, options);
  });
  return nb::make_tuple(untyped_jets(form.tunes), untyped_jets(form.normal.components()),
                        untyped_jets(form.transformation.components()));
}

}  // namespace

void bind_dynamics(nb::module_& module) {
  module.def("_integrate", &integrated, "field"_a, "start"_a, "times"_a, "relative"_a, "absolute"_a,
             "progress"_a.none());
  module.def("_moments", &moments);
  module.def("_normal_form", &normal_form_of);
  module.def("_logarithm", [](const nb::iterable& components, const nb::kwargs& keywords) {
    return visit_jets(components, [&](const auto& map) {
      return untyped_jets(released(keywords, [&](const Options& options) { return detail::logarithm(map, options); }));
    });
  });
}

}  // namespace sumset::python
