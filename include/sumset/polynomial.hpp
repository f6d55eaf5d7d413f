#pragma once

#include <istream>
#include <iterator>
#include <map>
#include <sumset/ring.hpp>
#include <sumset/variable.hpp>

namespace sumset {

/// One term of a polynomial. It is valid until that polynomial is assigned to or destroyed.
template <Coefficient C>
class TermView {
 public:
  [[nodiscard]] C coefficient() const { return detail::number_as<C>(detail::untyped::coefficient(*owner_, index_)); }
  [[nodiscard]] std::int64_t exponent(std::size_t variable) const {
    return detail::untyped::exponent(*owner_, index_, variable);
  }
  [[nodiscard]] std::vector<std::int64_t> exponents() const { return detail::untyped::exponents(*owner_, index_); }
  [[nodiscard]] std::int64_t degree() const { return detail::untyped::degree_of_term(*owner_, index_); }

  /// Prints it as a polynomial of one term.
  friend std::ostream& operator<<(std::ostream& out, const TermView& term) {
    return out << term.owner_->ring().from_terms({{term.coefficient(), term.exponents()}});
  }

 private:
  friend Polynomial<C>;
  TermView(const Polynomial<C>* owner, std::size_t index) noexcept : owner_(owner), index_(index) {}
  const Polynomial<C>* owner_;
  std::size_t index_;
};

/// A polynomial, whose terms descend in its ring's order. Copies share their terms. Compound assignments work in place
/// if no copy is left, and never change one.
///
/// A polynomial whose ring has no variables is a plain number. In an operator it takes the ring of the other operand.
template <Coefficient C>
class Polynomial {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using iterator_concept = std::forward_iterator_tag;
    using value_type = TermView<C>;
    using reference = TermView<C>;
    struct pointer {
      const TermView<C>* operator->() const noexcept { return &term; }
      TermView<C> term;
    };
    using difference_type = std::ptrdiff_t;

    iterator() noexcept = default;
    TermView<C> operator*() const { return owner_->term(index_); }
    pointer operator->() const { return {**this}; }
    iterator& operator++() noexcept {
      ++index_;
      return *this;
    }
    iterator operator++(int) noexcept { return {owner_, index_++}; }
    bool operator==(const iterator&) const noexcept = default;

   private:
    friend Polynomial;
    iterator(const Polynomial* owner, std::size_t index) noexcept : owner_(owner), index_(index) {}
    const Polynomial* owner_ = nullptr;
    std::size_t index_ = 0;
  };

  /// Zero, in a ring without variables. So `table[key] += f` works on a `std::map`.
  Polynomial() requires(!std::same_as<C, detail::AnyNumber>)
      : Polynomial(detail::Access::ring<C>(detail::untyped::ring_of_numbers(detail::kDomainOf<C>)).zero()) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  Polynomial(const Polynomial&) = default;
  Polynomial& operator=(const Polynomial&) = default;
  /// It stays in its ring.
  template <std::convertible_to<C> T>
  Polynomial& operator=(const T& number) {
    return *this = ring_.constant(number);
  }

  [[nodiscard]] const Ring<C>& ring() const noexcept { return ring_; }
  /// The number of terms.
  [[nodiscard]] std::size_t size() const noexcept { return detail::untyped::size(*terms_); }
  [[nodiscard]] bool is_zero() const noexcept { return size() == 0; }
  [[nodiscard]] bool is_constant() const noexcept { return detail::untyped::is_constant(*terms_); }
  /// The total degree, or the degree in one variable; -1 for zero.
  [[nodiscard]] std::int64_t degree() const { return detail::untyped::degree(*this, nullptr); }
  [[nodiscard]] std::int64_t degree(const Variable& variable) const {
    return detail::untyped::degree(*this, &variable);
  }
  /// The degree in each variable.
  [[nodiscard]] std::vector<std::int64_t> degrees() const { return detail::untyped::degrees(*this); }
  /// The least total degree of a term, or the least exponent of one variable; -1 for zero.
  [[nodiscard]] std::int64_t least_degree() const { return detail::untyped::least_degree(*this, nullptr); }
  [[nodiscard]] std::int64_t least_degree(const Variable& variable) const {
    return detail::untyped::least_degree(*this, &variable);
  }

