#pragma once

#include "common/base/monitor.hpp"
#include "common/intervals/merger.hpp"
#include "common/product/box.hpp"
#include "gpu/device/devices.hpp"

// The GPU engines, as the dispatcher sees them.
namespace sumset::detail::gpu {

/// One lane's part in a product.
struct Assignment {
  Engine engine;
  const Accelerator& device;
  size_t memory_limit;  // of the device; zero for what is free
  size_t lanes;         // that share it
};

/// No hardware has confirmed this code. So before a process first uses an engine on a device, that multiplies a small
/// input, which is compared with the host's result. Throws DeviceError if it differs, or ever has.
void require_trust(const Accelerator& device, Engine engine);

/// Uploads the operands, and then merges intervals on the device. Its blocks come finished.
std::unique_ptr<Merger> make_device_merger(const Assignment& assignment, const Product& product, const Box& box,
                                           u64 expected_terms, WorkCounter& counter);

/// The same for `require_trust` itself.
std::unique_ptr<Merger> make_untested_merger(const Assignment& assignment, const Product& product, const Box& box,
                                             u64 expected_terms, WorkCounter& counter);

/// The entries that a device visits: a square whole, and none beyond a limit on the degree.
double visited_entries(const Product& product);
/// The bytes of device memory that a lane needs before it can work on any batch.
double resident_bytes(const Product& product);

/// The bits of a compact key.
size_t compact_bits(const Box& box);

/// Multiplies `first` by each factor in turn, or for a null one by itself, with every partial product kept on the
/// device. No factor is zero, and the cutoff keeps all their terms. Empty if the chain does not fit the device, or
/// might pass a limit.
std::optional<Numerators> multiply_chain(const Assignment& assignment, const PolynomialRing& ring, const Cutoff& cutoff,
                                         const Numerators& first, std::span<const Numerators* const> factors,
                                         const Options& options);

}  // namespace sumset::detail::gpu
