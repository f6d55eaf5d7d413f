#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>

#include "common/base/stop.hpp"
#include "common/base/words.hpp"

namespace sumset::detail {

/// What is left to do for some terms once all earlier ones are dealt with, and the bytes that it holds until then.
struct Delivery {
  std::function<void()> run;
  size_t bytes;
};

/// Runs the deliveries of many threads one at a time, in the order of their terms. There is no thread for that: whoever
/// brings the next one runs it, and those that have queued up behind it.
class DeliveryQueue {
 public:
  /// A thread whose delivery is not due waits while more than `most_bytes` are queued.
  explicit DeliveryQueue(size_t most_bytes) : most_bytes_(most_bytes) {}

  /// There is at least one term.
  void post(size_t terms_before, size_t terms, Delivery delivery);

 private:
  size_t most_bytes_;
  std::mutex mutex_;
  std::condition_variable advanced_;
  std::map<size_t, std::pair<size_t, Delivery>> queued_;
  size_t bytes_ = 0;
  size_t delivered_ = 0;  // it stays behind a delivery that is running or has failed, so that no other starts
};

}  // namespace sumset::detail
