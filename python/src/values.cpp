#include "python/src/values.hpp"

#include <cstring>

namespace sumset::python {
namespace {

nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

/// An attribute of a module, which is looked up once. The GIL guards `kept`, which is never released.
nb::handle kept_helper(PyObject*& kept, const char* module, const char* name) {
  if (kept == nullptr) kept = helper(module, name).release().ptr();
  return kept;
}

nb::handle fraction_type() {
  static PyObject* kept = nullptr;
  return kept_helper(kept, "fractions", "Fraction");
}

nb::handle real_type() {
  static PyObject* kept = nullptr;
  return kept_helper(kept, "numbers", "Real");
}

nb::handle complex_type() {
  static PyObject* kept = nullptr;
  return kept_helper(kept, "numbers", "Complex");
}

void require_number(nb::handle value) {
  if (!is_number(value)) throw nb::type_error("expected a number, such as an int, a Fraction or a float");
}

/// NumPy's complex numbers would give their real part with a mere warning.
void require_real(nb::handle value) {
  require_number(value);
  if (!nb::isinstance(value, real_type()) && !nb::hasattr(value, "denominator"))
    throw nb::type_error("a complex number needs a ring over C");
}

Integer whole_number(nb::handle value) {
  const nb::object index = checked(PyNumber_Index(value.ptr()));
  int overflow = 0;
  const long long small = PyLong_AsLongLongAndOverflow(index.ptr(), &overflow);
  if (overflow == 0) return small;
  std::vector<std::uint64_t> limbs(nb::cast<std::size_t>(index.attr("bit_length")()) / 64 + 1);
  const nb::bytes bytes(checked(PyNumber_Absolute(index.ptr())).attr("to_bytes")(8 * limbs.size(), "little"));
  std::memcpy(limbs.data(), bytes.data(), bytes.size());
  return Integer::from_limbs(limbs, overflow < 0);
}

}  // namespace

nb::object to_python(const Integer& value) {
  if (const auto small = value.to_int64()) return nb::int_(*small);
  const nb::bytes bytes(value.limbs().data(), value.limbs().size_bytes());
  const nb::object magnitude =
      nb::handle(reinterpret_cast<PyObject*>(&PyLong_Type)).attr("from_bytes")(bytes, "little");
  return value.sign() < 0 ? -magnitude : magnitude;
}

nb::object to_python(const Rational& value) {
  return fraction_type()(to_python(value.numerator()), to_python(value.denominator()));
}

nb::object to_python(const std::complex<double>& value) {
  return checked(PyComplex_FromDoubles(value.real(), value.imag()));
}

nb::object to_python(Quad value) { return nb::cast(value); }

nb::object to_python(const AnyNumber& value) {
  return std::visit([](const auto& typed) { return to_python(typed); }, static_cast<const AnyNumber::variant&>(value));
}

double to_double(nb::handle number) {
  if (!PyFloat_Check(number.ptr()) && !PyLong_Check(number.ptr())) require_real(number);
  return static_cast<double>(nb::float_(number));
}

std::complex<double> to_complex(nb::handle number) {
  if (PyComplex_Check(number.ptr()))
    return {PyComplex_RealAsDouble(number.ptr()), PyComplex_ImagAsDouble(number.ptr())};
  require_number(number);
  if (nb::hasattr(number, "denominator")) return to_double(number);
  return {to_double(number.attr("real")), to_double(number.attr("imag"))};
}

Quad to_quad(nb::handle number) {
  if (nb::isinstance<Quad>(number)) return nb::cast<Quad>(number);
  if (PyFloat_Check(number.ptr())) return to_double(number);
  require_real(number);
  return Quad(exact_number(nb::hasattr(number, "denominator") ? nb::borrow(number)
                                                              : helper("sumset._quad", "exact_value")(number)));
}

bool is_number(nb::handle value) {
  // A rational function has a denominator too.
  return PyLong_Check(value.ptr()) || PyFloat_Check(value.ptr()) || value.type().is(fraction_type()) ||
         nb::isinstance(value, complex_type()) ||
         (nb::hasattr(value, "denominator") &&
          !nb::hasattr(value, "ring"));  // FLINT's numbers are not registered as such
}

bool has_float(nb::handle numbers) {
  for (const nb::handle x : numbers) {
    if (PyFloat_Check(x.ptr()) || (PyIndex_Check(x.ptr()) == 0 && !nb::hasattr(x, "denominator") && is_number(x)))
      return true;
  }
  return false;
}

bool has_wide_float(nb::handle numbers) {
  for (const nb::handle x : numbers) {
    if (!PyFloat_Check(x.ptr()) && !PyLong_Check(x.ptr()) && !x.type().is(fraction_type()) &&
        nb::cast<bool>(helper("sumset._wide", "is_wide")(x)))
      return true;
  }
  return false;
}

nb::object value_at_wide_floats(nb::handle f, nb::handle point) { return helper("sumset._wide", "value_at")(f, point); }

std::vector<double> to_doubles(nb::handle numbers) {
  if (has_wide_float(numbers))
    throw nb::type_error("these floats have more digits than doubles; call each polynomial, or convert with float()");
  std::vector<double> all;
  for (const nb::handle x : numbers) all.push_back(to_double(x));
  return all;
}

std::string name_of(const std::vector<std::string>& names, nb::handle variable) {
  if (PyIndex_Check(variable.ptr()) != 0) {
    const Integer index = whole_number(variable);
    if (index < 0 || index >= names.size()) throw InputError("there is no variable at index " + index.to_string());
    return names[index.to_int64().value_or(0)];
  }
  if (nb::isinstance<Any<Jet>>(variable)) return name_of(names, variable.attr("polynomial")());
  if (!nb::isinstance<AnyPolynomial>(variable)) return nb::cast<std::string>(nb::str(variable));
  if (const auto& f = nb::cast<P>(variable); f.size() == 1) {
    const std::vector<std::int64_t> exponents = f.term(0).exponents();
    const std::size_t place = std::find(exponents.begin(), exponents.end(), 1) - exponents.begin();
    if (place < exponents.size() && f == f.ring().variable(place)) return f.ring().variables()[place];
  }
  throw InputError("'" + nb::cast<std::string>(nb::repr(variable)) + "' is not a variable");
}

std::size_t index_of(const AnyRing& ring, nb::handle variable) {
  if (PyUnicode_CheckExact(variable.ptr())) return ring.index(nb::cast<std::string_view>(variable));
  if (std::size_t index = 0;
      PyLong_CheckExact(variable.ptr()) && nb::try_cast(variable, index) && index < ring.variables().size())
    return index;
  return ring.index(name_of(ring.variables(), variable));
}

AnyNumber to_coefficient(const AnyRing& ring, nb::handle value) {
  switch (ring.domain()) {
    case Domain::integer: return to_typed_coefficient<Integer>(ring, value);
    case Domain::rational: return to_typed_coefficient<Rational>(ring, value);
    case Domain::real: return to_typed_coefficient<double>(ring, value);
    case Domain::complex: return to_typed_coefficient<std::complex<double>>(ring, value);
    case Domain::quad: return to_typed_coefficient<Quad>(ring, value);
    case Domain::modular: return to_typed_coefficient<Modular>(ring, value);
  }
  throw InputError("the domain is unknown");
}

bool equals_number(const AnyRing& ring, const AnyNumber& coefficient, nb::handle number) {
  if (PyIndex_Check(number.ptr()) == 0 && !nb::hasattr(number, "denominator"))
    return to_python(coefficient).equal(number);
  const Rational exact = exact_number(number);
  const auto equals = [&]<class C>(const C& own) {
    if constexpr (std::is_same_v<C, Quad>) {
      return isfinite(own) && own.to_rational() == exact;
    } else if constexpr (detail::Floating<C>) {
      const double part = std::real(own);
      return std::imag(own) == 0 && std::isfinite(part) && Rational::from_double(part) == exact;
    } else if constexpr (std::is_same_v<C, Modular>) {
      const Modulus modulus = ring.modulus().value_or(Modulus{2});
      return gcd(exact.denominator(), modulus.value) == 1 && own == to_typed_coefficient<Modular>(ring, number);
    } else {
      return exact == own;
    }
  };
  return std::visit(equals, static_cast<const AnyNumber::variant&>(coefficient));
}

AnyPolynomial to_polynomial(const AnyRing& ring, nb::handle value) {
  if (const AnyPolynomial* f = as_polynomial(value)) return *f;
  return ring.constant(to_coefficient(ring, value));
}

AnyRing first_ring(nb::handle values) {
  for (const nb::handle value : values) {
    if (const AnyPolynomial* const f = as_polynomial(value)) return f->ring();
  }
  throw InputError("at least one polynomial is needed");
}

Polynomials to_polynomials(const AnyRing& ring, nb::handle values) {
  Polynomials all;
  for (const nb::handle value : values) all.push_back(to_polynomial(ring, value));
  return all;
}

Rational exact_number(nb::handle value) {
  if (PyIndex_Check(value.ptr()) != 0) return whole_number(value);
  if (!value.type().is(fraction_type()) && !nb::hasattr(value, "denominator"))
    throw nb::type_error("an exact coefficient must be an int or a Fraction; floats need a ring over R, R128 or C");
  return {whole_number(value.attr("numerator")), whole_number(value.attr("denominator"))};
}

}  // namespace sumset::python
