// The pool of threads: nested loops, failures, stops, fairness, sleep and fork.

#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <set>
#include <thread>

#include "common/base/buffer.hpp"
#include "common/execution/affinity.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using namespace detail;

/// It depends on no time: a pool that lacks the property never lets it end.
template <class Condition>
void wait_until(Condition holds) {
  while (!holds()) {
    poll_stop();
    std::this_thread::yield();
  }
}

/// The sum of all numbers below 4^depth, by loops nested that deep.
u64 nested_sum(u64 first, unsigned depth) {
  if (depth == 0) return first;
  std::array<u64, 4> sums{};
  share_out(sums.size(), [&](size_t k) { sums[k] = nested_sum(first * 4 + k, depth - 1); });
  return sums[0] + sums[1] + sums[2] + sums[3];
}

TEST(Pool, RunsEachIterationOfNestedLoopsOnce) {
  for (const unsigned threads : {1, 2, 5, 17}) {
    const Options options{.threads = threads};
    const TestCall call(options);
    for (int round = 0; round < 20; ++round) ASSERT_EQ(nested_sum(0, 5), 1023 * 1024 / 2);
  }
}

TEST(Pool, NestedLoopsKeepToTheThreadsOfTheirCall) {
  const Options wide{.threads = 9};
  {
    const TestCall call(wide);
    run_together(9, [](Member&) {});
  }
  const Options options{.threads = 3};
  const TestCall call(options);
  std::atomic<int> inside = 0;
  std::atomic<bool> was_crowded = false;
  share_out(8, [&](size_t) {
    share_out(50, [&](size_t) {
      if (++inside > 3) was_crowded = true;
      std::this_thread::yield();
      --inside;
    });
  });
  EXPECT_FALSE(was_crowded);
}

// The inner iterations wait for each other, so the leader of the outer loop has to steal one.
TEST(Pool, AnIdleLeaderStealsFromALoopInsideItsOwn) {
  const Options options{.threads = 2};
  const TestCall call(options);
  const auto caller = std::this_thread::get_id();
  std::atomic<int> outer = 0;
  std::atomic<int> inner = 0;
  share_out(2, [&](size_t) {
    ++outer;
    wait_until([&] { return outer == 2; });
    if (std::this_thread::get_id() == caller) return;
    while (inner < 2) {
      inner = 0;
      share_out(2, [&](size_t) {
        const bool is_stolen = std::this_thread::get_id() == caller;
        for (int k = 0; k < 1000 && !is_stolen && inner == 0; ++k) std::this_thread::yield();
        if (is_stolen) inner = 2;
      });
    }
  });
  EXPECT_EQ(inner, 2);
}

TEST(Pool, MembersRunTogetherEvenBeyondTheCores) {
  std::atomic<unsigned> arrived = 0;
  std::vector<std::thread::id> threads(40);
  run_together(40, [&](Member& member) {
    threads[member.index] = std::this_thread::get_id();
    ++arrived;
    wait_until([&] { return arrived == 40; });
  });
  EXPECT_EQ(threads[0], std::this_thread::get_id());
  EXPECT_EQ(std::set(threads.begin(), threads.end()).size(), 40);
}

TEST(Pool, AFailureEndsAllLoopsAndReachesTheCaller) {
  const Options options{.threads = 4};
  const TestCall call(options);
  for (int round = 0; round < 20; ++round) {
    const auto endless_but_for_one = [](size_t outer) {
      share_out(3, [&](size_t inner) {
        if (outer == 0 && inner == 0) throw MathError("the cause");
        wait_until([] { return false; });
      });
    };
    EXPECT_ERROR(MathError, "the cause", share_out(3, endless_but_for_one));
    EXPECT_EQ(nested_sum(0, 2), 120);  // the failure has ended with its loop
  }
}

