#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <sumset/detail/allocating.hpp>
#include <sumset/fwd.hpp>
#include <sumset/modular.hpp>
#include <sumset/options.hpp>
#include <sumset/quad.hpp>
#include <sumset/rational.hpp>
#include <sumset/text.hpp>
#include <sumset/truncation.hpp>
#include <sumset/variable.hpp>
#include <variant>
#include <vector>

// Nothing here is part of the interface. Each operation is compiled once, in the namespace `untyped`, on values that
// know their kind of coefficients only at run time. `Ring`, `Polynomial` and `RationalFunction` are thin wrappers that
// add the type. The command line and the Python module use them with `AnyNumber`, and so have no code for each type.
namespace sumset::detail {

/// A coefficient of any ring. The alternatives are in the order of `Domain`. Every ring takes an exact one.
struct AnyNumber : std::variant<Integer, Rational, double, Modular, std::complex<double>, Quad> {
  using variant::variant;
};

template <class C>
C number_as(AnyNumber number) {
  if constexpr (std::same_as<C, AnyNumber>) {
    return number;
  } else {
    return std::get<C>(std::move(number));
  }
}

template <class C>
constexpr Domain kDomainOf = std::same_as<C, Integer>    ? Domain::integer
                             : std::same_as<C, Rational> ? Domain::rational
                             : std::same_as<C, double>   ? Domain::real
                             : std::same_as<C, Modular>  ? Domain::modular
                             : std::same_as<C, Quad>     ? Domain::quad
                                                         : Domain::complex;

using SharedRing = std::shared_ptr<const PolynomialRing>;
using SharedValue = std::shared_ptr<const Value>;
using SharedFraction = std::shared_ptr<const Fraction>;

/// The way between the public values and what they wrap.
struct Access {
  template <class C>
  static const SharedRing& shared_context(const Ring<C>& ring) {
    return ring.context_;
  }
  template <class C>
  static const PolynomialRing& context(const Ring<C>& ring) {
    return *ring.context_;
  }
  template <class C>
  static const PolynomialRing& context(const Polynomial<C>& f) {
    return context(f.ring_);
  }
  template <class C>
  static const SharedValue& shared_terms(const Polynomial<C>& f) {
    return f.terms_;
  }
  template <class C>
  static const Value& terms(const Polynomial<C>& f) {
    return *f.terms_;
  }
  template <class C>
  static const SharedFraction& shared_fraction(const RationalFunction<C>& f) {
    return f.value_;
  }
  static const Syntax& syntax(const Text& text) { return *text.syntax_; }

  template <class C>
  static Ring<C> ring(SharedRing context) noexcept {
    return Ring<C>(typename Ring<C>::Wrapped{std::move(context)});
  }
  template <class C>
  static Polynomial<C> wrap(const Ring<C>& ring, SharedValue terms) noexcept {
    return {ring, std::move(terms)};
  }
  template <class C>
  static RationalFunction<C> wrap(const Ring<C>& ring, SharedFraction value) noexcept {
    return {ring, std::move(value)};
  }
  /// A list of values, or a list of such lists.
  template <class C, class Shared>
  static auto wrap(const Ring<C>& ring, std::vector<Shared> values) {
    return allocating([&] {
      std::vector<decltype(wrap(ring, Shared()))> all;
      all.reserve(values.size());
      for (Shared& value : values) all.push_back(wrap(ring, std::move(value)));
      return all;
    });
  }
};

/// An operand of an untyped operation.
struct PolynomialRef {
  template <class C>
  PolynomialRef(const Polynomial<C>& f) noexcept : ring(Access::context(f)), shared(Access::shared_terms(f)) {}
  [[nodiscard]] const Value& terms() const noexcept { return *shared; }

  const PolynomialRing& ring;
  const SharedValue& shared;
};

struct FractionRef {
  template <class C>
  FractionRef(const RationalFunction<C>& f) noexcept
      : ring(Access::context(f.ring())), shared(Access::shared_fraction(f)), value(*shared) {}

  const PolynomialRing& ring;
  const SharedFraction& shared;
  const Fraction& value;
};

/// A vector of any type, seen as one of `T` without a copy.
template <class T>
class ListRef {
 public:
  template <class Element>
  ListRef(const std::vector<Element>& all) noexcept
      : size_(all.size()),
        data_(all.data()),
        at_([](const void* data, std::size_t index) { return T(static_cast<const Element*>(data)[index]); }) {}

  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
  T operator[](std::size_t index) const { return at_(data_, index); }

 private:
  std::size_t size_;
  const void* data_;
  T (*at_)(const void*, std::size_t);
};

using PolynomialList = ListRef<PolynomialRef>;
using FractionList = ListRef<FractionRef>;

struct TermRef {
  template <class Typed>
  explicit TermRef(const Typed& term) : coefficient(term.coefficient), exponents(term.exponents) {}

