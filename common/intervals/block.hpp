#pragma once

#include "common/product/product.hpp"

namespace sumset::detail {

/// Consecutive terms of a product. A merge fills it with raw sums, and `finish_block` makes them coefficients.
struct Block {
  Buffer<u64> keys;
  Buffer<u64> sums;

  void clear() {
    keys.clear();
    sums.clear();
  }
  void append(Block more) {
    if (keys.empty()) return std::swap(*this, more);
    keys.append(more.keys.data(), more.keys.size());
    sums.append(more.sums.data(), more.sums.size());
  }
  [[nodiscard]] size_t bytes() const { return sizeof(u64) * (keys.size() + sums.size()); }
};

/// Has the ring normalise the sums, and removes the terms that cancelled.
void finish_block(const TermFormat& format, Block& block);

/// The raw sums of terms that come in any order and more than once. Like terms are added in the order given.
Block sort_and_combine(const TermFormat& format, const Terms& terms);

/// Removes from a finished block the terms that the cutoff drops.
void truncate_block(const TermFormat& format, const Cutoff& cutoff, Block& block);

/// Fills a block with the terms at some indices.
template <class Indices>
void gather_block(const u64* keys, size_t words, const u64* sums, size_t limbs, const Indices& indices, Block& block) {
  u64* const key = block.keys.renew(indices.size() * words);
  u64* const sum = block.sums.renew(indices.size() * limbs);
  const auto gather = [&](u64* to, const u64* from, size_t length) {
    with_limbs(length, [&](auto width) {
      for (const u64 index : indices) {
        for (size_t w = 0; w < width; ++w) *to++ = from[index * width + w];
      }
    });
  };
  gather(key, keys, words);
  gather(sum, sums, limbs);
}

/// The polynomial that a finished block holds.
Numerators terms_of(const TermFormat& format, Block block);

}  // namespace sumset::detail
