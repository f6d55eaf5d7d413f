#include "cpu/merge/tiling.hpp"

#include <numeric>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "common/product/coordinates.hpp"
#include "cpu/merge/tile_scan.hpp"

namespace sumset::detail {
namespace {

// Every axis at least doubles the box.
constexpr size_t kMaxInnerAxes = 31;

}  // namespace

size_t tile_capacity(size_t sum_limbs) {
  // Beyond the second-level cache, but a box is rarely hit all over, and windows cost more than the misses do.
  constexpr size_t kTileBytes = size_t{4} << 20;
  return std::max<size_t>(kTileBytes / (sizeof(u64) * sum_limbs), 1);
}

size_t outer_fields(const Layout& layout, const Box& box, size_t first_inner) {
  return first_inner < box.axes.size() ? box.axes[first_inner].field : layout.fields;
}

Chunks::Chunks(const ProductMatrix& matrix, u32 Pair::*side, const Buffer<u64>& outer_mask) {
  const KeyList& terms = side == &Pair::row ? matrix.rows() : matrix.columns();
  const bool truncated = matrix.truncated();
  const size_t words = outer_mask.size();
  // Every term is written down, and kept only if it begins a chunk. That needs no branch.
  const auto find_starts = [&](size_t begin, size_t end) {
    Buffer<u32> found(end - begin + 1);
    with_keys(words, [&, all = terms.keys, mask = outer_mask.data(), out = found.data()](auto key_ops) mutable {
      if (begin == 0) *out++ = 0;
      for (size_t i = std::max<size_t>(begin, 1); i < end; ++i) {
        u64 change = 0;
        for (size_t w = 0; w < key_ops.words(); ++w)
          change |= (key_ops.at(all, i)[w] ^ key_ops.at(all, i - 1)[w]) & mask[w];
        *out = static_cast<u32>(i);
        out += change != 0;
      }
      found.resize(out - found.data());
    });
    found.trim();
    return found;
  };
  starts = join_pieces(terms.size, find_starts, [](Buffer<u32> a, const Buffer<u32>& b) {
    a.append(b.data(), b.size());
    return a;
  });
  const size_t changes = starts.size();
  for (const Pair end : matrix.panels()) starts.push_back(end.*side);
  starts.push_back(static_cast<u32>(terms.size));
  if (!matrix.panels().empty()) {
    std::inplace_merge(starts.begin(), starts.begin() + changes, starts.end());
    starts.resize(std::unique(starts.begin(), starts.end()) - starts.begin());
  }
  keys.resize((starts.size() - 1) * words);
  degrees.resize(truncated ? starts.size() - 1 : 0);
  in_pieces(starts.size() - 1, [&](size_t begin, size_t end) {
    for (size_t c = begin; c < end; ++c) {
      for (size_t w = 0; w < words; ++w) keys[c * words + w] = terms.keys[starts[c] * words + w] & outer_mask[w];
      if (truncated) degrees[c] = *std::min_element(terms.degrees + starts[c], terms.degrees + starts[c + 1]);
    }
  });
}

std::vector<Pair> chunk_panels(const ProductMatrix& matrix, const Chunks& rows, const Chunks& columns) {
  const auto chunk_at = [](const Chunks& chunks, u32 term) {
    return static_cast<u32>(std::lower_bound(chunks.starts.begin(), chunks.starts.end(), term) - chunks.starts.begin());
  };
  std::vector<Pair> panels;
  for (const Pair end : matrix.panels()) panels.push_back({chunk_at(rows, end.row), chunk_at(columns, end.column)});
  return panels;
}

std::vector<Tiling::InnerAxis> Tiling::inner_axes(const Box& box, size_t first_inner) {
  std::vector<InnerAxis> inner;
  const CellNumbers numbers(std::span(box.axes).subspan(first_inner));
  SUMSET_ASSERT(numbers.cells.size() == 1 && numbers.cells[0] <= kMaxBoxCells);
  for (size_t a = box.axes.size(); a-- != first_inner;) {
    const u64 weight = numbers.places[a - first_inner].weight;
    // Exact for offsets below 2^31 (Granlund and Montgomery, 1994).
    const unsigned shift = 31 + bit_length(weight - 1);
    inner.push_back({box.axes[a], weight, static_cast<u32>(ceil_div(u64{1} << shift, weight)), shift});
  }
  return inner;
}

Tiling::Tiling(const Product& product, const Box& box, size_t first_inner)
    : layout_(product.layout()),
      inner_(inner_axes(box, first_inner)),
      cells_(inner_.empty() ? 1 : inner_.back().weight * inner_.back().axis.extent()),
      outer_mask_(layout_.leading_mask(outer_fields(layout_, box, first_inner))),
      rows_(make_side(product.matrix(), &Pair::row, &Box::Axis::rows)),
      columns_(make_side(product.matrix(), &Pair::column, &Box::Axis::columns)),
      panels_(chunk_panels(product.matrix(), rows_.chunks, columns_.chunks)),
      chunk_matrix_(layout_.words, rows_.chunks.list(), columns_.chunks.list(), product.matrix().limit(),
                    product.matrix().triangular(), nullptr, panels_),
      accumulator_(product, rows_.order, columns_.order) {
  if (!chunk_matrix_.triangular()) return;
  rows_.offsets.resize(2 * rows_.terms);
  std::copy_n(rows_.offsets.data(), rows_.terms, rows_.offsets.data() + rows_.terms);
}

Tiling::Side Tiling::make_side(const ProductMatrix& matrix, u32 Pair::*which, FieldRange Box::Axis::*range) const {
  const KeyList& terms = which == &Pair::row ? matrix.rows() : matrix.columns();
  const size_t size = terms.size;
  Side side{Chunks(matrix, which, outer_mask_), Buffer<u32>(size), {}, {}, {}, size};
  in_pieces(size, [&, offsets = side.offsets.data(), keys = terms.keys](size_t begin, size_t end) {
    std::fill(offsets + begin, offsets + end, 0);
    for (const InnerAxis& inner : inner_) {
      const AxisReader reader(layout_, inner.axis.field, inner.axis.stride);
      reader.for_each(
          keys, layout_.words, begin, end, (inner.axis.*range).least,
          [offsets, last = static_cast<u32>(reader.steps_between(inner.axis.*range)),
           weight = static_cast<u32>(inner.weight)](size_t i, u32 steps) { offsets[i] += weight * (last - steps); });
    }
  });
  if (!matrix.truncated()) return side;

  u32* const sorted = side.order.renew(2 * size) + size;
  std::iota(side.order.begin(), sorted, 0);
  std::iota(sorted, side.order.end(), 0);
  side.offsets.resize(2 * size);
  side.degrees.resize(size);
  side.run_ends.resize(size);
  for (size_t c = 0; c + 1 < side.chunks.starts.size(); ++c) {
    const u32 begin = side.chunks.starts[c];
    const u32 end = side.chunks.starts[c + 1];
    std::sort(sorted + begin, sorted + end,
              [&](u32 a, u32 b) { return std::pair(terms.degrees[a], a) < std::pair(terms.degrees[b], b); });
    for (u32 i = end; i-- != begin;) {
      side.offsets[size + i] = side.offsets[sorted[i]];
      side.degrees[i] = terms.degrees[sorted[i]];
      side.run_ends[i] = i + 1 != end && side.degrees[i + 1] == side.degrees[i] ? side.run_ends[i + 1] : i + 1;
    }
  }
  return side;
}

u64 Tiling::offset_of(const u64* key) const {
  u64 offset = 0;
  for (const InnerAxis& inner : inner_) {
    const Box::Axis& axis = inner.axis;
    offset += AxisReader(layout_, axis.field, axis.stride).steps_down(axis.rows.greatest + axis.columns.greatest, key) *
              inner.weight;
  }
  return offset;
}

// An axis's coordinate is offset / weight, less the extent times the same quotient for the axis above. So a key is
// linear in these quotients, and no remainders are needed.
void Tiling::decode(u64* keys, const u32* offsets, size_t count, const u64* known_key, u32 known_offset) const {
  const size_t words = layout_.words;
  for (size_t w = 0; w < words; ++w) {
    std::array<ScaledQuotient, kMaxInnerAxes> quotients;
    size_t used = 0;
    u64 corner = known_key[w];
    for (size_t a = 0; a < inner_.size(); ++a) {
      const u64 wrap = a == 0 ? 0 : inner_[a - 1].axis.step[w] * inner_[a - 1].axis.extent();
      const ScaledQuotient quotient{inner_[a].reciprocal, inner_[a].shift, inner_[a].axis.step[w] - wrap};
      corner += quotient(known_offset);
      if (quotient.factor != 0) quotients[used++] = quotient;
    }
    subtract_quotients(keys + w, words, corner, {quotients.data(), used}, offsets, count);
  }
}

}  // namespace sumset::detail
