#include "cpu/dense/emit.hpp"

#include "common/base/isa.hpp"
#include "common/intervals/assembler.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kBlockWords = size_t{1} << 14;

/// Turns ranges of cells into finished blocks, in descending lex order.
class CellWriter {
 public:
  CellWriter(const DenseTask& task, bool boxed, CellReader read)
      : task_(task), boxed_(boxed), read_(std::move(read)), words_(task.format.layout().words), row_key_(words_) {}

  void write(size_t begin, size_t end, Block& block) {
    const Staircase& staircase = task_.staircase;
    const size_t limbs = task_.format.result_limbs();
    u64* const keys = block.keys.renew((end - begin) * words_);
    u64* const sums = block.sums.renew((end - begin) * limbs);
    const auto rows = staircase.rows();
    // Rows that follow one another in the box too are read together.
    size_t run_cell = begin;
    u64 run_code = 0;
    for (size_t r = first_failing(0, rows.size(), [&](size_t i) { return rows[i].start + rows[i].length <= begin; }),
                cell = begin;
         cell < end; ++r) {
      const size_t skipped = cell - rows[r].start;
      const size_t length = std::min(rows[r].length - skipped, end - cell);
      const u64 code = staircase.code(r) + skipped;
      if (cell != begin && boxed_ && code != run_code + (cell - run_cell)) {
        read_(sums + (end - run_cell) * limbs, run_code, cell - run_cell);
        run_cell = cell;
      }
      if (run_cell == cell) run_code = code;
      cell += length;
      write_keys(keys + (end - cell) * words_, code + length - 1, length);
    }
    read_(sums + (end - run_cell) * limbs, boxed_ ? run_code : run_cell, end - run_cell);

    const size_t kept = drop_zeros(keys, words_, sums, limbs, end - begin);
    block.keys.resize(kept * words_);
    block.sums.resize(kept * limbs);
    if (task_.cutoff != nullptr) truncate_block(task_.format, *task_.cutoff, block);
  }

 private:
  /// From a code down.
  void write_keys(u64* keys, u64 code, size_t length) {
    const Embedding& embedding = task_.embedding;
    embedding.key_at(row_key_.data(), code);
    with_keys(words_, [&](auto key_ops) {
      for (size_t w = 0; w < key_ops.words(); ++w) {
        const u64 step = embedding.steps[(embedding.axes() - 1) * key_ops.words() + w];
        u64 word = row_key_[w];
        for (size_t i = 0; i < length; ++i, word -= step) key_ops.at(keys, i)[w] = word;
      }
    });
  }

  const DenseTask& task_;
  bool boxed_;
  CellReader read_;
  size_t words_;
  std::vector<u64> row_key_;
};

/// Hands in blocks 0 to `count` - 1, each filled by a `fill` that `make_fill` gives every thread.
template <class MakeFill>
void submit_all(size_t count, Sequencer& sequencer, MakeFill make_fill) {
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  share_among(count, [&](Member& member) {
    Sequencer::Writer writer(sequencer);
    auto fill = make_fill();
    for (size_t number = 0;
         !member.should_leave() && (number = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
      poll_stop();
      fill(number, writer.block());
      writer.submit(number, 1, true);
    }
    writer.drain();
  });
}

/// Brings terms from the lex order of their coordinates into a graded order, by dealing them into bins by degree.
/// Neighbouring bins then make a block. That needs sorting only if a bin has several degrees, or the axes do not suit.
void submit_graded(const Numerators& all, const Embedding& embedding, size_t block_terms, Sequencer& sequencer) {
  if (all.empty()) return;
  constexpr unsigned kBinBits = 13;
  const size_t words = all.layout.words;
  const size_t size = all.size();
  const FieldRange degrees = field_range(all, 0);
  const unsigned bits = bit_length(degrees.greatest - degrees.least);
  const unsigned dropped = bits - std::min({bits, bit_length(size), kBinBits});
  const size_t bins = ((degrees.greatest - degrees.least) >> dropped) + 1;
  const bool is_sorted = dropped == 0 && (embedding.order == Order::deglex || embedding.reversed);

  const size_t parts = std::min<size_t>(2 * threads_at_hand(), ceil_div(size, kPieceLength));
  std::vector<std::vector<u32>> places(parts, std::vector<u32>(bins));
  const auto over_terms = [&](auto body) {
    share_out(parts, [&](size_t part) {
      const size_t first = size * part / parts;
      in_stoppable_steps(size * (part + 1) / parts - first,
                         [=, keys = all.keys.data(), shift = all.layout.shift_of(0), mask = all.layout.field_mask(),
                          own = places[part].data(), reversed = embedding.reversed](size_t begin, size_t end) {
                           for (size_t k = first + begin; k < first + end; ++k) {
                             const size_t i = reversed ? size - 1 - k : k;
                             body(own[(degrees.greatest - (keys[i * words] >> shift & mask)) >> dropped], i);
                           }
                         });
    });
  };
  over_terms([](u32& count, size_t /*term*/) { ++count; });
  std::vector<size_t> starts{0};
  for (size_t bin = 0, next = 0; bin < bins; ++bin) {
    for (std::vector<u32>& own : places) next += std::exchange(own[bin], static_cast<u32>(next));
    while (is_sorted && next - starts.back() > block_terms) starts.push_back(starts.back() + block_terms);
    if (next - starts.back() >= block_terms / 2 || bin + 1 == bins) starts.push_back(next);
  }
  Buffer<u32> dealt(size);
  over_terms([out = dealt.data()](u32& place, size_t i) { out[place++] = static_cast<u32>(i); });

  submit_all(starts.size() - 1, sequencer, [&] {
    return [&, sorter = KeySorter(), unsorted = Block()](size_t number, Block& block) mutable {
      const std::span some(dealt.data() + starts[number], dealt.data() + starts[number + 1]);
      const size_t limbs = all.coefficients.limbs;
      gather_block(all.keys.data(), words, all.coefficients.flat.data(), limbs, some, is_sorted ? block : unsorted);
      if (is_sorted) return;
      gather_block(unsorted.keys.data(), words, unsorted.sums.data(), limbs,
                   sorter.sort(unsorted.keys.data(), some.size(), words), block);
    };
  });
}

}  // namespace

void emit_cells(const DenseTask& task, bool boxed, const CellReader& reader, Sequencer& sequencer) {
  const size_t step = kBlockWords / (task.format.layout().words + task.format.sum_limbs()) + 1;
  const size_t cells = task.staircase.cells();
  const size_t blocks = ceil_div(cells, step);
  const auto make_fill = [&] {
    return [&, writer = CellWriter(task, boxed, reader)](size_t number, Block& block) mutable {
      const size_t end = cells - number * step;
      writer.write(end - std::min(end, step), end, block);
    };
  };
  if (task.embedding.order == Order::lex) return submit_all(blocks, sequencer, make_fill);

  Assembler assembler(task.format, cells, cells, ~size_t{0}, threads_at_hand());
  Sequencer in_lex_order(task.format, assembler);
  submit_all(blocks, in_lex_order, make_fill);
  submit_graded(assembler.finish(in_lex_order.terms()), task.embedding, step, sequencer);
}

}  // namespace sumset::detail
