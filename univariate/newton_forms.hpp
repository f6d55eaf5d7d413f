#pragma once

#include <vector>

#include "univariate/polynomial.hpp"

namespace sumset::detail {

/// Newton's form of several polynomials, the buckets, through their values at the same points, of which there are up to
/// `most`.
class NewtonForms {
 public:
  NewtonForms(const FiniteField& field, size_t buckets, size_t most)
      : field_(field), most_(most), factors_(buckets * most) {}

  [[nodiscard]] size_t size() const { return points_.size(); }

  enum class Fit { changed, predicted, repeated_point };
  template <class Values>
  Fit add(u64 point, Values value_of_bucket) {
    const size_t known = size();
    products_.assign(1, 1);
    for (const u64 earlier : points_)
      products_.push_back(field_.multiply(products_.back(), field_.subtract(point, earlier)));
    if (products_.back() == 0) return Fit::repeated_point;
    const u64 inverse = field_.inverse(products_.back());
    u64 any = 0;
    for (size_t b = 0; b < factors_.size() / most_; ++b) {
      u64* const own = &factors_[b * most_];
      any |= own[known] =
          field_.multiply(field_.subtract(value_of_bucket(b), field_.dot(own, products_.data(), 1, known)), inverse);
    }
    if (any == 0) return Fit::predicted;
    points_.push_back(point);
    return Fit::changed;
  }

  /// Calls `use(bucket, exponent, coefficient)` for all terms that are not zero, by ascending bucket.
  template <class Use>
  void for_each_term(Use use) const {
    // Row e has the coefficients of z^e in the products of the first factors z - point.
    const size_t n = size();
    Buffer<u64> basis(n * n, 0);
    basis[0] = 1;
    for (size_t k = 1; k < n; ++k) {
      for (size_t e = 0; e <= k; ++e)
        basis[e * n + k] = field_.subtract(e == 0 ? 0 : basis[(e - 1) * n + k - 1],
                                           field_.multiply(points_[k - 1], basis[e * n + k - 1]));
    }
    for (size_t b = 0; b < factors_.size() / most_; ++b) {
      poll_stop_before(n * n);
      for (size_t e = 0; e < n; ++e) {
        if (const u64 c = field_.dot(&factors_[b * most_ + e], &basis[e * n + e], 1, n - e); c != 0) use(b, e, c);
      }
    }
  }

 private:
  const FiniteField& field_;
  size_t most_;
  Buffer<u64> factors_;
  std::vector<u64> points_;
  std::vector<u64> products_;
};

}  // namespace sumset::detail
