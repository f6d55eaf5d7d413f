#pragma once

#include <array>

#include "common/intervals/block.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// Gathers additions, so that the accumulator runs over many in one tight loop.
class Batch {
 public:
  static constexpr size_t kCapacity = 512;
  static constexpr u32 kSpare = 8;

  Batch(const Accumulator& accumulator, Buffer<u64>& sums, WorkCounter& counter)
      : accumulator_(accumulator), sums_(sums), counter_(counter) {}

  /// Room for `kCapacity` additions, and `kSpare` that are never carried out.
  Addition* data() { return additions_.data(); }

  /// Carries out the first `count` additions. The sums first grow to `slots`, with zeros.
  void flush(size_t count, size_t slots) {
    const size_t missing = slots * accumulator_.limbs() - sums_.size();
    std::fill_n(sums_.extend(missing), missing, 0);
    accumulator_.add({additions_.data(), count}, sums_.data(), counter_);
  }

 private:
  const Accumulator& accumulator_;
  Buffer<u64>& sums_;
  WorkCounter& counter_;
  std::array<Addition, kCapacity + kSpare> additions_;
};

}  // namespace sumset::detail
