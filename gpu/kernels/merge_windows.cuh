#pragma once

#include "gpu/kernels/window_output.cuh"

namespace sumset::detail::gpu::SUMSET_BUILD {

template <bool Tree>
struct Shared<MergeWindows<Tree>> : WindowMemory {};

/// One thread's part in merging a window. The block finds the window's strips, adds their products to sums in shared
/// memory, and writes the finished terms. No product is ever stored.
///
/// Rows are taken in bands. Each thread finds the strips of its rows, and queues those that are not empty. Then each
/// takes equally many of their entries, however long the strips are:
///
///     strips    [. . .] [.] [. . . . .] [. .]
///     threads    0 1 2   3   0 1 2 3 0   1 2
///
/// A window with more keys than slots is split at one of the keys that it has met, and its parts are merged in turn.
///
/// `Block` gives its own number, the thread's, the number of threads, and the barrier. Any number of threads will do.
template <bool Tree, class Block>
class WindowMerge {
 public:
  using Slots = WindowSlots<Tree>;
  using Kind = typename Slots::Kind;

  SUMSET_DEVICE WindowMerge(const WindowPlan& plan, const Block& block, WindowMemory& memory)
      : plan_(plan), in_(plan.operands), block_(block), memory_(memory) {}

  SUMSET_DEVICE void run(u32 window) {
    const u32 words = in_.packing.words;
    const u64* const end = plan_.bounds + u64{window + 1} * words;
    Interval part{window == 0 && plan_.open_above ? nullptr : end - words, end};
    u64 first_cell = plan_.cells[window];
    u64 last_cell = plan_.cells[window + 1];
    for (u32 turn = 0;;) {
      Slots slots(plan_, memory_, block_.number(), first_cell, last_cell);
      if (!begin(slots, window)) return;
      if (!add_all(slots, part)) {
        // The upper bound may be the key that was written last.
        u64* const key = plan_.split_keys + (u64{block_.number()} * 2 + turn) * words;
        last_cell = split(slots, part, key);
        part.lower = key;
        continue;
      }
      if (!WindowOutput<Tree, Block>(plan_, block_, memory_, slots, window).write() || part.lower == end) return;
      part = {part.lower, end};
      first_cell = last_cell;
      last_cell = plan_.cells[window + 1];
      turn ^= 1;
    }
  }

 private:
  // A queue's word has the number of strips above that of their entries, so one addition places a strip.
  static constexpr u32 kEntryBits = 22;
  static constexpr u32 kLongestStrip = (1 << kEntryBits) / WindowMemory::kBand - 1;

  /// Returns false if an earlier window has found the output full.
  SUMSET_DEVICE bool begin(const Slots& slots, u32 window) const {
    block_.sync();
    if (block_.thread() == 0) {
      memory_.slots_used = memory_.full = memory_.long_row = 0;
      memory_.nodes_used = 1;
      memory_.choice = Slots::kNone;
      memory_.has_room = atomic_load(plan_.tally->first_unfinished) > window;
    }
    slots.clear(block_);
    block_.sync();
    return memory_.has_room != 0;
  }

  /// Returns false if the window has to be split.
  SUMSET_DEVICE bool add_all(Slots& slots, Interval part) const {
    const auto word = [](const Factor& factor, u32 term) { return *coefficient_of(factor, term); };
    const bool are_words =
        in_.rows.limbs == 1 && in_.columns.limbs == 1 && in_.sum_limbs <= 3 && plan_.far_sums == nullptr;
    const u32 passes = in_.format == WordFormat::binary64 ? 2 : 1;
    for (u32 pass = 0; pass < passes; ++pass) {
      const bool done = for_each_entry(slots, part, [&](Pair entry, u32 slot) {
        if (!are_words) return slots.sum(slot).add_product(in_, entry);
        const u64 a = word(in_.rows, entry.row);
        const u64 b = word(in_.columns, entry.column);
        SharedSum sum = slots.short_sum(slot);
        switch (in_.format) {
          case WordFormat::binary64:
            return pass == 0 ? sum.note_exponent(Binary64::multiply(a, b)) : sum.add_double(Binary64::multiply(a, b));
          case WordFormat::integer: break;
        }
        if (in_.sum_limbs == 1) return sum.add_product_of_words<1>(a, b);
        in_.sum_limbs == 2 ? sum.add_product_of_words<2>(a, b) : sum.add_product_of_words<3>(a, b);
      });
      if (!done) return false;
    }
    return true;
  }

