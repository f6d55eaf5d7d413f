#pragma once

// These are the names in sumset's private GMP (cmake/PrivateGmp.cmake). Any of its functions may throw ResourceError
// or Cancelled where it allocates scratch space.
#ifdef __GMP_H__
#error "the system's GMP and the private one cannot be used in one file"
#endif
#define __MPN(name) sumset_gmpn_##name
#define __gmpz_gcd sumset_gmpz_gcd
#define __gmpz_root sumset_gmpz_root
#define __gmpz_roinit_n sumset_gmpz_roinit_n
#define __gmpq_add sumset_gmpq_add
#define __gmpq_mul sumset_gmpq_mul
#include <gmp.h>

#include <sumset/integer.hpp>
#include <type_traits>
#include <utility>

#include "common/base/words.hpp"

namespace sumset::detail {

static_assert(std::is_same_v<mp_limb_t, u64>, "sumset needs 64-bit limbs");

/// `product` receives `a_size + b_size` limbs. Both sizes are positive, in either order.
inline void multiply_limbs(u64* product, const u64* a, size_t a_size, const u64* b, size_t b_size) {
  if (a_size < b_size) {
    std::swap(a, b);
    std::swap(a_size, b_size);
  }
  mpn_mul(product, a, static_cast<mp_size_t>(a_size), b, static_cast<mp_size_t>(b_size));
}

/// For GMP to read.
inline __mpz_struct view_of(const Integer& value) {
  __mpz_struct view;
  const auto size = static_cast<mp_size_t>(value.limbs().size());
  mpz_roinit_n(&view, value.limbs().data(), value.sign() < 0 ? -size : size);
  return view;
}

/// For GMP to write. There must be room for any result, since GMP cannot grow storage that is not its own.
inline __mpz_struct room_in(std::span<u64> limbs) { return {static_cast<int>(limbs.size()), 0, limbs.data()}; }

inline Integer integer_of(const __mpz_struct& value) {
  return Integer::from_limbs({value._mp_d, static_cast<size_t>(std::abs(value._mp_size))}, mpz_sgn(&value) < 0);
}

}  // namespace sumset::detail