  /// The greatest term in the ring's order, and its coefficient. Both are zero for zero.
  [[nodiscard]] Polynomial leading_term() const { return {ring_, detail::untyped::leading_term(*this)}; }
  [[nodiscard]] C leading_coefficient() const {
    return detail::number_as<C>(detail::untyped::leading_coefficient(*this));
  }
  /// `content() * primitive_part()` is the polynomial. Over Z and Q the content is positive, and leaves integers
  /// without a common factor. Elsewhere it is the leading coefficient, which must have an inverse. Both are zero for
  /// zero.
  [[nodiscard]] C content() const { return detail::number_as<C>(detail::untyped::content(*this)); }
  [[nodiscard]] Polynomial primitive_part() const { return {ring_, detail::untyped::primitive_part(*this)}; }
  /// For each power of a variable that occurs, what multiplies it. These lie in the same ring.
  [[nodiscard]] std::map<std::int64_t, Polynomial> coefficients(const Variable& variable) const {
    return detail::allocating([&] {
      std::map<std::int64_t, Polynomial> all;
      for (auto& [exponent, terms] : detail::untyped::coefficients(*this, variable))
        all.emplace_hint(all.begin(), exponent, Polynomial(ring_, std::move(terms)));
      return all;
    });
  }

  /// Zero if the monomial does not occur.
  [[nodiscard]] C coefficient(const std::vector<std::int64_t>& exponents) const {
    return detail::number_as<C>(detail::untyped::coefficient(*this, exponents));
  }

  /// `term(0)` is the leading term.
  [[nodiscard]] TermView<C> term(std::size_t index) const {
    detail::untyped::require_term(*terms_, index);
    return {this, index};
  }
  [[nodiscard]] iterator begin() const noexcept { return {this, 0}; }
  [[nodiscard]] iterator end() const noexcept { return {this, size()}; }

  [[nodiscard]] std::string to_string() const { return detail::untyped::to_string(*this); }

  /// The value at a point, as `evaluate` gives it. Over Z and Q it is a double if a coordinate is.
  template <class... T>
  [[nodiscard]] auto operator()(const T&... coordinates) const {
    if constexpr ((std::same_as<C, Integer> || std::same_as<C, Rational>)&&(std::floating_point<T> || ...)) {
      return detail::untyped::evaluate_rounded(*this, {static_cast<double>(coordinates)...});
    } else {
      return detail::number_as<C>(detail::untyped::evaluate(*this, std::vector<C>{C(coordinates)...}));
    }
  }

  [[nodiscard]] Polynomial operator+() const { return *this; }
  [[nodiscard]] Polynomial operator-() const { return {ring_, detail::untyped::negative(*this)}; }
  Polynomial& operator+=(const Polynomial& g) {
    return with(g, [&](const Polynomial& h) { detail::untyped::add_to(context(), terms_, h, false); });
  }
  Polynomial& operator-=(const Polynomial& g) {
    return with(g, [&](const Polynomial& h) { detail::untyped::add_to(context(), terms_, h, true); });
  }
  Polynomial& operator*=(const Polynomial& g) {
    return with(g, [&](const Polynomial& h) { detail::untyped::multiply_by(context(), terms_, h); });
  }
  Polynomial& operator+=(const C& c) { return *this += ring_.constant(c); }
  Polynomial& operator-=(const C& c) { return *this -= ring_.constant(c); }
  Polynomial& operator*=(const C& c) {
    detail::untyped::multiply_by(context(), terms_, detail::AnyNumber(c));
    return *this;
  }
  /// Throws MathError unless the quotient lies in the ring.
  Polynomial& operator/=(const C& c) {
    detail::untyped::divide_by(context(), terms_, detail::AnyNumber(c));
    return *this;
  }
  Polynomial& operator/=(const Polynomial& g) {
    return with(g,
                [&](const Polynomial& h) { detail::untyped::divide_by(context(), terms_, detail::PolynomialRef(h)); });
  }
  /// The remainder of `divide`.
  Polynomial& operator%=(const Polynomial& g) {
    return with(g, [&](const Polynomial& h) { terms_ = detail::untyped::divide(*this, h, {}).second; });
  }

