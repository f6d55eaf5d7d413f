#include "common/intervals/delivery_queue.hpp"

#include <utility>

namespace sumset::detail {

void DeliveryQueue::post(size_t terms_before, size_t terms, Delivery delivery) {
  std::unique_lock lock(mutex_);
  bytes_ += delivery.bytes;
  queued_.emplace(terms_before, std::pair(terms, std::move(delivery)));
  while (auto due = queued_.extract(delivered_)) {
    lock.unlock();
    poll_stop();
    std::exchange(due.mapped().second.run, nullptr)();
    lock.lock();
    delivered_ += due.mapped().first;
    bytes_ -= due.mapped().second.bytes;
    advanced_.notify_all();
  }
  // Each thread's deliveries ascend, so the one that is missing never belongs to a thread that waits here.
  while (bytes_ > most_bytes_ && delivered_ <= terms_before) {
    poll_stop();
    advanced_.wait_for(lock, kPatience);
  }
}

}  // namespace sumset::detail
