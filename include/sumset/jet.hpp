#pragma once

#include <sumset/analytic.hpp>

namespace sumset {

template <Coefficient C>
class Jet;

/// A ring under a truncation that keeps finitely many monomials, with the tables that make its arithmetic quick.
/// Making one takes about as long as a hundred products. It is immutable and cheap to copy.
template <Coefficient C>
class SUMSET_API JetSpace {
 public:
  JetSpace(const Ring<C>& ring, const Truncation& truncation);

  // Declared so that a move copies, and never leaves an empty shell behind.
  JetSpace(const JetSpace&) = default;
  JetSpace& operator=(const JetSpace&) = default;

  [[nodiscard]] const Ring<C>& ring() const noexcept;
  [[nodiscard]] const Truncation& truncation() const noexcept;
  /// The number of monomials.
  [[nodiscard]] std::size_t dimension() const noexcept;

  [[nodiscard]] Jet<C> constant(const C& value) const;
  [[nodiscard]] Jet<C> variable(std::string_view name) const { return jet(ring().variable(name)); }
  [[nodiscard]] Jet<C> variable(std::size_t index) const { return jet(ring().variable(index)); }
  /// The terms of `f` that the truncation keeps.
  [[nodiscard]] Jet<C> jet(const Polynomial<C>& f) const;

  [[nodiscard]] bool operator==(const JetSpace& other) const noexcept;

 private:
  friend Jet<C>;
  struct Shared;
  std::shared_ptr<const Shared> shared_;
};

/// A dense truncated series, for the many small operations of differential algebra. The operators and functions are
/// those of `detail::Analytic`. As with plain doubles, an overflow is not an error until `polynomial()` meets it.
template <Coefficient C>
class SUMSET_API Jet : public detail::Analytic<Jet<C>, C> {
 public:
  [[nodiscard]] const JetSpace<C>& space() const noexcept { return space_; }
  [[nodiscard]] const Ring<C>& ring() const noexcept { return space_.ring(); }
  /// Zero for a monomial that the truncation drops.
  [[nodiscard]] C coefficient(const std::vector<std::int64_t>& exponents) const;
  [[nodiscard]] C constant() const { return coefficient(std::vector<std::int64_t>(ring().variables().size())); }
  [[nodiscard]] Polynomial<C> polynomial() const;

  Jet& operator+=(const Jet& g);
  Jet& operator-=(const Jet& g);
  Jet& operator+=(const C& c);
  Jet& operator*=(const C& c);
  Jet& operator/=(const C& c);
  [[nodiscard]] bool operator==(const Jet& g) const { return space_ == g.space_ && values() == g.values(); }

  [[nodiscard]] bool operator==(const C& c) const { return *this == space_.constant(c); }
  /// Whether all terms but the constant one are zero.
  [[nodiscard]] bool is_constant() const;
  friend std::ostream& operator<<(std::ostream& out, const Jet& f) { return out << f.polynomial(); }

 private:
  friend JetSpace<C>;
  friend detail::Analytic<Jet, C>;
  static constexpr bool kExact = std::same_as<C, Integer> || std::same_as<C, Rational> || std::same_as<C, Modular>;
  using Entry = std::conditional_t<kExact, Rational, C>;

  explicit Jet(const JetSpace<C>& space);
  /// Throws InputError if the jet has been moved from.
  [[nodiscard]] const std::vector<Entry>& values() const;
  [[nodiscard]] const std::vector<Entry>& values_of(const Jet& g) const;
  [[nodiscard]] Jet times(const Jet& g) const;
  [[nodiscard]] Jet raised(std::int64_t exponent) const;
  [[nodiscard]] Jet over(const Jet& g) const;
  [[nodiscard]] Jet constant_like(const C& c) const { return space_.constant(c); }
  [[nodiscard]] Jet apply(detail::Elementary function, const Rational& exponent) const;
  [[nodiscard]] Jet calculus(std::size_t variable, bool up) const;

  JetSpace<C> space_;
  std::vector<Entry> values_;
};

}  // namespace sumset
