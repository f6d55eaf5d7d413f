#include "cli/progress.hpp"

#include <unistd.h>

#include <cstdio>
#include <string>
#include <utility>

namespace sumset::cli {
namespace {
constexpr int kWidth = 30;
}

std::function<void(double)> ProgressBar::callback() {
  if (isatty(STDERR_FILENO) == 0) return {};
  return [this](double fraction) { draw(fraction); };
}

void ProgressBar::draw(double fraction) {
  const auto now = Clock::now();
  if (now < next_) return;
  next_ = now + std::chrono::milliseconds(100);
  drawn_ = true;
  const std::string done(static_cast<std::size_t>(fraction * kWidth), '#');
  std::fprintf(stderr, "\r[%-*s] %3.0f%% %6.1f s", kWidth, done.c_str(), 100 * fraction,
               std::chrono::duration<double>(now - start_).count());
}

void ProgressBar::erase() {
  if (std::exchange(drawn_, false)) std::fprintf(stderr, "\r%*s\r", kWidth + 20, "");
}

}  // namespace sumset::cli
