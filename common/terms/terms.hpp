#pragma once

#include <optional>
#include "common/terms/keys.hpp"
#include "common/terms/layout.hpp"

namespace sumset::detail {

/// The monomials of a polynomial, as keys that strictly descend. It views an array that something else owns.
struct Support {
  Layout layout;
  const u64* keys;
  size_t count;

  [[nodiscard]] size_t size() const { return count; }
  [[nodiscard]] bool empty() const { return count == 0; }
  [[nodiscard]] const u64* key(size_t index) const { return keys + index * layout.words; }
};

/// All that an engine sees of a polynomial: its keys, and an array of coefficients that take `limbs` words each and are
/// not zero. Denominators and outliers have been dealt with before.
struct Terms : Support {
  const u64* coefficients;
  size_t limbs;

  [[nodiscard]] const u64* coefficient(size_t index) const { return coefficients + index * limbs; }
  [[nodiscard]] Terms slice(size_t begin, size_t end) const {
    return {{layout, key(begin), end - begin}, coefficient(begin), limbs};
  }
};

/// The first of the terms from `begin` up to `end` that lies below a key.
inline size_t first_below(const Support& f, size_t begin, size_t end, const u64* key) {
  const AnyKeys key_ops(f.layout.words);
  return first_failing(begin, end, [&](size_t i) { return !key_ops.less(f.key(i), key); });
}

/// The least and greatest value of one field or exponent.
struct FieldRange {
  u64 least;
  u64 greatest;
};

/// Writes the bitwise or of all keys. Each of its fields bounds that of every key, and is below twice the greatest.
void or_of_keys(u64* bound, const Support& f);
/// The wider of the two layouts, if a quick test shows that it holds the product and that no degree is near the limit.
std::optional<Layout> layout_kept_by_product(const Support& f, const Support& g);

bool keys_descend(const Support& f);
bool is_constant(const Support& f);
/// Whether the keys descend and no coefficient is zero.
bool is_well_formed(const Terms& f);

}  // namespace sumset::detail
