#include "cpu/threads/affinity.hpp"

#include <sched.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <thread>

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

}  // namespace sumset::detail
