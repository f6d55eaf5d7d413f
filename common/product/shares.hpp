#pragma once

#include "common/product/cuts.hpp"

namespace sumset::detail {

/// Splits a matrix into consecutive ranges of keys that hold equally many entries. It depends on the matrix alone, so
/// processes that share a product find the same bounds without a message.
class Shares {
 public:
  Shares(const ProductMatrix& matrix, size_t count);

  /// Empty if there are too few intervals to go round. The bounds last as long as this object.
  [[nodiscard]] std::optional<Interval> operator[](size_t index) const;

 private:
  /// The first interval of a share.
  [[nodiscard]] size_t start(size_t index) const;

  const ProductMatrix& matrix_;
  size_t count_;
  Cuts cuts_;
};

/// The entries in an interval, by their edges.
u64 count_entries(const ProductMatrix& matrix, Interval interval);

}  // namespace sumset::detail
