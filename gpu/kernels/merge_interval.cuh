#pragma once

#include "gpu/kernels/term_products.cuh"

namespace sumset::detail::gpu::SUMSET_BUILD {

template <>
struct Shared<MergeInterval> {
  u64 tile[MergeInterval::kTileWords];
  u32 begins[MergeInterval::kThreads];
  u32 ends[MergeInterval::kThreads];
  u64 least_key;
  u64 greatest_key;
  u32 nodes_used;
  u32 slots_used;
  u32 overflowed;
};

/// One thread's part in merging an interval: into a tile in shared memory if the keys are that close together, else
/// into the 16-way tree of Gastineau and Laskar (2013).
///
/// A node is 16 links, one for each value of the key's next four bits. A link is empty, or holds a node, or at the last
/// level a slot; a slot is a key and its sum. Index zero is the root and no slot, so zero can mean empty.
template <class Block>
class IntervalMerge {
 public:
  SUMSET_DEVICE IntervalMerge(const MergeInterval& kernel, u64 index, const Block& block, Shared<MergeInterval>& shared)
      : k_(kernel), in_(kernel.operands), block_(block), shared_(shared), index_(static_cast<u32>(index)) {}

  SUMSET_DEVICE void run() {
    if (block_.thread() == 0) {
      shared_.least_key = ~u64{0};
      shared_.greatest_key = 0;
      shared_.nodes_used = 1;
      shared_.slots_used = 1;
      shared_.overflowed = 0;
      clear_node(0);
    }
    for (u32 p = block_.thread(); p < k_.slot_capacity; p += block_.size()) k_.order[slot_base() + p] = kNoSlot;
    block_.sync();
    if (const u32 cells = tile_cells(); cells != 0) {
      merge_in_tile(cells);
    } else {
      merge_in_tree();
    }
    if (block_.thread() == 0) k_.overflowed[index_] = shared_.overflowed != 0;
    block_.sync();
  }

 private:
  static constexpr u32 kChildren = MergeInterval::kChildren;

  [[nodiscard]] SUMSET_DEVICE u32 slot_base() const { return index_ * k_.slot_capacity; }
  [[nodiscard]] SUMSET_DEVICE u32* node(u32 n) const {
    return k_.nodes + (u64{index_} * k_.node_capacity + n) * kChildren;
  }
  [[nodiscard]] SUMSET_DEVICE u32& leaf_count(u32 n) const {
    return k_.leaf_counts[u64{index_} * k_.node_capacity + n];
  }
  [[nodiscard]] SUMSET_DEVICE u64* sum(u32 slot) const { return k_.sums + u64{slot_base() + slot} * in_.sum_limbs; }
  [[nodiscard]] SUMSET_DEVICE u64& key(u32 slot, u32 word) const {
    return k_.keys[word * k_.count * k_.slot_capacity + slot_base() + slot];
  }

  SUMSET_DEVICE void clear_node(u32 n) const {
    for (u32 child = 0; child < kChildren; ++child) node(n)[child] = 0;
    leaf_count(n) = 0;
  }

  /// Calls `visit(row, column)` for each entry that truncation keeps. The edges of a band of rows wait in shared memory
  /// while teams of neighbouring threads take a row each.
  template <class Visit>
  SUMSET_DEVICE void for_each_entry(Visit visit) {
    const u32 team = block_.size() >= 32 ? 16 : (block_.size() + 1) / 2;
    const u32 teams = block_.size() / team;
    for (u32 first = 0; first < in_.rows.size; first += MergeInterval::kThreads) {
      const u32 rows =
          in_.rows.size - first < MergeInterval::kThreads ? in_.rows.size - first : MergeInterval::kThreads;
      for (u32 r = block_.thread(); r < rows; r += block_.size()) {
        const bool given_up = Atomic<u32>(shared_.overflowed).load(kRelaxed) != 0;
        const Strip strip = given_up ? Strip{} : find_strip(in_, k_.intervals[index_], first + r);
        shared_.begins[r] = strip.begin;
        shared_.ends[r] = strip.end;
      }
      block_.sync();
      for (u32 r = block_.thread() / team; r < rows && block_.thread() < teams * team; r += teams) {
        for (u32 column = shared_.begins[r] + block_.thread() % team; column < shared_.ends[r]; column += team) {
          if (in_.rows.degrees == nullptr ||
              in_.rows.degrees[first + r] + in_.columns.degrees[column] <= in_.degree_limit) {
            visit(first + r, column);
          }
        }
      }
      block_.sync();
    }
  }

  /// The number of cells that the interval's keys span, or zero if no tile holds them. All threads agree on it.
  SUMSET_DEVICE u32 tile_cells() {
    if (in_.packing.compact_words != 1) return 0;
    u64 least = ~u64{0};
    u64 greatest = 0;
    for (u32 row = block_.thread(); row < in_.rows.size; row += block_.size()) {
      const Strip strip = find_strip(in_, k_.intervals[index_], row);
      if (strip.begin == strip.end) continue;
      const u64 first = compact_word(in_, 0, row, strip.begin);
      const u64 last = compact_word(in_, 0, row, strip.end - 1);
      least = first < least ? first : least;
      greatest = last > greatest ? last : greatest;
    }
    Atomic<u64>(shared_.least_key).fetch_min(least, kRelaxed);
    Atomic<u64>(shared_.greatest_key).fetch_max(greatest, kRelaxed);
    block_.sync();
    const u64 span = shared_.greatest_key - shared_.least_key;
    const bool fits = span < MergeInterval::kTileWords / in_.sum_limbs && span < k_.slot_capacity;
    return shared_.least_key <= shared_.greatest_key && fits ? static_cast<u32>(span) + 1 : 0;
  }

