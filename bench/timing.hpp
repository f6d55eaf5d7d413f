#pragma once

#include <algorithm>
#include <chrono>

/// The least seconds for one call. Short operations are timed in batches, so that the clock does not count.
template <class Operation>
double least_seconds(Operation operation, double budget = 0.5) {
  double least = 1e9;
  double total = 0;
  for (int runs = 0, batch = 1; runs < 3 || total < budget; ++runs) {
    const auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < batch; ++k) (void)operation();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    least = std::min(least, seconds / batch);
    total += seconds;
    if (seconds < 1e-4) batch *= 2;
  }
  return least;
}
