#pragma once

#include "common/execution/execution.hpp"
#include "series/batches/program.hpp"
#include "series/jets/subspace.hpp"

namespace sumset::detail {

/// The time of a unit of `Program::work` on one thread.
constexpr double kBatchWorkNanoseconds = 0.04;

inline gpu::PairTable pair_table(const ProductTable& table) {
  return {table.pairs.data(), table.starts.data(), table.roots.data()};
}

/// Runs a program with a member in each vector lane. Returns the greatest `gpu::failure_word`, or zero.
u64 run_on_host(const Program& program, const Subspace& basis, size_t members, const Execution& execution);

}  // namespace sumset::detail
