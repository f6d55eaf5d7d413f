#pragma once

#include "common/base/assertion.hpp"
#include "common/terms/coefficients.hpp"
#include "common/terms/terms.hpp"

namespace sumset::detail {

/// A polynomial without its denominator. It owns its keys and its coefficients, outliers included.
struct Numerators {
  Layout layout;
  Buffer<u64> keys;
  Coefficients coefficients;

  Numerators() = default;
  explicit Numerators(const Layout& packing, Coefficients list = {}) : layout(packing), coefficients(std::move(list)) {}

  [[nodiscard]] size_t size() const { return layout.words == 1 ? keys.size() : keys.size() / layout.words; }
  [[nodiscard]] bool empty() const { return keys.empty(); }
  [[nodiscard]] const u64* key(size_t index) const { return keys.data() + index * layout.words; }
  operator Support() const { return {layout, keys.data(), size()}; }  // NOLINT(google-explicit-constructor)

  /// Whether there are no outliers. Only then can an engine have the arrays as they are; see `FlatParts`.
  [[nodiscard]] bool is_flat() const { return coefficients.outliers.empty(); }
  [[nodiscard]] Terms flat() const {
    SUMSET_ASSERT(is_flat());
    return {*this, coefficients.flat.data(), coefficients.limbs};
  }

  /// No terms, with the same layout and width.
  [[nodiscard]] Numerators empty_like() const { return Numerators(layout, coefficients.empty_like()); }
  /// Appends a term of a polynomial with the same layout. Call `coefficients.rebalance()` after the last.
  void push_back(const Numerators& from, size_t index) {
    keys.append(from.key(index), layout.words);
    coefficients.push_back(from.coefficients, index);
  }
  /// The same monomials with other coefficients.
  [[nodiscard]] Numerators with_coefficients(Coefficients others) const;
};

/// The terms from `begin` up to `end`.
Numerators slice_terms(const Numerators& f, size_t begin, size_t end);

/// The terms whose index `keep` accepts.
template <class Predicate>
Numerators select_terms(const Numerators& f, Predicate keep) {
  Numerators kept = f.empty_like();
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    if (keep(i)) kept.push_back(f, i);
  }
  kept.coefficients.rebalance();
  return kept;
}

/// Removes the terms whose coefficients have become zero. There are no outliers.
void drop_zeros(Numerators& f);
/// The same for two arrays of `count` terms. Returns how many are left.
size_t drop_zeros(u64* keys, size_t words, u64* coefficients, size_t limbs, size_t count);

bool equal_numerators(const Numerators& f, const Numerators& g);

}  // namespace sumset::detail
