#pragma once

#include "common/execution/execution.hpp"
#include "common/rings/arithmetic.hpp"

// The sum of two multiples of polynomials, in one pass. Denominators are left aside.

namespace sumset::detail {

/// Consecutive terms of a polynomial, times one term.
struct Multiple {
  explicit Multiple(const Numerators& f) : Multiple(f, 0, f.size()) {}
  Multiple(const Numerators& f, size_t first, size_t last) : terms(&f), begin(first), end(last) {}

  [[nodiscard]] size_t size() const { return end - begin; }
  friend Multiple operator-(Multiple f) {
    f.negated = !f.negated;
    return f;
  }

  const Numerators* terms;
  size_t begin;
  size_t end;
  /// As in `Run`. A shift is in the polynomial's layout, which holds the product and is that of the other multiple too.
  const u64* shift = nullptr;
  const u64* factor = nullptr;
  bool negated = false;
};

/// With an execution, a long sum is shared among threads and keeps to the memory limit.
Numerators add_multiples(const Arithmetic& arithmetic, const Multiple& f, const Multiple& g,
                         const Execution* execution = nullptr);

/// Adds or subtracts a few terms within the arrays of a long polynomial. Returns false, with `f` as it was, if that
/// would gain nothing or the arrays cannot take them. A failure also leaves `f` as it was.
bool add_in_place(const Arithmetic& arithmetic, Numerators& f, const Multiple& g);

}  // namespace sumset::detail
