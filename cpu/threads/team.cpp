#include "cpu/threads/team.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <optional>
#include <system_error>

#include "cpu/threads/affinity.hpp"

namespace sumset::detail {

namespace {

/// Called in a handler. One thread's failure makes the others throw Cancelled, which may arrive first and must give
/// way.
void keep_cause(std::exception_ptr& failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Cancelled&) {
    failure = nullptr;
  } catch (...) {
    return;
  }
  failure = std::current_exception();
}

}  // namespace

void run_team(unsigned threads, Monitor& monitor, const std::function<void(unsigned)>& work) {
  if (threads <= 1) return work(0);
  monitor.record().threads = threads;
  std::exception_ptr failure;
  std::mutex mutex;
  // Each member starts two more, so a large team is up after a few rounds and not after one start for each.
  const std::function<void(unsigned)> member = [&](unsigned index) {
    std::array<std::optional<EagerThread>, 2> started;
    try {
      try {
        for (unsigned k = 0; k < 2 && 2 * index + k + 1 < threads; ++k) {
          started[k].emplace([&member, next = 2 * index + k + 1] { member(next); });
        }
      } catch (const std::system_error& error) {
        throw ResourceError("cannot start " + std::to_string(threads) +
                            " threads, for want of memory or because of a limit: " + error.what());
      }
      const StopScope scope(monitor.stop());
      const HelperScope alone(nullptr);
      work(index);
    } catch (...) {
      const std::lock_guard lock(mutex);
      keep_cause(failure);
      monitor.fail();
    }
  };
  member(0);
  if (failure) std::rethrow_exception(failure);
}

void Team::run(unsigned threads, Monitor& monitor, const std::function<void(Team&)>& lead) {
  Team team(monitor);
  team.threads_ = threads;
  run_team(threads, monitor, [&](unsigned member) {
    if (member != 0) return team.follow();
    const HelperScope scope(&team);
    lead(team);
    team.over_ = true;
    team.signal_.raise();
  });
}

void Team::follow() {
  for (size_t seen = 0; !over_;) {
    signal_.wait(monitor_, [&] { return over_ || loops_ != seen; });
    {
      const std::lock_guard lock(mutex_);
      seen = loops_;
      if (!open_) continue;
      ++helping_;
    }
    work();
    --helping_;
    signal_.raise();
  }
}

void Team::work() noexcept {
  try {
    for (size_t index = 0; (index = next_.fetch_add(1, std::memory_order_relaxed)) < count_;) {
      monitor_.check();
      (*body_)(index);
    }
  } catch (...) {
    const std::lock_guard lock(mutex_);
    keep_cause(failure_);
    monitor_.fail();
  }
}

// The leader waits only for helpers that have joined, so a thread that has no core at the moment holds nobody up.
void Team::for_each(size_t count, const std::function<void(size_t)>& body) {
  if (threads_ == 1 || count <= 1) {
    for (size_t index = 0; index < count; ++index) {
      monitor_.check();
      body(index);
    }
    return;
  }
  {
    const std::lock_guard lock(mutex_);
    body_ = &body;
    open_ = true;
    count_ = count;
    next_ = 0;
    ++loops_;
  }
  signal_.raise();
  const HelperScope alone(nullptr);
  work();
  {
    const std::lock_guard lock(mutex_);
    open_ = false;
  }
  signal_.wait([&] { return helping_ == 0; });
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace sumset::detail
