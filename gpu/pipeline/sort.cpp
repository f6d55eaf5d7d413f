#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

/// Keys, pairs, flags and two lists of entries; then the larger of what sorting and what adding needs.
double sort_bytes_per_entry(const ProductShape& shape) {
  const size_t adding = 32 * shape.sum_limbs + 13 + shape.bytes_per_term();
  return static_cast<double>(sizeof(u64) * compact_word_bits(shape.box).size() + 17 + std::max<size_t>(20, adding));
}

/// The pipeline of Popescu and Tomas Garcia (2016): form the term products, sort them by key, and reduce by key. It
/// takes all windows of a batch as one interval.
class SortPipeline final : public Pipeline {
 public:
  SortPipeline(Lane& lane, const Job& job, WorkCounter& counter)
      : Pipeline(lane, job, counter), bytes_per_entry_(sort_bytes_per_entry(shape_)) {
    counter.record().gpu_merge = Merge::sort;
  }

 private:
  [[nodiscard]] double bytes_wanted(size_t /*windows*/, double share) const override {
    constexpr double kLibraryScratch = 64 << 10;
    return 1.2 * share * shape_.entries * bytes_per_entry_ + kLibraryScratch + 16.0 * in_.rows.size;
  }

  void run(Batch batch, Output& output) override {
    const size_t words = in_.packing.words;
    const size_t rows = in_.rows.size + size_t{1};
    const Interval whole{batch.front().bounds.upper, batch.back().bounds.lower};
    Workspace scratch(lane_);
    FindEdges edges{rows, in_, {}, scratch.take<u32>(rows), scratch.take<u64>(rows)};
    Tables tables;
    if (whole.upper != nullptr) tables.add<u64>(edges.interval.upper, {whole.upper, words});
    tables.add<u64>(edges.interval.lower, {whole.lower, words});
    const Allocation sent = tables.send(lane_);
    lane_.launch(edges);
    scan(edges.lengths, rows);
    const u64 formed = lane_.read(edges.lengths + in_.rows.size);
    if (formed * in_.sum_limbs >> 31 != 0) return;  // positions have 32 bits
    if (formed != 0) {
      DeviceTerms terms = merge(edges, formed, scratch);
      const Output::Segment all{whole.lower, 0, terms.size};
      output.add(std::move(terms), {&all, 1});
    }
    for (Window& window : batch) window.finished = true;
  }

  DeviceTerms merge(const FindEdges& edges, u64 formed, Workspace& scratch) {
    const TermProducts products{formed,
                                in_,
                                edges.begins,
                                edges.lengths,
                                scratch.take<u64>(formed * in_.packing.compact_words),
                                scratch.take<Pair>(formed),
                                in_.condition_count != 0 ? scratch.take<u8>(formed) : nullptr};
    lane_.launch(products);
    u32* const entries = scratch.take<u32>(formed);
    const size_t count = products.kept != nullptr ? lane_.select(products.kept, formed, entries) : formed;
    if (count == 0) return {};
    return add_like_terms(products, sort(products, entries, scratch.take<u32>(count), count), count);
  }

  void scan(u64* values, size_t count) {
    lane_.compute([&](Stream& stream, const Borrow& borrow) { stream.scan(values, count, borrow); });
  }

  /// Word by word from the last, and only the bits in use. Returns where the sorted entries are.
  u32* sort(const TermProducts& products, u32* entries, u32* spare, size_t count) {
    Workspace scratch(lane_);
    u64* const words = scratch.take<u64>(count);
    bool number_entries = products.kept == nullptr;
    for (size_t w = in_.packing.compact_words; w-- != 0;) {
      lane_.launch(
          GatherWord{count, products.keys + w * products.count, entries, std::exchange(number_entries, false), words});
      lane_.compute([&](Stream& stream, const Borrow& borrow) {
        if (stream.sort(words, entries, spare, count, job_.word_bits()[w], borrow) == spare) std::swap(entries, spare);
      });
    }
    return entries;
  }

  // Each limb is reduced as a run of its own, so that one instance of `reduce_by_key` serves all widths.
  DeviceTerms add_like_terms(const TermProducts& products, const u32* entries, size_t count) {
    const size_t limbs = count * reduced_limbs(in_);
    Workspace scratch(lane_);
    const MultiplyEntries values{count,
                                 in_,
                                 products.keys,
                                 products.count,
                                 products.pairs,
                                 entries,
                                 scratch.take<u64>(limbs),
                                 scratch.take<u64>(count)};
    lane_.launch(values);
    scan(values.lasts, count);
    const Runs runs{limbs,
                    values.limbs,
                    values.lasts,
                    static_cast<u32>(count),
                    in_.format,
                    scratch.take<RunKey>(limbs),
                    scratch.take<LimbSum>(limbs),
                    scratch.take<u32>(1)};
    lane_.compute([&](Stream& stream, const Borrow& borrow) { stream.reduce_by_key(runs, borrow); });
    const FinishRuns finish{count, in_, runs, products.pairs, entries, scratch.take<u8>(count)};
    lane_.launch(finish);
    u32* const chosen = scratch.take<u32>(count);
    DeviceTerms terms =
        allocate_terms(lane_, lane_.select(finish.flags, count, chosen), in_.packing.words, in_.result_limbs);
    lane_.launch(WriteRuns{terms.size, in_, runs, products.pairs, entries, chosen, terms.arrays()});
    return terms;
  }

  double bytes_per_entry_;
};

}  // namespace

double count_sort_windows(const ProductShape& shape, size_t room) {
  constexpr double kWindowsPerBatch = 8;
  const double batch_bytes = std::min(64e6, static_cast<double>(room) / 3);
  return std::min(shape.entries,
                  std::max(64.0, kWindowsPerBatch * shape.entries * sort_bytes_per_entry(shape) / batch_bytes));
}

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter) {
  return std::make_unique<SortPipeline>(lane, job, counter);
}

}  // namespace sumset::detail::gpu
