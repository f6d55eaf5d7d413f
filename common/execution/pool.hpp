#pragma once

#include "common/base/function_ref.hpp"
#include "common/base/thread_context.hpp"
#include "common/base/words.hpp"

// The one pool of threads, after chapter 3 of Fathi (2024). A thread that comes to a parallel loop becomes its leader:
// it opens the loop to the pool, and works on it itself. Idle workers steal iterations from the open loops. An
// iteration may lead a loop of its own, and a leader that has run out of iterations steals from the loops nested in its
// own.
//
//     caller     opens A | A0          A3    | waits, steals B2 | returns
//     worker 1           | A1: opens B, B0        B3 |
//     worker 2           | A2    steals B1         |
//
// A leader waits only for threads that have begun an iteration, so a worker that is slow to wake holds nobody up.
namespace sumset::detail {

/// One call of a loop's body.
class Member {
 public:
  explicit Member(size_t number, Loop* helped = nullptr) : index(number), helped_(helped) {}

  /// Whether another caller has more need of this thread. A body that works long should ask between its pieces of work,
  /// and then return. The leader is never asked to leave, so the work gets done.
  bool should_leave();
  [[nodiscard]] bool has_left() const { return has_left_; }

  const size_t index;

 private:
  Loop* helped_;
  bool has_left_ = false;
};

/// A parallel loop.
struct Work {
  enum class Kind {
    /// The body is called once with each index. They are begun in ascending order.
    each,
    /// The bodies deal out the work among themselves, so that any one could do it all. No two at a time have the same
    /// index, and the leader has zero.
    members,
    /// The body is called with all indices at once, each on a thread of its own, so they may wait for each other.
    together,
  };

  Kind kind;
  size_t count;
  /// For the loop and all that are nested in it, the leader included.
  unsigned threads;
  FunctionRef<void(Member&)> body;
};

/// What a simulation puts in the pool's place.
class Scheduler {
 public:
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  virtual void run(const Work& work) = 0;

 protected:
  Scheduler() = default;
  virtual ~Scheduler() = default;
};

/// However it ends, no thread is still in the body. The first exception makes `poll_stop` throw in the other threads,
/// and is thrown again here. If threads cannot be started, a loop goes on without them; but one of the kind `together`
/// throws ResourceError before any member has begun.
void run_on_pool(const Work& work);

/// For tests: the pool's threads, and how many of them are asleep.
struct PoolState {
  size_t workers;
  size_t asleep;
};
PoolState pool_state();

/// How an idle worker ranks the open loops, the least first. The call that has the fewest workers goes first, which is
/// fair to concurrent callers. Within a call the worker's own chiplet does, whose cache has the data.
constexpr std::pair<unsigned, bool> stealing_rank(unsigned workers_of_call, size_t chiplet, size_t own_chiplet) {
  return {workers_of_call, chiplet != own_chiplet};
}

}  // namespace sumset::detail
