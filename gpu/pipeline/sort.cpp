#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

/// The pipeline of Popescu and Tomas Garcia (2016): form the term products, sort them by key, and reduce by key. It
/// takes all windows of a batch as one interval.
class SortPipeline final : public Pipeline {
 public:
  using Pipeline::Pipeline;

 private:
  static constexpr double kLibraryScratch = 64 << 10;

  /// Keys, pairs, flags and two lists of entries; then the larger of what sorting and what adding needs.
  [[nodiscard]] double bytes_per_entry() const {
    const size_t adding = 33 * size_t{in_.sum_limbs} + 5 + shape_.bytes_per_term();
    return static_cast<double>(sizeof(u64) * in_.packing.compact_words + 17 + std::max<size_t>(20, adding));
  }
  [[nodiscard]] double windows_wanted() const override {
    constexpr double kWindowsPerBatch = 8;
    const double room = std::min(64e6, static_cast<double>(lane_.room()) / 3);
    return std::min(shape_.entries, std::max(64.0, kWindowsPerBatch * shape_.entries * bytes_per_entry() / room));
  }
  [[nodiscard]] double bytes_wanted(double share) const override {
    return 1.2 * share * shape_.entries * bytes_per_entry() + kLibraryScratch + 16.0 * in_.rows.size;
  }

  size_t run(const Batch& batch, Destination& destination) override {
    const size_t words = in_.packing.words;
    const u64* const upper = batch.open_above ? nullptr : upload(std::span(batch.bounds).first(words));
    const size_t rows = in_.rows.size + size_t{1};
    const FindEdges edges{rows,
                          in_,
                          {upper, upload(std::span(batch.bounds).last(words))},
                          arena_.take<u32>(rows),
                          arena_.take<u64>(rows)};
    stream_.launch(edges);
    stream_.scan(edges.lengths, rows, arena_);
    const u64 formed = lane_.read(edges.lengths + in_.rows.size);
    if (formed * in_.sum_limbs >> 31 != 0) return 0;  // positions have 32 bits
    if (formed == 0) return batch.size();

    const TermProducts products{formed,
                                in_,
                                edges.begins,
                                edges.lengths,
                                arena_.take<u64>(formed * in_.packing.compact_words),
                                arena_.take<Pair>(formed),
                                in_.condition_count != 0 ? arena_.take<u8>(formed) : nullptr};
    stream_.launch(products);
    u32* const entries = arena_.take<u32>(formed);
    u32* const counter = arena_.take<u32>(1);
    if (products.kept != nullptr) stream_.select(products.kept, formed, entries, counter, arena_);
    const size_t count = products.kept != nullptr ? lane_.read(counter) : formed;
    if (count != 0) add_like_terms(products, sort(products, entries, count), count, destination);
    return batch.size();
  }

  /// Word by word from the last, and only the bits in use. Returns where the sorted entries are.
  u32* sort(const TermProducts& products, u32* entries, size_t count) {
    u32* spare = arena_.take<u32>(count);
    const Arena::Scope scope(arena_);
    u64* words = arena_.take<u64>(count);
    bool number_entries = products.kept == nullptr;
    for (size_t w = in_.packing.compact_words; w-- != 0;) {
      stream_.launch(
          GatherWord{count, products.keys + w * products.count, entries, std::exchange(number_entries, false), words});
      if (stream_.sort(words, entries, spare, count, job_.word_bits()[w], arena_) == spare) std::swap(entries, spare);
    }
    return entries;
  }

  // Each limb is reduced as a run of its own, so that one instance of `reduce_by_key` serves all widths.
  void add_like_terms(const TermProducts& products, const u32* entries, size_t count, Destination& destination) {
    const size_t limbs = count * reduced_limbs(in_);
    const MultiplyEntries values{count,          in_,     products.keys,           products.count,
                                 products.pairs, entries, arena_.take<u64>(limbs), arena_.take<u8>(limbs)};
    stream_.launch(values);
    const Runs runs{limbs,
                    values.limbs,
                    values.firsts,
                    in_.format,
                    arena_.take<RunKey>(limbs),
                    arena_.take<LimbSum>(limbs),
                    arena_.take<u32>(1)};
    stream_.reduce_by_key(runs, arena_);
    const FinishRuns finish{count, in_, runs, products.pairs, entries, arena_.take<u8>(count)};
    stream_.launch(finish);
    u32* const chosen = arena_.take<u32>(count);
    u32* const chosen_count = arena_.take<u32>(1);
    stream_.select(finish.flags, count, chosen, chosen_count, arena_);

    const size_t terms = lane_.read(chosen_count);
    const size_t key_words = terms * in_.packing.words;
    const size_t sum_words = terms * in_.result_limbs;
    Block* const block = destination.block;
    const TermArrays out = block != nullptr ? TermArrays{arena_.take<u64>(key_words), arena_.take<u64>(sum_words)}
                                            : destination.pieces.emplace_back(new_piece(terms)).arrays();
    const size_t bytes = terms * shape_.bytes_per_term();
    const bool at_once = block != nullptr && lane_.prepare_downloads(bytes) == bytes;
    stream_.launch(WriteRuns{terms, in_, runs, products.pairs, entries, chosen, out});
    if (at_once) {
      const auto* const fetched = reinterpret_cast<const u64*>(
          lane_.fetch({{out.keys, key_words * sizeof(u64)}, {out.coefficients, sum_words * sizeof(u64)}}));
      block->keys.append(fetched, key_words);
      block->sums.append(fetched + key_words, sum_words);
    } else if (block != nullptr) {
      Block more;
      lane_.download(more.keys.renew(key_words), out.keys, key_words * sizeof(u64));
      lane_.download(more.sums.renew(sum_words), out.coefficients, sum_words * sizeof(u64));
      block->append(std::move(more));
    }
  }
};

}  // namespace

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter) {
  counter.record().gpu_engine = Engine::gpu_sort;
  return std::make_unique<SortPipeline>(lane, job, counter);
}

}  // namespace sumset::detail::gpu
