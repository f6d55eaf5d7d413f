#pragma once

#include <cstring>
#include <cuda/atomic>

#include "common/product/edge.hpp"
#include "gpu/kernels/launches.hpp"

// Everything in this folder is compiled twice: by nvcc, and by the host's compiler for emulation.
#ifdef __CUDACC__
#define SUMSET_DEVICE __device__ inline
#define SUMSET_BUILD on_device
#else
#define SUMSET_DEVICE inline
#define SUMSET_BUILD on_host
#endif

namespace sumset::detail::gpu::SUMSET_BUILD {

/// Blocks never share what they write, so block scope is enough.
template <class T>
using Atomic = cuda::atomic_ref<T, cuda::thread_scope_block>;

// Counters and sums are relaxed: they are only read after a barrier.
constexpr auto kRelaxed = cuda::memory_order_relaxed;

/// Adds to a sum that only this thread touches. Both adders return what was there before.
struct PrivateSum {
  SUMSET_DEVICE static u64 add(u64& limb, u64 value) { return (limb += value) - value; }
  SUMSET_DEVICE static void add_binary64(u64& word, u64 value) { word = Binary64::add(word, value); }
};

/// Adds to a sum that other threads add to as well. Whoever causes a carry passes it on, so the order does not matter.
struct SharedSum {
  SUMSET_DEVICE static u64 add(u64& limb, u64 value) { return Atomic<u64>(limb).fetch_add(value, kRelaxed); }
  SUMSET_DEVICE static void add_binary64(u64& word, u64 value) {
    const Atomic<u64> sum(word);
    for (u64 old = sum.load(kRelaxed); !sum.compare_exchange_weak(old, Binary64::add(old, value), kRelaxed);) {
    }
  }
};

/// The limbs of the product of two flat integers, lowest first, column by column. It needs no array of its own.
///
/// A negative factor is its unsigned value less a power of two. That costs one correction in each column.
class ProductLimbs {
 public:
  SUMSET_DEVICE ProductLimbs(const u64* a, u32 a_limbs, const u64* b, u32 b_limbs)
      : a_(a),
        b_(b),
        a_limbs_(a_limbs),
        b_limbs_(b_limbs),
        a_negative_(a[a_limbs - 1] >> 63),
        b_negative_(b[b_limbs - 1] >> 63) {}

  SUMSET_DEVICE u64 next() {
    const u32 k = column_++;
    for (u32 i = k < b_limbs_ ? 0 : k - b_limbs_ + 1; i <= k && i < a_limbs_; ++i) add(u128{a_[i]} * b_[k - i]);
    if (a_negative_ && k - a_limbs_ < b_limbs_) subtract(b_[k - a_limbs_]);
    if (b_negative_ && k - b_limbs_ < a_limbs_) subtract(a_[k - b_limbs_]);
    if (a_negative_ && b_negative_ && k == a_limbs_ + b_limbs_) add(1);
    const auto limb = static_cast<u64>(low_);
    low_ = u128{high_} << 64 | low_ >> 64;
    high_ = sign_mask(high_);
    return limb;
  }

 private:
  SUMSET_DEVICE void add(u128 value) { high_ += (low_ += value) < value; }
  SUMSET_DEVICE void subtract(u64 value) {
    high_ -= low_ < value;
    low_ -= value;
  }

  const u64* a_;
  const u64* b_;
  u32 a_limbs_;
  u32 b_limbs_;
  bool a_negative_;
  bool b_negative_;
  u32 column_ = 0;
  u128 low_ = 0;  // with `high_`, a signed sum of three limbs
  u64 high_ = 0;
};

template <class Sum>
SUMSET_DEVICE void add_product(u64* sum, const Operands& in, u32 row, u32 column) {
  const u64* a = in.rows.coefficients + u64{row} * in.rows.limbs;
  const u64* b = in.columns.coefficients + u64{column} * in.columns.limbs;
  switch (in.format) {
    case WordFormat::binary64: return Sum::add_binary64(*sum, Binary64::multiply(*a, *b));
    case WordFormat::integer: break;
  }
  ProductLimbs product(a, in.rows.limbs, b, in.columns.limbs);
  u64 carry = 0;
  for (u32 k = 0; k < in.sum_limbs; ++k) {
    const u64 addend = product.next() + carry;
    carry = addend < carry;
    if (addend != 0) carry = Sum::add(sum[k], addend) + addend < addend;
  }
}

/// One word of an entry's compact key.
SUMSET_DEVICE u64 compact_word(const Operands& in, u32 word, u32 row, u32 column) {
  return in.rows.compact[u64{word} * in.rows.size + row] + in.columns.compact[u64{word} * in.columns.size + column];
}

/// The columns in which a row meets an interval.
SUMSET_DEVICE Strip find_strip(const Operands& in, Interval interval, u32 row) {
  const AnyKeys key_ops(in.packing.words);
  const auto first_below = [&](const u64* bound, u32 from) {
    return static_cast<u32>(
        Edge(1, from, in.columns.size).advance(key_ops, key_ops.at(in.rows.keys, row), in.columns.keys, bound));
  };
  const u32 begin = interval.upper != nullptr ? first_below(interval.upper, 0) : 0;
  return {row, begin, interval.lower != nullptr ? first_below(interval.lower, begin) : in.columns.size};
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
