#include "common/execution/pool.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <bitset>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "common/base/float_scope.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/base/stop.hpp"
#include "common/execution/affinity.hpp"
#include "common/execution/topology.hpp"

namespace sumset::detail {

/// A thread that waits to be called. All but `called` is guarded by the pool's mutex.
struct Waiter {
  void call() {
    called.store(true, std::memory_order_relaxed);  // the mutex orders all that the waiter goes on to read
    if (asleep) wake.notify_one();
  }

  std::atomic<bool> called = false;
  bool asleep = false;
  std::condition_variable wake;
};

/// A `Work` that is under way. It lies on its leader's stack, and the pool's mutex guards what is not atomic.
struct Loop {
  Loop(const Work& what, size_t first, const ThreadContext& outer)
      : work(what), parent(outer.loop), root(parent != nullptr ? parent->root : this), context(outer), next(first) {
    failure.outer = outer.failure;
    context.failure = &failure;
    context.loop = this;
  }

  [[nodiscard]] bool wants_help() const {
    if (helpers + 1 >= std::min<size_t>(work.count, work.threads) || failure.happened) return false;
    return work.kind == Work::Kind::each ? next.load(std::memory_order_relaxed) < work.count : !is_dealt_out;
  }
  [[nodiscard]] bool is_inside(const Loop& outer) const {
    return parent != nullptr && (parent == &outer || parent->is_inside(outer));
  }

  const Work& work;
  Loop* const parent;
  Loop* const root;  // the outermost loop of its call
  ThreadContext context;
  Failure failure;
  std::exception_ptr error;
  size_t chiplet = 0;  // of the leader
  unsigned helpers = 0;
  std::bitset<kMaxThreads> members_at_work;
  bool is_dealt_out = false;  // a member has found nothing left to do
  bool leader_waits = false;
  Waiter leader;

  // These are used in the root alone.
  CpuSet cpus;                        // the caller's, to which the workers keep
  unsigned workers = 0;               // in all loops of the call
  std::atomic<unsigned> seats = 0;    // for more of them
  std::atomic<unsigned> waiting = 0;  // leaders with nothing to do

  alignas(64) std::atomic<size_t> next;  // relaxed: it hands out numbers and publishes nothing
};

namespace {

using Lock = std::unique_lock<std::mutex>;
using Clock = std::chrono::steady_clock;

// Waking a sleeper takes tens of microseconds, and the loops of one call mostly follow each other faster than this.
constexpr std::chrono::microseconds kSpinning{100};
// Workers beyond the number of cores end after this long without work.
constexpr std::chrono::seconds kRetirement{1};
// Reading the machine's chiplets takes milliseconds, which only a pool that has run many loops can afford.
constexpr size_t kLoopsBeforeChiplets = 1000;
constexpr size_t kWorkersOfOneChiplet = 4;

void relax() {
#ifdef __x86_64__
  __builtin_ia32_pause();
#endif
}

/// The mutex is held for a few instructions, so sleeping on it would cost far more than trying again.
void acquire(Lock& lock) {
  constexpr int kTries = 200;
  for (int k = 0; k < kTries; ++k, relax()) {
    if (lock.try_lock()) return;
  }
  lock.lock();
}

/// Returns whether the waiter was called in time. The lock is held before and after.
bool wait_for_call(Waiter& waiter, Lock& lock, Clock::duration patience) {
  lock.unlock();
  const auto is_called = [&] { return waiter.called.load(std::memory_order_relaxed); };
  for (const auto until = Clock::now() + kSpinning; !is_called() && Clock::now() < until;) {
    for (int k = 0; k < 64 && !is_called(); ++k) relax();
    if (!is_called()) std::this_thread::yield();  // the thread that is waited for may need this core
  }
  acquire(lock);
  waiter.asleep = true;
  waiter.wake.wait_for(lock, patience, is_called);
  waiter.asleep = false;
  return waiter.called.exchange(false, std::memory_order_relaxed);
}

/// Called in a handler. One thread's failure makes the others throw Cancelled, which may arrive first and must give
/// way.
void keep_cause(std::exception_ptr& error) {
  try {
    if (error) std::rethrow_exception(error);
  } catch (const Cancelled&) {
    error = nullptr;
  } catch (...) {
    return;
  }
  error = std::current_exception();
}

class Pool {
 public:
  /// It is made on first use, and never destroyed. A child of `fork` has none of its threads, and so makes a new one.
  static Pool& instance() {
    Pool* pool = instance_.load(std::memory_order_acquire);
    if (pool != nullptr) return *pool;
    auto fresh = std::make_unique<Pool>();
    return instance_.compare_exchange_strong(pool, fresh.get()) ? *fresh.release() : *pool;
  }
  static void forget() { instance_ = nullptr; }

