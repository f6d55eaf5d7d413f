#include "gpu/device/context.hpp"

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail::gpu {

DeviceFull::DeviceFull(size_t missing_bytes)
    : DeviceError("out of GPU memory: " + format_bytes(static_cast<double>(missing_bytes)) + " more were needed") {}

Channel::~Channel() {
  for (void* const buffer : buffers_) {
    if (buffer != nullptr) stream_->release(Memory::pinned, buffer);
  }
}

char* Channel::buffer(size_t index) {
  if (buffers_[index] == nullptr) buffers_[index] = stream_->allocate(Memory::pinned, buffer_bytes_);
  return static_cast<char*>(buffers_[index]);
}

std::unique_ptr<Channel> Context::lend() {
  if (!failure().empty()) throw DeviceError(describe_failure());
  if (const std::lock_guard lock(mutex_); idle_count_ != 0) return std::move(idle_[--idle_count_]);
  auto channel = std::make_unique<Channel>(setup_.open(), setup_.buffer_bytes);
  started_ = true;
  return channel;
}

void Context::take_back(std::unique_ptr<Channel> channel) noexcept {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) {
    channel->stream().trim();
  } else if (idle_count_ != idle_.size()) {
    idle_[idle_count_++] = std::move(channel);
  }
}

void Context::release_memory() {
  decltype(idle_) freed;
  {
    const std::lock_guard lock(mutex_);
    freed.swap(idle_);
    idle_count_ = 0;
  }
  if (freed[0]) freed[0]->stream().trim();
}

Stream& Context::keeper() {
  if (!failure().empty()) throw DeviceError(describe_failure());
  if (!keeper_) keeper_ = setup_.open();
  started_ = true;
  return *keeper_;
}

std::shared_ptr<void> Context::keep(size_t bytes, size_t limit) {
  if (bytes == 0) return nullptr;
  std::unique_lock lock(keeping_);
  const size_t most = std::min(limit != 0 ? limit : ~size_t{0}, description_.memory);
  if (kept_bytes_ + bytes > most) throw DeviceFull(kept_bytes_ + bytes - most);
  void* const memory = keeper().allocate(Memory::device, bytes);
  keeper_->wait();  // other streams may use the memory only once this one has reached it
  kept_bytes_ += bytes;
  lock.unlock();
  return {memory, [self = shared_from_this(), bytes](void* address) {
            const std::lock_guard freeing(self->keeping_);
            self->keeper_->release(Memory::device, address);
            self->kept_bytes_ -= bytes;
          }};
}

std::shared_ptr<const void> Context::hand_over(std::shared_ptr<const void> memory) {
  if (!memory) return nullptr;
  const void* const address = memory.get();
  return {address, [self = shared_from_this(), held = std::move(memory)](const void* /*address*/) {
            try {
              self->keeper_->wait_for_program(std::nullopt);
            } catch (const std::exception&) {
              return;  // then no kernel of the user's runs any more
            }
          }};
}

void Context::admit(const void* first, const void* last, void* stream) {
  std::unique_lock lock(keeping_);
  Stream& own = keeper();
  lock.unlock();  // these two calls change nothing in the stream, and the second may take long
  if (!own.reaches(first) || !own.reaches(last))
    throw InputError(fmt::format("the array is not in the memory of GPU {}", ordinal()));
  own.wait_for_program(stream);
}

void Context::fail(const std::string& cause) {
  if (const std::lock_guard lock(mutex_); failure_.empty()) failure_ = cause;
  release_memory();
}

void Context::reject(const std::string& result) {
  fail("it gave " + result);
  throw DeviceError(describe_failure());
}

std::string Context::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

std::string Context::describe_failure() const {
  return "the GPU '" + description_.name + "' has failed and is left alone: " + failure();
}

}  // namespace sumset::detail::gpu
