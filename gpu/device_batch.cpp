#include "gpu/device_batch.hpp"

#include "common/base/stop.hpp"

namespace sumset::detail::gpu {
namespace {

// With fewer members in a block, the threads of a warp read too many different entries of a table.
constexpr u32 kLeastMemberBits = 2;
// So many fill a line of the cache with each row.
constexpr u32 kLineMemberBits = 4;
// This should keep a launch near a twentieth of a second.
constexpr double kWorkOnMultiprocessor = 0x1p27;

}  // namespace

u64 run_batch(Lane& lane, const BatchJob& job) {
  RunBatch kernel{};
  kernel.program.length = static_cast<u32>(job.instructions.size());
  kernel.program.rows = job.rows;
  const std::array<u64, 1> no_failure{};
  Tables tables;
  tables.add(kernel.program.instructions, job.instructions);
  tables.add(kernel.program.constants, job.constants);
  tables.add(kernel.program.arrays, job.arrays);
  tables.add(kernel.program.tables, job.tables);
  tables.add<u64>(kernel.failure, no_failure);
  const Allocation sent = tables.send(lane);

  // A block takes as many members as its shared memory holds, unless that would leave multiprocessors without any.
  u32& bits = kernel.member_bits = RunBatch::kThreadBits;
  const auto arena_bytes = [&] { return job.rows * sizeof(double) << bits; };
  while (bits > kLeastMemberBits && arena_bytes() > lane.context().shared_bytes()) --bits;
  while (bits > kLineMemberBits && job.members >> bits < lane.multiprocessors()) --bits;
  size_t most_blocks = size_t{1} << 20;
  Allocation scratch;
  if (arena_bytes() <= lane.context().shared_bytes()) {
    kernel.shared_bytes = static_cast<u32>(arena_bytes());
  } else {
    for (bits = kLineMemberBits; bits != 0 && arena_bytes() > std::min<size_t>(lane.room(), UINT32_MAX);) --bits;
    most_blocks = std::clamp<size_t>(lane.room() / arena_bytes(), 1,
                                     std::min<size_t>(lane.multiprocessors(), (job.members >> bits) + 1));
    scratch = Allocation(lane, most_blocks * arena_bytes());
    kernel.scratch = scratch.as<double>();
  }

  const u64 items_in_launch =
      (1 + (static_cast<u64>(kWorkOnMultiprocessor / job.work) >> bits)) * lane.multiprocessors();
  for (; kernel.first < job.members; kernel.first = kernel.end) {
    if (kernel.first != 0) lane.wait();
    poll_stop();
    kernel.end = std::min(job.members, kernel.first + (items_in_launch << bits));
    kernel.count = ceil_div(kernel.end - kernel.first, u64{1} << bits);
    kernel.blocks = static_cast<u32>(std::min(kernel.count, most_blocks));
    lane.launch(kernel);
  }
  return lane.read(kernel.failure);
}

}  // namespace sumset::detail::gpu
