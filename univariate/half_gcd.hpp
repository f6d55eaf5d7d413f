#pragma once

#include <map>

#include "univariate/convolution.hpp"
#include "univariate/euclid.hpp"

namespace sumset::detail {

/// Euclid's steps in a prime field, in nearly linear time.
///
/// Steps whose gaps add up to k depend only on the highest 2k + 1 coefficients. So the first half of them is found from
/// shorter polynomials, and its matrix then takes the rest along by transforms.
class HalfGcd {
 public:
  /// Budgets up to `plain_budget` are left to Euclid. It appends to `steps`, unless that is null.
  HalfGcd(const FiniteField& field, size_t plain_budget, std::vector<EuclidStep>* steps)
      : field_(field), plain_budget_(plain_budget), steps_(steps) {}

  /// A `StepMatrix` that keeps its transforms.
  struct Matrix {
    static Matrix identity();
    [[nodiscard]] size_t degree() const;

    StepMatrix entries;
    size_t length = 0;
    std::array<Convolution::Transformed, 4> transforms{};
  };

  /// As `take_euclid_steps`. It is fastest for a budget that is a power of two.
  Matrix take_steps(Remainders& pair, size_t budget);
  /// One step, of any gap. It is applied to the matrix too, unless that is null.
  void take_step(Remainders& pair, Matrix* matrix);
  Matrix product(Matrix& later, Matrix& earlier);

 private:
  Convolution& convolution_for(size_t coefficients);
  static void transform(Matrix& matrix, const Convolution& convolution);
  /// Adds the matrix times two polynomials to the pair.
  void add_image(Matrix& matrix, DenseView a, DenseView b, Remainders& pair);

  const FiniteField& field_;
  size_t plain_budget_;
  std::vector<EuclidStep>* steps_;
  std::map<size_t, Convolution> convolutions_;
};

}  // namespace sumset::detail
