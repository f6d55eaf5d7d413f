#pragma once

#include "common/execution/execution.hpp"
#include "univariate/multiply.hpp"

namespace sumset::detail {

/// Newton's iteration on arrays of residues. A precision is a number of coefficients, and each result has just so many.
/// Whatever is divided by has a constant term with an inverse.
class ResidueSeries {
 public:
  /// As `multiply_arrays`.
  using Multiply = std::function<void(u64* out, DenseView a, DenseView b, size_t from, size_t to)>;

  /// If `multiply` is given it forms every product, however short.
  ResidueSeries(const Residues& m, const Execution& execution, Multiply multiply = {})
      : m_(m), execution_(execution), multiply_(std::move(multiply)) {}

  [[nodiscard]] Buffer<u64> inverse(DenseView f, size_t precision) const;
  [[nodiscard]] Buffer<u64> quotient(DenseView f, DenseView g, size_t precision) const;
  /// These two throw MathError if an exponent below the precision has no inverse. The constant term of f is one for the
  /// first, and zero for the second.
  [[nodiscard]] Buffer<u64> log(DenseView f, size_t precision) const;
  [[nodiscard]] Buffer<u64> exp(DenseView f, size_t precision) const;

 private:
  [[nodiscard]] Buffer<u64> product(DenseView a, DenseView b, size_t from, size_t to) const;
  /// Extends an inverse of f to at most twice its precision.
  void improve_inverse(Buffer<u64>& g, DenseView f, size_t to) const;
  /// Whether coefficients of so many products each are found faster one by one.
  [[nodiscard]] bool is_short(size_t products) const;
  /// Multiplies each coefficient by its exponent.
  [[nodiscard]] Buffer<u64> derived(DenseView f) const;
  /// Of all exponents but zero, from one inversion.
  [[nodiscard]] Buffer<u64> reciprocals(size_t precision) const;
  void scale_each(Buffer<u64>& f, const u64* factors) const;
  void report(size_t done, size_t all) const;

  const Residues& m_;
  const Execution& execution_;
  Multiply multiply_;
};

/// Calls `step(from, to)` for precisions that rise from one to `precision`, each at most twice the one before.
template <class Step>
void for_each_doubling(size_t precision, Step step) {
  if (precision <= 1) return;
  for (unsigned halvings = bit_length(precision - 1); halvings != 0; --halvings)
    step(((precision - 1) >> halvings) + 1, ((precision - 1) >> (halvings - 1)) + 1);
}

}  // namespace sumset::detail
