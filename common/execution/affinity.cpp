#include "common/execution/affinity.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <csignal>
#include <numeric>
#include <thread>

namespace sumset::detail {

// Unlike the C library's function, the system call tells how many bytes matter.
void CpuSet::read() noexcept {
  used_ = static_cast<std::size_t>(std::max(0L, syscall(SYS_sched_getaffinity, 0, sizeof words_, words_.data()))) /
          sizeof(unsigned long);
}

bool CpuSet::apply() const noexcept {
  return used_ != 0 &&
         sched_setaffinity(0, words().size_bytes(), reinterpret_cast<const cpu_set_t*>(words_.data())) == 0;
}

void CpuSet::adopt(const CpuSet& others) noexcept {
  if (std::ranges::equal(words(), others.words()) || !others.apply()) return;
  std::ranges::copy(others.words(), words_.begin());
  used_ = others.used_;
}

void CpuSet::assign(std::span<const unsigned> cpus) noexcept {
  words_.fill(0);
  used_ = words_.size();
  for (const unsigned cpu : cpus) {
    if (cpu < kMostCpus) words_[cpu / kWordBits] |= 1UL << cpu % kWordBits;
  }
}

void CpuSet::remove(unsigned cpu) noexcept {
  if (cpu / kWordBits < used_) words_[cpu / kWordBits] &= ~(1UL << cpu % kWordBits);
}

unsigned CpuSet::size() const noexcept {
  unsigned count = 0;
  for (const unsigned long word : words()) count += std::popcount(word);
  return count;
}

std::vector<unsigned> CpuSet::list() const {
  std::vector<unsigned> cpus;
  for (unsigned word = 0; word < used_; ++word) {
    for (unsigned long bits = words_[word]; bits != 0; bits &= bits - 1)
      cpus.push_back(word * kWordBits + std::countr_zero(bits));
  }
  return cpus;
}

std::vector<unsigned> allowed_cpus() {
  CpuSet own;
  own.read();
  std::vector<unsigned> cpus = own.list();
  if (cpus.empty()) {
    cpus.resize(std::max(1U, std::thread::hardware_concurrency()));
    std::iota(cpus.begin(), cpus.end(), 0);
  }
  return cpus;
}

Pin::Pin(std::span<const unsigned> cpus) {
  if (cpus.empty()) return;
  previous_.read();
  CpuSet wanted;
  wanted.assign(cpus);
  has_moved_ = previous_.size() != 0 && wanted.apply();
}

Pin::~Pin() {
  if (has_moved_) (void)previous_.apply();
}

int start_thread_elsewhere(void* (*main)(void*), void* argument) noexcept {
  // A thread inherits its creator's mask. These signals come from what the thread itself does, or from a profiler.
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  for (const int own : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGSYS, SIGPIPE, SIGXFSZ, SIGPROF})
    sigdelset(&blocked, own);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);

  CpuSet elsewhere;
  elsewhere.read();
  elsewhere.remove(static_cast<unsigned>(sched_getcpu()));
  pthread_t thread{};
  int status = -1;
  if (pthread_attr_t attributes; elsewhere.size() != 0 && pthread_attr_init(&attributes) == 0) {
    if (pthread_attr_setaffinity_np(&attributes, elsewhere.words().size_bytes(),
                                    reinterpret_cast<const cpu_set_t*>(elsewhere.words_.data())) == 0)
      status = pthread_create(&thread, &attributes, main, argument);
    pthread_attr_destroy(&attributes);
  }
  if (status != 0) status = pthread_create(&thread, nullptr, main, argument);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (status == 0) pthread_detach(thread);
  return status;
}

}  // namespace sumset::detail
