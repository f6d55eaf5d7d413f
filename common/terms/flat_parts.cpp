#include "common/terms/flat_parts.hpp"

#include "common/numbers/limbs.hpp"

namespace sumset::detail {

FlatParts flat_parts(const Numerators& f, size_t begin, size_t end) {
  if (begin == end) return {};
  if (f.is_flat()) return {{f.flat().slice(begin, end)}};
  const Coefficients& c = f.coefficients;
  FlatParts parts;
  for (const bool outliers : {false, true}) {
    // Each part chooses its width anew, and so may have outliers of its own.
    const FlatParts more = into_flat_parts(
        select_terms(f, [&](size_t i) { return i >= begin && i < end && is_zero(c.at(i), c.limbs) == outliers; }));
    parts.insert(parts.end(), more.begin(), more.end());
  }
  return parts;
}

FlatParts into_flat_parts(Numerators f) {
  if (f.empty() || !f.is_flat()) return flat_parts(f);
  const auto owner = std::make_shared<const Numerators>(std::move(f));
  return {{owner->flat(), owner}};
}

}  // namespace sumset::detail
