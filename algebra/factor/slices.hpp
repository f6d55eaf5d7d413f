#pragma once

#include "algebra/factor/weighted.hpp"

namespace sumset::detail {

/// A weighted core over a finite field. Its variables are scaled so that the first image is the one at which all are
/// one, and its top term has the coefficient one.
struct ScaledCore {
  /// Empty if the top term vanishes in that field. No coordinate is zero.
  static std::optional<ScaledCore> at(const FiniteField& field, const WeightedCore& core, std::vector<u64> point);

  [[nodiscard]] DensePolynomial image() const;

  const FiniteField& field;
  const WeightedCore& core;
  std::vector<u64> point;
  /// Of each term.
  Buffer<u64> values;
};

/// The change from a variable x to z = x - 1, and back, for degrees up to some bound.
class Binomials {
 public:
  Binomials(const FiniteField& field, size_t degree);

  /// The coefficients of z^order in the powers of x, from that order up to a degree.
  [[nodiscard]] std::span<const u64> in_powers_of_x(size_t order, size_t degree) const {
    return {forward_[order] + order, degree + 1 - order};
  }
  /// Row j has the first coefficients of z^j.
  [[nodiscard]] Rows powers_of_z(size_t width) const { return {back_[0], width, back_.up_from(0).stride}; }

 private:
  PaddedRows forward_;
  PaddedRows back_;
};

/// A slice keeps y and one variable x, and has numbers for the others. It is read as a series in z = x - 1.
class Slice {
 public:
  Slice(const ScaledCore& f, const Binomials& binomials, size_t variable);

  /// Takes the slice through the first image.
  void load_first();
  /// Takes one from sums that go by the exponent of x, and then by the bucket.
  void load(std::span<const ImageRow> sums, size_t lane);
  /// The coefficient of z^j, as a padded row.
  DenseView order(size_t j);

 private:
  const ScaledCore& f_;
  const Binomials& binomials_;
  size_t variable_;
  size_t degree_;
  PaddedRows by_x_;
  /// Its last row stays zero.
  PaddedRows by_z_;
  size_t known_ = 0;
};

}  // namespace sumset::detail
