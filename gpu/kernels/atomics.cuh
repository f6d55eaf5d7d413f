#pragma once

#include <atomic>

#include "common/base/words.hpp"

// Everything in this folder is compiled twice: by nvcc, and by the host's compiler for emulation.
#ifdef __CUDACC__
#define SUMSET_DEVICE __device__ __forceinline__
#define SUMSET_BUILD on_device
// For a loop that mostly takes a few turns, where unrolled code would spend longer on its remainder.
#define SUMSET_SHORT_LOOP _Pragma("unroll 1")
#else
#define SUMSET_DEVICE inline
#define SUMSET_BUILD on_host
#define SUMSET_SHORT_LOOP
#endif

// In shared memory only atomics of 32 bits are single instructions; wider ones are compare-and-swap loops.
// Those that return a value return what was there before. Sums and counters need no ordering, since they are read only
// after a barrier.
namespace sumset::detail::gpu::SUMSET_BUILD {

#ifdef __CUDACC__

SUMSET_DEVICE u32 atomic_add(u32& word, u32 value) { return atomicAdd(&word, value); }
SUMSET_DEVICE u64 atomic_add(u64& word, u64 value) {
  return atomicAdd(reinterpret_cast<unsigned long long*>(&word), value);
}
SUMSET_DEVICE void atomic_min(u32& word, u32 value) { atomicMin(&word, value); }
SUMSET_DEVICE void atomic_max(u32& word, u32 value) { atomicMax(&word, value); }
SUMSET_DEVICE void atomic_store(u32& word, u32 value) { static_cast<volatile u32&>(word) = value; }
/// Whatever is read through the value was written before the `publish` that stored it.
SUMSET_DEVICE u32 atomic_load(u32& word) { return static_cast<volatile u32&>(word); }
/// Sets a word that is zero, after all that this thread has written.
SUMSET_DEVICE u32 publish(u32& word, u32 value) {
  __threadfence_block();
  return atomicCAS(&word, 0, value);
}
SUMSET_DEVICE u64 high_product(u64 a, u64 b) { return __umul64hi(a, b); }
SUMSET_DEVICE u32 count_ones(u32 word) { return __popc(word); }

#else

template <class Word>
Word atomic_add(Word& word, std::type_identity_t<Word> value) {
  return std::atomic_ref(word).fetch_add(value, std::memory_order_relaxed);
}
inline u32 atomic_load(u32& word) { return std::atomic_ref(word).load(std::memory_order_acquire); }
inline void atomic_store(u32& word, u32 value) { std::atomic_ref(word).store(value, std::memory_order_relaxed); }
inline void atomic_min(u32& word, u32 value) {
  for (u32 old = atomic_load(word); value < old && !std::atomic_ref(word).compare_exchange_weak(old, value);) {
  }
}
inline void atomic_max(u32& word, u32 value) {
  for (u32 old = atomic_load(word); value > old && !std::atomic_ref(word).compare_exchange_weak(old, value);) {
  }
}
inline u32 publish(u32& word, u32 value) {
  u32 old = 0;
  std::atomic_ref(word).compare_exchange_strong(old, value, std::memory_order_acq_rel);
  return old;
}
inline u64 high_product(u64 a, u64 b) { return static_cast<u64>(u128{a} * b >> 64); }
inline u32 count_ones(u32 word) { return std::popcount(word); }

#endif

SUMSET_DEVICE u32 high_product(u32 a, u32 b) { return static_cast<u32>(u64{a} * b >> 32); }
SUMSET_DEVICE u32 least(u32 a, u32 b) { return a < b ? a : b; }

/// A block kernel's shared memory. It has no constructor, and begins with anything in it.
template <class Kernel>
struct Shared {
  u32 unused;
};

}  // namespace sumset::detail::gpu::SUMSET_BUILD
