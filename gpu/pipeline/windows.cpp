#include <cstring>
#include <numeric>

#include "common/base/limits.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

// Set from counts of instructions; nothing here has been measured on a device.

// The share of its slots that a window is meant to fill. Samples are off by a third, and a full window costs double.
constexpr double kFill = 0.6;
// A window finds the strip of every row, which costs about as much as one entry.
constexpr double kEntriesPerRow = 2.5;
constexpr double kEntriesPerRowForTiles = 6;
// It also clears and scans its slots. So unless they are too few for its terms, it gets at least this many entries.
constexpr double kLeastWindowEntries = 2048;
// With fewer slots than this, sums lie in device memory instead of shared memory.
constexpr size_t kLeastSharedSlots = 96;
// Windows have equally many entries, but near the ends of a product fewer of those are like terms.
constexpr double kOutputMargin = 2;

/// The sums that a block can hold, for each kind of `WindowSlots`.
struct SlotCounts {
  explicit SlotCounts(const ProductShape& shape)
      : words(sum_words(shape.arithmetic.format, static_cast<u32>(shape.sum_limbs))) {
    // Besides its sum a slot has a tag, two places in the table, and a byte for the sort.
    const auto slots = [&](size_t tag_words) {
      return 4 * size_t{WindowPlan::kSharedWords - 1} / (4 * (words + tag_words + 2) + 1);
    };
    if (slots(2) < kLeastSharedSlots) return;
    tile = WindowPlan::kSharedWords / words;
    near = slots(1);
    far = slots(2);
  }

  [[nodiscard]] bool in_shared_memory() const { return tile != 0; }

  size_t words;  // of 32 bits, in each sum
  size_t tile = 0;
  size_t near = size_t{2} * WindowPlan::kThreads;
  size_t far = near;
};

/// `gpu-tile` and `gpu-tree`: one block for each window.
class WindowPipeline final : public Pipeline {
 public:
  WindowPipeline(Lane& lane, const Job& job, WorkCounter& counter)
      : Pipeline(lane, job, counter), tree_(job.merge() == Merge::tree), slots_(shape_), terms_(shape_.terms) {
    counter.record().gpu_merge = job.merge();
    static_assert(WindowPlan::kThreads == kMaxBlockThreads);
    if (const unsigned threads = counter.execution().gpu_block_threads(); threads != 0) threads_ = threads;
    if (!slots_.in_shared_memory())
      slots_.near = slots_.far = std::clamp<size_t>(lane.room() / 16 / (sizeof(u32) * slots_.words), 4, slots_.far);
    if (!tree_) return;
    size_t levels = 0;
    for (const u32 bits : job.word_bits()) levels += ceil_div(bits, 4);
    // One key needs a node at every level, and each thread may hold a spare one.
    const size_t least_nodes = levels + WindowPlan::kThreads + 1;
    nodes_ = std::clamp(lane.room() / 4 / sizeof(WindowPlan::Node), least_nodes,
                        least_nodes + slots_.near * std::min<size_t>(levels, 3));
  }

 private:
  [[nodiscard]] size_t far_words() const { return slots_.in_shared_memory() ? 0 : slots_.far * slots_.words; }
  [[nodiscard]] size_t block_bytes() const {
    return 2 * sizeof(u64) * in_.packing.words + sizeof(u32) * far_words() + nodes_ * sizeof(WindowPlan::Node);
  }
  /// Blocks that need much memory of their own are few, and take the windows in turn.
  [[nodiscard]] size_t blocks_for(size_t windows) const {
    const size_t most = filling_windows(lane_.multiprocessors()) * (tree_ || far_words() != 0 ? 1 : 64);
    return std::clamp<size_t>(lane_.room() / 2 / block_bytes(), 1, std::min(windows, most));
  }
  [[nodiscard]] double terms_for(double share) const {
    constexpr double kSpareTerms = 4096;
    return std::min(kOutputMargin * share * terms_ + kSpareTerms, shape_.entries);
  }
  /// A window that has to be split writes a chunk for each part.
  [[nodiscard]] size_t chunks_for(size_t windows, double terms) const {
    constexpr size_t kSpareChunks = 256;
    return 2 * windows + static_cast<size_t>(2 * terms) / slots_.far + kSpareChunks;
  }

