#pragma once

#include <span>
#include <vector>

namespace sumset::detail {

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

 private:
  std::vector<unsigned long> previous_;  // empty unless the pin took
};

}  // namespace sumset::detail
