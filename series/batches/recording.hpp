#pragma once

#include <functional>

#include "series/batches/home.hpp"

namespace sumset::detail {

/// A batch, either in memory or as an operation on other batches that has only been recorded. Recorded operations run
/// together as one program, when a result is read or when there are enough of them. What only they use never leaves the
/// cache, or a device's shared memory. Any thread may use a node.
class BatchNode {
 public:
  using Pointer = std::shared_ptr<BatchNode>;
  /// Writes the instructions of an operation.
  using Write = std::function<JetRows(const BatchFunctions&, std::span<const JetRows> operands)>;

  enum class Effort { linear, product, composition };

  static Pointer of(StoredJets jets);
  /// May run it, and so throw what an earlier operation would.
  static Pointer record(const BatchHome& home, Effort effort, std::vector<Pointer> operands, Write write,
                        const Execution& execution);

  /// Runs whatever it still depends on.
  static StoredJets stored(const Pointer& node, const BatchHome& home, const Execution& execution);
  /// The same with all the degrees of the space in memory.
  static StoredJets whole(const Pointer& node, const BatchHome& home, const Execution& execution);

 private:
  class Backlog;
  struct Operation {
    Write write;
    std::vector<Pointer> operands;
    u64 weight;
    /// The weights of all operations that the process had recorded before, so an operand's is always less.
    u64 time;
  };
  struct State {
    std::shared_ptr<const Operation> operation;  // null once it has run
    StoredJets jets;
  };

  [[nodiscard]] State state() const;
  void set(StoredJets jets);

  mutable std::mutex mutex_;
  State state_;
  /// No more than the weights recorded since this time can be waiting behind it.
  std::atomic<u64> since_ = ~u64{0};
};

}  // namespace sumset::detail
