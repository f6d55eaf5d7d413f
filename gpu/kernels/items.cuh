#pragma once

#include "gpu/kernels/arithmetic.cuh"

// The kernels in which each thread has one item, and no thread waits for another.
namespace sumset::detail::gpu::SUMSET_BUILD {

SUMSET_DEVICE void run(const Compress& k, u64 term) {
  const u64* key = k.factor.keys + term * k.packing.words;
  for (u32 w = 0; w < k.packing.compact_words; ++w) k.factor.compact[w * k.count + term] = 0;
  for (u32 a = 0; a < k.packing.axis_count; ++a) {
    const PackedAxis& axis = k.packing.axes[a];
    k.factor.compact[axis.compact_word * k.count + term] +=
        axis.reader.steps_down(k.columns ? axis.column_top : axis.row_top, key) * axis.weight;
  }
  if (k.factor.degrees == nullptr) return;
  u64 degree = 0;
  for (u32 field = 0; field < k.layout.fields; ++field) degree += k.layout.field(key, field) * k.field_weights[field];
  k.factor.degrees[term] = degree;
}

SUMSET_DEVICE void run(const FindEdges& k, u64 row) {
  const Strip strip = row + 1 < k.count ? find_strip(k.operands, k.interval, static_cast<u32>(row)) : Strip{};
  k.begins[row] = strip.begin;
  k.lengths[row] = strip.end - strip.begin;
}

/// The columns that the strips of a band of rows span. Edges only move left down the rows.
SUMSET_DEVICE Strip band_span(u64 band, u32 rows, const u32* begins, const u64* starts) {
  const u64 first = band * TermProducts::kRows;
  const u64 end = first + TermProducts::kRows < rows ? first + TermProducts::kRows : rows;
  if (starts[first] == starts[end]) return {};
  return {static_cast<u32>(first), begins[end - 1],
          begins[first] + static_cast<u32>(starts[first + 1] - starts[first])};
}

SUMSET_DEVICE void run(const CountTiles& k, u64 band) {
  const Strip span = band + 1 < k.count ? band_span(band, k.rows, k.begins, k.starts) : Strip{};
  k.tiles[band] = ceil_div(span.end - span.begin, TermProducts::kColumns);
}

SUMSET_DEVICE void run(const SampleKeys& k, u64 sample) {
  const Operands& in = k.operands;
  const u64 position = below(sample * (~u64{0} / k.count) + scramble(sample) / k.count, k.starts[in.rows.size]);
  const size_t row = first_failing(0, in.rows.size, [&](size_t i) { return k.starts[i + 1] <= position; });
  const AnyKeys key_ops(in.packing.words);
  key_ops.add(key_ops.at(k.keys, sample), key_ops.at(in.rows.keys, row),
              key_ops.at(in.columns.keys, k.begins[row] + position - k.starts[row]));
}

SUMSET_DEVICE void run(const GatherWord& k, u64 item) {
  if (k.number_entries) k.entries[item] = static_cast<u32>(item);
  k.out[item] = k.words[k.entries[item]];
}

SUMSET_DEVICE void run(const SumRuns& k, u64 term) {
  u64* sum = k.sums + term * k.operands.sum_limbs;
  for (u32 limb = 0; limb < k.operands.sum_limbs; ++limb) sum[limb] = 0;
  const u64 end = term + 1 < k.count ? k.run_starts[term + 1] : k.entry_count;
  for (u64 at = k.run_starts[term]; at < end; ++at) {
    const Pair pair = k.pairs[k.entries[at]];
    add_product<PrivateSum>(sum, k.operands, pair.row, pair.column);
  }
}

SUMSET_DEVICE u64* sum_of(const RawTerms& terms, u64 term, u32 limbs) {
  return terms.sums + (terms.sums_follow_keys ? terms.key_slots[term] : term) * limbs;
}

SUMSET_DEVICE void run(const FlagTerms& k, u64 term) {
  u64 any = 0;
  if (k.terms.key_slots[term] != kNoSlot) {
    u64* sum = sum_of(k.terms, term, k.sum_limbs);
    if (k.reduces) {
      any = sum[0] = k.residues.to_balanced(k.residues.reduce_flat(sum, k.sum_limbs));
    } else {
      any = !is_zero_sum(k.format, sum, k.sum_limbs);
    }
  }
  k.flags[term] = any != 0;
}

SUMSET_DEVICE void run(const DecodeTerms& k, u64 item) {
  const u32 term = k.chosen[item];
  const u64* sum = sum_of(k.terms, term, k.sum_limbs);
  for (u32 limb = 0; limb < k.result_limbs; ++limb) k.coefficients[item * k.result_limbs + limb] = sum[limb];

  const u32 words = k.packing.words;
  u64* key = k.keys + item * words;
  for (u32 w = 0; w < words; ++w) key[w] = k.packing.corner[w];
  for (u32 a = 0; a < k.packing.axis_count; ++a) {
    const PackedAxis& axis = k.packing.axes[a];
    const u64 steps =
        k.terms.keys[axis.compact_word * k.terms.key_stride + k.terms.key_slots[term]] / axis.weight % axis.extent;
    for (u32 w = 0; w < words; ++w) key[w] -= steps * k.packing.steps[u64{a} * words + w];
  }
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
