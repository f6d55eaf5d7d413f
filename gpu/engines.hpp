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

/// Uploads the operands, and then merges intervals on the device. Its blocks come finished.
std::unique_ptr<Merger> make_device_merger(const Assignment& assignment, const Product& product, const Box& box,
                                           u64 expected_terms, WorkCounter& counter);

/// The bytes of device memory that a lane needs before it can work on any batch.
double resident_bytes(const Product& product);

/// The bits of a compact key.
size_t compact_bits(const Box& box);

/// The product of the factors, with every partial product kept on the device. No factor is zero, and the cutoff keeps
/// all their terms. Empty if the chain does not fit the device, or might pass a limit.
std::optional<Numerators> multiply_chain(const Assignment& assignment, const PolynomialRing& ring, const Cutoff& cutoff,
                                         std::span<const Terms> factors, const Options& options);

}  // namespace sumset::detail::gpu
