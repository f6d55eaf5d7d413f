#pragma once

#include "common/product/box.hpp"
#include "cpu/accumulate/accumulator.hpp"

namespace sumset::detail {

/// Offsets stay below this, so that two of them add up within 32 bits.
constexpr u64 kMaxBoxCells = u64{1} << 31;

/// The most cells that a tile holds at once. A larger box is worked through in windows of this size.
size_t tile_capacity(size_t sum_limbs);

/// The terms of one factor, grouped into chunks that agree in the outer fields.
struct Chunks {
  /// Of the rows or of the columns. No chunk reaches from one panel into the next.
  Chunks(const ProductMatrix& matrix, u32 Pair::*side, const Buffer<u64>& outer_mask);

  [[nodiscard]] KeyList list() const { return {keys.data(), starts.size() - 1, degrees.data()}; }

  Buffer<u64> keys;     // with the inner fields cleared
  Buffer<u32> starts;   // the first term of each, and one past the last term
  Buffer<u64> degrees;  // the least in each, if the product is truncated
};

/// The panels of a matrix, counted in chunks.
std::vector<Pair> chunk_panels(const ProductMatrix& matrix, const Chunks& rows, const Chunks& columns);

/// A split of the monomials into outer fields and an inner box, and all that threads share for the tile merge.
///
/// A term's offset is its place in the box, counted from the greatest corner. Offsets add as keys do, and ascend where
/// keys descend.
class Tiling {
 public:
  struct Side {
    Chunks chunks;
    /// One for each term. In two cases, which never coincide, the terms are listed a second time:
    /// - Under truncation, with each chunk in ascending degree. There the kept products of two chunks form a few
    ///   rectangles.
    /// - For the rows of a square. Their first coefficients are doubled, for the pairs of different chunks, and their
    ///   second ones are not, for a chunk times itself.
    Buffer<u32> offsets;
    Buffer<u32> order;     // the term behind each of the offsets; empty without truncation
    Buffer<u64> degrees;   // of the second copy
    Buffer<u32> run_ends;  // in the second copy, where each term's run of equal degrees ends
    size_t terms;
  };

  /// The box is spanned by the axes from `first_inner` on, and has at most `kMaxBoxCells` cells.
  Tiling(const Product& product, const Box& box, size_t first_inner);

  [[nodiscard]] const Side& rows() const { return rows_; }
  [[nodiscard]] const Side& columns() const { return columns_; }
  /// The matrix of the chunks' keys.
  [[nodiscard]] const ProductMatrix& chunk_matrix() const { return chunk_matrix_; }
  [[nodiscard]] const Accumulator& accumulator() const { return accumulator_; }
  [[nodiscard]] const u64* outer_mask() const { return outer_mask_.data(); }
  [[nodiscard]] u64 cells() const { return cells_; }

  /// The offset of a key that occurs in the product.
  [[nodiscard]] u64 offset_of(const u64* key) const;
  /// Writes the keys at some offsets, given the key at another one with the same outer fields.
  void decode(u64* keys, const u32* offsets, size_t count, const u64* known_key, u32 known_offset) const;

 private:
  struct InnerAxis {
    Box::Axis axis;
    u64 weight;  // the cells between neighbours along the axis
    // offset / weight == offset * reciprocal >> shift
    u32 reciprocal;
    unsigned shift;
  };

  static std::vector<InnerAxis> inner_axes(const Box& box, size_t first_inner);
  Side make_side(const ProductMatrix& matrix, u32 Pair::*which, FieldRange Box::Axis::*range) const;

  Layout layout_;
  std::vector<InnerAxis> inner_;
  u64 cells_;
  Buffer<u64> outer_mask_;
  Side rows_;
  Side columns_;
  std::vector<Pair> panels_;
  ProductMatrix chunk_matrix_;
  Accumulator accumulator_;
};

/// The fields before the axis `first_inner`.
size_t outer_fields(const Layout& layout, const Box& box, size_t first_inner);

}  // namespace sumset::detail
