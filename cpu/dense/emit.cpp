#include "common/intervals/assembler.hpp"
#include "common/terms/key_sort.hpp"
#include "cpu/dense/images.hpp"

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
    const size_t limbs = task_.format.sum_limbs();
    const size_t count = end - begin;
    u64* const keys = block.keys.renew(count * words_);
    u64* const sums = ascending_.renew(count * limbs);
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
        read_(sums + (run_cell - begin) * limbs, run_code, cell - run_cell);
        run_cell = cell;
      }
      if (run_cell == cell) run_code = code;
      write_keys(keys + (end - 1 - cell) * words_, code, length);
      cell += length;
    }
    read_(sums + (run_cell - begin) * limbs, boxed_ ? run_code : run_cell, end - run_cell);

    with_limbs(limbs, [=, out = block.sums.renew(count * limbs)](auto width) {
      for (size_t i = 0; i < count; ++i) {
        for (size_t k = 0; k < width; ++k) out[i * width + k] = sums[(count - 1 - i) * width + k];
      }
    });
    finish_block(task_.format, block);
    if (task_.cutoff != nullptr) truncate_block(task_.format, *task_.cutoff, block);
  }

 private:
  /// Backwards from `last`.
  void write_keys(u64* last, u64 code, size_t length) {
    const Embedding& embedding = task_.embedding;
    embedding.key_at(row_key_.data(), code);
    const size_t words = words_;
    for (size_t w = 0; w < words; ++w) {
      const u64 step = embedding.steps[(embedding.axes() - 1) * words + w];
      u64 word = row_key_[w];
      for (size_t i = 0; i < length; ++i, word += step) (last - i * words)[w] = word;
    }
  }

  const DenseTask& task_;
  bool boxed_;
  CellReader read_;
  size_t words_;
  std::vector<u64> row_key_;
  Buffer<u64> ascending_;
};

/// Hands in blocks 0 to `count` - 1, each filled by a `fill` that `make_fill` gives every thread.
template <class MakeFill>
void submit_all(size_t count, Sequencer& sequencer, Team& team, MakeFill make_fill) {
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  team.for_each(std::min<size_t>(team.threads(), count), [&](size_t /*member*/) {
    Sequencer::Writer writer(sequencer);
    auto fill = make_fill();
    for (size_t number = 0; (number = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
      team.monitor().check();
      fill(number, writer.block());
      writer.submit(number, 1, true);
    }
    writer.drain();
  });
}

}  // namespace

void emit_cells(const DenseTask& task, bool boxed, const ReaderMaker& make_reader, Sequencer& sequencer, Team& team) {
  const size_t words = task.format.layout().words;
  const size_t step = kBlockWords / (words + task.format.sum_limbs()) + 1;
  const size_t cells = task.staircase.cells();
  const size_t blocks = ceil_div(cells, step);
  const auto make_fill = [&] {
    return [&, writer = CellWriter(task, boxed, make_reader())](size_t number, Block& block) mutable {
      const size_t end = cells - number * step;
      writer.write(end - std::min(end, step), end, block);
    };
  };
  if (task.embedding.order == Order::lex) return submit_all(blocks, sequencer, team, make_fill);

  Assembler assembler(task.format, cells, cells, ~size_t{0}, team.threads());
  Sequencer in_lex_order(task.format, assembler, team.monitor());
  submit_all(blocks, in_lex_order, team, make_fill);
  const Numerators all = assembler.finish(in_lex_order.terms());
  KeySorter sorter;
  const auto order = sorter.sort(all.keys.data(), all.size(), words);
  submit_all(ceil_div(order.size(), step), sequencer, team, [&] {
    return [&](size_t number, Block& block) {
      const auto some = order.subspan(number * step, std::min(step, order.size() - number * step));
      gather_block(all.keys.data(), words, all.coefficients.flat.data(), all.coefficients.limbs, some, block);
    };
  });
}

}  // namespace sumset::detail
