#include <cmath>

#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

// Not measured on a device. Enough blocks to hide latency; enough work in each to outweigh finding its edges.
constexpr size_t kBlocksPerMultiprocessor = 8;
constexpr double kEntriesPerRow = 64;
constexpr size_t kLeastSlots = 2048;
constexpr size_t kMostSlots = size_t{1} << 16;
constexpr size_t kMostBlocks = 4096;

/// One block for each interval. An interval that overflows its block's pools is split, and its parts are tried again.
class TreePipeline final : public Pipeline {
 public:
  using Pipeline::Pipeline;

 private:
  struct Pools {
    size_t slots;
    size_t nodes;
    size_t bytes;
  };

  /// Threads keep a spare of each kind, and a single key needs a node at every level.
  [[nodiscard]] Pools pools_for(size_t terms) const {
    size_t levels = 0;
    for (const u32 bits : job_.word_bits()) levels += ceil_div(bits, 4);
    const size_t spares = MergeInterval::kThreads + 1;
    // The fewer like terms there are, the earlier the paths part.
    const double nodes_per_term =
        std::clamp(static_cast<double>(levels) / job_.shape().entries_per_term, 1.0, static_cast<double>(levels));
    const size_t nodes = static_cast<size_t>(static_cast<double>(terms) * nodes_per_term) + levels + spares;
    const size_t slot_words =
        in_.packing.compact_words + in_.sum_limbs + in_.packing.words + job_.shape().result_limbs();
    const size_t bytes =
        nodes * sizeof(u32) * (MergeInterval::kChildren + 1) + (terms + spares) * (9 + sizeof(u64) * slot_words);
    return {terms + spares, nodes, bytes + 4 * Arena::kAlignment};
  }

  [[nodiscard]] size_t preferred_terms() const {
    const double terms = kEntriesPerRow * in_.rows.size / job_.shape().entries_per_term;
    const auto wanted = static_cast<size_t>(std::clamp<double>(terms, kLeastSlots, kMostSlots));
    return std::min<u64>(wanted, u64{in_.rows.size} * in_.columns.size);
  }

  [[nodiscard]] size_t full_launch() const {
    return std::min(lane_.multiprocessors() * kBlocksPerMultiprocessor, kMostBlocks);
  }

  [[nodiscard]] size_t bytes_wanted(u64 entries) const override {
    const double blocks =
        2 * static_cast<double>(entries) / job_.shape().entries_per_term / static_cast<double>(preferred_terms());
    return pools_for(preferred_terms()).bytes *
           static_cast<size_t>(std::min<double>(blocks + 3, static_cast<double>(full_launch())));
  }

  void advance(Parts::iterator first) override {
    size_t terms = preferred_terms();
    while (terms > 1 && pools_for(terms).bytes > room()) terms /= 2;
    const Pools pools = pools_for(terms);
    // Aiming at half-full pools makes overflows rare.
    const auto fitting =
        static_cast<u64>(std::max(1.0, static_cast<double>(terms) * job_.shape().entries_per_term / 2));
    if (first->entries > 2 * fitting) {
      const Arena::Scope scope(arena_);
      const Edges edges = find_edges(first->bounds);
      first->entries = edges.entries;
      // Up to an entry for each row might all have one key, and then cannot be split.
      if (edges.entries > std::max<u64>(2 * fitting, in_.rows.size))
        return split(first, edges, ceil_div(edges.entries, fitting));
    }
    const size_t blocks = std::clamp<size_t>(room() / pools.bytes, 1, full_launch());
    std::vector<Parts::iterator> batch{first};
    for (auto next = std::next(first);
         batch.size() < blocks && next != parts_.end() && !next->piece && next->entries <= 2 * fitting; ++next) {
      batch.push_back(next);
    }
    for (const auto overflowed : run_batch(batch, pools)) {
      const Arena::Scope scope(arena_);
      split(overflowed, find_edges(overflowed->bounds), 3);
    }
  }

  /// All bounds go up in one transfer, and the intervals that point to them in another.
  const Interval* upload_all(const std::vector<Parts::iterator>& batch) {
    const size_t words = in_.packing.words;
    u64* keys = arena_.take<u64>(2 * batch.size() * words);
    std::vector<u64> host_keys;
    std::vector<Interval> host_intervals;
    const auto place = [&](const std::vector<u64>& key) -> const u64* {
      host_keys.insert(host_keys.end(), key.begin(), key.end());
      return key.empty() ? nullptr : keys + host_keys.size() - words;
    };
    host_intervals.reserve(batch.size());
    for (const auto part : batch) host_intervals.push_back({place(part->bounds.upper), place(part->bounds.lower)});
    auto* intervals = arena_.take<Interval>(batch.size());
    lane_.upload(keys, host_keys.data(), host_keys.size() * sizeof(u64));
    lane_.upload(intervals, host_intervals.data(), batch.size() * sizeof(Interval));
    return intervals;
  }

  /// Returns the parts that overflowed; the others have their pieces.
  std::vector<Parts::iterator> run_batch(const std::vector<Parts::iterator>& batch, const Pools& pools) {
    const Arena::Scope scope(arena_);
    const size_t slots = batch.size() * pools.slots;
    const size_t nodes = batch.size() * pools.nodes;
    const MergeInterval kernel{batch.size(),
                               in_,
                               job_.word_bits_on_device(),
                               upload_all(batch),
                               static_cast<u32>(pools.nodes),
                               static_cast<u32>(pools.slots),
                               arena_.take<u32>(nodes * MergeInterval::kChildren),
                               arena_.take<u32>(nodes),
                               arena_.take<u64>(slots * in_.packing.compact_words),
                               arena_.take<u64>(slots * in_.sum_limbs),
                               arena_.take<u32>(slots),
                               arena_.take<u8>(batch.size())};
    stream_.launch(kernel);
    std::vector<u8> overflowed(batch.size());
    lane_.download(overflowed.data(), kernel.overflowed, overflowed.size());

    std::vector<Parts::iterator> failed;
    for (size_t begin = 0, end = 0; begin < batch.size(); begin = end + 1) {
      end =
          std::find(overflowed.begin() + static_cast<std::ptrdiff_t>(begin), overflowed.end(), 1) - overflowed.begin();
      if (end != batch.size()) failed.push_back(batch[end]);
      if (begin == end) continue;
      // Consecutive blocks are finished together, into the piece of the first.
      batch[begin]->piece = finish(
          {kernel.keys, slots, kernel.order + begin * pools.slots, kernel.sums, true, (end - begin) * pools.slots});
      for (size_t b = begin; b < end; ++b) {
        if (b != begin) batch[b]->piece.emplace();
        counter_.tick(batch[b]->entries);
      }
    }
    return failed;
  }
};

}  // namespace

std::unique_ptr<Pipeline> make_tree_pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay) {
  counter.record().gpu_engine = Engine::gpu_tree;
  return std::make_unique<TreePipeline>(lane, job, counter, results_stay);
}

}  // namespace sumset::detail::gpu
