#pragma once

#include <thrust/copy.h>
#include <thrust/functional.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/reduce.h>
#include <thrust/scan.h>

#include "gpu/kernels/arithmetic.cuh"
#include "gpu/kernels/launches.hpp"

// The calls to Thrust. Each build passes its own execution policy, and has Thrust in a namespace of its own.
namespace sumset::detail::gpu::SUMSET_BUILD {

namespace thrust = THRUST_NS_QUALIFIER;

struct SameKey {
  const u64* keys;
  u64 stride;
  u32 words;

  SUMSET_DEVICE bool operator()(u32 a, u32 b) const {
    u64 difference = 0;
    for (u32 w = 0; w < words; ++w) difference |= keys[w * stride + a] ^ keys[w * stride + b];
    return difference == 0;
  }
};

struct IsSet {
  SUMSET_DEVICE bool operator()(u8 flag) const { return flag != 0; }
};

struct Least {
  SUMSET_DEVICE u32 operator()(u32 a, u32 b) const { return a < b ? a : b; }
};

template <class Policy>
void scan(const Policy& policy, u64* values, size_t count) {
  thrust::exclusive_scan(policy, values, values + count, values, u64{0});
}

template <class Policy>
size_t select(const Policy& policy, const u8* flags, size_t count, u32* chosen) {
  const thrust::counting_iterator<u32> first(0);
  return thrust::copy_if(policy, first, first + count, flags, chosen, IsSet()) - chosen;
}

template <class Policy>
size_t reduce_by_key(const Policy& policy, const Runs& runs) {
  return thrust::reduce_by_key(policy, runs.entries, runs.entries + runs.count, thrust::counting_iterator<u32>(0),
                               runs.heads, runs.starts, SameKey{runs.keys, runs.key_stride, runs.words}, Least())
             .first -
         runs.heads;
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