  friend Polynomial operator+(Polynomial f, const Polynomial& g) { return f += g; }
  friend Polynomial operator-(Polynomial f, const Polynomial& g) { return f -= g; }
  friend Polynomial operator*(Polynomial f, const Polynomial& g) { return f *= g; }
  friend Polynomial operator/(Polynomial f, const Polynomial& g) { return f /= g; }
  friend Polynomial operator%(Polynomial f, const Polynomial& g) { return f %= g; }
  friend Polynomial operator+(Polynomial f, const C& c) { return f += c; }
  friend Polynomial operator-(Polynomial f, const C& c) { return f -= c; }
  friend Polynomial operator*(Polynomial f, const C& c) { return f *= c; }
  friend Polynomial operator/(Polynomial f, const C& c) { return f /= c; }
  friend Polynomial operator+(const C& c, Polynomial f) { return f += c; }
  friend Polynomial operator-(const C& c, const Polynomial& f) { return f.ring_.constant(c) - f; }
  friend Polynomial operator*(const C& c, Polynomial f) { return f *= c; }

  /// Polynomials of different rings are unequal, unless one is a plain number.
  [[nodiscard]] bool operator==(const Polynomial& g) const {
    if constexpr (kIsTyped) {
      if (meets_number(g)) {
        return size() == g.size() &&
               (is_zero() || (is_constant() && g.is_constant() && ring_.modulus() == g.ring_.modulus() &&
                              leading_coefficient() == g.leading_coefficient()));
      }
    }
    return detail::untyped::are_equal(*this, g);
  }
  [[nodiscard]] bool operator==(const C& c) const { return *this == ring_.constant(c); }

 private:
  friend detail::Access;
  Polynomial(const Ring<C>& ring, detail::SharedValue terms) noexcept : ring_(ring), terms_(std::move(terms)) {}

  [[nodiscard]] const detail::PolynomialRing& context() const noexcept { return detail::Access::context(ring_); }

  static constexpr bool kIsTyped = !std::same_as<C, detail::AnyNumber>;
  [[nodiscard]] bool meets_number(const Polynomial& g) const noexcept {
    return kIsTyped && &context() != &g.context() && (ring_.variables().empty() != g.ring_.variables().empty());
  }
  [[nodiscard]] Polynomial in(const Ring<C>& ring) const { return is_zero() ? ring.zero() : ring.convert(*this); }

  /// Calls `change(g)` once both lie in one ring.
  template <class Change>
  Polynomial& with(const Polynomial& g, Change change) {
    if (!meets_number(g)) [[likely]] {
      change(g);
    } else if (g.ring_.variables().empty()) {
      change(g.in(ring_));
    } else {
      const Polynomial before = std::exchange(*this, in(g.ring_));
      try {
        change(g);
      } catch (...) {
        *this = before;
        throw;
      }
    }
    return *this;
  }

  Ring<C> ring_;
  detail::SharedValue terms_;
};

/// Prints text that `Ring::parse` reads back to an equal polynomial.
template <Coefficient C>
std::ostream& operator<<(std::ostream& out, const Polynomial<C>& f) {
  detail::untyped::print(out, f);
  return out;
}

/// Reads the next line that is not blank, in the ring that `f` has. If that is no polynomial of the ring, the stream
/// fails and `f` stays.
template <Coefficient C>
std::istream& operator>>(std::istream& in, Polynomial<C>& f) {
  if (std::string line; std::getline(in >> std::ws, line)) {
    try {
      f = f.ring().parse(line);
    } catch (const InputError&) {
      in.setstate(std::ios::failbit);
    } catch (const MathError&) {
      in.setstate(std::ios::failbit);
    }
  }
  return in;
}

}  // namespace sumset
