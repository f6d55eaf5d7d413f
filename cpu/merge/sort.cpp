#include "cpu/merge/sort.hpp"

#include "cpu/merge/batch.hpp"

namespace sumset::detail {
namespace {

class SortMerger final : public Merger {
 public:
  SortMerger(const ProductMatrix& matrix, const Accumulator& accumulator, WorkCounter& counter)
      : matrix_(matrix), accumulator_(accumulator), counter_(counter) {}

  void merge(Interval interval, Block& block) override {
    entries_.generate(matrix_, interval);
    entries_.reduce(matrix_.words(), accumulator_, block, counter_);
  }

 private:
  const ProductMatrix& matrix_;
  const Accumulator& accumulator_;
  WorkCounter& counter_;
  SortedEntries entries_;
};

}  // namespace

void SortedEntries::generate(const ProductMatrix& matrix, Interval interval) {
  matrix.find_edges(interval, strips_);
  pairs_.clear();
  for (const Strip& whole : strips_) {
    matrix.for_each_kept(whole, [&](Strip strip) {
      // Strips are short and of any length. Writing eight entries at a time, past the end, spares a branch for each.
      constexpr u32 kStep = 8;
      const size_t size = pairs_.size();
      Pair* out = pairs_.extend(strip.end - strip.begin + kStep);
      for (u32 column = strip.begin; column < strip.end; column += kStep, out += kStep) {
        for (u32 k = 0; k < kStep; ++k) out[k] = {strip.row, column + k};
      }
      pairs_.resize(size + strip.end - strip.begin);
    });
  }
  const size_t count = pairs_.size();
  u64* const keys = keys_.renew(count * matrix.words());
  with_unrolled_keys(matrix.words(), [=, pairs = pairs_.data(), rows = matrix.rows().keys,
                                      columns = matrix.columns().keys](auto key_ops) {
    for (size_t k = 0; k < count; ++k) {
      key_ops.add(key_ops.at(keys, k), key_ops.at(rows, pairs[k].row), key_ops.at(columns, pairs[k].column));
    }
  });
  order_ = sorter_.sort(keys, count, matrix.words());
}

void SortedEntries::reduce(size_t words, const Accumulator& accumulator, Block& block, WorkCounter& counter) const {
  if (order_.empty()) return;
  Batch batch(accumulator, block.sums, counter);
  with_unrolled_keys(words, [&, order = order_, keys = keys(), pairs = pairs()](auto key_ops) {
    u64* const out = block.keys.renew(order.size() * words);
    if (accumulator.limbs() <= 4) block.sums.reserve(order.size() * accumulator.limbs());
    const u64* previous = key_ops.at(keys, order[0]);
    u32 slot = 0;
    for (size_t begin = 0; begin < order.size(); begin += Batch::kCapacity) {
      const size_t count = std::min(Batch::kCapacity, order.size() - begin);
      for (size_t k = 0; k < count; ++k) {
        const u64 index = order[begin + k];
        const u64* key = key_ops.at(keys, index);
        slot += !key_ops.equal(key, previous);
        previous = key;
        key_ops.copy(key_ops.at(out, slot), key);
        batch.data()[k] = {slot, pairs[index]};
      }
      batch.flush(count, slot + 1);
    }
    block.keys.resize((slot + size_t{1}) * words);
  });
}

std::unique_ptr<Merger> make_sort_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                         WorkCounter& counter) {
  counter.record().host_merge = Merge::sort;
  return std::make_unique<SortMerger>(matrix, accumulator, counter);
}

}  // namespace sumset::detail
