#pragma once

#include <memory>
#include <vector>

#include "common/terms/numerators.hpp"

namespace sumset::detail {

/// Terms for an engine, with the owner of their arrays unless that is the caller.
struct FlatPart {
  Terms terms;
  std::shared_ptr<const Numerators> owner{};
};
using FlatParts = std::vector<FlatPart>;

/// The terms from `begin` up to `end` as a sum of parts without outliers, the narrowest coefficients first. A flat
/// polynomial is its own one part, and is not copied. No part is empty.
FlatParts flat_parts(const Numerators& f, size_t begin, size_t end);
inline FlatParts flat_parts(const Numerators& f) { return flat_parts(f, 0, f.size()); }
/// The same for a polynomial that the parts are to own.
FlatParts into_flat_parts(Numerators f);

}  // namespace sumset::detail
