#pragma once

#include "common/base/words.hpp"

namespace sumset::detail {

/// Random bits that are the same in every run.
class Random {
 public:
  explicit Random(u64 seed = 0) : drawn_(seed) {}

  u64 operator()() { return scramble(drawn_++); }
  /// From -1 up to 1.
  double signed_fraction() { return static_cast<double>(static_cast<i64>((*this)())) * 0x1p-63; }

 private:
  u64 drawn_;
};

}  // namespace sumset::detail
