#include "cpu/merge/heap.hpp"

#include "cpu/merge/batch.hpp"
#include "cpu/merge/chained_heap.hpp"

namespace sumset::detail {
namespace {

template <class K>
class TypedHeapMerger final : public HeapMerger {
 public:
  TypedHeapMerger(K key_ops, const ProductMatrix& matrix, const Accumulator& accumulator, WorkCounter& counter)
      : key_ops_(key_ops), matrix_(matrix), accumulator_(accumulator), counter_(counter), heap_(key_ops) {}

  void start(Interval interval, size_t share, size_t shares) override {
    matrix_.find_edges(interval, strips_);
    streams_.assign(1, kSpent);
    for (const Strip& strip : strips_) {
      if (shares != 1 && strip.row % shares != share) continue;
      const u32 column = matrix_.next_kept(strip.row, strip.begin, strip.end);
      if (column < strip.end) streams_.push_back({strip.row, column, strip.end, 1});
    }
    streams_.push_back(kSpent);
    heap_.reset(streams_.size());
    admitted_.renew(streams_.size());
    u32* admitted = admitted_.data();
    for (u32 s = 1; s + 1 < streams_.size(); ++s) admitted = admit(streams_.data(), s, admitted);
    push_admitted(admitted);
  }

  bool resume(Block& block, size_t terms) override {
    Batch batch(accumulator_, block.sums, counter_);
    Stream* const streams = streams_.data();
    const bool truncated = matrix_.truncated();
    size_t pending = 0;
    u32 slot = 0;
    for (; slot < terms && !heap_.empty(); ++slot) {
      const auto key = heap_.top();
      heap_.store(block.keys.extend(key_ops_.words()), key);
      // A stream is considered as soon as it or the one above has moved. Should that one move later, it comes up again.
      u32* admitted = admitted_.data();
      do {
        for (u32 s = heap_.pop(); s != heap_.kEnd; s = heap_.next(s)) {
          Stream& stream = streams[s];
          batch.data()[pending] = {slot, {stream.row, stream.column}};
          if (++pending == Batch::kCapacity) batch.flush(std::exchange(pending, 0), slot + size_t{1});
          const u32 column =
              truncated ? matrix_.next_kept(stream.row, stream.column + 1, stream.end) : stream.column + 1;
          stream.column = column | -static_cast<u32>(column >= stream.end);
          stream.waiting = 1;
          admitted = admit(streams, s + 1, admit(streams, s, admitted));
        }
      } while (!heap_.empty() && heap_.equal(heap_.top(), key));
      push_admitted(admitted);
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
    u32 waiting;
  };
  static constexpr Stream kSpent{0, ~u32{0}, 0, 0};

  // While the stream above is not further right, its entry is the greater, and this one need not be in the heap yet.
  // A spent stream lies right of all others: it is never admitted, and never holds one back.
  // The outcome is close to random, so it is listed without a branch.
  static u32* admit(Stream* streams, u32 s, u32* admitted) {
    const u32 ready = streams[s].waiting & static_cast<u32>(streams[s].column < streams[s - 1].column);
    streams[s].waiting ^= ready;
    *admitted = s;
    return admitted + ready;
  }

  void push_admitted(const u32* end) {
    const u64* const rows = matrix_.rows().keys;
    const u64* const columns = matrix_.columns().keys;
    for (const u32* s = admitted_.data(); s != end; ++s) {
      heap_.push(*s, key_ops_.at(rows, streams_[*s].row), key_ops_.at(columns, streams_[*s].column));
    }
  }

  K key_ops_;
  const ProductMatrix& matrix_;
  const Accumulator& accumulator_;
  WorkCounter& counter_;
  ChainedHeap<K> heap_;
  Buffer<Strip> strips_;
  Buffer<Stream> streams_;  // between two spent ones
  Buffer<u32> admitted_;
};

}  // namespace

std::unique_ptr<HeapMerger> make_heap_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                             WorkCounter& counter) {
  counter.record().host_merge = Merge::heap;
  return with_keys(matrix.words(), [&](auto key_ops) -> std::unique_ptr<HeapMerger> {
    return std::make_unique<TypedHeapMerger<decltype(key_ops)>>(key_ops, matrix, accumulator, counter);
  });
}

}  // namespace sumset::detail
