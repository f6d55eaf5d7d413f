#pragma once

#include <cmath>

#include "common/execution/execution.hpp"
#include "cpu/dense/engines.hpp"

namespace sumset::detail {

enum class PowerMethod { multinomial, recurrence, evaluation, multiplication, squaring };

/// A power of an integer polynomial or of lifted residues, and the choice of how to compute it.
class PowerPlan {
 public:
  /// The base has several terms, and the power's degree is within the limit.
  PowerPlan(const PolynomialRing& ring, const Terms& f, u64 exponent, size_t rank, const Execution& execution);

  [[nodiscard]] PowerMethod method() const { return method_; }
  /// What a method is expected to take; infinite if it has not been considered.
  [[nodiscard]] double nanoseconds(PowerMethod method) const { return times_[static_cast<size_t>(method)]; }
  [[nodiscard]] const TermFormat& format() const { return format_; }
  [[nodiscard]] const PoweredFactor& base() const { return base_; }
  /// The ways to choose terms.
  [[nodiscard]] double choices() const { return choices_; }
  /// An upper bound on the terms.
  [[nodiscard]] double terms() const { return terms_; }
  /// Set for the recurrence and for evaluation.
  [[nodiscard]] const DenseSetup* dense() const { return dense_.get(); }
  [[nodiscard]] unsigned threads() const { return threads_; }

 private:
  void consider(PowerMethod method, double nanoseconds, double bytes = 0);
  void consider_products(double terms, double dimension, double dense_time);

  const Execution& execution_;
  TermFormat format_;
  Buffer<u64> keys_;
  PoweredFactor base_;
  double choices_;
  double terms_ = choices_;
  std::unique_ptr<DenseSetup> dense_;
  PowerMethod method_ = PowerMethod::squaring;
  double nanoseconds_ = HUGE_VAL;
  std::array<double, 5> times_{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  unsigned threads_ = 1;
};

}  // namespace sumset::detail
