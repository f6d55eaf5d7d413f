#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <sumset/sumset.hpp>
#include <variant>

#include "python/src/documented.hpp"

namespace sumset::python {

using namespace nb::literals;

using detail::AnyNumber;
using AnyRing = Ring<AnyNumber>;
using AnyPolynomial = Polynomial<AnyNumber>;
using Polynomials = std::vector<AnyPolynomial>;
using P = const AnyPolynomial&;

/// One Python class for all C++ types of a template. Jets and series need that, since their code differs by type.
template <template <class> class T>
struct Any {
  template <class C>
  Any(T<C> typed) : value(std::move(typed)) {}

  template <class Body>
  auto visit(Body body) const {
    return std::visit(body, value);
  }
  /// The value as an operand for something over `C`.
  template <class C>
  [[nodiscard]] const T<C>& as() const {
    if (const auto* typed = std::get_if<T<C>>(&value)) return *typed;
    throw InputError("the operands have different kinds of coefficients; convert one");
  }

  std::variant<T<Integer>, T<Rational>, T<Modular>, T<double>, T<std::complex<double>>, T<Quad>> value;
};

/// Calls `body` with the ring in its own type.
template <class Body>
auto visit_typed(const AnyRing& ring, Body body) {
  switch (ring.domain()) {
    case Domain::integer: return body(detail::retyped<Integer>(ring));
    case Domain::rational: return body(detail::retyped<Rational>(ring));
    case Domain::real: return body(detail::retyped<double>(ring));
    case Domain::complex: return body(detail::retyped<std::complex<double>>(ring));
    case Domain::quad: return body(detail::retyped<Quad>(ring));
    case Domain::modular: return body(detail::retyped<Modular>(ring));
  }
  throw InputError("the domain is unknown");
}

/// A ring or a polynomial, as Python has it.
template <class Typed>
auto untyped(const Typed& value) {
  return detail::retyped<AnyNumber>(value);
}

/// Whether the ring is over Z or Q.
inline bool is_rational(const AnyRing& ring) {
  const Domain domain = ring.domain();
  return domain == Domain::integer || domain == Domain::rational;
}
inline bool is_exact(const AnyRing& ring) { return is_rational(ring) || ring.domain() == Domain::modular; }

/// Once it is bound.
inline nb::handle polynomial_type() {
  static PyObject* const type = nb::type<AnyPolynomial>().ptr();
  return type;
}

/// Null for anything else.
inline const AnyPolynomial* as_polynomial(nb::handle value) {
  const bool is_one = PyObject_TypeCheck(value.ptr(), reinterpret_cast<PyTypeObject*>(polynomial_type().ptr())) != 0;
  return is_one && nb::inst_ready(value) ? nb::inst_ptr<AnyPolynomial>(value) : nullptr;
}

nb::object to_python(const Integer& value);
nb::object to_python(const Rational& value);
inline nb::object to_python(const Modular& value) { return to_python(value.value()); }
inline nb::object to_python(double value) { return nb::float_(value); }

nb::object to_python(const std::complex<double>& value);
nb::object to_python(Quad value);
nb::object to_python(const AnyNumber& value);
template <class C>
nb::list to_list(const std::vector<C>& values) {
  nb::list all;
  for (const C& value : values) all.append(to_python(value));
  return all;
}

template <class C>
nb::list to_lists(const std::vector<std::vector<C>>& rows) {
  nb::list all;
  for (const std::vector<C>& row : rows) all.append(to_list(row));
  return all;
}

/// Whether it is an integer, a fraction, a float or a complex number.
bool is_number(nb::handle value);
double to_double(nb::handle number);
std::complex<double> to_complex(nb::handle number);
/// The nearest to any real number's exact value.
Quad to_quad(nb::handle number);
/// Whether one of the numbers is neither an integer nor a fraction.
bool has_float(nb::handle numbers);
/// Whether one of them is a float with more digits than a double, as those of mpmath may be.
bool has_wide_float(nb::handle numbers);
/// The value of an exact polynomial or rational function at such a point, in the widest of its types.
nb::object value_at_wide_floats(nb::handle f, nb::handle point);
/// Refuses wide floats.
std::vector<double> to_doubles(nb::handle numbers);

/// An InputError that is an IndexError too.
[[noreturn]] void throw_out_of_range(const std::string& message);

/// The name of a variable among `names`. It is given by its position, as a generator, or by its name or anything that
/// prints as that, such as a symbol of SymPy's.
std::string name_of(const std::vector<std::string>& names, nb::handle variable);

/// The same variable's position.
std::size_t index_of(const AnyRing& ring, nb::handle variable);
template <template <class> class T>
std::string name_of(const Any<T>& owner, nb::handle variable) {
  return owner.visit([&](const auto& f) { return name_of(f.ring().variables(), variable); });
}
/// The integer of one of python-flint's residues, which must have that modulus. Empty for anything else.
std::optional<Integer> residue_value(nb::handle value, std::optional<Modulus> modulus);
/// Refuses a float, which is seldom meant as the fraction that it stands for.
Rational exact_number(nb::handle value);

/// A Python number as a `C`, which is the type of the ring's coefficients.
template <class C, class AnyC>
C to_typed_coefficient(const Ring<AnyC>& ring, nb::handle value) {
  if constexpr (std::is_same_v<C, double>) {
    return to_double(value);
  } else if constexpr (std::is_same_v<C, std::complex<double>>) {
    return to_complex(value);
  } else if constexpr (std::is_same_v<C, Quad>) {
    return to_quad(value);
  } else {
    if (auto residue = residue_value(value, ring.modulus())) return C(*std::move(residue));
    Rational exact = exact_number(value);
    if constexpr (std::is_same_v<C, Rational>) {
      return exact;
    } else if constexpr (std::is_same_v<C, Modular>) {
      const Modulus modulus = ring.modulus().value_or(Modulus{2});
      const Modular numerator(exact.numerator(), modulus);
      return exact.denominator() == 1 ? numerator : numerator / Modular(exact.denominator(), modulus);
    } else {
      if (exact.denominator() != 1) throw MathError(exact.to_string() + " is not an integer; use a ring over Q");
      return exact.numerator();
    }
  }
}

template <class C>
C to_coefficient(const Ring<C>& ring, nb::handle value) {
  return to_typed_coefficient<C>(ring, value);
}
AnyNumber to_coefficient(const AnyRing& ring, nb::handle value);

template <class C>
std::vector<C> to_coefficients(const Ring<C>& ring, nb::handle numbers) {
  std::vector<C> all;
  for (const nb::handle x : numbers) all.push_back(to_coefficient(ring, x));
  return all;
}

/// Whether a coefficient equals a Python number. An integer stands for its residue, and all else is compared exactly.
bool equals_number(const AnyRing& ring, const AnyNumber& coefficient, nb::handle number);

/// The same ring over Q if it is over Z, and the value is a fraction or lies in that ring over Q. Else the ring itself.
AnyRing promoted(const AnyRing& ring, nb::handle value);
/// Whether the first is over Z, and the second is the same ring over Q.
bool promotes_to(const AnyRing& ring, const AnyRing& other);

/// A polynomial, which is promoted if need be, or a number as a constant of the ring.
AnyPolynomial to_polynomial(const AnyRing& ring, nb::handle value);
template <class C>
Polynomial<C> to_polynomial(const Ring<C>& ring, nb::handle value) {
  return detail::retyped<C>(to_polynomial(untyped(ring), value));
}

/// The ring of the first polynomial among some values, promoted for the others. Throws InputError if there is none.
AnyRing first_ring(nb::handle values);
/// Numbers among them become constants of the ring.
Polynomials to_polynomials(const AnyRing& ring, nb::handle values);
inline Polynomials to_polynomials(nb::handle values) { return to_polynomials(first_ring(values), values); }
/// One of them may be a number.
std::array<AnyPolynomial, 2> to_pair(nb::handle f, nb::handle g);
/// Whether the two share their ring, as nearly all operands do.
inline bool are_alike(P f, P g) { return &detail::Access::context(f) == &detail::Access::context(g); }

/// A monomial is given by its exponents, as a polynomial, or in one variable by its exponent.
std::vector<std::int64_t> to_exponents(const AnyRing& ring, nb::handle monomial);
/// For a slot, which must not throw. Null if it has raised an exception.
PyObject* call_method(PyObject* self, const char* name, PyObject* argument);
/// Fills the slot for `f[monomial]`. A method `__getitem__` would make NumPy take the value for a sequence.
PyObject* coefficient_slot(PyObject* self, PyObject* monomial);
/// The method `subs`, whose keywords are variables.
nb::object substituted_by_names(nb::handle self, nb::handle values, const nb::kwargs& named);
/// The value of a polynomial or fraction at anything but plain numbers, or nothing at those.
std::optional<nb::object> value_at_others(nb::handle f, const AnyRing& ring, const nb::args& point,
                                          const nb::kwargs& named);

template <class C>
Map<C> typed(const Polynomials& all) {
  Map<C> map;
  map.reserve(all.size());
  for (P f : all) map.push_back(detail::retyped<C>(f));
  return map;
}

inline nb::object not_implemented() { return nb::borrow(Py_NotImplemented); }

/// A function of the package's Python part.
inline nb::object helper(const char* module, const char* name) { return nb::module_::import_(module).attr(name); }

/// The ring that a text declares or suggests.
AnyRing ring_of_text(const Text& text, const RingRequest& request);

using AnyFraction = RationalFunction<AnyNumber>;
/// Whether it is a fraction, a polynomial or a number, all of which the next three take.
bool is_fraction_operand(nb::handle value);
AnyFraction to_fraction(const AnyRing& ring, nb::handle value);
AnyFraction::Substitution to_fraction_values(const AnyRing& ring, const nb::dict& given);
std::vector<AnyFraction> to_fractions(const AnyRing& ring, nb::handle values);

/// The ring of the first fraction among them, if there is one.
std::optional<AnyRing> ring_of_fractions(nb::handle values);
/// Leaves a call that has a fraction among these to the function's next overload.
inline void pass_on_fractions(nb::handle values) {
  if (ring_of_fractions(values)) throw nb::next_overload();
}

void bind_quad(nb::module_& module);
void bind_rings(nb::module_& module);
void bind_polynomials(nb::module_& module);
void bind_variables();
void bind_operations(nb::module_& module);
void bind_series(nb::module_& module);
void bind_algebra(nb::module_& module);
void bind_factor(nb::module_& module);
void bind_matrices(nb::module_& module);
void bind_fractions(nb::module_& module);
void bind_jets(nb::module_& module);
void bind_batches(nb::module_& module);
void bind_jet_maps(nb::module_& module);
void bind_dynamics(nb::module_& module);

}  // namespace sumset::python