  [[nodiscard]] double bytes_wanted(size_t windows, double share) const override {
    const double terms = terms_for(share);
    return terms * static_cast<double>(shape_.bytes_per_term()) +
           static_cast<double>(windows * (sizeof(u64) * WindowPlan::record_words(in_.packing.words) + 1) +
                               chunks_for(windows, terms) * sizeof(Chunk) + blocks_for(windows) * block_bytes());
  }

  void run(Batch batch, Output& output) override {
    const size_t words = in_.packing.words;
    std::vector<u64> records;
    records.reserve(batch.size() * WindowPlan::record_words(words));
    double share = 0;
    for (const Window& window : batch) {
      const auto [upper, lower] = window.bounds;
      records.insert(records.end(), {window.first_cell, window.last_cell});
      for (const u64* const bound : {upper != nullptr ? upper : lower, lower})
        records.insert(records.end(), bound, bound + words);
      share += window.share;
    }
    const size_t terms = std::min(static_cast<size_t>(terms_for(share)), lane_.room() / shape_.bytes_per_term());
    Workspace scratch(lane_);
    WindowPlan plan = plan_for(batch, terms, scratch);
    const Tally empty{};
    Tables tables;
    tables.add<u64>(plan.windows, records);
    tables.add<Tally>(plan.tally, {&empty, 1});
    tables.reserve(plan.finished, batch.size());
    tables.reserve(plan.chunks, plan.chunk_capacity);
    const Allocation sent = tables.send(lane_);
    DeviceTerms piece = allocate_up_to(terms);
    plan.out = piece.arrays();
    plan.term_capacity = piece.size;
    tree_ ? lane_.launch(MergeWindows<true>{plan}) : lane_.launch(MergeWindows<false>{plan});

    const size_t before = output.size();
    output.add(std::move(piece), fetch_segments(plan, batch));
    learn_from(batch, output.size() - before);
  }

  /// All but the tables and the output.
  WindowPlan plan_for(Batch batch, size_t terms, Workspace& scratch) const {
    const size_t blocks = blocks_for(batch.size());
    return {.count = batch.size(),
            .blocks = static_cast<u32>(blocks),
            .threads = threads_,
            .operands = in_,
            .windows = nullptr,
            .open_above = batch[0].bounds.upper == nullptr,
            .tile_cells = static_cast<u32>(slots_.tile),
            .near_slots = static_cast<u32>(slots_.near),
            .far_slots = static_cast<u32>(slots_.far),
            .split_keys = scratch.take<u64>(2 * blocks * in_.packing.words),
            .far_sums = scratch.take<u32>(blocks * far_words()),
            .nodes = scratch.take<WindowPlan::Node>(blocks * nodes_),
            .node_capacity = static_cast<u32>(nodes_),
            .out = {},
            .term_capacity = 0,
            .chunks = nullptr,
            .chunk_capacity = static_cast<u32>(chunks_for(batch.size(), static_cast<double>(terms))),
            .tally = nullptr,
            .finished = nullptr};
  }

  /// Room for as many of the terms as the device grants.
  DeviceTerms allocate_up_to(size_t terms) {
    for (terms = std::clamp<size_t>(lane_.room() / shape_.bytes_per_term(), 1, std::max<size_t>(terms, 1));;
         terms /= 2) {
      try {
        return allocate_terms(lane_, terms, in_.packing.words, in_.result_limbs);
      } catch (const DeviceFull&) {
        if (terms <= slots_.far) throw;
      }
    }
  }

