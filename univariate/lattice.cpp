#include "univariate/lattice.hpp"

#include <array>
#include <cmath>
#include <sumset/integer.hpp>

#include "common/base/isa.hpp"
#include "common/execution/execution.hpp"

namespace sumset::detail {
namespace {

/// Whole doubles are exact up to here.
constexpr double kMostWhole = 0x1p52;

double inner_product(const double* a, const double* b, size_t size) {
  std::array<double, 16> sums{};
  size_t i = 0;
  for (; i + sums.size() <= size; i += sums.size()) {
    for (size_t k = 0; k < sums.size(); ++k) sums[k] += a[i + k] * b[i + k];
  }
  double sum = 0;
  for (; i < size; ++i) sum += a[i] * b[i];
  for (const double part : sums) sum += part;
  return sum;
}

void take_multiple(double* __restrict a, const double* __restrict b, double times, size_t size) {
  for (size_t i = 0; i < size; ++i) a[i] -= times * b[i];
}

double largest_entry(const std::vector<double>& row) {
  double largest = 0;
  for (const double x : row) largest = std::max(largest, std::abs(x));
  return largest;
}

/// The basis stays exact. Only its coordinates in an orthonormal frame are rounded, and they form a lower triangle.
class RoundedReduction {
 public:
  explicit RoundedReduction(LatticeBasis& basis) : basis_(basis), size_(basis.size()), length_(basis[0].size()) {}

  /// False if the doubles have not sufficed. The basis is then still one of the same lattice.
  bool run(double squared_bound) {
    constexpr int kMostPasses = 12;
    for (int pass = 0; pass < kMostPasses; ++pass) {
      if (!find_coordinates() || !reduce()) return false;
      if (swaps_ == 0 && !has_changed_much_) return drop(squared_bound);
    }
    return false;
  }

 private:
  /// By Gram and Schmidt's process.
  bool find_coordinates() {
    LatticeBasis frame = basis_;
    lower_.assign(size_, std::vector<double>(size_));
    for (size_t k = 0; k < size_; ++k) {
      poll_stop();
      double* const own = frame[k].data();
      for (size_t j = 0; j < k; ++j)
        take_multiple(own, frame[j].data(), lower_[k][j] = inner_product(own, frame[j].data(), length_), length_);
      lower_[k][k] = std::sqrt(inner_product(own, own, length_));
      if (lower_[k][k] == 0) return false;
      for (double& x : frame[k]) x /= lower_[k][k];
    }
    return true;
  }

  bool reduce() {
    constexpr double kLovasz = 0.99;
    bounds_.resize(size_);
    diagonal_.resize(size_);
    for (size_t k = 0; k < size_; ++k) {
      bounds_[k] = largest_entry(basis_[k]);
      diagonal_[k] = lower_[k][k];
    }
    swaps_ = 0;
    has_changed_much_ = false;
    for (size_t k = 1; k < size_;) {
      if (!shorten(k)) return false;
      const double a = lower_[k][k - 1];
      const double b = lower_[k][k];
      if (kLovasz * diagonal_[k - 1] * diagonal_[k - 1] <= a * a + b * b) {
        ++k;
        continue;
      }
      if (++swaps_ > 1000 * size_ * size_) return false;
      poll_stop(swaps_);
      exchange(k, a, b);
      k -= k > 1;
    }
    return true;
  }

  bool shorten(size_t k) {
    double* const own = lower_[k].data();
    for (size_t j = k; j-- != 0;) {
      if (std::abs(own[j]) <= 0.51 * diagonal_[j]) continue;
      const double times = std::nearbyint(own[j] / diagonal_[j]);
      has_changed_much_ |= std::abs(times) > 1;
      const auto bound = [&] { return bounds_[k] + std::abs(times) * bounds_[j]; };
      if (!(bound() < kMostWhole)) {
        for (const size_t i : {j, k}) bounds_[i] = largest_entry(basis_[i]);
        if (!(bound() < kMostWhole)) return false;
      }
      bounds_[k] = bound();
      take_multiple(own, lower_[j].data(), times, j + 1);
      take_multiple(basis_[k].data(), basis_[j].data(), times, length_);
    }
    return true;
  }

  /// A reflection in one plane restores the triangle.
  void exchange(size_t k, double a, double b) {
    std::swap(basis_[k - 1], basis_[k]);
    std::swap(lower_[k - 1], lower_[k]);
    std::swap(bounds_[k - 1], bounds_[k]);
    const double length = std::sqrt(a * a + b * b);
    const double cosine = a / length;
    const double sine = b / length;
    for (size_t i = k - 1; i < size_; ++i) {
      double* const pair = &lower_[i][k - 1];
      const double first = pair[0];
      pair[0] = cosine * first + sine * pair[1];
      pair[1] = sine * first - cosine * pair[1];
    }
    lower_[k - 1][k] = 0;
    for (const size_t i : {k - 1, k}) diagonal_[i] = lower_[i][i];
  }

