#pragma once

#include "python/src/calls.hpp"

// What series and jets have in common.
namespace sumset::python {

using AnySeries = Any<Series>;
using AnyJet = Any<Jet>;
using AnySpace = Any<JetSpace>;

template <class C>
Series<C> lift(const Series<C>& /*like*/, const Polynomial<C>& f) {
  return Series<C>(f);
}
template <class C>
Jet<C> lift(const Jet<C>& like, const Polynomial<C>& f) {
  return like.space().jet(f);
}

/// An operation on a lazy series only notes what is to be done.
template <class C, class Body>
auto operate(const Series<C>& /*f*/, Body body) {
  return AnySeries(body());
}
template <class C, class Body>
auto operate(const Jet<C>& f, Body body) {
  // A product of jets has some tens of term products for each monomial, and over doubles those take next to no time.
  const double weight = std::is_same_v<C, double> ? 0.2 : 20;
  return AnyJet(released_if_long(weight * static_cast<double>(f.space().dimension()), body, detail::Floating<C>));
}

/// Whether it is a complex number, or a jet of such.
inline bool is_complex(nb::handle value) {
  if (PyFloat_Check(value.ptr())) return false;
  if (!nb::isinstance<AnyJet>(value)) return PyComplex_Check(value.ptr());
  return std::holds_alternative<Jet<std::complex<double>>>(nb::inst_ptr<AnyJet>(value)->value);
}

/// A real jet becomes a complex one where that is asked for.
template <class C, template <class> class T>
decltype(auto) operand_as(const Any<T>& any) {
  if constexpr (std::is_same_v<T<C>, Jet<std::complex<double>>>) {
    const auto* real = std::get_if<Jet<double>>(&any.value);
    return real != nullptr ? sumset::to_complex(*real) : Jet<C>(any.template as<C>());
  } else {
    return any.template as<C>();
  }
}

/// A series or jet like `like`, from one, a polynomial or a number.
template <template <class> class T, class C>
T<C> to_analytic(const T<C>& like, nb::handle value) {
  if (nb::isinstance<Any<T>>(value)) return operand_as<C>(nb::cast<const Any<T>&>(value));
  return lift(like, to_polynomial(like.ring(), value));
}

/// The first complex jet, or else the first of any kind. Leaves the call to another overload if there is none.
inline AnyJet first_jet(const nb::list& components) {
  for (const nb::handle f : components) {
    if (nb::isinstance<AnyJet>(f) && is_complex(f)) return nb::cast<AnyJet>(f);
  }
  for (const nb::handle f : components) {
    if (nb::isinstance<AnyJet>(f)) return nb::cast<AnyJet>(f);
  }
  throw nb::next_overload();
}

/// Numbers and polynomials among them go into the space of the first jet.
template <class C>
std::vector<Jet<C>> to_jets(const nb::list& components) {
  const Jet<C> first = operand_as<C>(first_jet(components));
  std::vector<Jet<C>> map;
  for (const nb::handle f : components) map.push_back(to_analytic(first, f));
  return map;
}

/// Calls `body` with the jets in their own type.
template <class Body>
auto visit_jets(const nb::iterable& given, Body body) {
  const nb::list components{nb::handle(given)};
  return first_jet(components).visit([&]<class C>(const Jet<C>& /*first*/) { return body(to_jets<C>(components)); });
}

template <class C>
std::vector<AnyJet> untyped_jets(const std::vector<Jet<C>>& map) {
  return {map.begin(), map.end()};
}

template <template <class> class T>
std::vector<std::pair<std::string, std::string>> to_named_pairs(
    const Any<T>& owner, const std::vector<std::pair<nb::object, nb::object>>& given) {
  std::vector<std::pair<std::string, std::string>> pairs;
  pairs.reserve(given.size());
  for (const auto& [q, p] : given) pairs.emplace_back(name_of(owner, q), name_of(owner, p));
  return pairs;
}

/// The names that NumPy looks for.
inline void add_numpy_names(nb::handle type) {
  for (const std::string name : {"sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh"})
    type.attr(("arc" + name).c_str()) = type.attr(("a" + name).c_str());
}

/// The variables of a space at many points, as a list of batches.
nb::object variables_at(const AnySpace& space, nb::handle points, const nb::kwargs& keywords);
/// None if neither map has a batch.
nb::object compose_batches(const nb::list& outer, const nb::list& inner);

[[noreturn]] inline void refuse_unordered() { throw nb::type_error("complex numbers and residues have no order"); }

template <template <class> class T>
nb::object raised(const Any<T>& any, nb::handle exponent) {
  return any.visit([&]<class C>(const T<C>& f) {
    if constexpr (std::is_same_v<T<C>, Jet<double>>) {
      if (is_complex(exponent)) return raised(AnyJet(sumset::to_complex(f)), exponent);
    }
    const auto to = [&](const auto& power) { return nb::cast(operate(f, [&] { return pow(f, power); })); };
    if (nb::isinstance<Any<T>>(exponent) || as_polynomial(exponent) != nullptr) return to(to_analytic(f, exponent));
    if (!is_number(exponent)) return not_implemented();
    if constexpr (detail::Floating<C>) {
      if (PyIndex_Check(exponent.ptr()) == 0 && !nb::hasattr(exponent, "denominator"))
        return to(to_coefficient(f.ring(), exponent));
    }
    return to(PyFloat_Check(exponent.ptr()) ? Rational::from_double(nb::cast<double>(exponent))
                                            : exact_number(exponent));
  });
}

/// The functions that take more than one series, or give more.
template <template <class> class T>
void bind_functions_of_two(Class<Any<T>>& type) {
  using A = Any<T>;
  const auto of_two = [](auto function) {
    return [function](const A& any, nb::handle other) {
      return any.visit(
          [&](const auto& f) { return operate(f, [&, g = to_analytic(f, other)] { return function(f, g); }); });
    };
  };
  type.def("__pow__", &raised<T>, nb::is_operator())
      .def("__rpow__", of_two([](const auto& f, const auto& g) { return pow(g, f); }), nb::is_operator())
      .def("hypot", of_two([](const auto& f, const auto& g) { return hypot(f, g); }), "other"_a)
      .def("atan2", of_two([]<class C>([[maybe_unused]] const T<C>& y, [[maybe_unused]] const T<C>& x) -> T<C> {
             if constexpr (detail::Ordered<C>) return atan2(y, x);
             refuse_unordered();
           }),
           "x"_a)
      .def("sincos",
           [](const A& any) {
             return any.visit([](const auto& f) {
               auto cosine = f;
               A sine = operate(f, [&] {
                 auto both = sincos(f);
                 cosine = both.second;
                 return both.first;
               });
               return std::pair(sine, A(cosine));
             });
           })
      .def(
          "taylor",
          [](const A& any, const nb::iterable& given) {
            return any.visit([&](const auto& f) {
              return operate(f, [&, all = to_coefficients(f.ring(), given)] { return taylor(f, all); });
            });
          },
          "coefficients"_a);
}

template <template <class> class T>
void bind_analytic(Class<Any<T>>& type) {
  using A = Any<T>;
  bind_functions_of_two(type);
  const auto binary = [&](const char* name, auto operation) {
    type.def(
        name,
        [name, operation](const A& any, nb::handle other) {
          return any.visit([&]<class C>(const T<C>& f) {
            if constexpr (std::is_same_v<T<C>, Jet<double>>) {
              if (is_complex(other)) return nb::cast(AnyJet(sumset::to_complex(f))).attr(name)(other);
            }
            const auto with = [&](const auto& g) { return nb::cast(operate(f, [&] { return operation(f, g); })); };
            if (nb::isinstance<A>(other)) return with(operand_as<C>(nb::cast<const A&>(other)));
            if (nb::isinstance<AnyPolynomial>(other)) return with(lift(f, to_polynomial(f.ring(), other)));
            return is_number(other) ? with(to_coefficient(f.ring(), other)) : not_implemented();
          });
        },
        nb::is_operator());
  };
  for_each_field_operator(binary);

  const auto unary = [&](const char* name, auto function) {
    type.def(name, [function](const A& any) {
      return any.visit([&](const auto& f) { return operate(f, [&] { return function(f); }); });
    });
  };
  unary("__neg__", std::negate());
  type.def("__pos__", [](nb::handle self) { return nb::borrow(self); });
  unary("__abs__", []<class C>([[maybe_unused]] const T<C>& f) -> T<C> {
    if constexpr (detail::Ordered<C>) return abs(f);
    refuse_unordered();
  });
  unary("inverse", [](const auto& f) { return inverse(f); });
  unary("conjugate", [](const auto& f) { return conjugate(f); });
  type.def_prop_ro("real", [](const A& any) { return any.visit([](const auto& f) { return A(real(f)); }); })
      .def_prop_ro("imag", [](const A& any) { return any.visit([](const auto& f) { return A(imag(f)); }); });
#define SUMSET_METHOD(name, description) unary(#name, [](const auto& f) { return name(f); });
  SUMSET_FOR_EACH_FUNCTION(SUMSET_METHOD)
#undef SUMSET_METHOD
#define SUMSET_METHOD(name, description)                                                             \
  type.def(                                                                                          \
      #name,                                                                                         \
      [](const A& any, int order) {                                                                  \
        return any.visit([&](const auto& f) { return operate(f, [&] { return name(order, f); }); }); \
      },                                                                                             \
      "order"_a);
  SUMSET_FOR_EACH_BESSEL(SUMSET_METHOD)
#undef SUMSET_METHOD

  add_numpy_names(type);

  type.def("constant", [](const A& any) { return any.visit([](const auto& f) { return to_python(f.constant()); }); })
      .def_prop_ro("ring", [](const A& any) { return any.visit([](const auto& f) { return untyped(f.ring()); }); })
      .def(
          "derivative",
          [](const A& any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return any.visit([&](const auto& f) { return A(derivative(f, variable)); });
          },
          "variable"_a)
      .def(
          "integral",
          [](const A& any, nb::handle given) {
            const std::string variable = name_of(any, given);
            return any.visit([&](const auto& f) { return A(integral(f, variable)); });
          },
          "variable"_a)
      .def(
          "poisson_bracket",
          [](const A& any, const A& other, const std::vector<std::pair<nb::object, nb::object>>& given) {
            const auto pairs = to_named_pairs(any, given);
            return any.visit([&]<class C>(const T<C>& f) {
              return operate(f, [&] { return poisson_bracket(f, other.template as<C>(), pairs); });
            });
          },
          "other"_a, "pairs"_a = nb::tuple());
}

}  // namespace sumset::python
