#pragma once

#include <sumset/integer.hpp>

#include "univariate/lift.hpp"

namespace sumset::detail {

/// From the constant term up.
using IntegerPolynomial = std::vector<Integer>;

/// Lifts the monic factors of an integer polynomial from a prime to its powers. Each node of a binary tree splits its
/// polynomial in two, one digit in the base of that prime after another, and so can go on later where it has stopped.
class HenselTree {
 public:
  /// Products of digits modulo a prime near two to this power add up in a word.
  static constexpr unsigned kPrimeBits = 19;

  /// f outlives it, and is a multiple of the product of two or more coprime factors modulo the odd prime.
  HenselTree(const FiniteField& field, const IntegerPolynomial& f, const std::vector<DensePolynomial>& factors);

  /// Makes the modulus at least so long. Throws ResourceError beyond the memory limit.
  void lift(size_t bits, size_t memory_limit);
  [[nodiscard]] const Integer& modulus() const { return modulus_; }
  /// Its coefficients are not negative.
  [[nodiscard]] IntegerPolynomial factor(size_t index) const;

 private:
  struct Node {
    PaddedRows digits;
    std::array<size_t, 2> children{};
    /// Empty in a leaf.
    std::optional<LiftEquation> equation{};
    /// What the digits so far leave of the product, over their modulus; and room for its residues.
    PaddedRows carry{};
  };

  void write_root(size_t digits);
  void lift_node(size_t index, size_t digits);

  const FiniteField& field_;
  const IntegerPolynomial& f_;
  /// The factors come first, and the root last.
  std::vector<Node> nodes_;
  size_t digits_ = 0;
  Integer modulus_ = 1;
};

}  // namespace sumset::detail