  template <class Add>
  SUMSET_DEVICE bool for_each_entry(Slots& slots, Interval part, Add add) const {
    WindowMemory::Queue& queue = memory_.queue;
    // Each thread may hold a spare slot. With half as many threads as slots, a full window has met two keys.
    const u32 adders = slots.kind() == Kind::tile ? block_.size() : least(block_.size(), slots.capacity() / 2);
    if (block_.thread() == 0) memory_.queued[0] = 0;
    block_.sync();
    for (u32 first = 0, band = 0; first < in_.rows.size; first += WindowMemory::kBand, band ^= 1) {
      const u32 last = least(first + WindowMemory::kBand, in_.rows.size);
      for (u32 row = first + block_.thread(); row < last; row += block_.size()) {
        const ColumnRange strip = find_strip(in_, part, row);
        const u32 length = strip.end - strip.begin;
        if (length > kLongestStrip) atomic_max(memory_.long_row, row + 1);
        if (length == 0 || length > kLongestStrip) continue;
        const u32 before = atomic_add(memory_.queued[band], (1 << kEntryBits) + length);
        const u32 start = before % (1 << kEntryBits);
        queue.starts[before >> kEntryBits] = start;
        queue.rows[before >> kEntryBits] = row;
        queue.columns[before >> kEntryBits] = strip.begin - start;
      }
      block_.sync();
      if (memory_.long_row != 0) return false;
      const u32 strips = memory_.queued[band] >> kEntryBits;
      const u32 entries = block_.thread() < adders ? memory_.queued[band] % (1 << kEntryBits) : 0;
      if (block_.thread() == 0) memory_.queued[band ^ 1] = 0;
      for (u32 index = block_.thread(); index < entries; index += adders) {
        const u32 strip = bisect(1, strips, [&](u32 s) { return queue.starts[s] <= index; }) - 1;
        const Pair entry{queue.rows[strip], queue.columns[strip] + index};
        if (in_.condition_count != 0 && is_dropped(in_, entry)) continue;
        const u32 slot = slots.find(entry);
        if (slot == Slots::kNone) break;
        add(entry, slot);
      }
      block_.sync();
      if (memory_.full != 0) return false;
    }
    return true;
  }

  /// Writes a key of the window that is not its least, and returns its cell.
  SUMSET_DEVICE u64 split(const Slots& slots, Interval part, u64* key) const {
    u64 cell = 0;
    Pair entry{memory_.long_row - 1, 0};
    if (memory_.long_row != 0) {
      entry.column = find_strip(in_, part, entry.row).begin + least(kLongestStrip, slots.capacity()) / 2;
      cell = compact_word(in_, 0, entry);
    } else {
      slots.kind() == Kind::near ? choose_middle<Kind::near>(slots) : choose_middle<Kind::far>(slots);
    }
    block_.sync();  // `key` may be the lower bound that has just been read
    const u32 slot = memory_.choice & 0xffff;
    if (block_.thread() == 0) memory_.long_row != 0 ? write_key(in_, entry, key) : slots.write_key_of(slot, key);
    return memory_.long_row != 0 ? cell : slots.cell(slot);
  }

  /// The median of a few slots; or, should all those have one key, any slot with another after it.
  template <Kind Known>
  SUMSET_DEVICE void choose_middle(const Slots& slots) const {
    constexpr u32 kSamples = 32;
    const u32 used = slots.used();
    const u32 samples = least(used, kSamples);
    const u32 step = used / samples;
    const auto before = [&](u32 a, u32 b) {
      return slots.template comes_before<Known>(slots.token(a), slots.token(b));
    };
    for (u32 i = block_.thread(); i < samples; i += block_.size()) {
      u32 after = 0;
      for (u32 j = 0; j < samples; ++j) after += before(i * step, j * step);
      const u32 distance = after > samples / 2 ? after - samples / 2 : samples / 2 - after;
      if (after != 0) atomic_min(memory_.choice, distance << 16 | i * step);
    }
    for (u32 slot = block_.thread(); slot < used; slot += block_.size()) {
      if (before(slot, 0) || before(0, slot)) atomic_min(memory_.choice, kSamples << 16 | (before(slot, 0) ? slot : 0));
    }
  }

  const WindowPlan& plan_;
  const Operands& in_;
  const Block& block_;
  WindowMemory& memory_;
};

template <bool Tree, class Block>
SUMSET_DEVICE void run(const MergeWindows<Tree>& kernel, u64 window, const Block& block,
                       Shared<MergeWindows<Tree>>& shared) {
  WindowMerge<Tree, Block>(kernel, block, shared).run(static_cast<u32>(window));
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
