#include "cpu/threads/team.hpp"

#include <sched.h>

#include <algorithm>
#include <exception>
#include <system_error>
#include <vector>

#include "common/base/cgroup.hpp"

namespace sumset::detail {

unsigned available_cores() {
  static const size_t quota = cgroup_cores().value_or(~size_t{0});
  cpu_set_t allowed;
  const size_t cores =
      sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : std::thread::hardware_concurrency();
  return static_cast<unsigned>(std::clamp<size_t>(cores, 1, quota));
}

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

}  // namespace sumset::detail
