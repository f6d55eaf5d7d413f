#pragma once

#include "common/intervals/merger.hpp"
#include "gpu/check/checks.hpp"
#include "gpu/pipeline/job.hpp"

namespace sumset::detail::gpu {

/// What a device is asked to do.
struct Assignment {
  Merge merge;
  Context& device;
  size_t memory_limit = 0;  // zero for what is free
  /// Whether two lanes may work on it, or one.
  bool two_lanes = false;
  /// Of all the devices that share the product.
  unsigned multiprocessors = device.description().multiprocessors;
  bool is_checked = false;
  bool tests_first = true;  // false for the self-test itself
  /// It gets the lanes' times when they have ended.
  GpuReport* report = nullptr;
};

/// One device's part in a product whose factors are on the host. Its lanes share one copy of the factors.
/// It must not outlive its arguments, and its mergers must not outlive it.
class DeviceProduct {
 public:
  DeviceProduct(const Assignment& assignment, const Product& product, const Box& box, u64 expected_terms);
  ~DeviceProduct();

  /// A merger for the calling thread, whose blocks come finished. The first one starts the device and uploads.
  std::unique_ptr<Merger> open_lane(WorkCounter& counter);

 private:
  class LaneMerger;
  struct Uploaded {
    Uploaded(DeviceProduct& owner, GpuReport* report);

    Lane lane;
    std::unique_ptr<Job> job;
    std::unique_ptr<ProductCheck> check;
    size_t second_room = 0;
  };

  Assignment assignment_;
  const Product& product_;
  ProductShape shape_;
  std::array<GpuReport, 2> reports_;
  std::mutex mutex_;  // guards the making of what follows
  std::unique_ptr<Uploaded> uploaded_;
  std::unique_ptr<Lane> second_lane_;
};

}  // namespace sumset::detail::gpu
