#include "common/terms/numerators.hpp"
#include "common/base/isa.hpp"
#include "common/numbers/limbs.hpp"

#include <algorithm>

namespace sumset::detail {

Numerators Numerators::with_coefficients(Coefficients others) const {
  Numerators copy(layout, std::move(others));
  copy.keys = keys.clone();
  return copy;
}

Numerators slice_terms(const Numerators& f, size_t begin, size_t end) {
  const Coefficients& c = f.coefficients;
  Numerators slice = f.empty_like();
  slice.keys.append(f.key(begin), (end - begin) * f.layout.words);
  slice.coefficients.flat.append(c.at(begin), (end - begin) * c.limbs);
  for (const auto& outlier : c.outliers) {
    if (outlier.index >= begin && outlier.index < end)
      slice.coefficients.outliers.push_back({outlier.index - begin, outlier.value});
  }
  if (!f.is_flat()) slice.coefficients.rebalance();
  return slice;
}

size_t drop_zeros(u64* keys, size_t words, u64* coefficients, size_t limbs, size_t count) {
  return with_limbs(limbs, [=](auto width) {
    // Zeros are rare, so they are first only looked for. A long coefficient mostly shows by its first word.
    constexpr size_t kStep = size_t{1} << 14;
    size_t kept = 0;
    for (size_t end = 0; kept < count; kept = end) {
      if (kept != 0) poll_stop();
      end = std::min(count, kept + kStep);
      const size_t zeros = vectorised_if_long(count, [=] {
        size_t found = 0;
        for (size_t i = kept; i < end; ++i) {
          const u64* const value = coefficients + i * width;
          found +=
              std::is_same_v<decltype(width), size_t> ? *value == 0 && is_zero(value, width) : is_zero(value, width);
        }
        return found;
      });
      if (zeros != 0) break;
    }
    with_unrolled_keys(words, [&](auto key_ops) {
      for (size_t i = kept; i < count; ++i) {
        const bool zero = is_zero(coefficients + i * width, width);
        key_ops.copy(key_ops.at(keys, kept), key_ops.at(keys, i));
        for (size_t k = 0; k < width; ++k) coefficients[kept * width + k] = coefficients[i * width + k];
        kept += !zero;
      }
    });
    return kept;
  });
}

void drop_zeros(Numerators& f) {
  Coefficients& c = f.coefficients;
  const size_t kept = drop_zeros(f.keys.data(), f.layout.words, c.flat.data(), c.limbs, f.size());
  f.keys.resize(kept * f.layout.words);
  c.flat.resize(kept * c.limbs);
}

bool equal_numerators(const Numerators& f, const Numerators& g) {
  if (f.size() != g.size()) return false;
  if (f.layout.bits < g.layout.bits) return equal_numerators(g, f);
  const Buffer<u64> widened =
      f.layout == g.layout ? Buffer<u64>() : repack(g.keys.data(), g.size(), g.layout, f.layout);
  if (!std::equal(f.keys.begin(), f.keys.end(), widened.empty() ? g.keys.begin() : widened.begin())) return false;
  const Coefficients& a = f.coefficients;
  const Coefficients& b = g.coefficients;
  if (a.limbs == b.limbs && f.is_flat() && g.is_flat()) return std::equal(a.flat.begin(), a.flat.end(), b.flat.begin());
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    if (a.integer(i) != b.integer(i)) return false;
  }
  return true;
}

}  // namespace sumset::detail
