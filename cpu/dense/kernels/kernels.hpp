#pragma once

#include "common/numbers/primes.hpp"
#include "common/product/dense/shapes.hpp"

namespace sumset::detail {

/// Arrays that the kernels work on in whole vectors are padded to a multiple of this.
constexpr size_t kDensePadding = 8;
/// The most products in one sum, and so the longest line of a grid.
constexpr size_t kLongestSum = 2048;

constexpr size_t padded(size_t count) { return ceil_div(count, kDensePadding) * kDensePadding; }

/// A triangular matrix of residues times the radix, with zeros in the other half and in a margin around it.
struct Triangle {
  const u64* entries;
  size_t stride;
  bool upper;
};

/// Lines of rows that differ in one other coordinate. Along a line the rows get shorter.
struct GridLines {
  const GridRow* rows;
  std::span<const u32> starts;  // in `rows`, of each line and of the one after the last
  size_t first_column;
  size_t end_column;
};

/// A block of a transform: a polynomial modulo x^size - c, where the index determines c.
struct TransformBlock {
  size_t size;
  size_t index;
  const u64* roots;
};

/// The dense engines' inner loops, built once for each instruction set.
///
/// A word holds a residue in a form of the instruction set's choosing, in which zero is all bits clear. Every product
/// of two words is also divided by the `radix`, so constants are stored times that.
struct DenseKernels {
  /// The time of a sum of products, relative to AVX-512's.
  double slowness;
  u64 (*radix)(const Prime&);
  /// From a residue below the prime.
  u64 (*encode)(u64);

  /// Encodes any unsigned words, and writes no more than `count`.
  void (*from_words)(const Prime&, u64* out, const u64* in, size_t count);

  // Elementwise, on a padded count.
  void (*add)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  void (*subtract)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  void (*multiply)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  /// Multiplies by a constant, and leaves words that can serve as constants themselves.
  void (*scale)(const Prime&, u64* out, const u64* a, u64 constant, size_t count);
  /// The sum of `weights[j] * in[j]` for each element, as a word in `out` and below the prime in `integers`.
  void (*combine)(const Prime&, u64* out, u64* integers, std::span<const u64* const> in, const u64* weights,
                  size_t count);

  /// Multiplies each row by a matrix, given as its transpose.
  void (*transform_rows)(const Prime&, Triangle, u64* data, std::span<const GridRow>);
  void (*transform_lines)(const Prime&, Triangle, u64* data, const GridLines&);

  /// The 2n coefficients of a product of two padded n, by the schoolbook.
  void (*schoolbook)(const Prime&, u64* out, const u64* a, const u64* b, size_t n);
  /// Two levels of a transform or its inverse, on the part from `begin` up to `end` of each quarter.
  void (*split)(const Prime&, u64* data, TransformBlock, size_t begin, size_t end);
  void (*join)(const Prime&, u64* data, TransformBlock, size_t begin, size_t end);
  /// Replaces `a` by its product with `b` in the block, times size / leaf. Both may be the same; `b` is spoilt.
  void (*convolve)(const Prime&, u64* a, u64* b, TransformBlock, size_t leaf);
  /// Replaces a padded count of series in `a` by their truncated products with those in `b`, which may be the same.
  /// Their terms lie `stride` apart.
  void (*multiply_series)(const Prime&, u64* a, const u64* b, size_t stride, size_t terms, size_t count);
};

constexpr size_t kLongestSchoolbook = 128;

const DenseKernels& dense_kernels();

namespace scalar_kernels {
const DenseKernels& table();
}
namespace avx2_kernels {
const DenseKernels& table();
}
namespace ifma_kernels {
const DenseKernels& table();
}

}  // namespace sumset::detail