TEST(Pool, AStopReachesEveryThread) {
  const std::stop_source stop;
  const Options options{.threads = 4, .stop = stop.get_token()};
  const TestCall call(options);
  std::atomic<int> started = 0;
  const auto endless = [&](size_t) {
    share_out(2, [&](size_t) {
      if (++started == 4) stop.request_stop();
      wait_until([] { return false; });
    });
  };
  EXPECT_THROW(share_out(4, endless), Cancelled);
}

// The first caller's members would keep all workers for ever. The second can end only if one of them comes to it.
TEST(Pool, ConcurrentCallersShareTheWorkers) {
  const auto threads = static_cast<unsigned>(std::max<size_t>(pool_state().workers, 4) + 1);
  const Options options{.threads = threads};
  std::atomic<unsigned> members = 0;
  std::atomic<bool> is_helped = false;
  const std::jthread first([&] {
    const TestCall call(options);
    share_among(threads, [&](Member& member) {
      ++members;
      wait_until([&] { return is_helped || member.should_leave(); });
    });
  });
  wait_until([&] { return members >= threads; });
  const TestCall call(options);
  share_among(2, [&](Member& member) {
    if (member.index != 0) is_helped = true;
    wait_until([&] { return is_helped.load(); });
  });
  EXPECT_TRUE(is_helped);
}

TEST(Pool, PrefersTheNeediestCallAndThenItsOwnChiplet) {
  EXPECT_LT(stealing_rank(3, 1, 1), stealing_rank(3, 0, 1));
  EXPECT_LT(stealing_rank(2, 0, 1), stealing_rank(3, 1, 1));
}

TEST(Pool, WorkersKeepToTheCallersProcessors) {
  const std::vector<unsigned> all = allowed_cpus();
  const auto expect_everywhere = [](const std::vector<unsigned>& expected) {
    run_together(3, [&](Member&) { EXPECT_EQ(allowed_cpus(), expected); });
  };
  expect_everywhere(all);
  {
    const Pin pin(std::array{all.back()});
    expect_everywhere(allowed_cpus());
  }
  expect_everywhere(all);
}

TEST(Pool, SleepsWhenIdle) {
  run_together(3, [](Member&) {});
  EXPECT_GT(pool_state().workers, 0);
  wait_until([] {
    const PoolState state = pool_state();
    return state.asleep == state.workers;
  });
}

TEST(Pool, AllThreadsShareOneBudgetForSpareBuffers) {
  run_together(12, [](Member&) {
    std::vector<Buffer<char>> held;
    for (const size_t megabytes : {1, 2, 3, 8, 30}) held.emplace_back(megabytes << 20);
  });
  EXPECT_LE(spare_bytes(), kMostSpareBytes);
}

TEST(Pool, AChildStartsItsOwnEvenIfTheParentsWasAtWork) {
#ifdef SUMSET_UNDER_EMULATOR
  GTEST_SKIP() << "the emulator cannot start threads after a fork";
#endif
  const Options options{.threads = 3};
  std::atomic<bool> is_busy = false;
  const std::jthread load([&](const std::stop_token& done) {
    const TestCall call(options);
    for (; !done.stop_requested(); is_busy = true) EXPECT_EQ(nested_sum(0, 4), 255 * 256 / 2);
  });
  wait_until([&] { return is_busy.load(); });
  for (int round = 0; round < 10; ++round) {
    const pid_t child = fork();
    if (child == 0) {
      // Given the stack of one of the parent's threads, a new one would look to the thread sanitizer like that thread.
      pthread_attr_t larger;
      pthread_attr_init(&larger);
      pthread_attr_setstacksize(&larger, size_t{64} << 20);
      pthread_setattr_default_np(&larger);
      const bool is_lazy = pool_state().workers == 0;
      const TestCall call(options);
      std::atomic<int> members = 0;
      run_together(3, [&](Member&) { ++members; });
      _exit(is_lazy && members == 3 && nested_sum(0, 3) == 63 * 64 / 2 ? 0 : 1);
    }
    int status = -1;
    ASSERT_EQ(waitpid(child, &status, 0), child);
    EXPECT_EQ(status, 0);
  }
}

}  // namespace
}  // namespace sumset::test
