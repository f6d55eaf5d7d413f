#include "common/product/dense/shapes.hpp"

#include <algorithm>
#include <cmath>

#include "common/modular/primes.hpp"

namespace sumset::detail {

std::optional<TransformShape> choose_transform(double least_length) {
  if (least_length > static_cast<double>(kLongestLeaf << Prime::kTwoAdicity)) return std::nullopt;
  const auto length = static_cast<size_t>(std::ceil(least_length));
  const size_t whole = std::bit_ceil(length);
  // Many rows waste little on the last one, and a short row stays in the cache. A strip of all rows should stay too.
  constexpr size_t kInCache = size_t{1} << 15;
  const size_t leaf = std::max(kUsualLeaf, whole >> Prime::kTwoAdicity);
  const size_t row = std::max({std::clamp<size_t>(whole / 32, std::min<size_t>(whole, 64), kInCache),
                               std::min(whole / 256, 32 * kInCache), leaf});
  return TransformShape{ceil_div(length, row), row, leaf};
}

}  // namespace sumset::detail
