#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <sumset/machine.hpp>
#include <sumset/options.hpp>
#include <vector>

#include "gpu/device/stream.hpp"

namespace sumset::detail::gpu {

/// A stream, and the ring of pinned buffers that its transfers go through.
class Channel {
 public:
  /// While the host copies from one buffer, the bus fills the others.
  static constexpr size_t kBuffers = 3;

  Channel(std::unique_ptr<Stream> stream, size_t buffer_bytes)
      : stream_(std::move(stream)), buffer_bytes_(buffer_bytes) {}
  ~Channel();

  [[nodiscard]] Stream& stream() const { return *stream_; }
  [[nodiscard]] size_t buffer_bytes() const { return buffer_bytes_; }
  /// A buffer is pinned at its first use, so small products never pay for more than one.
  char* buffer(size_t index);

 private:
  std::unique_ptr<Stream> stream_;
  size_t buffer_bytes_;
  std::array<void*, kBuffers> buffers_{};
};

/// All that the process keeps of one device from call to call: its idle channels, and what is known of its health.
/// The pool of device memory lies behind the streams. Any thread may use a context.
class Context : public std::enable_shared_from_this<Context> {
 public:
  struct Setup {
    std::function<std::unique_ptr<Stream>()> open;
    size_t buffer_bytes;
    bool needs_self_test;
    Device kind = Device::cuda;
    int ordinal = 0;
    size_t shared_bytes = size_t{48} << 10;
  };

  Context(GpuDevice description, Setup setup) : description_(std::move(description)), setup_(std::move(setup)) {}

  /// Its `failure` is not filled in.
  [[nodiscard]] const GpuDevice& description() const { return description_; }
  [[nodiscard]] Device kind() const { return setup_.kind; }
  /// As CUDA numbers its devices.
  [[nodiscard]] int ordinal() const { return setup_.ordinal; }
  /// The most shared memory that a launch may ask for.
  [[nodiscard]] size_t shared_bytes() const { return setup_.shared_bytes; }
  /// Whether this process has already paid for starting it.
  [[nodiscard]] bool started() const { return started_; }

  /// An idle channel, or else a new one. Throws DeviceError if the device has ever failed.
  std::unique_ptr<Channel> lend();
  /// The channel has no work queued.
  void take_back(std::unique_ptr<Channel> channel) noexcept;
  /// Frees the idle channels, and the device memory that no running call uses.
  void release_memory();

  /// Device memory that outlasts the call. No work on it may be queued when its last owner goes. Throws DeviceFull if
  /// all such memory would pass the limit, for which zero stands for the device's own.
  std::shared_ptr<void> keep(size_t bytes, size_t limit);
  /// An owner of kept memory for the user, whose own kernels may still be queued when it goes.
  std::shared_ptr<const void> hand_over(std::shared_ptr<const void> memory);
  /// Waits until the user's stream has written an array. Throws InputError if its ends are not on this device.
  void admit(const void* first, const void* last, void* stream);

  /// Keeps the first cause. Nothing is started on the device afterwards: most errors of CUDA last as long as the
  /// process, and more work could harm the other libraries that use the device.
  void fail(const std::string& cause);
  /// Does that for a wrong result, and throws the DeviceError.
  [[noreturn]] void reject(const std::string& result);
  /// The cause, or nothing if it has not failed.
  [[nodiscard]] std::string failure() const;
  /// A sentence that says so.
  [[nodiscard]] std::string describe_failure() const;

  // A self-test is for the merge of a product, or with none for batches of jets.
  [[nodiscard]] bool is_tested(std::optional<Merge> merge) const {
    return !setup_.needs_self_test || (tested_ & bit(merge)) != 0;
  }
  void set_tested(std::optional<Merge> merge) { tested_ |= bit(merge); }

 private:
  static unsigned bit(std::optional<Merge> merge) { return merge ? 2U << static_cast<unsigned>(*merge) : 1; }
  /// The caller holds `keeping_`.
  Stream& keeper();

  GpuDevice description_;
  Setup setup_;
  std::atomic<bool> started_ = false;
  std::atomic<unsigned> tested_ = 0;
  std::mutex keeping_;  // guards the next two
  std::unique_ptr<Stream> keeper_;
  size_t kept_bytes_ = 0;
  mutable std::mutex mutex_;  // guards what follows
  std::string failure_;
  // Two callers with two lanes each find their channels here. Any further ones are freed after their calls.
  std::array<std::unique_ptr<Channel>, 4> idle_;
  size_t idle_count_ = 0;
};

}  // namespace sumset::detail::gpu
