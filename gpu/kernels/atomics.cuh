#pragma once

#include <atomic>
#ifdef __CUDACC__
#include <cuda/atomic>
#endif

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
//
// Within a block, `publish` sets a word that is zero. Whoever reads the new value, by `acquire` or by a `publish` that
// comes too late, also sees all that the publisher wrote before. A flag that blocks share carries no data with it.
namespace sumset::detail::gpu::SUMSET_BUILD {

#ifdef __CUDACC__

SUMSET_DEVICE u32 atomic_add(u32& word, u32 value) { return atomicAdd(&word, value); }
SUMSET_DEVICE u64 atomic_add(u64& word, u64 value) {
  return atomicAdd(reinterpret_cast<unsigned long long*>(&word), value);
}
SUMSET_DEVICE void atomic_min(u32& word, u32 value) { atomicMin(&word, value); }
SUMSET_DEVICE void atomic_max(u32& word, u32 value) { atomicMax(&word, value); }
SUMSET_DEVICE void atomic_max(u64& word, u64 value) { atomicMax(reinterpret_cast<unsigned long long*>(&word), value); }

using BlockWord = cuda::atomic_ref<u32, cuda::thread_scope_block>;
using DeviceWord = cuda::atomic_ref<u32, cuda::thread_scope_device>;

// `atomic_ref` hides from the compiler that a word is in shared memory, where a load would take a short address and a
// quicker path. So such words are volatile, which is the same as relaxed, or have their instruction spelt out.
SUMSET_DEVICE void atomic_store(u32& shared, u32 value) { static_cast<volatile u32&>(shared) = value; }
SUMSET_DEVICE u32 atomic_load(u32& shared) { return static_cast<volatile u32&>(shared); }
SUMSET_DEVICE u32 shared_address(u32& shared) { return static_cast<u32>(__cvta_generic_to_shared(&shared)); }

template <bool InSharedMemory>
SUMSET_DEVICE u32 acquire(u32& word) {
  if (!InSharedMemory) return BlockWord(word).load(cuda::memory_order_acquire);
  u32 value = 0;
  asm volatile("ld.acquire.cta.shared.b32 %0, [%1];" : "=r"(value) : "r"(shared_address(word)) : "memory");
  return value;
}
template <bool InSharedMemory>
SUMSET_DEVICE u32 publish(u32& word, u32 value) {
  u32 old = 0;
  if (InSharedMemory) {
    asm volatile("atom.acq_rel.cta.shared.cas.b32 %0, [%1], 0, %2;"
                 : "=r"(old)
                 : "r"(shared_address(word)), "r"(value)
                 : "memory");
  } else {
    BlockWord(word).compare_exchange_strong(old, value, cuda::memory_order_acq_rel);
  }
  return old;
}
SUMSET_DEVICE void raise_flag(u32& flag) { DeviceWord(flag).store(1, cuda::memory_order_relaxed); }
SUMSET_DEVICE bool is_raised(u32& flag) { return DeviceWord(flag).load(cuda::memory_order_relaxed) != 0; }
SUMSET_DEVICE u64 high_product(u64 a, u64 b) { return __umul64hi(a, b); }
SUMSET_DEVICE u32 count_ones(u32 word) { return __popc(word); }

/// Reads device memory that the kernel never writes, with as few instructions as its alignment allows.
template <class T>
SUMSET_DEVICE T read_only(const T* address) {
  using Word = std::conditional_t<alignof(T) == 16, uint4, std::conditional_t<alignof(T) == 8, uint2, u32>>;
  Word words[sizeof(T) / sizeof(Word)];
  for (u32 k = 0; k < sizeof(T) / sizeof(Word); ++k) words[k] = __ldg(reinterpret_cast<const Word*>(address) + k);
  T value;
  memcpy(&value, words, sizeof value);
  return value;
}

#else

template <class Word>
Word atomic_add(Word& word, std::type_identity_t<Word> value) {
  return std::atomic_ref(word).fetch_add(value, std::memory_order_relaxed);
}
template <class Word>
Word atomic_load(Word& word) {
  return std::atomic_ref(word).load(std::memory_order_relaxed);
}
template <bool InSharedMemory>
u32 acquire(u32& word) {
  return std::atomic_ref(word).load(std::memory_order_acquire);
}
inline void atomic_store(u32& word, u32 value) { std::atomic_ref(word).store(value, std::memory_order_relaxed); }
inline void atomic_min(u32& word, u32 value) {
  for (u32 old = atomic_load(word); value < old && !std::atomic_ref(word).compare_exchange_weak(old, value);) {
  }
}
template <class Word>
void atomic_max(Word& word, std::type_identity_t<Word> value) {
  for (Word old = atomic_load(word); value > old && !std::atomic_ref(word).compare_exchange_weak(old, value);) {
  }
}
template <bool InSharedMemory>
u32 publish(u32& word, u32 value) {
  u32 old = 0;
  std::atomic_ref(word).compare_exchange_strong(old, value, std::memory_order_acq_rel);
  return old;
}
inline void raise_flag(u32& flag) { atomic_store(flag, 1); }
inline bool is_raised(u32& flag) { return atomic_load(flag) != 0; }
inline u64 high_product(u64 a, u64 b) { return static_cast<u64>(u128{a} * b >> 64); }
inline u32 count_ones(u32 word) { return std::popcount(word); }
template <class T>
T read_only(const T* address) {
  return *address;
}

#endif

SUMSET_DEVICE u32 high_product(u32 a, u32 b) { return static_cast<u32>(u64{a} * b >> 32); }
SUMSET_DEVICE u32 least(u32 a, u32 b) { return a < b ? a : b; }

/// A block kernel's shared memory. It has no constructor, and begins with anything in it.
template <class Kernel>
struct Shared {
  u32 unused;
};

}  // namespace sumset::detail::gpu::SUMSET_BUILD