  /// Marks the finished windows, and returns their chunks in order.
  std::vector<Output::Segment> fetch_segments(const WindowPlan& plan, Batch batch) {
    // The tally, the flags and the chunks lie together, and come in one copy.
    const auto offset = [&](const void* part) {
      return static_cast<const char*>(part) - reinterpret_cast<const char*>(plan.tally);
    };
    Buffer<char> listing(offset(plan.chunks + plan.chunk_capacity));
    lane_.download(listing.data(), plan.tally, listing.size());
    const auto& tally = *reinterpret_cast<const Tally*>(listing.data());
    const std::span chunks(reinterpret_cast<const Chunk*>(listing.data() + offset(plan.chunks)),
                           std::min(tally.chunks, plan.chunk_capacity));
    for (size_t k = 0; k < batch.size(); ++k) batch[k].finished = listing[offset(plan.finished) + k] != 0;

    // A counting sort by window. The chunks of one window are listed in their order.
    std::vector<size_t> starts(batch.size() + 1);
    for (const Chunk& chunk : chunks) {
      if (chunk.window >= batch.size() || chunk.size > plan.term_capacity ||
          chunk.begin > plan.term_capacity - chunk.size)
        lane_.context().reject("terms outside its output");
      starts[chunk.window + 1] += batch[chunk.window].finished;
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<Output::Segment> segments(starts.back());
    for (const Chunk& chunk : chunks) {
      const Window& window = batch[chunk.window];
      if (window.finished) segments[starts[chunk.window]++] = {window.bounds.lower, chunk.begin, chunk.size};
    }
    return segments;
  }

  /// After an overflow the next output is larger. Without one, the guess falls back towards the planner's.
  void learn_from(Batch batch, size_t terms) {
    double share = 0;
    size_t unfinished = 0;
    for (const Window& window : batch) {
      share += window.finished ? window.share : 0;
      unfinished += !window.finished;
    }
    const double seen = share != 0 ? static_cast<double>(terms) / share : 0;
    const double growth = unfinished == 0 ? 0.5 : unfinished < batch.size() ? 2 : 8;
    // The least guess that can grow is one that is not lost among the spare terms.
    const double least = unfinished == 0 ? shape_.terms : 1024 / batch[0].share;
    terms_ = std::min(std::max({growth * terms_, seen, least}), 1e30);
    if (GpuReport* const report = lane_.report()) {
      report->repeated_windows += unfinished;
      report->block_threads = threads_;
    }
  }

  bool tree_;
  u32 threads_ = WindowPlan::kThreads;
  SlotCounts slots_;
  size_t nodes_ = 0;
  double terms_;  // that the whole product would have, if all its windows were like the next ones
};

}  // namespace

double count_block_windows(bool tree, const ProductShape& shape, size_t rows, unsigned multiprocessors) {
  const SlotCounts slots(shape);
  const std::vector<u64> cells = CellNumbers(shape.box.axes).cells;
  const auto span = static_cast<double>(cells[0]);
  const bool near = cells.size() == 1 && span / shape.terms < 1e6;
  const auto affordable = [&](double entries_per_row) {
    return shape.entries / std::max(entries_per_row * static_cast<double>(rows), kLeastWindowEntries);
  };
  const double windows =
      std::max(shape.terms / (kFill * static_cast<double>(near ? slots.near : slots.far)),
               std::min(static_cast<double>(filling_windows(multiprocessors)), affordable(kEntriesPerRow)));
  const double tiles =
      near && !tree && slots.in_shared_memory() ? 2 * span / static_cast<double>(slots.tile) : HUGE_VAL;
  return tiles < affordable(kEntriesPerRowForTiles) ? std::max(windows, tiles) : windows;
}

std::unique_ptr<Pipeline> make_window_pipeline(Lane& lane, const Job& job, WorkCounter& counter) {
  return std::make_unique<WindowPipeline>(lane, job, counter);
}

}  // namespace sumset::detail::gpu
