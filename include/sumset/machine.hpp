#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <sumset/export.hpp>
#include <vector>

namespace sumset {

/// What the library found to work with.
struct Machine {
  /// The hardware threads that this process may use.
  unsigned cores = 1;
  /// The bytes of memory that the machine and its cgroup allow.
  std::size_t memory = 0;
  /// "scalar", "avx2" or "avx512". The environment variable SUMSET_ISA caps it.
  std::string instruction_set{};
  /// The hardware threads that share each third-level cache, the cores behind them all, and their NUMA nodes.
  std::vector<unsigned> chiplets{};
  unsigned physical_cores = 1;
  unsigned numa_nodes = 1;
  /// Why `gpu_devices` is empty, if it is.
  std::string gpu_absence{};
  bool can_emulate_gpu = false;
  /// The newest version of CUDA that the driver supports, and the one that sumset was built with, such as "13.0".
  /// Each is empty if there is none.
  std::string cuda_driver{};
  std::string cuda_runtime{};
};

struct GpuDevice {
  std::string name{};
  std::size_t memory = 0;
  unsigned multiprocessors = 0;
  /// Whether this build has machine code for it. If not, the driver compiles some at the first use, which takes
  /// seconds.
  bool has_machine_code = true;
  /// Why it is left alone, if it has failed in this process.
  std::string failure{};
};

SUMSET_API Machine machine();

/// The CUDA devices: none without a driver, or in a build without the toolkit.
SUMSET_API std::vector<GpuDevice> gpu_devices();

/// Frees the device memory and the pinned host memory that sumset keeps between calls. Calls that are running keep
/// theirs, and later ones allocate anew.
SUMSET_API void release_gpu_memory();

/// The version of the library that is loaded, such as "1.2.3".
SUMSET_API std::string_view version() noexcept;

}  // namespace sumset
