#pragma once

#include "gpu/kernels/arithmetic.cuh"
#include "gpu/kernels/entries.cuh"

// The kernels in which no thread waits for another.
namespace sumset::detail::gpu::SUMSET_BUILD {

SUMSET_DEVICE void run(const Compress& k, u64 item) {
  const Packing& packing = k.operands.packing;
  const bool is_column = item >= k.operands.rows.size;
  const Factor& factor = is_column ? k.operands.columns : k.operands.rows;
  const u64 term = is_column ? item - k.operands.rows.size : item;
  const u64* key = factor.keys + term * packing.words;
  for (u32 w = 0, a = 0; w < packing.compact_words; ++w) {
    u64 word = 0;
    for (; a < packing.axis_count && packing.axes[a].compact_word == w; ++a) {
      const PackedAxis& axis = packing.axes[a];
      word += axis.reader.steps_down(is_column ? axis.column_top : axis.row_top, key) * axis.weight;
    }
    factor.compact[u64{w} * factor.size + term] = word;
  }
  for (u64 form = 0; form < k.form_count; ++form)
    factor.forms[form * factor.size + term] = k.layout.linear_form(key, k.form_weights + form * k.layout.fields);
}

SUMSET_DEVICE void run(const FlagLayers& k, u64 item) {
  const Layering& in = k.layering;
  const u64 degree = in.layout.linear_form(k.keys + item % in.columns * in.layout.words, in.weights);
  k.flags[item] = degree / in.step <= item / in.columns;
}

SUMSET_DEVICE void run(const FillLayers& k, u64 item) {
  const u64 column = k.places[item] % k.layering.columns;
  const u32 words = k.layering.layout.words;
  for (u32 w = 0; w < words; ++w) k.to.keys[item * words + w] = k.from.keys[column * words + w];
  for (u32 w = 0; w < k.limbs; ++w) k.to.coefficients[item * k.limbs + w] = k.from.coefficients[column * k.limbs + w];
}

SUMSET_DEVICE void run(const AssignLayers& k, u64 row) {
  const Layering& in = k.layering;
  const u64 degree = in.layout.linear_form(k.keys + row * in.layout.words, in.weights);
  const auto start = [&](u64 layer) {
    return bisect(0, k.place_count, [&](u32 i) { return k.places[i] < layer * in.columns; });
  };
  const u64 layer = (in.limit - degree) / in.step;
  k.ranges[row] = degree <= in.limit ? ColumnRange{start(layer), start(layer + 1)} : ColumnRange{};
}

SUMSET_DEVICE void run(const Summarise& k, u64 item) {
  const u32 words = k.layout.words;
  for (u32 w = 0; w < words; ++w) k.sample[item * words + w] = k.terms.keys[item * k.step * words + w];
  for (u32 field = 0; field < k.layout.fields; ++field) {
    u64 least = ~u64{0};
    u64 greatest = 0;
    SUMSET_SHORT_LOOP
    for (u64 term = item; term < k.size; term += k.count) {
      const u64 value = k.layout.field(k.terms.keys + term * words, field);
      least = value < least ? value : least;
      greatest = value > greatest ? value : greatest;
    }
    atomic_max(k.extremes[u64{2} * field], greatest);
    atomic_max(k.extremes[u64{2} * field + 1], ~least);
  }
  for (u32 limb = k.limbs; limb-- != 0;) {
    u64 any = 0;
    SUMSET_SHORT_LOOP
    for (u64 term = item; term < k.size; term += k.count) {
      const u64* const value = k.terms.coefficients + term * k.limbs;
      any |= value[limb] ^ sign_mask(value[k.limbs - 1]);
    }
    if (any != 0) return atomic_max(k.extremes[u64{2} * k.layout.fields], u64{64} * limb + bit_length(any));
  }
}

SUMSET_DEVICE void run(const CountRepeats& k, u64 item) {
  const AnyKeys key_ops(k.words);
  const u64* const row = key_ops.at(k.rows, item % k.row_count);
  const u64* const key = key_ops.at(k.keys, item / k.row_count);
  const u32 end =
      bisect(0, k.column_count, [&](u32 j) { return !key_ops.sum_less(row, key_ops.at(k.columns, j), key); });
  bool found = end != 0;
  for (u32 w = 0; w < k.words && found; ++w) found = row[w] + key_ops.at(k.columns, end - 1)[w] == key[w];
  if (found) atomic_add(k.repeats[item / k.row_count], 1);
}

SUMSET_DEVICE void run(const FindEdges& k, u64 row) {
  const ColumnRange strip =
      row + 1 < k.count ? find_strip(k.operands, k.interval, static_cast<u32>(row)) : ColumnRange{};
  k.begins[row] = strip.begin;
  k.lengths[row] = strip.end - strip.begin;
}

SUMSET_DEVICE void run(const TermProducts& k, u64 item) {
  const Operands& in = k.operands;
  const u32 row = bisect(0, in.rows.size, [&](u32 i) { return k.starts[i + 1] <= item; });
  const Pair entry{row, k.begins[row] + static_cast<u32>(item - k.starts[row])};
  k.pairs[item] = entry;
  for (u32 w = 0; w < in.packing.compact_words; ++w) k.keys[w * k.count + item] = compact_word(in, w, entry);
  if (k.kept != nullptr) k.kept[item] = !is_dropped(in, entry);
}

SUMSET_DEVICE void run(const GatherWord& k, u64 item) {
  if (k.number_entries) k.entries[item] = static_cast<u32>(item);
  k.out[item] = k.words[k.entries[item]];
}

SUMSET_DEVICE void run(const MultiplyEntries& k, u64 item) {
  const Operands& in = k.operands;
  const u32 own = k.entries[item];
  bool last = item + 1 == k.count;
  for (u32 w = 0; w < in.packing.compact_words && !last; ++w)
    last = k.keys[w * k.key_stride + own] != k.keys[w * k.key_stride + k.entries[item + 1]];
  k.lasts[item] = last;
  const Pair entry = k.pairs[own];
  switch (in.format) {
    case WordFormat::binary64:
      k.limbs[item] =
          Binary64::multiply(*coefficient_of(in.rows, entry.row), *coefficient_of(in.columns, entry.column));
      return;
    case WordFormat::complex: {
      const auto product =
          multiply_complex(coefficient_of(in.rows, entry.row), coefficient_of(in.columns, entry.column));
      k.limbs[item] = product[0];
      k.limbs[k.count + item] = product[1];
      return;
    }
    case WordFormat::binary128: k.limbs[item] = 0; return;
    case WordFormat::integer: break;
  }
  ProductLimbs product(in, entry);
  for (u32 limb = 0; limb < in.sum_limbs; ++limb) k.limbs[limb * k.count + item] = product.next();
}

// What `Stream::reduce_by_key` is made of.

struct ToRunKey {
  const u64* numbers;
  u32 entries;

