#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <vector>

#include "common/execution/monitor.hpp"
#include "common/intervals/block.hpp"

namespace sumset::detail {

/// The intervals numbered from `begin` up to `end`.
struct IntervalRun {
  size_t begin;
  size_t end;

  [[nodiscard]] bool empty() const { return begin >= end; }
};

/// Writes the keys and the coefficients of some finished terms.
using FillTerms = std::function<void(u64* keys, u64* coefficients)>;

/// Where finished blocks go.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  virtual ~Sink() = default;

  /// Takes a block that `terms_before` terms precede, and leaves it as it was. Several threads may call this at once;
  /// each thread's blocks come in order.
  virtual void write(Block& block, size_t terms_before) = 0;
  /// The same for terms that are not in a block yet. A sink that keeps them has them written straight to their place.
  virtual void write_in_place(const TermFormat& format, size_t terms_before, size_t terms, const FillTerms& fill);
};

/// Works out where each numbered block belongs, once the sizes of all earlier ones are known.
class Sequencer {
 public:
  /// A thread waits for the others when it is this far ahead, which bounds the memory beside the result.
  static constexpr size_t kBytesAhead = size_t{6} << 20;

  Sequencer(const TermFormat& format, Sink& sink) : format_(format), sink_(sink) {}

  /// One thread's blocks. It holds on to those that cannot be placed yet, so the thread can go on to the next interval,
  /// and still copies each itself, from its own cache into pages that it touches first.
  class Writer {
   public:
    explicit Writer(Sequencer& sequencer) : sequencer_(sequencer) {}

    /// An empty block to fill with raw sums.
    Block& block() { return current_; }
    /// Hands in `block()` for some consecutive numbers. Every number from zero up must come once from some writer, and
    /// they must ascend within each.
    void submit(size_t number, size_t numbers = 1, bool finished = false);
    /// In place of a block: announces so many finished terms, waits until their place is known, and has them written.
    void submit_in_place(IntervalRun run, size_t terms, const FillTerms& fill);
    /// Waits until all of this writer's blocks are written.
    void drain() { write_placed(0); }

   private:
    void write_placed(size_t bytes_to_keep);

    struct Parked {
      size_t number;
      Block block;
    };
    Sequencer& sequencer_;
    Block current_;
    std::deque<Parked> parked_;
    std::vector<Block> spare_;
    size_t parked_bytes_ = 0;
  };

  void allow_ahead(size_t bytes) { bytes_ahead_ = std::max(bytes_ahead_, bytes); }

  /// The terms in all blocks; meaningful when every writer is drained.
  [[nodiscard]] size_t terms() const { return starts_.back(); }

 private:
  void announce(size_t number, size_t numbers, size_t terms);
  std::optional<size_t> start_of(size_t number, bool wait);

  const TermFormat& format_;
  Sink& sink_;
  size_t bytes_ahead_ = kBytesAhead;
  std::mutex mutex_;  // held for a few instructions for each block, never while merging or copying
  std::condition_variable advanced_;
  std::vector<std::optional<size_t>> sizes_;
  std::vector<size_t> starts_{0};
};

}  // namespace sumset::detail