  // Let X be any lower triangle, and let W = X B stretch no vector by less than s. A vector of the lattice whose last
  // coefficient stands at k is then at least s / |X_kk| long. X is the rounded inverse of the coordinates, so W is
  // nearly orthonormal, and s follows from W W' - 1 and a bound on the rounding errors in W.
  bool drop(double squared_bound) {
    const auto is_long = [&](size_t k) { return lower_[k][k] * lower_[k][k] > 1.1 * squared_bound; };
    if (!is_long(size_ - 1)) return true;
    LatticeBasis inverse(size_, std::vector<double>(size_));
    LatticeBasis frame(size_, std::vector<double>(length_));
    double inverse_norm = 0;
    double basis_norm = 0;
    double defect = 0;
    for (size_t k = 0; k < size_; ++k) {
      poll_stop();
      double* const own = inverse[k].data();
      own[k] = 1 / lower_[k][k];
      for (size_t j = 0; j < k; ++j) take_multiple(own, inverse[j].data(), lower_[k][j] * own[k], j + 1);
      for (size_t j = 0; j <= k; ++j) take_multiple(frame[k].data(), basis_[j].data(), -own[j], length_);
      for (size_t j = 0; j <= k; ++j) {
        const double off = inner_product(frame[k].data(), frame[j].data(), length_) - (j == k ? 1 : 0);
        defect += 2 * off * off;
      }
      inverse_norm += inner_product(own, own, k + 1);
      basis_norm += inner_product(basis_[k].data(), basis_[k].data(), length_);
    }
    // Then s^2 is above 0.96, which leaves ample room for the rounding of these sums themselves.
    const double error = static_cast<double>(size_ + 1) * 0x1p-52 * std::sqrt(inverse_norm * basis_norm);
    if (!(std::sqrt(defect) < 0.01 && error < 0.01)) return false;
    while (basis_.size() > 1 && is_long(basis_.size() - 1)) basis_.pop_back();
    return true;
  }

  LatticeBasis& basis_;
  size_t size_;
  size_t length_;
  LatticeBasis lower_;
  std::vector<double> diagonal_;
  /// On the entries of each vector.
  std::vector<double> bounds_;
  size_t swaps_ = 0;
  bool has_changed_much_ = false;
};

/// De Weger's form of the algorithm, in which all numbers are whole. `minors_[k]` is the Gram determinant of the first
/// k vectors, and `scaled_[k][j]` is a coefficient of Gram and Schmidt times `minors_[j + 1]`.
class ExactReduction {
 public:
  explicit ExactReduction(const LatticeBasis& basis) : minors_{1} {
    for (const std::vector<double>& given : basis) {
      std::vector<Integer>& row = rows_.emplace_back();
      for (const double x : given) row.emplace_back(static_cast<i64>(x));
      std::vector<Integer>& own = scaled_.emplace_back();
      for (size_t j = 0; j < rows_.size(); ++j) {
        poll_stop();
        Integer sum;
        for (size_t i = 0; i < row.size(); ++i) sum += row[i] * rows_[j][i];
        for (size_t i = 0; i < j; ++i) sum = (minors_[i + 1] * sum - own[i] * scaled_[j][i]) / minors_[i];
        (j + 1 < rows_.size() ? own : minors_).push_back(std::move(sum));
      }
    }
  }

  LatticeBasis run(double squared_bound) {
    for (size_t k = 1; k < rows_.size();) {
      poll_stop();
      for (size_t j = k; j-- != 0;) shorten(k, j);
      const Integer& overlap = scaled_[k][k - 1];
      const Integer swapped = minors_[k + 1] * minors_[k - 1] + overlap * overlap;
      if (8 * swapped >= 7 * minors_[k] * minors_[k]) {
        ++k;
      } else {
        exchange(k, swapped / minors_[k]);
        k -= k > 1;
      }
    }
    const Integer bound = static_cast<u64>(std::ceil(squared_bound));
    while (rows_.size() > 1 && minors_[rows_.size()] > bound * minors_[rows_.size() - 1]) rows_.pop_back();
    LatticeBasis basis;
    for (const std::vector<Integer>& row : rows_) {
      std::vector<double>& rounded = basis.emplace_back();
      for (const Integer& x : row) rounded.push_back(x.to_double());
      if (largest_entry(rounded) >= kMostWhole) throw ResourceError("the lattice of this factoring is too large");
    }
    return basis;
  }

 private:
  void shorten(size_t k, size_t j) {
    const Integer& minor = minors_[j + 1];
    const Integer times = (2 * scaled_[k][j] + scaled_[k][j].sign() * minor) / (2 * minor);
    if (times.sign() == 0) return;
    for (size_t i = 0; i < rows_[k].size(); ++i) rows_[k][i] -= times * rows_[j][i];
    for (size_t i = 0; i < j; ++i) scaled_[k][i] -= times * scaled_[j][i];
    scaled_[k][j] -= times * minor;
  }

  void exchange(size_t k, Integer minor) {
    std::swap(rows_[k - 1], rows_[k]);
    std::swap_ranges(scaled_[k - 1].begin(), scaled_[k - 1].end(), scaled_[k].begin());
    const Integer& overlap = scaled_[k][k - 1];
    for (size_t i = k + 1; i < rows_.size(); ++i) {
      const Integer old = scaled_[i][k];
      scaled_[i][k] = (minors_[k + 1] * scaled_[i][k - 1] - overlap * old) / minors_[k];
      scaled_[i][k - 1] = (minor * old + overlap * scaled_[i][k]) / minors_[k + 1];
    }
    minors_[k] = std::move(minor);
  }

  std::vector<std::vector<Integer>> rows_;
  std::vector<std::vector<Integer>> scaled_;
  std::vector<Integer> minors_;
};

}  // namespace

void keep_short_vectors(LatticeBasis& basis, double squared_bound, bool exactly) {
  if (!exactly && vectorised([&] { return RoundedReduction(basis).run(squared_bound); })) return;
  enter_method(Method::exact_lattice);
  basis = ExactReduction(basis).run(squared_bound);
}

}  // namespace sumset::detail
