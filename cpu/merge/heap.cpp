#include "cpu/merge/heap.hpp"

#include "cpu/merge/batch.hpp"
#include "cpu/merge/chained_heap.hpp"

namespace sumset::detail {
namespace {

template <class K>
class TypedHeapMerger final : public HeapMerger {
 public:
  TypedHeapMerger(K kind, const Matrix& matrix, const Accumulator& accumulator, Pulse& pulse)
      : kind_(kind), matrix_(matrix), accumulator_(accumulator), pulse_(pulse), heap_(kind) {}

  void start(Interval interval, size_t share, size_t shares) override {
    matrix_.find_edges(interval, strips_);
    streams_.assign(1, kSpent);
    for (const Strip& strip : strips_) {
      if (shares != 1 && strip.row % shares != share) continue;
      const u32 column = matrix_.next_kept(strip.row, strip.begin, strip.end);
      if (column < strip.end) streams_.push_back({strip.row, column, strip.end, true});
    }
    streams_.push_back(kSpent);
    heap_.reset(streams_.size());
    popped_.renew(streams_.size());
    for (u32 s = 1; s + 1 < streams_.size(); ++s) admit(s);
  }

  bool resume(Block& block, size_t terms) override {
    Batch batch(accumulator_, block.sums, pulse_);
    size_t pending = 0;
    u32 slot = 0;
    for (; slot < terms && !heap_.empty(); ++slot) {
      const auto key = heap_.top();
      heap_.store(block.keys.extend(kind_.words()), key);
      u32* popped = popped_.data();
      do {
        for (u32 s = heap_.pop(); s != heap_.kEnd; s = heap_.next(s)) {
          Stream& stream = streams_[s];
          batch.data()[pending] = {slot, {stream.row, stream.column}};
          if (++pending == Batch::kCapacity) batch.flush(std::exchange(pending, 0), slot + size_t{1});
          const u32 column = matrix_.next_kept(stream.row, stream.column + 1, stream.end);
          stream.column = column < stream.end ? column : kSpent.column;
          stream.waiting = true;
          *popped++ = s;
        }
      } while (!heap_.empty() && heap_.equal(heap_.top(), key));
      for (const u32* s = popped_.data(); s != popped; ++s) {
        admit(*s);
        admit(*s + 1);
      }
    }
    batch.flush(pending, slot);
    return !heap_.empty();
  }

 private:
  /// What is left of a row. One that waits is not in the heap.
  struct Stream {
    u32 row;
    u32 column;
    u32 end;
    bool waiting;
  };
  static constexpr Stream kSpent{0, ~u32{0}, 0, false};

  // While the stream above is not further right, its entry is the greater, and this one need not be in the heap yet.
  // A spent stream lies right of all others: it is never admitted, and never holds one back.
  void admit(u32 s) {
    Stream& stream = streams_[s];
    if (!(stream.waiting & (stream.column < streams_[s - 1].column))) return;
    stream.waiting = false;
    heap_.push(s, kind_.at(matrix_.rows().keys, stream.row), kind_.at(matrix_.columns().keys, stream.column));
  }

  K kind_;
  const Matrix& matrix_;
  const Accumulator& accumulator_;
  Pulse& pulse_;
  ChainedHeap<K> heap_;
  Buffer<Strip> strips_;
  Buffer<Stream> streams_;  // between two spent ones
  Buffer<u32> popped_;
};

}  // namespace

std::unique_ptr<HeapMerger> make_heap_merger(const Matrix& matrix, const Accumulator& accumulator, Pulse& pulse) {
  return with_keys(matrix.words(), [&](auto kind) -> std::unique_ptr<HeapMerger> {
    return std::make_unique<TypedHeapMerger<decltype(kind)>>(kind, matrix, accumulator, pulse);
  });
}

}  // namespace sumset::detail
