#include "gpu/device/lane.hpp"

#include <cstring>

#include "common/base/stop.hpp"
#include "common/execution/passes.hpp"

// Event k of a stream follows the latest transfer through buffer k of its ring. The later events time the work.
namespace sumset::detail::gpu {
namespace {

constexpr size_t kBuffers = Channel::kBuffers;

constexpr size_t event_before(size_t work) { return kBuffers + 2 * work; }

/// Cuts extents into loads that each fill a buffer, but for the last. The parts have no address yet.
std::vector<std::vector<Lane::Arrival>> cut_into_loads(std::span<const Extent> extents, size_t buffer_bytes) {
  std::vector<std::vector<Lane::Arrival>> loads;
  size_t room = 0;
  for (size_t k = 0; k < extents.size(); ++k) {
    for (size_t done = 0, size = 0; done < extents[k].bytes; done += size, room -= size) {
      if (room == 0) {
        loads.emplace_back();
        room = buffer_bytes;
      }
      size = std::min(room, extents[k].bytes - done);
      loads.back().push_back({k, done, nullptr, size});
    }
  }
  return loads;
}

const char* source_of(const Lane::Arrival& part, std::span<const Extent> extents) {
  return static_cast<const char*>(extents[part.extent].start) + part.offset;
}

}  // namespace

template <class Call>
auto Lane::watch(Call call) {
  try {
    return call();
  } catch (const DeviceFull&) {
    throw;
  } catch (const DeviceError& error) {
    context_.fail(error.what());
    throw;
  }
}

Allocation::Allocation(Lane& lane, size_t bytes) : lane_(&lane), bytes_(bytes) {
  if (bytes == 0) return;
  if (bytes > lane.room_) throw DeviceFull(bytes - lane.room_);
  const Stopwatch time(lane.report_, &GpuReport::allocation);
  memory_ = lane.watch([&] { return lane.channel_->stream().allocate(Memory::device, bytes); });
  lane.room_ -= bytes;
}

Allocation& Allocation::operator=(Allocation&& other) noexcept {
  std::swap(lane_, other.lane_);
  std::swap(memory_, other.memory_);
  std::swap(bytes_, other.bytes_);
  return *this;
}

Allocation::~Allocation() {
  if (memory_ == nullptr) return;
  const Stopwatch time(lane_->report_, &GpuReport::allocation);
  lane_->channel_->stream().release(Memory::device, memory_);
  lane_->room_ += bytes_;
}

Lane::Lane(Context& context, size_t memory_limit, GpuReport* report) : context_(context), report_(report) {
  const Stopwatch time(report, &GpuReport::start);
  channel_ = watch([&] { return context.lend(); });
  const MemoryState memory = watch([&] { return channel_->stream().memory(); });
  // A tenth is left to the driver.
  room_ = std::min(memory_limit != 0 ? memory_limit : ~size_t{0}, memory.available / 10 * 9);
  under_pressure_ = memory.available < memory.total / 4;
}

Lane::~Lane() {
  const StopScope hidden(nullptr);  // a stop could not be reported from here
  try {
    wait();
  } catch (const std::exception&) {
    return;  // the context knows of the failure, and the channel is not used again
  }
  if (under_pressure_) channel_->stream().trim();
  context_.take_back(std::move(channel_));
}

void Lane::enqueue(GpuPhase phase, const std::function<void(Stream&)>& work) {
  Stream& stream = channel_->stream();
  watch([&] {
    if (report_ == nullptr) return work(stream);
    stream.record(event_before(timed_.size()));
    work(stream);
    stream.record(event_before(timed_.size()) + 1);
    timed_.push_back(phase);
  });
}

void Lane::launch(const Launch& kernel) {
  compute([&](Stream& stream, const Borrow& /*borrow*/) { stream.launch(kernel); });
}

void Lane::compute(const std::function<void(Stream&, const Borrow&)>& work) {
  Workspace scratch(*this);
  enqueue(&GpuReport::kernels,
          [&](Stream& stream) { work(stream, [&](size_t bytes) { return scratch.take<char>(bytes); }); });
  if (report_ != nullptr) ++report_->launches;
}

size_t Lane::select(const u8* flags, size_t count, u32* chosen) {
  const Allocation counter(*this, sizeof(u32));
  compute(
      [&](Stream& stream, const Borrow& borrow) { stream.select(flags, count, chosen, counter.as<u32>(), borrow); });
  return read(counter.as<u32>());
}

void Lane::wait() {
  const std::vector<GpuPhase> timed = std::exchange(timed_, {});
  watch([&] {
    channel_->stream().wait();
    for (size_t k = 0; k < timed.size(); ++k)
      report_->*timed[k] += channel_->stream().seconds_between(event_before(k), event_before(k) + 1);
  });
  uploaded_ = 0;
}

char* Lane::buffer(size_t index) {
  const Stopwatch time(report_, &GpuReport::allocation);
  return watch([&] { return channel_->buffer(index % kBuffers); });
}

void Lane::upload(void* to, std::span<const Extent> extents) {
  const size_t size = buffer_bytes();
  char* target = static_cast<char*>(to);
  for (const auto& load : cut_into_loads(extents, size)) {
    size_t bytes = 0;
    for (const Arrival& part : load) bytes += part.bytes;
    if (uploaded_ % size + bytes > size) uploaded_ += size - uploaded_ % size;
    const size_t turn = uploaded_ / size;
    if (turn >= kBuffers && uploaded_ % size == 0) watch([&] { channel_->stream().wait_for(turn % kBuffers); });
    char* const pinned = buffer(turn) + uploaded_ % size;
    {
      const Stopwatch time(report_, &GpuReport::upload);
      char* next = pinned;
      for (const Arrival& part : load)
        copy_by_all(std::exchange(next, next + part.bytes), source_of(part, extents), part.bytes);
    }
    uploaded_ += bytes;
    enqueue(&GpuReport::upload, [&](Stream& stream) {
      stream.copy(target, pinned, bytes);
      stream.record(turn % kBuffers);
    });
    target += bytes;
  }
}

// The ring needs no wait before it: uploads that still read a buffer come earlier in the stream.
void Lane::download(std::span<const Extent> extents, const std::function<void(const Arrival&)>& receive) {
  auto loads = cut_into_loads(extents, buffer_bytes());
  // Pinning can fail, and must not leave copies behind that would overwrite a later upload.
  for (size_t k = 0; k < std::min(loads.size(), kBuffers); ++k) buffer(k);
  for (size_t due = 0, queued = 0; due < loads.size(); ++due) {
    for (; queued < std::min(loads.size(), due + kBuffers); ++queued) {
      char* next = buffer(queued);
      enqueue(&GpuReport::download, [&](Stream& stream) {
        for (Arrival& part : loads[queued]) {
          stream.copy(next, source_of(part, extents), part.bytes);
          part.start = std::exchange(next, next + part.bytes);
        }
        stream.record(queued % kBuffers);
      });
    }
    if (due + 1 == loads.size()) {
      wait();
    } else {
      watch([&] { channel_->stream().wait_for(due % kBuffers); });
    }
    const Stopwatch time(report_, &GpuReport::copy);
    for (const Arrival& part : loads[due]) receive(part);
  }
}

void Lane::download(void* to, const void* from, size_t bytes) {
  download(std::array{Extent{from, bytes}},
           [&](const Arrival& part) { copy_by_all(static_cast<char*>(to) + part.offset, part.start, part.bytes); });
}

Allocation Tables::send(Lane& lane) const {
  Allocation all(lane, bytes_);
  for (const auto& set_address : set_addresses_) set_address(all.as<char>());
  lane.upload(all.as<void>(), extents_);
  return all;
}

void copy_by_all(void* to, const void* from, size_t bytes) {
  constexpr size_t kEach = size_t{256} << 10;
  share_out(ceil_div(bytes, kEach), [=](size_t k) {
    std::memcpy(static_cast<char*>(to) + k * kEach, static_cast<const char*>(from) + k * kEach,
                std::min(kEach, bytes - k * kEach));
  });
}

}  // namespace sumset::detail::gpu