  SUMSET_DEVICE void merge_in_tile(u32 cells) {
    const u32 limbs = in_.sum_limbs;
    const u64 origin = shared_.least_key;
    for (u32 word = block_.thread(); word < cells * limbs; word += block_.size()) shared_.tile[word] = 0;
    for_each_entry([&](u32 row, u32 column) {
      add_product<SharedSum>(shared_.tile + (compact_word(in_, 0, row, column) - origin) * limbs, in_, row, column);
    });
    for (u32 word = block_.thread(); word < cells * limbs; word += block_.size()) sum(0)[word] = shared_.tile[word];
    for (u32 cell = block_.thread(); cell < cells; cell += block_.size()) {
      key(cell, 0) = origin + cell;
      k_.order[slot_base() + cell] = slot_base() + cell;
    }
  }

  /// Goes down from the root. `step(node, digit, last)` returns what the link there holds; zero ends the walk.
  template <class Word, class Step>
  SUMSET_DEVICE u32 walk(Word word_of_key, Step step) const {
    u32 at = 0;
    for (u32 w = 0; w < in_.packing.compact_words; ++w) {
      const u64 word = word_of_key(w);
      for (u32 shift = (k_.word_bits[w] + 3) / 4 * 4; shift != 0;) {
        shift -= 4;
        at = step(at, static_cast<u32>(word >> shift) % kChildren, shift == 0 && w + 1 == in_.packing.compact_words);
        if (at == 0) return 0;
      }
    }
    return at;
  }

  /// A fresh index from a pool, or zero if that is full.
  SUMSET_DEVICE u32 take(u32& used, u32 capacity) const {
    // Looking first keeps the counter from wrapping.
    if (Atomic<u32>(used).load(kRelaxed) < capacity) {
      if (const u32 fresh = Atomic<u32>(used).fetch_add(1, kRelaxed); fresh < capacity) return fresh;
    }
    Atomic<u32>(shared_.overflowed).store(1, kRelaxed);
    return 0;
  }

  // A node or slot is prepared first and then linked with a release, and links are read with an acquire, so no thread
  // sees one half made. The loser of a race keeps what it prepared for its next insertion.
  SUMSET_DEVICE u32 follow_or_link(u32& link, bool last, u32 row, u32 column) {
    u32 seen = Atomic<u32>(link).load(cuda::memory_order_acquire);
    if (seen != 0) return seen;
    u32 fresh = last ? spare_slot_ : spare_node_;
    if (fresh == 0)
      fresh = last ? take(shared_.slots_used, k_.slot_capacity) : take(shared_.nodes_used, k_.node_capacity);
    if (fresh == 0) return 0;
    if (last) {
      for (u32 w = 0; w < in_.packing.compact_words; ++w) key(fresh, w) = compact_word(in_, w, row, column);
      for (u32 limb = 0; limb < in_.sum_limbs; ++limb) sum(fresh)[limb] = 0;
    } else {
      clear_node(fresh);
    }
    const bool won =
        Atomic<u32>(link).compare_exchange_strong(seen, fresh, cuda::memory_order_acq_rel, cuda::memory_order_acquire);
    if (last) {
      spare_slot_ = won ? 0 : fresh;
    } else {
      spare_node_ = won ? 0 : fresh;
    }
    return won ? fresh : seen;
  }

  /// A spare slot holds the key of a slot that won, and must not be counted beside it.
  template <class Visit>
  SUMSET_DEVICE void for_each_linked_slot(Visit visit) const {
    const u32 used = shared_.slots_used < k_.slot_capacity ? shared_.slots_used : k_.slot_capacity;
    for (u32 slot = 1 + block_.thread(); slot < used; slot += block_.size()) {
      const auto word = [&](u32 w) { return key(slot, w); };
      if (walk(word, [&](u32 at, u32 digit, bool) { return node(at)[digit]; }) == slot) visit(slot, word);
    }
    block_.sync();
  }

  SUMSET_DEVICE void merge_in_tree() {
    for_each_entry([&](u32 row, u32 column) {
      const u32 slot =
          walk([&](u32 w) { return compact_word(in_, w, row, column); },
               [&](u32 at, u32 digit, bool last) { return follow_or_link(node(at)[digit], last, row, column); });
      if (slot != 0) add_product<SharedSum>(sum(slot), in_, row, column);
    });
    if (shared_.overflowed != 0) return;
    // A slot's place in the order is the number of slots that branch off to the left of its path.
    for_each_linked_slot([&](u32, auto word) {
      walk(word, [&](u32 at, u32 digit, bool) {
        Atomic<u32>(leaf_count(at)).fetch_add(1, kRelaxed);
        return node(at)[digit];
      });
    });
    for_each_linked_slot([&](u32 slot, auto word) {
      u32 place = 0;
      walk(word, [&](u32 at, u32 digit, bool last) {
        for (u32 left = 0; left < digit; ++left) {
          if (const u32 link = node(at)[left]; link != 0) place += last ? 1 : leaf_count(link);
        }
        return node(at)[digit];
      });
      k_.order[slot_base() + place] = slot_base() + slot;
    });
  }

  const MergeInterval& k_;
  const Operands& in_;
  const Block& block_;
  Shared<MergeInterval>& shared_;
  u32 index_;
  u32 spare_node_ = 0;
  u32 spare_slot_ = 0;
};

template <class Block>
SUMSET_DEVICE void run(const MergeInterval& kernel, u64 index, const Block& block, Shared<MergeInterval>& shared) {
  IntervalMerge<Block>(kernel, index, block, shared).run();
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
