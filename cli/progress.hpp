#pragma once

#include <chrono>
#include <functional>

namespace sumset::cli {

/// A bar on standard error, if that is a terminal and the work takes over a second. It is erased at the end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  /// For `Options::progress`; empty without a terminal.
  std::function<void(double)> callback();
  void erase();

 private:
  using Clock = std::chrono::steady_clock;
  void draw(double fraction);

  Clock::time_point start_ = Clock::now();
  Clock::time_point next_ = start_ + std::chrono::seconds(1);
  bool drawn_ = false;
};

}  // namespace sumset::cli