  void lead(Loop& loop) {
    if (loop.root == &loop) begin_call(loop);
    Lock lock(mutex_, std::defer_lock);
    acquire(lock);
    open_.reserve(open_.size() + 1);
    if (loop.work.kind == Work::Kind::together) draft(loop);
    loop.chiplet = own_chiplet();
    loop.members_at_work[0] = true;
    loop.is_dealt_out = loop.work.kind == Work::Kind::together;
    open_.push_back(&loop);
    calls_ += loop.root == &loop;
    recruit(loop);
    lock.unlock();

    take_part(loop, 0, false);

    acquire(lock);
    std::erase(open_, &loop);
    while (loop.helpers != 0) help_or_wait(loop, lock);
    calls_ -= loop.root == &loop;
  }

  bool is_wanted_elsewhere(const Loop& helped) {
    if (calls_.load(std::memory_order_relaxed) < 2) return false;
    const std::lock_guard lock(mutex_);
    const Loop* const other = idle_.empty() ? best_loop(helped.chiplet) : nullptr;
    return other != nullptr && other->root->workers + 1 < helped.root->workers;
  }

  PoolState state() {
    const std::lock_guard lock(mutex_);
    return {workers_, static_cast<size_t>(std::ranges::count_if(idle_, [](Worker* w) { return w->asleep; }))};
  }

 private:
  struct Worker : Waiter {
    size_t chiplet = 0;
    CpuSet cpus;
    Loop* duty = nullptr;  // a loop of the kind `together`
    size_t member = 0;
  };

  void begin_call(Loop& root) {
    root.cpus.read();
    const size_t taken = root.work.kind == Work::Kind::together ? root.work.count : 1;
    root.seats = root.work.threads - static_cast<unsigned>(taken);
    if (root.work.threads <= kWorkersOfOneChiplet || ++wide_loops_ != kLoopsBeforeChiplets) return;
    std::vector<size_t> chiplets = chiplets_by_cpu();
    const std::lock_guard lock(mutex_);
    chiplets_ = std::move(chiplets);
  }

  [[nodiscard]] size_t own_chiplet() const {
    const size_t cpu = chiplets_.empty() ? 0 : static_cast<size_t>(sched_getcpu());
    return cpu < chiplets_.size() ? chiplets_[cpu] : 0;
  }

  /// Adds an idle worker. Returns zero, or the system's error.
  int start_worker() noexcept {
    try {
      idle_.reserve(workers_ + 1);
      auto worker = std::make_unique<Worker>();
      const auto main = [](void* own) -> void* {
        instance().serve(*std::unique_ptr<Worker>(static_cast<Worker*>(own)));
        return nullptr;
      };
      if (const int error = start_thread_elsewhere(main, worker.get()); error != 0) return error;
      idle_.push_back(worker.release());
      ++workers_;
      return 0;
    } catch (const std::bad_alloc&) {
      return ENOMEM;
    }
  }

  /// Of the same chiplet if there is one, and the one that has waited least, since it may still be awake.
  Worker& take_idle(size_t chiplet) {
    const auto near = std::find_if(idle_.rbegin(), idle_.rend(), [&](Worker* w) { return w->chiplet == chiplet; });
    const auto place = (near != idle_.rend() ? near : idle_.rbegin()).base() - 1;
    Worker& worker = **place;
    idle_.erase(place);
    return worker;
  }

  /// Gives each member but the leader a worker of its own.
  void draft(Loop& loop) {
    while (idle_.size() + 1 < loop.work.count) {
      if (const int error = start_worker(); error != 0) {
        fail<ResourceError>("cannot start {} threads, for want of memory or because of a limit: {}", loop.work.count,
                            std::generic_category().message(error));
      }
    }
    while (loop.helpers + 1 < loop.work.count) {
      Worker& worker = take_idle(own_chiplet());
      worker.duty = &loop;
      worker.member = ++loop.helpers;
      worker.call();
    }
  }

  /// Calls up to two threads. Each that joins does the same, so many are at work after a few rounds.
  void recruit(const Loop& loop) {
    if (!loop.wants_help()) return;
    size_t wanted = std::min<size_t>(2, std::min<size_t>(loop.work.count, loop.work.threads) - 1 - loop.helpers);
    for (Loop* outer = loop.parent; outer != nullptr && wanted != 0; outer = outer->parent) {
      if (!std::exchange(outer->leader_waits, false)) continue;
      outer->leader.call();
      --wanted;
    }
    for (wanted = std::min<size_t>(wanted, loop.root->seats); wanted != 0; --wanted) {
      // Concurrent callers share the workers that the widest of them needs.
      if (idle_.empty() && (workers_ + 1 >= loop.root->work.threads || start_worker() != 0)) return;
      take_idle(loop.chiplet).call();
    }
  }

  /// Of equal ones the oldest, whose iterations are the longest.
  [[nodiscard]] Loop* best_loop(size_t chiplet) const {
    const auto rank = [&](const Loop* loop) { return stealing_rank(loop->root->workers, loop->chiplet, chiplet); };
    Loop* best = nullptr;
    for (Loop* const loop : open_) {
      if (loop->root->seats != 0 && loop->wants_help() && (best == nullptr || rank(loop) < rank(best))) best = loop;
    }
    return best;
  }

