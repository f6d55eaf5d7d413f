#include "cpu/merge/row_merge.hpp"

namespace sumset::detail {
namespace {

/// Whether a strip of this row is its columns times one term, which `merge_runs` can apply.
bool is_plain_row(const Product& product, size_t row) {
  const Operand& rows = product.rows();
  return !product.matrix().truncated() && !product.matrix().triangular() &&
         is_run_factor(product.arithmetic().format, rows.coefficients + row * rows.limbs, rows.limbs);
}

class RowMerger final : public Merger {
 public:
  RowMerger(const Product& product, const Accumulator* accumulator, WorkCounter& counter)
      : product_(product), accumulator_(accumulator), counter_(counter) {}

  void merge(Interval interval, Block& block) override {
    rows_.merge(product_, accumulator_, interval, block, counter_);
  }

 private:
  const Product& product_;
  const Accumulator* accumulator_;
  WorkCounter& counter_;
  RowMerge rows_;
};

}  // namespace

bool RowMerge::needs_accumulator(const Product& product) {
  for (size_t row = 0; row < product.matrix().rows().size; ++row) {
    if (!is_plain_row(product, row)) return true;
  }
  return false;
}

void RowMerge::merge(const Product& product, const Accumulator* accumulator, Interval interval, Block& block,
                     WorkCounter& counter) {
  product.matrix().find_edges(interval, strips_);
  if (strips_.empty()) return;
  halves_.resize(std::max<size_t>(halves_.size(), 2 * bit_length(strips_.size())));
  const Run all = sum_of({product, accumulator, counter}, 0, strips_.size(), block, 0);
  if (all.shift != nullptr) merge_runs(product, all, {}, block);
}

/// The result lies in `block`, unless it is a strip that is yet to be multiplied.
Run RowMerge::sum_of(const Task& task, size_t first, size_t end, Block& block, size_t level) {
  const Product& product = task.product;
  if (end - first > 1) {
    const size_t middle = (first + end) / 2;
    const Run a = sum_of(task, first, middle, halves_[2 * level], level + 1);
    return merge_runs(product, a, sum_of(task, middle, end, halves_[2 * level + 1], level + 1), block);
  }
  const Strip strip = strips_[first];
  if (!is_plain_row(product, strip.row)) return multiply_out(task, strip, block);
  task.counter.tick(strip.end - strip.begin);
  const ProductMatrix& matrix = product.matrix();
  return {matrix.columns().keys + strip.begin * matrix.words(),
          product.columns().coefficients + strip.begin * product.columns().limbs,
          strip.end - strip.begin,
          product.columns().limbs,
          matrix.rows().keys + strip.row * matrix.words(),
          product.rows().coefficients + strip.row * product.rows().limbs};
}

Run RowMerge::multiply_out(const Task& task, Strip strip, Block& block) {
  const ProductMatrix& matrix = task.product.matrix();
  Addition* const additions = additions_.renew(strip.end - strip.begin);
  u64* const keys = block.keys.renew(additions_.size() * matrix.words());
  u32 size = 0;
  matrix.for_each_kept(strip, [&](Strip kept) {
    for (u32 column = kept.begin; column < kept.end; ++column, ++size) {
      additions[size] = {size, {kept.row, column}};
      matrix.key(keys + size * matrix.words(), {kept.row, column});
    }
  });
  const size_t limbs = task.product.sum_limbs();
  block.keys.resize(size * matrix.words());
  block.sums.assign(size * limbs, 0);
  task.accumulator->add({additions, size}, block.sums.data(), task.counter);
  return {keys, block.sums.data(), size, limbs};
}

std::unique_ptr<Merger> make_row_merger(const Product& product, const Accumulator* accumulator, WorkCounter& counter) {
  counter.record().host_merge = Merge::sort;
  return std::make_unique<RowMerger>(product, accumulator, counter);
}

}  // namespace sumset::detail
