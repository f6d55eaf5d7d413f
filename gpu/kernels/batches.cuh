#pragma once

#include "gpu/kernels/instructions.cuh"

// The kernel that runs a batch's program.
namespace sumset::detail::gpu::SUMSET_BUILD {

/// One member's rows. Threads that are neighbours have neighbouring members, so they reach different banks.
struct MemberArena {
  [[nodiscard]] SUMSET_DEVICE double all(double x) const { return x; }
  [[nodiscard]] SUMSET_DEVICE double& at(u32 bytes) const { return *reinterpret_cast<double*>(first + bytes); }
  [[nodiscard]] SUMSET_DEVICE double get(u32 row) const { return at(row * row_bytes); }
  SUMSET_DEVICE void set(u32 row, double value) const { at(row * row_bytes) = value; }
  [[nodiscard]] SUMSET_DEVICE double factor(u32 row, u32 scaled) const {
    return at(row * row_bytes + scaled * (row_bytes / MonomialPair::kScale));
  }
  [[nodiscard]] SUMSET_DEVICE double load(const Strided& array, u32 r) const { return array.at(member, r); }
  SUMSET_DEVICE void store(const Strided& array, u32 r, double value) const { array.at(member, r) = value; }
  template <class Function>
  [[nodiscard]] SUMSET_DEVICE double each(double a, double b, Function function) const {
    return function(a, b);
  }
  template <class Holds>
  SUMSET_DEVICE void require(double value, Holds holds, u32 check) const {
    if (!holds(value)) atomic_max(*failure, failure_word(member, check));
  }

  char* first;
  u32 row_bytes;
  u64 member;
  u64* failure;
};

template <class Block>
SUMSET_DEVICE void run_members(const RunBatch& k, u64 item, const Block& block, double* rows) {
  const u32 members = 1U << k.member_bits;
  const u32 workers = RunBatch::kThreads >> k.member_bits;
  SUMSET_SHORT_LOOP
  for (const Instruction* in = k.program.instructions, * const end = in + k.program.length; in != end; ++in) {
    block.as_threads(RunBatch::kThreads, [&](u32 thread) {
      const u32 place = thread & (members - 1);
      const MemberArena arena{reinterpret_cast<char*>(rows + place), members * u32{sizeof(double)},
                              k.first + item * members + place, k.failure};
      if (arena.member < k.end) perform(k.program, *in, arena, thread >> k.member_bits, workers);
    });
    // A thread that has a member to itself reads only what it has written.
    if (workers != 1) block.sync();
  }
}

template <class Block>
SUMSET_DEVICE void run(const RunBatch& k, u64 item, const Block& block, Shared<RunBatch>& /*shared*/) {
  // Two copies of the code, so that the compiler knows in each which kind of memory the arena is in.
  if (k.scratch == nullptr) return run_members(k, item, block, static_cast<double*>(block.memory()));
  run_members(k, item, block, k.scratch + (u64{block.number()} * k.program.rows << k.member_bits));
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
