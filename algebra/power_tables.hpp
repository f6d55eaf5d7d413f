#pragma once

#include <cstdint>

#include "common/polynomials/polynomial_ring.hpp"

namespace sumset::detail {

/// Evaluates a polynomial in floats or modulo a word, at any number of points.
///
/// The bits of all exponents of a monomial form one string, which is cut into a few digits. For each digit a table has
/// the value of every monomial that it can stand for. With exponents below 8 in three variables, and two digits:
///
///     x^5 y^3 z^6  =  101 01|1 110  =  (x^5 y^2) (y z^6)
///
/// A term then costs one multiplication for each digit, however many variables there are and in whatever order.
class PowerTables {
 public:
  /// Points are best given in multiples of this many, which go through the tables side by side, in vectors.
  static constexpr size_t kPointsAtOnce = 16;

  /// For the terms from `begin` up to `end`. The polynomial outlives the object.
  PowerTables(const PolynomialRing& ring, const Value& f, size_t begin, size_t end);
  PowerTables(const PolynomialRing& ring, const Value& f) : PowerTables(ring, f, 0, f.size()) {}

  /// For a ring whose coefficients do not grow. `points` has the coordinates of one point after another.
  void evaluate(std::span<const Number> points, std::span<Number> values) const;
  /// For any integers, modulo a word. The denominator is left aside.
  [[nodiscard]] u64 residue_at(const Residues& m, std::span<const u64> point) const;

 private:
  template <class Lanes>
  typename Lanes::Sum sum(const Lanes& lanes, const typename Lanes::Value* point) const;
  void evaluate_small_residues(std::span<const Number> points, std::span<Number> values) const;

  const PolynomialRing& ring_;
  const Value& f_;
  size_t first_;
  size_t size_;
  std::vector<std::pair<size_t, unsigned>> variables_;  // those that occur, each with the bits of its exponents
  size_t digits_ = 1;
  unsigned digit_bits_ = 0;
  Buffer<std::uint16_t> indices_;  // for each stretch of `kColumnLength` terms, one digit after another
};

}  // namespace sumset::detail
