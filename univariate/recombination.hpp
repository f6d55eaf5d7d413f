#pragma once

#include <memory>

#include "univariate/hensel.hpp"

// Which factors modulo a prime make up each true factor. Every test here is one that a true factor passes. So a group
// may be too small, but never spans two true factors, and a group whose product is a true factor is irreducible.
namespace sumset::detail {

/// Each has the indices of some modular factors.
using Groups = std::vector<std::vector<size_t>>;

/// Groups the indices on which all vectors agree.
template <class Vector>
Groups group_equal_entries(const std::vector<Vector>& vectors, size_t count) {
  Groups groups;
  for (size_t i = 0; i < count; ++i) {
    const auto same = std::ranges::find_if(groups, [&](const std::vector<size_t>& group) {
      return std::ranges::all_of(vectors, [&](const Vector& v) { return v[i] == v[group[0]]; });
    });
    (same == groups.end() ? groups.emplace_back() : *same).push_back(i);
  }
  return groups;
}

/// A fraction of 2^64 for each modular factor, rounded down. Over a true factor the exact fractions add up to within
/// 2^-bits of a whole number.
struct Congruence {
  /// The next congruence looks at the bits after so many.
  static constexpr size_t kStep = 20;

  std::vector<u64> fractions;
  size_t bits;
  /// Whether these are the further bits of the fractions that came last.
  bool is_continued;
};

/// The congruences from the coefficients of f g' / g, from the highest down. That is additive in g, and is a polynomial
/// with small coefficients if g is a true factor (Hart, van Hoeij and Novocin, 2011).
class Congruences {
 public:
  /// A bound for each coefficient of f g' / g from the highest down, in bits.
  static std::vector<size_t> bounds(const IntegerPolynomial& f);

  /// f and the bounds outlive it.
  Congruences(const IntegerPolynomial& f, const std::vector<size_t>& bounds, const HenselTree& tree, size_t factors);

  /// Empty once the tree's precision is used up.
  std::optional<Congruence> next();

 private:
  void next_coefficient();

  const IntegerPolynomial& f_;
  const std::vector<size_t>& bounds_;
  Integer modulus_;
  std::vector<IntegerPolynomial> factors_;
  /// For each factor, the coefficients so far.
  std::vector<IntegerPolynomial> known_;
  /// The latest, times a power of two.
  std::vector<Integer> shifted_;
  size_t bits_ = 0;
};

class Recombination {
 public:
  Recombination() = default;
  Recombination(const Recombination&) = delete;
  Recombination& operator=(const Recombination&) = delete;
  virtual ~Recombination() = default;

  /// Returns whether it has told anything new.
  virtual bool add(const Congruence& congruence) = 0;
  /// Empty while the congruences clearly leave too much open.
  [[nodiscard]] virtual Groups groups() const = 0;
};

/// Zassenhaus' method tries all subsets, whose degrees must be `possible`.
std::unique_ptr<Recombination> recombine_by_subsets(const std::vector<size_t>& degrees,
                                                    const std::vector<bool>& possible);
/// Van Hoeij's finds the true subsets as short vectors of a lattice, in polynomial time.
std::unique_ptr<Recombination> recombine_by_lattice(size_t factors, bool exactly);

}  // namespace sumset::detail
