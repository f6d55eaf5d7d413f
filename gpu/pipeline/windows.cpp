#include <cstring>

#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

// Set from counts of instructions; nothing here has been measured on a device.

// The share of its slots that a window is meant to fill. Samples are off by a third, and a full window costs double.
constexpr double kFill = 0.6;
// Three blocks fit a multiprocessor's shared memory, and twice as many even out their ends.
constexpr size_t kBlocksPerMultiprocessor = 6;
// A window finds the strip of every row, which costs about as much as one entry.
constexpr double kEntriesPerRow = 2.5;
constexpr double kEntriesPerRowForTiles = 6;
// With fewer slots than this, sums lie in device memory instead of shared memory.
constexpr size_t kLeastSharedSlots = 96;

/// `gpu-tile` and `gpu-tree`: one block for each window.
class WindowPipeline final : public Pipeline {
 public:
  WindowPipeline(bool tree, Lane& lane, const Job& job, WorkCounter& counter)
      : Pipeline(lane, job, counter), tree_(tree) {
    // Besides its sum a slot has a tag, two places in the table, and a byte for the sort.
    const auto slots = [&](size_t tag_words) {
      return 4 * size_t{WindowPlan::kSharedWords - 1} / (4 * (sum_words(in_) + tag_words + 2) + 1);
    };
    shared_sums_ = slots(2) >= kLeastSharedSlots;
    tile_cells_ = shared_sums_ ? WindowPlan::kSharedWords / sum_words(in_) : 0;
    near_slots_ = slots(1);
    far_slots_ = slots(2);
    for (const u32 bits : job.word_bits()) levels_ += ceil_div(bits, 4);
    if (!shared_sums_) {
      const size_t affordable = lane.room() / 16 / (sizeof(u32) * sum_words(in_));
      near_slots_ = far_slots_ = std::clamp<size_t>(affordable, 4, 2 * WindowPlan::kThreads);
    }

    nodes_ = tree ? near_slots_ * std::min<size_t>(levels_, 3) + least_nodes() : 0;
  }

 private:
  /// One key needs a node at every level, and each thread may hold a spare one.
  [[nodiscard]] size_t least_nodes() const { return levels_ + WindowPlan::kThreads + 1; }
  [[nodiscard]] size_t block_bytes() const {
    return 2 * sizeof(u64) * in_.packing.words + (shared_sums_ ? 0 : far_slots_ * sizeof(u32) * sum_words(in_)) +
           nodes_ * sizeof(WindowPlan::Node);
  }
  [[nodiscard]] size_t most_blocks() const {
    return kBlocksPerMultiprocessor * lane_.multiprocessors() * (tree_ || !shared_sums_ ? 1 : 64);
  }

  [[nodiscard]] double windows_wanted() const override {
    const double span = static_cast<double>(job_.last_cell()) + 1;
    const bool near = in_.packing.compact_words == 1 && span / shape_.terms < 1e6;
    const double rows = in_.rows.size;
    double windows = shape_.terms / (kFill * static_cast<double>(near ? near_slots_ : far_slots_));
    const auto filling = static_cast<double>(kBlocksPerMultiprocessor * lane_.multiprocessors());
    windows = std::max(windows, std::min(filling, shape_.entries / std::max(kEntriesPerRow * rows, 256.0)));
    const double tiles = near && !tree_ && shared_sums_ ? 2 * span / static_cast<double>(tile_cells_) : HUGE_VAL;
    return tiles * kEntriesPerRowForTiles * rows < shape_.entries ? std::max(windows, tiles) : windows;
  }

  [[nodiscard]] double terms_in(double share) const {
    return std::min(1.5 * share * shape_.terms + 4096, shape_.entries);
  }
  [[nodiscard]] double bytes_wanted(double share) const override {
    const double windows = share * windows_wanted() + 1;
    const size_t for_window = sizeof(u64) * (in_.packing.words + 1) + 2 * kChunksPerWindow * sizeof(Chunk);
    return terms_in(share) * static_cast<double>(shape_.bytes_per_term()) + windows * static_cast<double>(for_window) +
           std::min(windows, static_cast<double>(most_blocks())) * static_cast<double>(block_bytes()) + kSpareBytes;
  }

  size_t run(const Batch& batch, Destination& destination) override {
    const WindowPlan plan = plan_for(batch);
    tree_ ? stream_.launch(MergeWindows<true>{plan}) : stream_.launch(MergeWindows<false>{plan});
    const char* const fetched =
        lane_.fetch({{plan.tally, sizeof(Tally)}, {plan.chunks, plan.chunk_capacity * sizeof(Chunk)}});
    Tally tally{};
    std::memcpy(&tally, fetched, sizeof tally);
    const auto* const listed = reinterpret_cast<const Chunk*>(fetched + sizeof tally);
    std::vector<Chunk> chunks;
    std::copy_if(listed, listed + std::min(tally.chunks, plan.chunk_capacity), std::back_inserter(chunks),
                 [&](const Chunk& chunk) { return chunk.window < tally.first_unfinished; });
    // The chunks of one window were written in their order.
    std::sort(chunks.begin(), chunks.end(), [](const Chunk& a, const Chunk& b) {
      return std::pair(a.window, a.begin) < std::pair(b.window, b.begin);
    });
    destination.block != nullptr ? fetch_terms(plan, chunks, *destination.block)
                                 : gather_terms(plan, chunks, destination);
    return tally.first_unfinished;
  }

