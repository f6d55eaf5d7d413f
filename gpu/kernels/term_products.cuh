#pragma once

#include "gpu/kernels/items.cuh"

namespace sumset::detail::gpu::SUMSET_BUILD {

/// A block kernel's shared memory. It has no constructor, and begins with anything in it.
template <class Kernel>
struct Shared;

template <>
struct Shared<TermProducts> {
  u64 row_values[TermProducts::kRows];
  u64 column_values[TermProducts::kColumns];
  u64 starts[TermProducts::kRows + 1];
  u32 begins[TermProducts::kRows];
};

// `Block` gives the thread's index, the number of threads, and the barrier. No kernel depends on that number.
//
// The tile's operands pass through shared memory one key word at a time, and last as degrees. Neighbouring threads
// take neighbouring columns, whose entries are neighbours in the output too.
template <class Block>
SUMSET_DEVICE void run(const TermProducts& k, u64 tile, const Block& block, Shared<TermProducts>& shared) {
  constexpr u32 kRows = TermProducts::kRows;
  constexpr u32 kColumns = TermProducts::kColumns;
  const Operands& in = k.operands;
  const u64 band =
      first_failing(0, ceil_div(in.rows.size, kRows), [&](size_t b) { return k.first_tiles[b + 1] <= tile; });
  const Strip span = band_span(band, in.rows.size, k.begins, k.starts);
  const u32 first_row = span.row;
  const u32 first_column = span.begin + static_cast<u32>(tile - k.first_tiles[band]) * kColumns;
  const u32 rows = in.rows.size - first_row < kRows ? in.rows.size - first_row : kRows;
  const u32 columns = span.end - first_column < kColumns ? span.end - first_column : kColumns;
  for (u32 r = block.thread(); r <= rows; r += block.size()) {
    shared.starts[r] = k.starts[first_row + r];
    if (r < rows) shared.begins[r] = k.begins[first_row + r];
  }

  const u32 words = in.packing.compact_words;
  for (u32 pass = 0; pass < words + (k.kept != nullptr); ++pass) {
    const u64* row_values = pass < words ? in.rows.compact + u64{pass} * in.rows.size : in.rows.degrees;
    const u64* column_values = pass < words ? in.columns.compact + u64{pass} * in.columns.size : in.columns.degrees;
    for (u32 r = block.thread(); r < rows; r += block.size()) shared.row_values[r] = row_values[first_row + r];
    for (u32 c = block.thread(); c < columns; c += block.size())
      shared.column_values[c] = column_values[first_column + c];
    block.sync();
    for (u32 cell = block.thread(); cell < rows * kColumns; cell += block.size()) {
      const u32 r = cell / kColumns;
      const u32 c = cell % kColumns;
      const u32 along = first_column + c - shared.begins[r];  // wraps to a large number left of the strip
      if (c >= columns || along >= shared.starts[r + 1] - shared.starts[r]) continue;
      const u64 entry = shared.starts[r] + along;
      const u64 sum = shared.row_values[r] + shared.column_values[c];
      if (pass == 0) k.pairs[entry] = {first_row + r, first_column + c};
      if (pass < words) {
        k.keys[pass * k.key_stride + entry] = sum;
      } else {
        k.kept[entry] = sum <= in.degree_limit;
      }
    }
    block.sync();
  }
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
