#include "python/src/analytic.hpp"
#include "python/src/arrays.hpp"

namespace sumset::python {
namespace {

using B = const JetBatch&;

/// Any operation may run those that were recorded before it.
template <class Body>
auto on_batch(B f, Body body) {
  return released_if_long(1e-3 * static_cast<double>(f.size() * f.space().dimension()), body);
}

const JetSpace<double>& real_space(const AnySpace& any) {
  if (const auto* space = std::get_if<JetSpace<double>>(&any.value)) return *space;
  throw InputError("a batch of jets needs a space over R");
}

/// A batch keeps its options, so the call's stop token must not be among them.
template <class Make>
auto making_batches(const nb::kwargs& keywords, Make make) {
  return released(keywords, [&](Options options) {
    options.stop = {};
    return make(options);
  });
}

bool is_array(nb::handle value) {
  return nb::hasattr(value, "__dlpack__") || nb::hasattr(value, "__array__") || PyList_Check(value.ptr()) ||
         PyTuple_Check(value.ptr());
}

/// A number, a jet, a polynomial, a batch or an array of numbers, as an operand beside a batch.
std::optional<JetBatch> as_batch(B like, nb::handle value) {
  if (nb::isinstance<JetBatch>(value)) return nb::cast<B>(value);
  if (nb::isinstance<AnyJet>(value)) return nb::cast<const AnyJet&>(value).as<double>();
  if (nb::isinstance<AnyPolynomial>(value)) return like.space().jet(to_polynomial(like.ring(), value));
  if (is_number(value)) return to_double(value);
  if (!is_array(value)) return std::nullopt;
  if (nb::getattr(value, "ndim", nb::none()).equal(nb::int_(0))) return to_double(value.attr("item")());
  const GivenArray given(value, 1);
  return on_batch(like, [&] { return like.constants(given.view()); });
}

JetBatch to_batch(B like, nb::handle value) {
  if (auto batch = as_batch(like, value)) return *std::move(batch);
  throw nb::type_error("an operand of a batch is a batch, a jet, a number or an array of numbers");
}

std::vector<JetBatch> to_batches(B like, nb::handle values) {
  std::vector<JetBatch> all;
  for (const nb::handle value : values) all.push_back(to_batch(like, value));
  return all;
}

const JetBatch* first_batch(nb::handle values) {
  for (const nb::handle value : values) {
    if (nb::isinstance<JetBatch>(value)) return nb::inst_ptr<JetBatch>(value);
  }
  return nullptr;
}

nb::object batch_power(B f, nb::handle exponent) {
  const auto to = [&](const auto& power) { return nb::cast(on_batch(f, [&] { return pow(f, power); })); };
  if (is_number(exponent)) {
    const bool is_exact = PyIndex_Check(exponent.ptr()) != 0 || nb::hasattr(exponent, "denominator");
    return is_exact ? to(exact_number(exponent)) : to(to_double(exponent));
  }
  const auto other = as_batch(f, exponent);
  return other ? to(*other) : not_implemented();
}

nb::object batch_at(B f, const nb::args& coordinates) {
  if (coordinates.size() == 1 && nb::getattr(coordinates[0], "ndim", nb::none()).equal(nb::int_(2))) {
    const GivenArray points(coordinates[0], 2);
    return to_numpy(on_batch(f, [&] { return evaluate_rows(f, points.view()); }));
  }
  bool has_jets = false;
  for (const nb::handle x : coordinates) has_jets |= nb::isinstance<JetBatch>(x) || nb::isinstance<AnyJet>(x);
  const JetBatch* const inner = first_batch(coordinates);
  const std::vector<JetBatch> point = to_batches(inner != nullptr ? *inner : f, coordinates);
  const JetBatch values = on_batch(f, [&] { return compose(std::vector{f}, point)[0]; });
  return has_jets ? nb::cast(values) : to_numpy(on_batch(f, [&] { return values.constant(); }));
}

// With the slots of a sequence, NumPy would take a batch apart where it should be one element of an array of objects.
PyObject* subscript_of_batch(PyObject* self, PyObject* key) { return call_method(self, "_member", key); }
Py_ssize_t length_of_batch(PyObject* self) {
  return nb::inst_ready(self) ? static_cast<Py_ssize_t>(nb::inst_ptr<JetBatch>(self)->size()) : 0;
}

void bind_batch_arithmetic(Class<JetBatch>& type) {
  const auto with_operand = [](auto operation) {
    return [operation](B f, nb::handle other) {
      const auto with = [&](const auto& g) { return nb::cast(on_batch(f, [&] { return operation(f, g); })); };
      if (PyFloat_Check(other.ptr()) || PyLong_Check(other.ptr())) return with(to_double(other));
      const auto g = as_batch(f, other);
      return g ? with(*g) : not_implemented();
    };
  };
  for_each_field_operator(
      [&](const char* name, auto operation) { type.def(name, with_operand(operation), nb::is_operator()); });
  const auto of_two = [](auto function) {
    return [function](B f, nb::handle other) {
      return on_batch(f, [&, g = to_batch(f, other)] { return function(f, g); });
    };
  };
  const auto unary = [&](const char* name, JetBatch (*function)(B)) {
    type.def(name, [function](B f) { return on_batch(f, [&] { return function(f); }); });
  };
  unary("__neg__", [](B f) { return -f; });
  unary("__pos__", [](B f) { return f; });
  unary("__abs__", [](B f) { return abs(f); });
  unary("inverse", [](B f) { return inverse(f); });
  unary("conjugate", [](B f) { return f; });
#define SUMSET_METHOD(name, description) unary(#name, [](B f) { return name(f); });
  SUMSET_FOR_EACH_FUNCTION(SUMSET_METHOD)
#undef SUMSET_METHOD
#define SUMSET_METHOD(name, description) \
  type.def(                              \
      #name, [](B f, int order) { return on_batch(f, [&] { return name(order, f); }); }, "order"_a);
  SUMSET_FOR_EACH_BESSEL(SUMSET_METHOD)
#undef SUMSET_METHOD
  const auto calculus = [](bool up) {
    return [up](B f, nb::handle given) {
      const std::string variable = name_of(f.ring().variables(), given);
      return on_batch(f, [&] { return up ? integral(f, variable) : derivative(f, variable); });
    };
  };
  type.def("__pow__", &batch_power, nb::is_operator())
      .def("__rpow__", of_two([](B f, B g) { return pow(g, f); }), nb::is_operator())
      .def("hypot", of_two([](B x, B y) { return hypot(x, y); }), "other"_a)
      .def("atan2", of_two([](B y, B x) { return atan2(y, x); }), "x"_a)
      .def("_ratan2", of_two([](B x, B y) { return atan2(y, x); }))
      .def("sincos", [](B f) { return on_batch(f, [&] { return sincos(f); }); })
      .def(
          "taylor",
          [](B f, const nb::iterable& given) {
            return on_batch(f, [&, all = to_doubles(given)] { return taylor(f, all); });
          },
          "coefficients"_a)
      .def_prop_ro("real", [](B f) { return f; })
      .def_prop_ro("imag", [](B f) { return on_batch(f, [&] { return imag(f); }); })
      .def("derivative", calculus(false), "variable"_a)
      .def("integral", calculus(true), "variable"_a)
      .def(
          "poisson_bracket",
          [](B f, nb::handle other, const std::vector<std::pair<nb::object, nb::object>>& given) {
            const auto pairs = to_named_pairs(AnySpace(f.space()), given);
            return on_batch(f, [&, g = to_batch(f, other)] { return poisson_bracket(f, g, pairs); });
          },
          "other"_a, "pairs"_a = nb::tuple())
      .def(
          "homogeneous_part", [](B f, std::int64_t n) { return on_batch(f, [&] { return f.homogeneous_part(n); }); },
          "degree"_a)
      .def(
          "truncate", [](B f, std::int64_t n) { return on_batch(f, [&] { return f.truncate(n); }); }, "degree"_a);
  add_numpy_names(type);
}

void bind_batch_contents(Class<JetBatch>& type) {
  const auto copy = [](B f) { return to_numpy(on_batch(f, [&] { return f.copy_to_host(); }), 2); };
  type.def_prop_ro("space", [](B f) { return AnySpace(f.space()); })
      .def_prop_ro("ring", [](B f) { return untyped(f.ring()); })
      .def_prop_ro("device", [](B f) { return to_string(f.device()); })
      .def("_member",
           [](B f, nb::handle key) {
             const Py_ssize_t index = PyNumber_AsSsize_t(key.ptr(), PyExc_IndexError);
             if (PyErr_Occurred() != nullptr) throw nb::python_error();
             const auto size = static_cast<Py_ssize_t>(f.size());
             if (index < -size || index >= size) throw nb::index_error("the batch has no such member");
             return AnyJet(on_batch(f, [&] { return f[index < 0 ? index + size : index]; }));
           })
      .def("__iter__",
           [](nb::handle self) {
             return helper("builtins", "map")(self.attr("_member"), helper("builtins", "range")(nb::len(self)));
           })
      .def("__bool__",
           [](B /*f*/) -> bool { throw nb::type_error("a batch has no one truth value; look at constant()"); })
      .def("__call__", &batch_at)
      .def("constant", [](B f) { return to_numpy(on_batch(f, [&] { return f.constant(); })); })
      .def(
          "coefficient",
          [](B f, const std::vector<std::int64_t>& exponents) {
            return to_numpy(on_batch(f, [&] { return f.coefficient(exponents); }));
          },
          "exponents"_a)
      .def("to_numpy", copy)
      .def("_in_place", [](B f) { return to_dlpack(on_batch(f, [&] { return f.coefficients(); }), 2); })
      .def("_copy_in_place",
           [](B f) {
             // No other batch shares the memory of a new one, so the consumer may write to it.
             const Array<const double> own = on_batch(f, [&] { return (f * 1).coefficients(); });
             return to_dlpack(Array<double>{const_cast<double*>(own.data), own.rows, own.columns, own.row_step,
                                            own.column_step, own.device, own.ordinal, nullptr, own.owner},
                              2);
           })
      .def("__dlpack__",
           [](nb::handle self, const nb::kwargs& keywords) {
             return helper("sumset._batches", "dlpack")(self, **keywords);
           })
      .def("__dlpack_device__",
           [](B f) {
             return f.device() == Device::cuda ? std::pair(+nb::device::cuda::value, f.ordinal())
                                               : std::pair(+nb::device::cpu::value, 0);
           })
      .def("__array_ufunc__",
           [](nb::handle self, const nb::args& rest, const nb::kwargs& keywords) {
             return helper("sumset._batches", "array_ufunc")(self, *rest, **keywords);
           })
      .def("__repr__",
           [](B f) {
             return nb::str("<JetBatch of {} in {!r}, on {}>")
                 .format(f.size(), AnySpace(f.space()), to_string(f.device()));
           })
      .def("__reduce__",
           [=](B f) { return nb::make_tuple(nb::type<JetBatch>(), nb::make_tuple(AnySpace(f.space()), copy(f))); });
}

}  // namespace

nb::object variables_at(const AnySpace& space, nb::handle points, const nb::kwargs& keywords) {
  const GivenArray given(points, 2);
  return nb::cast(making_batches(
      keywords, [&](const Options& options) { return JetBatch::variables(real_space(space), given.view(), options); }));
}

nb::object compose_batches(const nb::list& outer, const nb::list& inner) {
  const JetBatch* const below = first_batch(inner);
  const JetBatch* const like = below != nullptr ? below : first_batch(outer);
  if (like == nullptr) return nb::none();
  for (const nb::handle f : outer) {
    if (nb::isinstance<AnyPolynomial>(f))
      throw InputError("the outer map of batches must be of jets or batches; a JetSpace converts polynomials");
  }
  return nb::cast(on_batch(
      *like, [above = to_batches(*like, outer), under = to_batches(*like, inner)] { return compose(above, under); }));
}

void bind_batches(nb::module_& module) {
  static std::array slots{PyType_Slot{Py_mp_subscript, reinterpret_cast<void*>(&subscript_of_batch)},
                          PyType_Slot{Py_mp_length, reinterpret_cast<void*>(&length_of_batch)},
                          PyType_Slot{0, nullptr}};
  Class<JetBatch> type(module, "JetBatch", nb::type_slots(slots.data()));
  type.def(
      "__init__",
      [](JetBatch* self, const AnySpace& space, nb::handle coefficients, const nb::kwargs& keywords) {
        const GivenArray given(coefficients, 2);
        new (self) JetBatch(making_batches(
            keywords, [&](const Options& options) { return JetBatch(real_space(space), given.view(), options); }));
      },
      "space"_a, "coefficients"_a, "options"_a);
  bind_batch_arithmetic(type);
  bind_batch_contents(type);
}

}  // namespace sumset::python
