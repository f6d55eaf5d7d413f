#pragma once

#include <array>

#include "common/modular/primes.hpp"
#include "common/product/dense/shapes.hpp"

namespace sumset::detail {

/// Arrays that the kernels work on in whole vectors are padded to a multiple of this.
constexpr size_t kDensePadding = 8;
/// The most products in one sum.
constexpr size_t kLongestSum = 2048;
constexpr size_t kWordsInFirstCache = 1024;

constexpr size_t padded(size_t count) { return ceil_div(count, kDensePadding) * kDensePadding; }

constexpr size_t kShortBits = Prime::kBits - 1;
/// What is known of some words. Short ones are residues below the prime, or have a magnitude of at most 2^kShortBits.
enum class WordRange { any_unsigned, any_signed, short_signed };

/// The constants of transforms modulo one prime.
struct RootTable {
  /// The roots of unity in bit-reversed order. Root i squared is root i / 2 for even i, and minus that for odd i. So a
  /// shorter transform uses a prefix of the table.
  const u64* words;
  /// The powers of one half.
  std::array<u64, Prime::kTwoAdicity + 1> halves;
};

/// A polynomial modulo x^size - c, where c is the square of the root at the index. The size is in words.
struct TransformBlock {
  size_t size;
  size_t index;
  const u64* roots;

  [[nodiscard]] TransformBlock left() const { return {size / 2, 2 * index, roots}; }
  [[nodiscard]] TransformBlock right() const { return {size / 2, 2 * index + 1, roots}; }
};

/// Some neighbouring columns of an array. The width is padded.
struct ColumnStrip {
  size_t width;
  size_t stride;
  size_t used;  // the rows that are read
  size_t rows;
  bool inverse;
};

/// The changes of basis along a line. Monomials are meant where no other basis is named.
enum class LineStep { to_newton, from_newton, to_values, newton_to_values, from_values, values_to_newton };
constexpr bool gives_values(LineStep step) { return step == LineStep::to_values || step == LineStep::newton_to_values; }
constexpr bool takes_values(LineStep step) {
  return step == LineStep::from_values || step == LineStep::values_to_newton;
}

/// A vector of columns from some rows that differ in one coordinate, and get shorter as it grows. Or one whole row.
struct LinePiece {
  const GridRow* rows;
  u32 column;
  u32 used;  // of the input; zeros follow
  u32 length;
};

constexpr size_t kBatchLanes = 16;
/// A batch of longer lines would leave the cache, and is not stopped midway.
constexpr size_t kLongestGridLine = size_t{1} << 16;
/// The scratch space for lines of up to that length.
constexpr size_t batch_words(size_t length) { return kBatchLanes * padded(std::bit_ceil(length)); }

/// The dense engines' inner loops, built once for each instruction set.
///
/// A word holds a residue in a form of the instruction set's choosing, in which zero is all bits clear. Every product
/// of two words is also divided by the `radix`, so constants are stored times that.
struct DenseKernels {
  size_t lanes;
  u64 (*radix)(const Prime&);
  /// From a residue below the prime.
  u64 (*encode)(u64);

  /// Encodes words, and writes no more than `count`.
  void (*from_words)(const Prime&, u64* out, const u64* in, size_t count, WordRange);

  // Elementwise, on a padded count.
  void (*add)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  void (*subtract)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  void (*multiply)(const Prime&, u64* out, const u64* a, const u64* b, size_t count);
  /// Multiplies by a constant, and leaves words that can serve as constants themselves.
  void (*scale)(const Prime&, u64* out, const u64* a, u64 constant, size_t count);
  /// The sum of `weights[j] * in[j]` for each element, as a word in `out` and below the prime in `integers`.
  void (*combine)(const Prime&, u64* out, u64* integers, std::span<const u64* const> in, const u64* weights,
                  size_t count);

  /// The 2n coefficients of a product of two padded n, by the schoolbook.
  void (*schoolbook)(const Prime&, u64* out, const u64* a, const u64* b, size_t n);
  /// Replaces a padded count of series in `a` by their truncated products with those in `b`, which may be the same.
  /// Their terms lie `stride` apart.
  void (*multiply_series)(const Prime&, u64* a, const u64* b, size_t stride, size_t terms, size_t count);

  /// Replaces `a` by its product with `b` in the block, times size / leaf. Both may be the same; `b` is spoilt.
  void (*convolve)(const Prime&, u64* a, u64* b, TransformBlock, size_t leaf);
  /// The three steps of `convolve`, for operands that serve in several products. The second replaces `a`.
  void (*transform)(const Prime&, u64* data, TransformBlock, size_t leaf);
  void (*multiply_transforms)(const Prime&, u64* a, const u64* b, TransformBlock, size_t leaf);
  void (*transform_back)(const Prime&, u64* data, TransformBlock, size_t leaf);
  /// The top levels of a transform, whose blocks are then the rows. The scratch space has `bit_ceil(rows)` rows of the
  /// strip, and the inverse is too large by that factor.
  void (*transform_columns)(const Prime&, const RootTable&, u64* data, const ColumnStrip&, u64* scratch);

  /// The pieces should come in order of length. Values are read as reduced words, and a step from values gives such.
  void (*transform_lines)(const Prime&, const RootTable&, LineStep, u64* data, std::span<const LinePiece>,
                          u64* scratch);
  /// The same along rows, for `to_values` and `from_values`.
  void (*transform_rows)(const Prime&, const RootTable&, LineStep, u64* data, std::span<const LinePiece>, u64* scratch);
};

constexpr size_t kLongestSchoolbook = 128;

const DenseKernels& dense_kernels();

namespace scalar_kernels {
const DenseKernels& table();
}
namespace double_kernels {
const DenseKernels& table();
}
namespace ifma_kernels {
const DenseKernels& table();
}

}  // namespace sumset::detail