  /// Returns whether the thread has left for another caller's sake.
  bool take_part(Loop& loop, size_t member, bool may_leave) noexcept {
    const ContextScope scope(loop.context);
    Member own(member, may_leave ? &loop : nullptr);
    try {
      if (loop.work.kind != Work::Kind::each) {
        loop.work.body(own);
        return own.has_left();
      }
      for (size_t index = 0; (index = loop.next.fetch_add(1, std::memory_order_relaxed)) < loop.work.count;) {
        poll_stop();
        Member iteration(index);
        loop.work.body(iteration);
        if (own.should_leave()) break;
      }
    } catch (...) {
      const std::lock_guard lock(mutex_);
      keep_cause(loop.error);
      loop.failure.happened = true;
    }
    return own.has_left();
  }

  /// For a helper that is counted already. The lock is held before and after.
  void help_as(size_t member, Loop& loop, Worker* worker, Lock& lock) {
    lock.unlock();
    if (worker != nullptr) worker->cpus.adopt(loop.root->cpus);
    const bool has_left = take_part(loop, member, worker != nullptr && loop.work.kind != Work::Kind::together);
    acquire(lock);
    loop.members_at_work[member] = false;
    loop.is_dealt_out |= !has_left;
    if (--loop.helpers == 0 && std::exchange(loop.leader_waits, false)) loop.leader.call();
  }

  void steal(Loop& loop, Worker* worker, Lock& lock) {
    size_t member = 1;
    while (loop.members_at_work[member]) ++member;
    loop.members_at_work[member] = true;
    ++loop.helpers;
    recruit(loop);
    help_as(member, loop, worker, lock);
  }

  // A leader steals only from loops inside its own. Any other might keep it long after its own had ended.
  void help_or_wait(Loop& loop, Lock& lock) {
    const auto inner = std::ranges::find_if(open_, [&](Loop* l) { return l->is_inside(loop) && l->wants_help(); });
    if (inner != open_.end()) return steal(**inner, nullptr, lock);
    loop.leader_waits = true;
    ++loop.root->waiting;
    const bool is_called = wait_for_call(loop.leader, lock, kPatience);
    --loop.root->waiting;
    loop.leader_waits = false;
    if (is_called) return;
    lock.unlock();
    (void)stop_requested();  // this may be the one thread that can notice a reason to stop; see StopPoller
    acquire(lock);
  }

  void serve(Worker& self) {
    const FloatScope floats;
    Lock lock(mutex_);
    for (Clock::duration patience = kRetirement;;) {
      if (!wait_for_call(self, lock, patience)) {
        if (workers_ >= std::thread::hardware_concurrency()) break;
        patience = std::chrono::hours(24);
        continue;
      }
      patience = kRetirement;
      if (Loop* const duty = std::exchange(self.duty, nullptr)) help_as(self.member, *duty, &self, lock);
      while (Loop* const loop = best_loop(self.chiplet = own_chiplet())) {
        // The root lasts as long as this thread holds the lock after helping.
        Loop& root = *loop->root;
        --root.seats;
        ++root.workers;
        steal(*loop, &self, lock);
        ++root.seats;
        --root.workers;
      }
      idle_.push_back(&self);
    }
    std::erase(idle_, &self);
    --workers_;
  }

  static inline constinit std::atomic<Pool*> instance_ = nullptr;

  std::mutex mutex_;
  std::vector<Loop*> open_;    // the oldest first
  std::vector<Worker*> idle_;  // it has room for all workers
  size_t workers_ = 0;
  std::vector<size_t> chiplets_;  // of each processor; empty until they are known
  std::atomic<unsigned> calls_ = 0;
  std::atomic<size_t> wide_loops_ = 0;
};

[[maybe_unused]] const int kForgetsAfterFork = pthread_atfork(nullptr, nullptr, Pool::forget);

}  // namespace

bool Member::should_leave() {
  return has_left_ = has_left_ || (helped_ != nullptr && Pool::instance().is_wanted_elsewhere(*helped_));
}

void run_on_pool(const Work& work) {
  const ThreadContext& context = thread_context();
  size_t first = 0;
  // While all threads of the call are busy, a nested loop need not be opened.
  if (context.loop != nullptr && work.kind == Work::Kind::each) {
    for (const Loop& root = *context.loop->root; root.seats == 0 && root.waiting == 0;) {
      poll_stop();
      Member iteration(first);
      work.body(iteration);
      if (++first == work.count) return;
    }
  }
  Loop loop(work, first, context);
  Pool::instance().lead(loop);
  if (loop.error) std::rethrow_exception(loop.error);
}

PoolState pool_state() { return Pool::instance().state(); }

}  // namespace sumset::detail
