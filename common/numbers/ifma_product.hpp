#pragma once

#include "common/base/words.hpp"

namespace sumset::detail {

/// The most limbs in a factor. Beyond that GMP's subquadratic methods win.
constexpr size_t kLongestIfmaFactor = 640;

/// The schoolbook product of two magnitudes, for a processor that `has_ifma`. It writes `a_size + b_size` limbs, and
/// may spoil one more.
///
/// The factors are cut into digits of 48 bits, which lie on whole bytes. Each lane gathers one column of the product,
/// as the sums of the low and of the high halves of its digits' products. Those need no carries, which follow in one
/// pass at the end. The same in doubles, for AVX2, is no faster than GMP.
void multiply_by_ifma(u64* product, const u64* a, size_t a_size, const u64* b, size_t b_size);

}  // namespace sumset::detail
