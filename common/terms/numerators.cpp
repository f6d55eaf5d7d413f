#include "common/terms/numerators.hpp"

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
