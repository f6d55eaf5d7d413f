#pragma once

#include <vector>

#include "univariate/polynomial.hpp"

// Sequences that are sums of a few geometric ones, v_j = a_1 r_1^j + ... + a_t r_t^j. A polynomial's values along a
// geometric progression of points are such, with a ratio r for each term (Ben-Or and Tiwari, 1988).
namespace sumset::detail {

/// Berlekamp and Massey's algorithm, which finds the shortest linear recurrence of a sequence as its values arrive.
class RecurrenceFinder {
 public:
  explicit RecurrenceFinder(const FiniteField& field) : field_(&field) { restart(); }

  void restart();
  void add(u64 value);
  [[nodiscard]] const std::vector<u64>& values() const { return values_; }
  /// Whether a value has come that the recurrence predicted and did not depend on.
  [[nodiscard]] bool is_confirmed() const { return 2 * length_ < values_.size(); }
  /// A multiple of the product of all z - r.
  [[nodiscard]] DensePolynomial polynomial() const;

 private:
  const FiniteField* field_;
  std::vector<u64> values_;
  // These have the recurrence's factors, from that of the latest value on.
  std::vector<u64> current_;
  std::vector<u64> earlier_;
  std::vector<u64> spare_;
  size_t length_ = 0;
  size_t age_ = 1;  // of `earlier_`
  u64 earlier_error_ = 1;
};

// The product of z - r over all ratios but one, applied to the values as a linear recurrence, leaves only the geometric
// sequence of that one ratio. That solves a transposed Vandermonde system.

/// Writes the monic polynomial that has these roots.
void write_with_roots(const FiniteField& field, u64* out, std::span<const u64> roots);
/// Writes such a polynomial over z - root, and returns the value of that at the root.
u64 write_without_root(const FiniteField& field, u64* out, DenseView f, u64 root);

/// For the ratios r and as many values, writes each a as a fraction. A denominator is zero if two ratios are equal.
/// Further values are checked, and make it false if they do not fit.
bool solve_vandermonde(const FiniteField& field, std::span<const u64> ratios, std::span<const u64> values,
                       u64* numerators, u64* denominators);

}  // namespace sumset::detail
