#pragma once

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

 private:
  friend Polynomial<C>;
  TermView(const Polynomial<C>* owner, std::size_t index) noexcept : owner_(owner), index_(index) {}
  const Polynomial<C>* owner_;
  std::size_t index_;
};

/// A polynomial, whose terms descend in its ring's order. Copies share their terms. Compound assignments work in place
/// if no copy is left, and never change one.
template <Coefficient C>
class Polynomial {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using iterator_concept = std::forward_iterator_tag;
    using value_type = TermView<C>;
    using reference = TermView<C>;
    using pointer = void;
    using difference_type = std::ptrdiff_t;

    iterator() noexcept = default;
    TermView<C> operator*() const { return owner_->term(index_); }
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

  // Declared so that a move copies, and never leaves an empty shell behind.
  Polynomial(const Polynomial&) = default;
  Polynomial& operator=(const Polynomial&) = default;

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

  [[nodiscard]] Polynomial operator-() const { return {ring_, detail::untyped::negative(*this)}; }
  Polynomial& operator+=(const Polynomial& g) {
    detail::untyped::add_to(context(), terms_, g, false);
    return *this;
  }
  Polynomial& operator-=(const Polynomial& g) {
    detail::untyped::add_to(context(), terms_, g, true);
    return *this;
  }
  Polynomial& operator*=(const Polynomial& g) {
    detail::untyped::multiply_by(context(), terms_, g);
    return *this;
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
    detail::untyped::divide_by(context(), terms_, detail::PolynomialRef(g));
    return *this;
  }

  friend Polynomial operator+(Polynomial f, const Polynomial& g) { return f += g; }
  friend Polynomial operator-(Polynomial f, const Polynomial& g) { return f -= g; }
  friend Polynomial operator*(Polynomial f, const Polynomial& g) { return f *= g; }
  friend Polynomial operator/(Polynomial f, const Polynomial& g) { return f /= g; }
  friend Polynomial operator+(Polynomial f, const C& c) { return f += c; }
  friend Polynomial operator-(Polynomial f, const C& c) { return f -= c; }
  friend Polynomial operator*(Polynomial f, const C& c) { return f *= c; }
  friend Polynomial operator/(Polynomial f, const C& c) { return f /= c; }
  friend Polynomial operator+(const C& c, Polynomial f) { return f += c; }
  friend Polynomial operator-(const C& c, const Polynomial& f) { return f.ring_.constant(c) - f; }
  friend Polynomial operator*(const C& c, Polynomial f) { return f *= c; }

  /// Polynomials of different rings are unequal.
  [[nodiscard]] bool operator==(const Polynomial& g) const { return detail::untyped::are_equal(*this, g); }
  [[nodiscard]] bool operator==(const C& c) const { return *this == ring_.constant(c); }

 private:
  friend detail::Access;
  Polynomial(const Ring<C>& ring, detail::SharedValue terms) noexcept : ring_(ring), terms_(std::move(terms)) {}

  [[nodiscard]] const detail::PolynomialRing& context() const noexcept { return detail::Access::context(ring_); }

  Ring<C> ring_;
  detail::SharedValue terms_;
};

/// Prints text that `Ring::parse` reads back to an equal polynomial.
template <Coefficient C>
std::ostream& operator<<(std::ostream& out, const Polynomial<C>& f) {
  detail::untyped::print(out, f);
  return out;
}

}  // namespace sumset
