#include "common/product/dense/shapes.hpp"

#include <algorithm>
#include <cmath>

#include "common/numbers/primes.hpp"

namespace sumset::detail {

std::optional<TransformShape> choose_transform(double least_length) {
  constexpr double kLevelsPerLeafWord = 0.22;
  std::optional<TransformShape> best;
  // The long leaves are slow, and serve only where the primes have too few roots for the others.
  for (const size_t leaf : {size_t{8}, size_t{24}, size_t{40}, size_t{128}, kLongestLeaf}) {
    const double levels = std::max(0.0, std::ceil(std::log2(least_length / static_cast<double>(leaf))));
    if (levels > Prime::kTwoAdicity) continue;
    const size_t length = leaf << static_cast<unsigned>(levels);
    const double work = static_cast<double>(length) * (levels + 3 + kLevelsPerLeafWord * static_cast<double>(leaf));
    if (!best || work < best->work) best = {length, leaf, work};
  }
  return best;
}

}  // namespace sumset::detail
