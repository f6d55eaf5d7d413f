#pragma once

#include <gmp.h>

#include <sumset/integer.hpp>
#include <type_traits>

#include "common/base/words.hpp"

namespace sumset::detail {

static_assert(std::is_same_v<mp_limb_t, u64>, "sumset needs 64-bit limbs");

/// GMP ends the process when it cannot allocate. Call this before an operation on `limbs` limbs in all: it throws
/// ResourceError unless the scratch space that GMP may ask for is to be had. Since the operation cannot be
/// stopped midway, it also polls for a stop.
void require_gmp_room(size_t limbs);

/// `product` receives `a_size + b_size` limbs. Both sizes are positive, in either order.
inline void multiply_limbs(u64* product, const u64* a, size_t a_size, const u64* b, size_t b_size) {
  if (a_size < b_size) {
    std::swap(a, b);
    std::swap(a_size, b_size);
  }
  mpn_mul(product, a, static_cast<mp_size_t>(a_size), b, static_cast<mp_size_t>(b_size));
}

}  // namespace sumset::detail