  constexpr RunKey operator()(u32 position) const {
    const u32 entry = position % entries;
    return {position, position - entry + static_cast<u32>(numbers[entry])};
  }
};

struct ToLimbSum {
  constexpr LimbSum operator()(u64 limb) const { return {limb, 0}; }
};

struct AddLimbSums {
  WordFormat format;

  constexpr LimbSum operator()(LimbSum a, LimbSum b) const {
    switch (format) {
      case WordFormat::binary64:
      case WordFormat::complex: return {Binary64::add(a.low, b.low), 0};
      case WordFormat::binary128:
      case WordFormat::integer: break;
    }
    return {a.low + b.low, a.high + b.high + (a.low + b.low < a.low)};
  }
};

/// Adds the products of the run in which an entry lies.
SUMSET_DEVICE LimbSum add_quads(const FinishRuns& k, u32 member) {
  const u64 run = k.runs.numbers[member];
  while (member != 0 && k.runs.numbers[member - 1] == run) --member;
  QuadSum sum{};
  do {
    sum.add(quad_product(k.operands, k.pairs[k.entries[member]]));
  } while (++member < k.count && k.runs.numbers[member] == run);
  const auto words = sum.rounded();
  return {words[0], words[1]};
}

SUMSET_DEVICE void run(const FinishRuns& k, u64 item) {
  const Operands& in = k.operands;
  const u64 keys = *k.runs.total / reduced_limbs(in);
  k.flags[item] = 0;
  if (item >= keys) return;
  LimbSum* const sum = k.runs.sums + item;
  if (in.format == WordFormat::binary128) {
    *sum = add_quads(k, k.runs.members[item].position);
    k.flags[item] = (sum->low | sum->high) != 0;
    return;
  }
  u64 any = 0;
  u64 carry = 0;
  for (u32 limb = 0; limb < in.sum_limbs; ++limb) {
    LimbSum& part = sum[limb * keys];
    any |= part.low += carry;
    carry = part.high + (part.low < carry);
  }
  if (in.reduces) any = sum->low = balanced_residue(in, [&](u32 limb) { return sum[limb * keys].low; });
  k.flags[item] = (in.format == WordFormat::integer ? any : any << 1) != 0;  // a double may be minus zero
}

SUMSET_DEVICE void run(const WriteRuns& k, u64 item) {
  const Operands& in = k.operands;
  const u64 keys = *k.runs.total / reduced_limbs(in);
  const u32 run = k.chosen[item];
  write_key(in, k.pairs[k.entries[k.runs.members[run].position]], k.out.keys + item * in.packing.words);
  u64* const out = k.out.coefficients + item * in.result_limbs;
  for (u32 limb = 0; limb < in.result_limbs; ++limb)
    out[limb] = limb < reduced_limbs(in) ? k.runs.sums[limb * keys + run].low : k.runs.sums[run].high;
}

template <class Block>
SUMSET_DEVICE void run(const Gather& k, u64 item, const Block& block, Shared<Gather>& /*shared*/) {
  const Move move = k.moves[item];
  const auto copy = [&](u64* to, const u64* from, u64 width) {
    for (u64 w = block.thread(); w < move.size * width; w += block.size())
      to[move.to * width + w] = from[move.from * width + w];
  };
  copy(k.to.keys, k.from.keys, k.words);
  copy(k.to.coefficients, k.from.coefficients, k.limbs);
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
