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

/// Reduces residues and removes the terms that cancelled.
void finish_block(const Product& product, Block& block);

/// Turns negative zeros into zeros, and throws if a sum has overflowed.
void check_doubles(u64* sums, size_t count);

/// The polynomial that a finished block holds.
Terms terms_of(const Product& product, Block block);

}  // namespace sumset::detail
