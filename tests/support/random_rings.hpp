#pragma once

#include <gtest/gtest.h>

#include "tests/support/products.hpp"

namespace sumset::test {

/// Calls `body(random, ring)` for many seeds.
template <class Body>
void for_random_rings(std::size_t cases, Body body, Shape shape = Shape::any) {
  for (std::uint64_t seed = 0; seed < scaled(cases) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed + 77'000, seed % 3 == 0 ? Shape::dense : shape);
    with_ring(random.setting(), [&](const auto& ring) { body(random, ring); });
  }
}

}  // namespace sumset::test
