#include "cpu/threads/affinity.hpp"

#include <sched.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <system_error>
#include <thread>

#include "common/base/stop.hpp"

namespace sumset::detail {
namespace {

using Mask = std::vector<unsigned long>;
constexpr unsigned kWordBits = 8 * sizeof(unsigned long);
constexpr unsigned kMostCpus = 8192;  // the kernel's own limit

/// Empty if the system does not say.
Mask current_mask() {
  Mask mask(kMostCpus / kWordBits);
  if (sched_getaffinity(0, kMostCpus / 8, reinterpret_cast<cpu_set_t*>(mask.data())) != 0) mask.clear();
  return mask;
}

bool apply(const Mask& mask) {
  return sched_setaffinity(0, kMostCpus / 8, reinterpret_cast<const cpu_set_t*>(mask.data())) == 0;
}

}  // namespace

std::vector<unsigned> allowed_cpus() {
  const Mask mask = current_mask();
  std::vector<unsigned> cpus;
  for (unsigned word = 0; word < mask.size(); ++word) {
    for (unsigned long bits = mask[word]; bits != 0; bits &= bits - 1)
      cpus.push_back(word * kWordBits + std::countr_zero(bits));
  }
  if (cpus.empty()) {
    cpus.resize(std::max(1U, std::thread::hardware_concurrency()));
    std::iota(cpus.begin(), cpus.end(), 0);
  }
  return cpus;
}

Pin::Pin(std::span<const unsigned> cpus) {
  if (cpus.empty()) return;
  Mask previous = current_mask();
  Mask wanted(kMostCpus / kWordBits);
  for (const unsigned cpu : cpus) {
    if (cpu < kMostCpus) wanted[cpu / kWordBits] |= 1UL << cpu % kWordBits;
  }
  if (!previous.empty() && apply(wanted)) previous_ = std::move(previous);
}

Pin::~Pin() {
  if (!previous_.empty()) apply(previous_);
}

EagerThread::EagerThread(std::function<void()> body) : body_(std::move(body)), allowed_(current_mask()) {
  const auto enter = [](void* self) -> void* {
    const auto& thread = *static_cast<const EagerThread*>(self);
    if (!thread.allowed_.empty()) apply(thread.allowed_);
    thread.body_();
    return nullptr;
  };
  Mask elsewhere = allowed_;
  const auto here = static_cast<unsigned>(sched_getcpu());
  int status = -1;
  if (pthread_attr_t attributes; here < elsewhere.size() * kWordBits && pthread_attr_init(&attributes) == 0) {
    elsewhere[here / kWordBits] &= ~(1UL << here % kWordBits);
    if (std::any_of(elsewhere.begin(), elsewhere.end(), [](unsigned long word) { return word != 0; }) &&
        pthread_attr_setaffinity_np(&attributes, kMostCpus / 8, reinterpret_cast<const cpu_set_t*>(elsewhere.data())) ==
            0) {
      status = pthread_create(&thread_, &attributes, enter, this);
    }
    pthread_attr_destroy(&attributes);
  }
  if (status != 0) status = pthread_create(&thread_, nullptr, enter, this);
  if (status != 0) throw std::system_error(status, std::generic_category());
}

// The creator may be the one thread that can notice a reason to stop (see StopPoller), so it keeps looking.
EagerThread::~EagerThread() {
  constexpr long kPatience = 10'000'000;
  constexpr long kSecond = 1'000'000'000;
  for (timespec until{}; true; (void)stop_requested()) {
    clock_gettime(CLOCK_REALTIME, &until);
    until = {until.tv_sec + (until.tv_nsec + kPatience) / kSecond, (until.tv_nsec + kPatience) % kSecond};
    if (pthread_timedjoin_np(thread_, nullptr, &until) != ETIMEDOUT) return;
  }
}

}  // namespace sumset::detail
