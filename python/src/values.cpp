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

std::string name_of_type(nb::handle value) { return nb::cast<std::string>(value.type().attr("__name__")); }

bool is_residue(nb::handle value) {
  if (PyLong_Check(value.ptr()) || !nb::hasattr(value, "is_zero")) return false;
  const std::string name = name_of_type(value);
  return name == "nmod" || name == "fmpz_mod";
}

void require_number(nb::handle value) {
  if (is_number(value)) return;
  throw nb::type_error(
      ("expected a number, such as an int, a Fraction or a float, not " + name_of_type(value)).c_str());
}

/// NumPy's complex numbers would give their real part with a mere warning.
void require_real(nb::handle value) {
  require_number(value);
  if (is_residue(value)) throw nb::type_error("a residue needs a ring with its modulus");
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

/// An fmpz_mod does not tell it, except through its arithmetic.
Integer modulus_of(nb::handle residue) { return whole_number(nb::int_(residue * nb::int_(0) - nb::int_(1))) + 1; }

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
         nb::isinstance(value, complex_type()) || (nb::hasattr(value, "denominator") && !nb::hasattr(value, "ring")) ||
         is_residue(value);  // FLINT's numbers are not registered as such
}

bool has_float(nb::handle numbers) {
  for (const nb::handle x : numbers) {
    if (PyFloat_Check(x.ptr()) ||
        (PyIndex_Check(x.ptr()) == 0 && !nb::hasattr(x, "denominator") && is_number(x) && !is_residue(x)))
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

void throw_out_of_range(const std::string& message) {
  const nb::object error = helper("sumset._errors", "PositionError")(message);
  PyErr_SetObject(error.type().ptr(), error.ptr());
  throw nb::python_error();
}

std::string name_of(const std::vector<std::string>& names, nb::handle variable) {
  if (PyIndex_Check(variable.ptr()) != 0) {
    const Integer index = whole_number(variable);
    if (index < 0 || index >= names.size()) throw_out_of_range("there is no variable at index " + index.to_string());
    return names[index.to_int64().value_or(0)];
  }
  if (nb::isinstance<Any<Jet>>(variable)) return name_of(names, variable.attr("polynomial")());
  if (variable.is_none() || PyFloat_Check(variable.ptr()))
    throw nb::type_error(("a variable is a name, a position or a generator, not " + name_of_type(variable)).c_str());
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
  if (PyIndex_Check(number.ptr()) == 0 && !nb::hasattr(number, "denominator")) {
    if (is_residue(number) && Integer(ring.modulus().value_or(Modulus{0}).value) != modulus_of(number)) return false;
    return to_python(coefficient).equal(number);
  }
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

bool promotes_to(const AnyRing& ring, const AnyRing& other) {
  return other.domain() == Domain::rational && ring.domain() == Domain::integer && ring.order() == other.order() &&
         ring.is_laurent() == other.is_laurent() && ring.variables() == other.variables();
}

AnyRing promoted(const AnyRing& ring, nb::handle value) {
  if (PyLong_Check(value.ptr()) || ring.domain() != Domain::integer) return ring;
  const AnyPolynomial* const f = as_polynomial(value);
  if (f != nullptr || nb::isinstance<AnyFraction>(value)) {
    const AnyRing& other = f != nullptr ? f->ring() : nb::inst_ptr<AnyFraction>(value)->ring();
    return promotes_to(ring, other) ? other : ring;
  }
  const bool is_fraction = is_number(value) && !nb::isinstance<Quad>(value) && nb::hasattr(value, "denominator") &&
                           exact_number(value).denominator() != 1;
  return is_fraction ? AnyRing({ring.variables(), Domain::rational, 0, ring.order(), ring.is_laurent()}) : ring;
}

AnyPolynomial to_polynomial(const AnyRing& ring, nb::handle value) {
  if (const AnyPolynomial* f = as_polynomial(value)) return promotes_to(f->ring(), ring) ? ring.convert(*f) : *f;
  return ring.constant(to_coefficient(ring, value));
}

AnyRing first_ring(nb::handle values) {
  for (const nb::handle value : values) {
    const AnyPolynomial* const f = as_polynomial(value);
    if (f == nullptr) continue;
    AnyRing ring = f->ring();
    for (const nb::handle other : values) {
      if (const AnyPolynomial* const g = as_polynomial(other); g == nullptr || !are_alike(*f, *g))
        ring = promoted(ring, other);
    }
    return ring;
  }
  for (const nb::handle value : values) {
    if (!is_number(value)) throw nb::type_error(("expected a polynomial, not " + name_of_type(value)).c_str());
  }
  throw InputError("at least one polynomial is needed, to tell the ring");
}

std::array<AnyPolynomial, 2> to_pair(nb::handle f, nb::handle g) {
  const AnyPolynomial* const first = as_polynomial(f);
  const AnyPolynomial* const second = as_polynomial(g);
  if (first != nullptr && second != nullptr && are_alike(*first, *second)) return {*first, *second};
  const AnyRing ring = first_ring(nb::make_tuple(f, g));
  return {to_polynomial(ring, f), to_polynomial(ring, g)};
}

std::vector<std::int64_t> to_exponents(const AnyRing& ring, nb::handle monomial) {
  if (const AnyPolynomial* const f = as_polynomial(monomial)) {
    const AnyPolynomial own = ring.convert(*f);
    if (own.size() == 1 && own == ring.from_terms({{Integer(1), own.term(0).exponents()}}))
      return own.term(0).exponents();
    throw InputError("'" + nb::cast<std::string>(nb::repr(monomial)) + "' is not a monomial");
  }
  std::vector<std::int64_t> exponents(1);
  if (PyIndex_Check(monomial.ptr()) != 0 && ring.variables().size() == 1 && nb::try_cast(monomial, exponents[0]))
    return exponents;
  if (nb::try_cast(monomial, exponents)) return exponents;
  throw nb::type_error(
      "a monomial is an integer exponent for each variable, such as (2, 0), or a polynomial such as x**2");
}

PyObject* call_method(PyObject* self, const char* name, PyObject* argument) {
  const nb::object method = nb::steal(PyObject_GetAttrString(self, name));
  return method.is_valid() ? PyObject_Vectorcall(method.ptr(), &argument, 1, nullptr) : nullptr;
}

PyObject* coefficient_slot(PyObject* self, PyObject* monomial) { return call_method(self, "coefficient", monomial); }

nb::object substituted_by_names(nb::handle self, nb::handle values, const nb::kwargs& named) {
  static PyObject* kept = nullptr;
  const bool is_ready = PyDict_Check(values.ptr()) && named.empty();
  const nb::object all = is_ready ? nb::borrow(values) : helper("builtins", "dict")(values, **named);
  return kept_helper(kept, "sumset._core", "substitute")(self, all);
}

std::optional<nb::object> value_at_others(nb::handle f, const AnyRing& ring, const nb::args& point,
                                          const nb::kwargs& named) {
  const auto is_plain = [&](nb::handle x) {
    return is_number(x) && (!PyComplex_Check(x.ptr()) || ring.domain() == Domain::complex);
  };
  if (named.empty() && std::all_of(point.begin(), point.end(), is_plain)) return std::nullopt;
  return helper("sumset._calls", "value_at")(f, point, named);
}

Polynomials to_polynomials(const AnyRing& ring, nb::handle values) {
  Polynomials all;
  for (const nb::handle value : values) all.push_back(to_polynomial(ring, value));
  return all;
}

std::optional<Integer> residue_value(nb::handle value, std::optional<Modulus> modulus) {
  if (!modulus || !is_residue(value)) return std::nullopt;
  if (const Integer own = modulus_of(value); own != modulus->value)
    throw InputError("a residue modulo " + own.to_string() + " does not belong to a ring modulo " +
                     std::to_string(modulus->value));
  return whole_number(nb::int_(value));
}

Rational exact_number(nb::handle value) {
  if (PyIndex_Check(value.ptr()) != 0) return whole_number(value);
  if (!value.type().is(fraction_type())) {
    require_number(value);
    if (is_residue(value)) throw nb::type_error("a residue needs a ring with its modulus");
    if (!nb::hasattr(value, "denominator"))
      throw nb::type_error("an exact coefficient must be an int or a Fraction; floats need a ring over R, R128 or C");
  }
  return {whole_number(value.attr("numerator")), whole_number(value.attr("denominator"))};
}

}  // namespace sumset::python
