#pragma once

#include <span>

#include "common/execution/monitor.hpp"
#include "common/product/product.hpp"

namespace sumset::detail {

/// A term product, and the sum that it goes to.
struct Addition {
  u32 slot;
  Pair pair;
};

/// All the term products of some consecutive rows and columns.
struct Rectangle {
  u32 row_begin;
  u32 row_end;
  u32 column_begin;
  u32 column_end;
};

/// An array of sums, in which a term product's place is its row's offset plus its column's, less `origin`.
struct Cells {
  u64* sums;
  u8* marks;  // one for each sum, set when it is hit; may be null
  const u32* row_offsets;
  const u32* column_offsets;
  u64 origin;
};

/// The coefficients of both factors, in the form that the kernels read.
struct Factors {
  const u64* rows = nullptr;
  const u64* columns = nullptr;
  size_t row_stride = 1;
  size_t column_stride = 1;
  size_t sum_limbs = 1;
  /// For a triangular matrix the rows are doubled, and a plain copy for the diagonal follows this many rows later.
  u32 diagonal_offset = 0;
  /// For factors of two limbs: how many of those before each one need both.
  const u32* wide_rows = nullptr;
  const u32* wide_columns = nullptr;
};

/// Multiplies coefficients and adds them up. Merges say which products go where, and so need no copy for each kind of
/// coefficient. Threads may share it.
class Accumulator {
 public:
  /// If orders are given, row i stands for the term `row_order[i]`, and likewise for the columns.
  explicit Accumulator(const Product& product, std::span<const u32> row_order = {},
                       std::span<const u32> column_order = {});

  [[nodiscard]] size_t limbs() const { return factors_.sum_limbs; }

  void add(std::span<const Addition> additions, u64* sums, WorkCounter& counter) const {
    add_each_(factors_, additions, sums, counter);
  }
  void add(std::span<const Rectangle> rectangles, const Cells& cells, WorkCounter& counter) const {
    add_rectangles_(factors_, rectangles, cells, counter);
  }

 private:
  void use_integers(const Product& product, std::span<const u32> row_order, std::span<const u32> column_order);
  template <class Kernel>
  void use(const Product& product, std::span<const u32> row_order, std::span<const u32> column_order);

  Factors factors_;
  Buffer<u64> row_storage_;  // empty where the factor's own coefficients serve
  Buffer<u64> column_storage_;
  Buffer<u64> doubled_rows_;
  Buffer<u32> wide_rows_;
  Buffer<u32> wide_columns_;
  void (*add_each_)(const Factors&, std::span<const Addition>, u64*, WorkCounter&) = nullptr;
  void (*add_rectangles_)(const Factors&, std::span<const Rectangle>, const Cells&, WorkCounter&) = nullptr;
};

}  // namespace sumset::detail
