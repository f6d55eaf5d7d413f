#include "cpu/threads/team.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <system_error>

namespace sumset::detail {

void run_team(unsigned threads, Monitor& monitor, const std::function<void(unsigned)>& work) {
  if (threads <= 1) return work(0);
  std::exception_ptr failure;
  std::atomic_flag failed;
  // Each member starts two more, so a large team is up after a few rounds and not after one start for each.
  const std::function<void(unsigned)> member = [&](unsigned index) {
    std::array<std::jthread, 2> started;
    try {
      try {
        for (unsigned k = 0; k < 2 && 2 * index + k + 1 < threads; ++k) {
          started[k] = std::jthread(std::cref(member), 2 * index + k + 1);
        }
      } catch (const std::system_error& error) {
        throw ResourceError("cannot start " + std::to_string(threads) +
                            " threads, for want of memory or because of a limit: " + error.what());
      }
      work(index);
    } catch (...) {
      if (!failed.test_and_set()) failure = std::current_exception();
      monitor.fail();
    }
  };
  member(0);
  if (failure) std::rethrow_exception(failure);
}

void parallel_for(unsigned threads, Monitor& monitor, size_t count, const std::function<void(size_t)>& body) {
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  run_team(static_cast<unsigned>(std::min<size_t>(threads, count)), monitor, [&](unsigned /*member*/) {
    for (size_t index = 0; (index = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
      monitor.check();
      body(index);
    }
  });
}

}  // namespace sumset::detail
