#pragma once

#include "gpu/kernels/launches.hpp"

// The algorithms that a device takes from CUB, for a stream that runs on the host. Each cuts its input into pieces for
// the pool's threads, and gives a piece to Thrust. Thrust's own parallel back ends would bring a second pool of
// threads, which ends the process when a thread cannot start and hangs after a fork. `Stream` says what each one does.
namespace sumset::detail::gpu::on_host {

/// Leaves the result in the spare arrays.
void sort_by_key(const u64* keys, const u32* values, u64* spare_keys, u32* spare_values, size_t count, unsigned bits);
void scan(u64* values, size_t count);
/// Returns how many it has listed.
u32 select(const u8* flags, size_t count, u32* chosen);
void reduce_by_key(const Runs& runs);

}  // namespace sumset::detail::gpu::on_host
