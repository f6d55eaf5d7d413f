#pragma once

#include "common/base/buffer.hpp"
#include "cpu/dense/kernels/kernels.hpp"

namespace sumset::detail {

/// Owns the constants for transforms of up to `elements` elements.
class Roots {
 public:
  Roots(const Prime& prime, size_t elements);

  [[nodiscard]] const RootTable& table() const { return table_; }

 private:
  Buffer<u64> words_;
  RootTable table_;
};

}  // namespace sumset::detail
