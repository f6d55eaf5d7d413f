#include "gpu/device/lane.hpp"
#include "common/base/assertion.hpp"

#include <cstring>

namespace sumset::detail::gpu {
namespace {

constexpr size_t kLeastAllocation = size_t{16} << 10;
constexpr size_t kOutgoingBytes = size_t{2} << 20;
constexpr size_t kMostIncomingBytes = size_t{64} << 20;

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

void Lane::provide(Allocation& pinned, size_t bytes) {
  if (pinned.bytes() >= bytes) return;
  pinned = {};
  pinned = shrinking(std::max(bytes, kLeastAllocation),
                     [&](size_t size) { return Allocation(*this, Memory::pinned, size); });
}

void Lane::wait() {
  stream_->wait();
  outgoing_used_ = 0;
}

void Lane::upload(void* to, const void* from, size_t bytes) {
  if (outgoing_.bytes() == 0) provide(outgoing_, kOutgoingBytes);
  for (size_t done = 0, size = 0; done < bytes; done += size) {
    if (outgoing_used_ == outgoing_.bytes()) wait();
    size = std::min(bytes - done, outgoing_.bytes() - outgoing_used_);
    char* const pinned = outgoing_.as<char>() + std::exchange(outgoing_used_, outgoing_used_ + size);
    std::memcpy(pinned, static_cast<const char*>(from) + done, size);
    stream_->copy(static_cast<char*>(to) + done, pinned, size);
  }
}

size_t Lane::prepare_downloads(size_t wanted) {
  provide(incoming_, std::min(wanted, kMostIncomingBytes));
  return std::min(wanted, incoming_.bytes());
}

const char* Lane::fetch(std::initializer_list<Extent> extents) {
  char* to = incoming_.as<char>();
  for (const auto& [start, bytes] : extents) {
    SUMSET_ASSERT(to + bytes <= incoming_.as<char>() + incoming_.bytes());
    if (bytes != 0) stream_->copy(std::exchange(to, to + bytes), start, bytes);
  }
  wait();
  return incoming_.as<char>();
}

void Lane::download(void* to, const void* from, size_t bytes) {
  const size_t step = prepare_downloads(bytes);
  for (size_t done = 0; done < bytes; done += step) {
    const size_t size = std::min(step, bytes - done);
    std::memcpy(static_cast<char*>(to) + done, fetch({{static_cast<const char*>(from) + done, size}}), size);
  }
}

}  // namespace sumset::detail::gpu
