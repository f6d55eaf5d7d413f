#include "gpu/device/lane.hpp"

#include <cstring>

namespace sumset::detail::gpu {
namespace {

constexpr size_t kLeastAllocation = size_t{16} << 10;
constexpr size_t kLargestStagingHalf = size_t{4} << 20;

/// Tries `attempt` with ever fewer bytes while the device is full.
template <class Attempt>
Allocation shrinking(size_t bytes, Attempt attempt) {
  for (;; bytes /= 2) {
    try {
      return attempt(bytes);
    } catch (const DeviceFull&) {
      if (bytes <= kLeastAllocation) throw;
    }
  }
}

}  // namespace

Allocation::Allocation(Lane& lane, Memory kind, size_t bytes) : lane_(&lane), kind_(kind), bytes_(bytes) {
  if (bytes == 0) return;
  if (kind == Memory::device && bytes > lane.room_) throw DeviceFull(bytes - lane.room_);
  memory_ = lane.stream().allocate(kind, bytes);
  if (kind == Memory::device) lane.room_ -= bytes;
}

Allocation& Allocation::operator=(Allocation&& other) noexcept {
  std::swap(lane_, other.lane_);
  std::swap(kind_, other.kind_);
  std::swap(memory_, other.memory_);
  std::swap(bytes_, other.bytes_);
  return *this;
}

Allocation::~Allocation() {
  if (memory_ == nullptr) return;
  lane_->stream().release(kind_, memory_);
  if (kind_ == Memory::device) lane_->room_ += bytes_;
}

// A tenth of the free memory is left to the driver.
Lane::Lane(const Accelerator& device, size_t memory_limit, size_t shares)
    : stream_(device.open()),
      multiprocessors_(device.description.multiprocessors),
      room_(std::min(memory_limit != 0 ? memory_limit : ~size_t{0}, stream_->free_memory() / 10 * 9) / shares) {}

Allocation Lane::allocate_up_to(size_t wanted) {
  return shrinking(std::min(wanted, room_), [&](size_t bytes) { return Allocation(*this, Memory::device, bytes); });
}

size_t Lane::prepare_staging(size_t bytes) {
  const size_t wanted = 2 * std::bit_ceil(std::clamp(bytes, kLeastAllocation, kLargestStagingHalf));
  if (staging_.bytes() < wanted) {
    staging_ = {};
    staging_ = shrinking(wanted, [&](size_t size) { return Allocation(*this, Memory::pinned, size); });
  }
  return staging_.bytes() / 2;
}

void Lane::upload(void* to, const void* from, size_t bytes) {
  const size_t step = prepare_staging(bytes);
  for (size_t done = 0, half = 0; done < bytes; done += step, ++half) {
    const size_t size = std::min(step, bytes - done);
    std::memcpy(staging(half), static_cast<const char*>(from) + done, size);
    if (half != 0) stream_->wait();  // for the other half, which is filled next
    stream_->copy(static_cast<char*>(to) + done, staging(half), size);
  }
  stream_->wait();
}

void Lane::download(void* to, const void* from, size_t bytes) {
  const size_t step = prepare_staging(bytes);
  const auto fetch = [&](size_t done) {
    if (done < bytes)
      stream_->copy(staging(done / step), static_cast<const char*>(from) + done, std::min(step, bytes - done));
  };
  fetch(0);
  for (size_t done = 0; done < bytes; done += step) {
    stream_->wait();
    fetch(done + step);
    std::memcpy(static_cast<char*>(to) + done, staging(done / step), std::min(step, bytes - done));
  }
}

}  // namespace sumset::detail::gpu
