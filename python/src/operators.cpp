#include "python/src/operators.hpp"

#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

nb::object new_polynomial(P f) {
  nb::object result = nb::inst_alloc(polynomial_type());
  new (nb::inst_ptr<AnyPolynomial>(result)) AnyPolynomial(f);
  nb::inst_mark_ready(result);
  return result;
}

/// Runs the body of a slot. What it throws is thrown again inside a bound function, for nanobind to translate.
template <class Body>
PyObject* in_slot(Body body) {
  std::exception_ptr failure;
  try {
    return body().release().ptr();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  return PyObject_CallNoArgs(nb::cpp_function([&] { std::rethrow_exception(failure); }).ptr());
}

/// For two polynomials, or for one and a number in either order.
template <class Operation>
PyObject* binary_slot(PyObject* left, PyObject* right) {
  return in_slot([&] {
    const AnyPolynomial* const first = as_polynomial(left);
    const AnyPolynomial* const second = as_polynomial(right);
    if (first != nullptr && second != nullptr && are_alike(*first, *second)) return Operation()(*first, *second);
    const nb::handle number = first != nullptr ? right : left;
    if (first == nullptr && second == nullptr) return not_implemented();
    if (!PyLong_Check(number.ptr())) {
      const bool has_number = first == nullptr || second == nullptr;
      if (has_number && !is_number(number)) return not_implemented();
      if (!has_number || (first != nullptr ? first : second)->ring().domain() == Domain::integer) {
        const auto both = to_pair(left, right);
        return Operation()(both[0], both[1]);
      }
    }
    if constexpr (requires { Operation::by_number(*first, number); })
      return Operation::by_number(first != nullptr ? *first : *second, number);
    return first != nullptr ? Operation()(*first, to_polynomial(first->ring(), number))
                            : Operation()(to_polynomial(second->ring(), number), *second);
  });
}

template <class Operation>
struct Termwise {
  nb::object operator()(P f, P g) const {
    return new_polynomial(released_if_long(
        static_cast<double>(f.size() + g.size()), [&] { return Operation()(f, g); }, !is_exact(f.ring())));
  }
};

struct Times {
  static nb::object by_number(P f, nb::handle number) {
    const AnyNumber factor = to_coefficient(f.ring(), number);
    return new_polynomial(released_if_long(
        static_cast<double>(f.size()), [&] { return f * factor; }, !is_exact(f.ring())));
  }
  nb::object operator()(P f, P g) const {
    if (product_steps(f, g) < kQuickSteps)
      return new_polynomial(released_if_long(
          0, [&] { return multiply(f, g); }, !is_exact(f.ring())));
    return new_polynomial(released(Options(), [&](const Options& options) { return multiply(f, g, options); }));
  }
};

struct Over {
  nb::object operator()(P f, P g) const {
    if (g.size() == 1 && g.is_constant() && f.ring() == g.ring())
      return new_polynomial(
          released_if_long(static_cast<double>(f.size()), [&] { return f / g.leading_coefficient(); }));
    const auto quotient = released_unless_quick(product_steps(f, g), nullptr,
                                                [&](const Options& options) { return divide_exact(f, g, options); });
    if (!quotient) {
      throw MathError(
          std::string("not divisible") + (!is_exact(f.ring()) ? ", perhaps because doubles are rounded" : "") +
          "; divmod gives the remainder" + (is_exact(f.ring()) ? ", and RationalFunction(f, g) the fraction" : ""));
    }
    return new_polynomial(*quotient);
  }
};

template <bool Quotient, bool Remainder>
struct Divided {
  nb::object operator()(P f, P g) const {
    const auto both = released_unless_quick(product_steps(f, g), nullptr,
                                            [&](const Options& options) { return divide(f, g, options); });
    if (Quotient && Remainder) return nb::make_tuple(new_polynomial(both.quotient), new_polynomial(both.remainder));
    return new_polynomial(Quotient ? both.quotient : both.remainder);
  }
};

PyObject* power_slot(PyObject* base, PyObject* given, PyObject* modulus) {
  return in_slot([&] {
    const AnyPolynomial* const any = as_polynomial(base);
    std::int64_t exponent = 0;
    if (any == nullptr || modulus != Py_None) return not_implemented();
    if (!nb::try_cast(nb::handle(given), exponent)) {
      if (PyLong_Check(given)) throw ResourceError("exponent too large: it must be below 2^63");
      return not_implemented();
    }
    constexpr std::int64_t kQuickExponent = 100;
    const double steps = exponent >= 0 && exponent <= kQuickExponent ? product_steps(*any, *any) : kQuickSteps;
    return new_polynomial(
        released_unless_quick(steps, nullptr, [&](const Options& options) { return pow(*any, exponent, options); }));
  });
}

template <class Function>
PyType_Slot slot(int id, Function* function) {
  return {id, reinterpret_cast<void*>(function)};
}

}  // namespace

const PyType_Slot* operator_slots() {
  static const std::array slots{slot(Py_nb_add, binary_slot<Termwise<std::plus<>>>),
                                slot(Py_nb_subtract, binary_slot<Termwise<std::minus<>>>),
                                slot(Py_nb_multiply, binary_slot<Times>),
                                slot(Py_nb_true_divide, binary_slot<Over>),
                                slot(Py_nb_divmod, binary_slot<Divided<true, true>>),
                                slot(Py_nb_floor_divide, binary_slot<Divided<true, false>>),
                                slot(Py_nb_remainder, binary_slot<Divided<false, true>>),
                                slot(Py_nb_power, power_slot),
                                slot(Py_mp_subscript, coefficient_slot),
                                PyType_Slot{0, nullptr}};
  return slots.data();
}

}  // namespace sumset::python
