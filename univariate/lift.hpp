#pragma once

#include "univariate/quotient_ring.hpp"

// Hensel's lemma. If A = G H holds to the first order in some small quantity, and G and H are coprime there, then each
// further order of the two follows from one linear equation.
namespace sumset::detail {

/// Solves g H + h G = e, where H is monic, g has at most the degree of G, and h has less than that of H.
///
/// With s for the degree of G, let M = x^(s + 1) H - G. Modulo M the left side is (g + x^(s + 1) h) H. So one product
/// with the inverse of H gives both unknowns side by side.
class LiftEquation {
 public:
  /// Empty unless they are coprime. Neither is constant.
  static std::optional<LiftEquation> of(const FiniteField& field, DenseView g, DenseView h);

  /// The right side is a padded row with a coefficient for each of G H, and is used up.
  void solve(u64* g, u64* h, u64* e);

 private:
  LiftEquation(const FiniteField& field, DenseView modulus, size_t g_size) : ring_(field, modulus), g_size_(g_size) {}

  QuotientRing ring_;
  QuotientRing::Multiplier inverse_;
  size_t g_size_;
};

/// Factors a power series whose coefficients are polynomials, order by order. H stays monic, so G has the leading
/// coefficient of the series.
class SeriesLift {
 public:
  explicit SeriesLift(const FiniteField& field) : field_(field) {}

  /// Takes the first order of the series and of G, which have the same leading coefficient, and makes room for so many
  /// orders. False if that G is no factor, or is not coprime to its cofactor.
  bool start(DenseView a, DenseView g, size_t orders);
  /// Takes the next order, as a padded row. Returns whether that of G is not zero.
  bool advance(const u64* a);

  [[nodiscard]] const PaddedRows& factor() const { return g_; }
  [[nodiscard]] const PaddedRows& cofactor() const { return h_; }
  /// The orders of G from this one on have been zero.
  [[nodiscard]] size_t length() const { return length_; }

 private:
  const FiniteField& field_;
  std::optional<LiftEquation> equation_;
  PaddedRows g_;
  PaddedRows h_;
  PaddedRows error_;
  size_t orders_ = 0;
  size_t length_ = 0;
};

}  // namespace sumset::detail
