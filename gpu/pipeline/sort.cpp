#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

/// The pipeline of Popescu and Tomas Garcia (2016): form the term products, sort them by key, reduce, decode.
class SortPipeline final : public Pipeline {
 public:
  using Pipeline::Pipeline;

 private:
  /// Keys, pairs and flags; then the larger of what sorting needs, and of what finishing does if no terms are alike.
  [[nodiscard]] size_t bytes_per_entry() const {
    const size_t finishing = 13 + sizeof(u64) * (in_.sum_limbs + in_.packing.words + job_.shape().result_limbs());
    return sizeof(u64) * in_.packing.compact_words + 17 + std::max<size_t>(20, finishing);
  }

  [[nodiscard]] size_t bytes_wanted(u64 entries) const override { return entries * bytes_per_entry() / 8 * 9; }

  void advance(Parts::iterator part) override {
    const Edges edges = find_edges(part->bounds);
    const u64 fitting = std::max<u64>(room() / bytes_per_entry(), 1);
    if (edges.entries > fitting) return split(part, edges, ceil_div(edges.entries, fitting) * 5 / 4);
    part->piece = edges.entries == 0 ? Piece() : run_batch(edges);
  }

  void form_products(const Edges& edges, u64* keys, Pair* pairs, u8* kept) {
    const Arena::Scope scope(arena_);
    const u64 bands = ceil_div(in_.rows.size, TermProducts::kRows);
    u64* tiles = arena_.take<u64>(bands + 1);
    stream_.launch(CountTiles{bands + 1, in_.rows.size, edges.begins, edges.starts, tiles});
    stream_.scan(tiles, bands + 1, arena_);
    stream_.launch(TermProducts{lane_.read(tiles + bands), in_, edges.begins, edges.starts, tiles, keys, edges.entries,
                                pairs, kept});
  }

  /// Word by word from the last, and only the bits in use. Returns where the sorted entries are.
  u32* sort(const u64* keys, u64 key_stride, u32* entries, size_t count, bool number_entries) {
    u32* spare = arena_.take<u32>(count);
    const Arena::Scope scope(arena_);
    u64* words = arena_.take<u64>(count);
    for (size_t w = in_.packing.compact_words; w-- != 0;) {
      stream_.launch(GatherWord{count, keys + w * key_stride, entries, std::exchange(number_entries, false), words});
      if (stream_.sort(words, entries, spare, count, job_.word_bits()[w], arena_) == spare) std::swap(entries, spare);
    }
    return entries;
  }

  Piece run_batch(const Edges& edges) {
    const u64 formed = edges.entries;
    u64* keys = arena_.take<u64>(formed * in_.packing.compact_words);
    Pair* pairs = arena_.take<Pair>(formed);
    u8* kept = job_.shape().degree_limit ? arena_.take<u8>(formed) : nullptr;
    form_products(edges, keys, pairs, kept);

    u32* entries = arena_.take<u32>(formed);
    const size_t count = kept != nullptr ? stream_.select(kept, formed, entries, arena_) : formed;
    if (count == 0) return {};
    entries = sort(keys, formed, entries, count, kept == nullptr);

    const Runs runs{
        entries, count, keys, formed, in_.packing.compact_words, arena_.take<u32>(count), arena_.take<u32>(count)};
    const size_t terms = stream_.reduce_by_key(runs, arena_);
    u64* sums = arena_.take<u64>(terms * in_.sum_limbs);
    stream_.launch(SumRuns{terms, in_, pairs, entries, count, runs.starts, sums});
    Piece piece = finish({keys, formed, runs.heads, sums, false, terms});
    counter_.tick(count);
    return piece;
  }
};

}  // namespace

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay) {
  counter.record().gpu_engine = Engine::gpu_sort;
  return std::make_unique<SortPipeline>(lane, job, counter, results_stay);
}

}  // namespace sumset::detail::gpu
