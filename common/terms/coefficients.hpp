#pragma once

#include <sumset/integer.hpp>
#include <vector>

#include "common/base/buffer.hpp"

namespace sumset::detail {

/// The coefficients of a polynomial, `limbs` words each: integers in two's complement, unless the ring gives the words
/// another meaning. In every ring zero is all zero words.
///
/// An integer far wider than the rest is kept aside as an outlier. Its place in `flat` holds zero, which no
/// coefficient is.
struct Coefficients {
  struct Outlier {
    size_t index;
    Integer value;
  };

  size_t limbs = 1;
  bool fixed_width = false;  // the ring has set the width, so no word may be dropped as a mere sign
  Buffer<u64> flat{};
  std::vector<Outlier> outliers{};  // by ascending index

  [[nodiscard]] size_t size() const { return flat.size() / limbs; }
  [[nodiscard]] const u64* at(size_t index) const { return flat.data() + index * limbs; }
  [[nodiscard]] Integer integer(size_t index) const;
  [[nodiscard]] Coefficients clone() const { return {limbs, fixed_width, flat.clone(), outliers}; }
  [[nodiscard]] Coefficients empty_like() const { return {limbs, fixed_width}; }

  /// Appends an integer that is not zero; as an outlier if it does not fit. Call `rebalance` after the last.
  void push_back(const Integer& value);
  /// Appends a coefficient of another list.
  void push_back(const Coefficients& from, size_t index);

  /// Chooses the width anew from the integers' sizes.
  void rebalance();
  /// The same, but only if that saves a lot: accumulators are as wide as the widest sum, however few need it.
  void narrow_if_wasteful();
};

/// Every one of these flat integers lies in [-2^bits, 2^bits).
size_t magnitude_bits(const u64* values, size_t count, size_t limbs);
inline size_t magnitude_bits(const Coefficients& c) { return magnitude_bits(c.flat.data(), c.size(), c.limbs); }

/// The same with the outliers.
size_t widest_bits(const Coefficients& c);

class Residues;
/// Writes the residues of the integers from `begin` up to `end`.
void reduce_coefficients(const Residues& m, u64* out, const Coefficients& c, size_t begin, size_t end);

/// The gcd of `start` and all the integers.
Integer content(const Coefficients& coefficients, Integer start);
/// The integers times `factor` and over `divisor`, which is positive and divides each exactly.
Coefficients rescale(const Coefficients& coefficients, const Integer& factor, const Integer& divisor);
/// The same in their own array, if that is wide enough. A failed allocation leaves them as they were.
void rescale_in_place(Coefficients& coefficients, const Integer& factor, const Integer& divisor);
/// Multiplies each integer by its own factor, which is a signed word other than zero.
void multiply_by_words(Coefficients& coefficients, const u64* factors);

/// Integer i times `table[which[i]]`, which is not zero.
Coefficients multiply_by_table(const Coefficients& coefficients, std::span<const Integer> table, const u64* which);

/// Whether `count` coefficients of `limbs` each take little more than the `needed` limbs that they could do with.
bool one_width_suffices(size_t count, size_t limbs, double needed);

}  // namespace sumset::detail
