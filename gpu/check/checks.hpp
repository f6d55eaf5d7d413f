#pragma once

#include "gpu/check/grades.hpp"
#include "gpu/check/random_point.hpp"

// No hardware has confirmed the kernels, so the host checks what `auto` takes from a device. A check compares the value
// of the terms at a random point with the value that they should have, which it works out from the factors alone. It
// also sees that the terms are in order and in canonical form, which no value would show.
namespace sumset::detail::gpu {

/// Checks any interval of a product by itself, so that terms can be streamed out before the rest exists.
///
/// The entries of row i in an interval are a strip of columns. With running sums S of the columns' values, those
/// entries add up to row(i) * (S[end] - S[begin]). Under a truncation each grade of columns has its own running sums,
/// and a row takes those of the grades that it keeps. So an interval costs one step for each row and grade, and one for
/// each of its terms. Threads may share a check.
class ProductCheck {
 public:
  /// How many grades it would have; or nothing, if the product cannot be checked.
  static std::optional<double> grades_for(const Product& product);

  /// It must not outlive the product.
  explicit ProductCheck(const Product& product);

  [[nodiscard]] bool passes(Interval interval, const Terms& terms) const;

 private:
  struct Values {
    Buffer<u64> rows;
    Buffer<u64> sums;  // of all that come before each place in `columns_`, and of all
  };

  [[nodiscard]] u64 expected(std::span<const Strip> strips, size_t point) const;

  const Product& product_;
  ProductMatrix whole_;
  std::vector<RandomPoint> points_;
  std::vector<Values> values_;  // at each point
  Buffer<u32> row_grades_;
  Buffer<u32> columns_;                 // by grade, and in their order within one
  std::vector<size_t> starts_;          // of each grade among those
  std::vector<std::vector<u32>> kept_;  // for each grade of rows, those of columns that it keeps
};

/// Follows a chain of products whose partial products the host never sees. For each grade it keeps the value of the
/// terms that have that grade, and multiplies those values as the chain multiplies the terms.
class ChainCheck {
 public:
  static bool exists_for(const Cutoff& cutoff);

  ChainCheck(const Cutoff& cutoff, const Terms& first);

  /// The factor of the steps that follow, until it is set again.
  void set_factor(const Terms& factor) { factor_ = image_of(factor); }
  void multiply() { multiply_by(factor_); }
  void square() { multiply_by(running_); }
  [[nodiscard]] bool passes(const Terms& result) const;

 private:
  /// For each point, and each grade.
  using Image = std::vector<std::vector<u64>>;

  [[nodiscard]] Image image_of(const Terms& f) const;
  void multiply_by(const Image& factor);

  const Arithmetic& arithmetic_;
  Grades grades_;
  std::vector<RandomPoint> points_;
  Image running_;
  Image factor_;
};

}  // namespace sumset::detail::gpu