  AnyNumber coefficient;
  const std::vector<std::int64_t>& exponents;
};

/// The same value under another type of coefficients, one of the two being `AnyNumber`. Throws InputError if its
/// coefficients are not of that type.
template <class To, class From>
Ring<To> retyped(const Ring<From>& ring) {
  if constexpr (!std::same_as<To, AnyNumber>) {
    if (ring.domain() != kDomainOf<To>)
      throw InputError("the operands have different kinds of coefficients; convert one");
  }
  return Access::ring<To>(Access::shared_context(ring));
}
template <class To, class From>
Polynomial<To> retyped(const Polynomial<From>& f) {
  return Access::wrap(retyped<To>(f.ring()), Access::shared_terms(f));
}

// What the members of `Ring` and `Polynomial` do. Their comments are there.
namespace untyped {

SUMSET_API SharedRing make_ring(const RingDescription& description);
/// The ring of a polynomial that has been given none.
SUMSET_API SharedRing ring_of_numbers(Domain domain);
SUMSET_API std::string describe(const PolynomialRing& ring);
SUMSET_API SharedRing with_negative_exponents(const PolynomialRing& ring);
SUMSET_API const std::vector<std::string>& variables(const PolynomialRing& ring) noexcept;
SUMSET_API Domain domain(const PolynomialRing& ring) noexcept;
SUMSET_API Order order(const PolynomialRing& ring) noexcept;
SUMSET_API std::optional<Modulus> modulus(const PolynomialRing& ring) noexcept;
SUMSET_API bool is_laurent(const PolynomialRing& ring) noexcept;
SUMSET_API std::size_t index(const PolynomialRing& ring, std::string_view name);
SUMSET_API std::size_t index(const PolynomialRing& ring, std::size_t position);
SUMSET_API bool are_equal(const PolynomialRing& a, const PolynomialRing& b) noexcept;

SUMSET_API SharedValue zero(const PolynomialRing& ring);
SUMSET_API SharedValue constant(const PolynomialRing& ring, const AnyNumber& value);
SUMSET_API SharedValue variable(const PolynomialRing& ring, std::size_t index);
SUMSET_API SharedValue from_terms(const PolynomialRing& ring, ListRef<TermRef> terms);
SUMSET_API SharedValue convert(const PolynomialRing& ring, PolynomialRef f);
SUMSET_API SharedFraction convert(const PolynomialRing& ring, FractionRef f);

SUMSET_API SharedValue parse(const PolynomialRing& ring, std::string_view text, const Truncation& truncation,
                             const Options& options);
SUMSET_API SharedValue parse(const PolynomialRing& ring, const Text& text, std::size_t index,
                             const Truncation& truncation, const Options& options);
SUMSET_API std::vector<SharedValue> parse_all(const PolynomialRing& ring, const Text& text,
                                              const Truncation& truncation, const Options& options);
SUMSET_API SharedFraction parse_fraction(const PolynomialRing& ring, std::string_view text, const Options& options);
SUMSET_API SharedFraction parse_fraction(const PolynomialRing& ring, const Text& text, std::size_t index,
                                         const Options& options);
SUMSET_API std::vector<SharedFraction> parse_fractions(const PolynomialRing& ring, const Text& text,
                                                       const Options& options);
SUMSET_API std::vector<std::vector<SharedFraction>> parse_matrix(const PolynomialRing& ring, const Text& text,
                                                                 std::size_t index, const Options& options);

SUMSET_API std::size_t size(const Value& f) noexcept;
SUMSET_API bool is_constant(const Value& f) noexcept;
SUMSET_API void require_term(const Value& f, std::size_t index);
SUMSET_API AnyNumber coefficient(PolynomialRef f, std::size_t term);
SUMSET_API AnyNumber coefficient(PolynomialRef f, const std::vector<std::int64_t>& exponents);
SUMSET_API AnyNumber leading_coefficient(PolynomialRef f);
SUMSET_API std::int64_t exponent(PolynomialRef f, std::size_t term, std::size_t variable);
SUMSET_API std::vector<std::int64_t> exponents(PolynomialRef f, std::size_t term);
SUMSET_API std::int64_t degree_of_term(PolynomialRef f, std::size_t term);
/// The total one if the variable is null.
SUMSET_API std::int64_t degree(PolynomialRef f, const Variable* variable);
SUMSET_API std::int64_t least_degree(PolynomialRef f, const Variable* variable);
SUMSET_API std::vector<std::int64_t> degrees(PolynomialRef f);
SUMSET_API SharedValue leading_term(PolynomialRef f);
SUMSET_API AnyNumber content(PolynomialRef f);
SUMSET_API SharedValue primitive_part(PolynomialRef f);
SUMSET_API std::vector<std::pair<std::int64_t, SharedValue>> coefficients(PolynomialRef f, const Variable& variable);
SUMSET_API std::string to_string(PolynomialRef f);
SUMSET_API void print(std::ostream& out, PolynomialRef f);
SUMSET_API bool are_equal(PolynomialRef f, PolynomialRef g);

SUMSET_API SharedValue negative(PolynomialRef f);
// These replace the terms of `f`, or change them if no other polynomial shares them.
SUMSET_API void add_to(const PolynomialRing& ring, SharedValue& f, PolynomialRef g, bool subtract);
SUMSET_API void multiply_by(const PolynomialRing& ring, SharedValue& f, const AnyNumber& factor);
SUMSET_API void multiply_by(const PolynomialRing& ring, SharedValue& f, PolynomialRef g);
SUMSET_API void divide_by(const PolynomialRing& ring, SharedValue& f, const AnyNumber& divisor);
SUMSET_API void divide_by(const PolynomialRing& ring, SharedValue& f, PolynomialRef g);
SUMSET_API std::pair<SharedValue, SharedValue> divide(PolynomialRef f, PolynomialRef g, const Options& options);
SUMSET_API AnyNumber evaluate(PolynomialRef f, ListRef<AnyNumber> point);
/// Of f, perhaps over a divisor of the same ring.
SUMSET_API double evaluate_rounded(PolynomialRef f, const std::vector<double>& point, const Value* divisor = nullptr);

}  // namespace untyped
}  // namespace sumset::detail