  WindowPlan plan_for(const Batch& batch) {
    const size_t words = in_.packing.words;
    nodes_ = std::min(nodes_, std::max(least_nodes(), arena_.room() / 3 / sizeof(WindowPlan::Node)));
    const size_t blocks =
        std::clamp<size_t>(arena_.room() / 3 * 2 / block_bytes(), 1, std::min(batch.size(), most_blocks()));
    const Tally empty{0, 0, static_cast<u32>(batch.size())};
    WindowPlan plan{.count = batch.size(),
                    .blocks = static_cast<u32>(blocks),
                    .operands = in_,
                    .bounds = upload<u64>(batch.bounds),
                    .cells = upload<u64>(batch.cells),
                    .open_above = batch.open_above,
                    .tile_cells = static_cast<u32>(tile_cells_),
                    .near_slots = static_cast<u32>(near_slots_),
                    .far_slots = static_cast<u32>(far_slots_),
                    .split_keys = arena_.take<u64>(2 * blocks * words),
                    .far_sums = shared_sums_ ? nullptr : arena_.take<u32>(blocks * far_slots_ * sum_words(in_)),
                    .nodes = arena_.take<WindowPlan::Node>(blocks * nodes_),
                    .node_capacity = static_cast<u32>(nodes_),
                    .out = {},
                    .term_capacity = 0,
                    .chunks = nullptr,
                    .chunk_capacity = static_cast<u32>(kChunksPerWindow * batch.size() + kSpareChunks),
                    .tally = upload(std::span(&empty, 1))};
    plan.chunks = arena_.take<Chunk>(plan.chunk_capacity);
    const size_t listing = sizeof(Tally) + plan.chunk_capacity * sizeof(Chunk);
    const size_t room = arena_.room() - std::min(arena_.room(), 2 * Arena::kAlignment);
    const size_t bytes = lane_.prepare_downloads(std::max(room, listing));
    if (bytes < listing) throw DeviceFull(listing - bytes);
    plan.term_capacity = std::min(bytes, room) / shape_.bytes_per_term();
    plan.out = {arena_.take<u64>(plan.term_capacity * words), arena_.take<u64>(plan.term_capacity * in_.result_limbs)};
    return plan;
  }

  /// The terms cross in one piece, and are put in order by the copy that has to take them out of pinned memory anyway.
  void fetch_terms(const WindowPlan& plan, const std::vector<Chunk>& chunks, Block& block) {
    const size_t words = in_.packing.words;
    const size_t limbs = in_.result_limbs;
    size_t end = 0;
    for (const Chunk& chunk : chunks) end = std::max<size_t>(end, chunk.begin + chunk.size);
    const auto* const keys = reinterpret_cast<const u64*>(
        lane_.fetch({{plan.out.keys, end * words * sizeof(u64)}, {plan.out.coefficients, end * limbs * sizeof(u64)}}));
    block.keys.reserve(block.keys.size() + end * words);
    block.sums.reserve(block.sums.size() + end * limbs);
    for (const Chunk& chunk : chunks) {
      block.keys.append(keys + chunk.begin * words, chunk.size * words);
      block.sums.append(keys + end * words + chunk.begin * limbs, chunk.size * limbs);
    }
  }

  void gather_terms(const WindowPlan& plan, const std::vector<Chunk>& chunks, Destination& destination) {
    std::vector<u64> targets;
    targets.reserve(chunks.size());
    size_t terms = 0;
    for (const Chunk& chunk : chunks) targets.push_back(std::exchange(terms, terms + chunk.size));
    const Allocation places = lane_.upload<u64>(targets);
    DeviceTerms piece = new_piece(terms);
    lane_.upload(plan.chunks, chunks.data(), chunks.size() * sizeof(Chunk));
    stream_.launch(GatherChunks{chunks.size(), static_cast<u32>(chunks.size()), plan.chunks, places.as<u64>(),
                                in_.packing.words, in_.result_limbs, plan.out, piece.arrays()});
    destination.pieces.push_back(std::move(piece));
  }

  // A window that has to be split writes a chunk for each part.
  static constexpr size_t kChunksPerWindow = 4;
  static constexpr size_t kSpareChunks = 256;
  static constexpr double kSpareBytes = kSpareChunks * sizeof(Chunk) + 12 * Arena::kAlignment;

  bool tree_;
  bool shared_sums_;
  size_t tile_cells_;
  size_t near_slots_;
  size_t far_slots_;
  size_t levels_ = 0;
  size_t nodes_;
};

}  // namespace

std::unique_ptr<Pipeline> make_window_pipeline(bool tree, Lane& lane, const Job& job, WorkCounter& counter) {
  counter.record().gpu_engine = tree ? Engine::gpu_tree : Engine::gpu_tile;
  return std::make_unique<WindowPipeline>(tree, lane, job, counter);
}

}  // namespace sumset::detail::gpu
