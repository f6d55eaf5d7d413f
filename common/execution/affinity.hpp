#pragma once

#include <array>
#include <span>
#include <vector>

namespace sumset::detail {

/// Some processors, as a thread's affinity. It is empty at first, and where the system does not tell.
class CpuSet {
 public:
  /// Takes those that the calling thread may run on.
  void read() noexcept;
  /// Moves the calling thread, whose processors these are, to the others.
  void adopt(const CpuSet& others) noexcept;
  /// Keeps the calling thread on these. Returns false if the system refuses.
  [[nodiscard]] bool apply() const noexcept;

  void assign(std::span<const unsigned> cpus) noexcept;
  void remove(unsigned cpu) noexcept;
  [[nodiscard]] unsigned size() const noexcept;
  [[nodiscard]] std::vector<unsigned> list() const;

 private:
  friend int start_thread_elsewhere(void* (*main)(void*), void* argument) noexcept;
  static constexpr unsigned kWordBits = 8 * sizeof(unsigned long);
  static constexpr unsigned kMostCpus = 8192;  // the kernel's own limit

  [[nodiscard]] std::span<const unsigned long> words() const noexcept { return {words_.data(), used_}; }

  std::size_t used_ = 0;
  std::array<unsigned long, kMostCpus / kWordBits> words_;  // only the first are set, and on most machines that is one
};

/// The processors that the calling thread may run on; never none.
std::vector<unsigned> allowed_cpus();

/// Keeps the calling thread on some processors while it lasts. If the system refuses, the thread runs as before.
class Pin {
 public:
  /// With no processors, nothing changes.
  explicit Pin(std::span<const unsigned> cpus);
  Pin(const Pin&) = delete;
  Pin& operator=(const Pin&) = delete;
  ~Pin();

  [[nodiscard]] bool holds() const { return has_moved_; }

 private:
  CpuSet previous_;
  bool has_moved_ = false;
};

/// Starts a detached thread on another processor than its creator's. Left to itself, Linux often queues a new thread
/// behind its creator for milliseconds. The thread leaves the process's signals to the program's own threads. Returns
/// zero, or the system's error.
int start_thread_elsewhere(void* (*main)(void*), void* argument) noexcept;

}  // namespace sumset::detail
