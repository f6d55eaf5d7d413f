#include "cli/info.hpp"

#include "cli/cluster.hpp"

namespace sumset::cli {
namespace {

/// A new process knows of no failure, so each device multiplies a small input. The library keeps the cause of one.
void try_gpus() {
  const auto x = Ring<Integer>({"x"}).variable(0);
  for (unsigned device = 0, count = gpu_devices().size(); device < count; ++device) {
    try {
      (void)multiply(x + 1, x - 1, {.gpu = Gpu::on, .gpu_device = device});
    } catch (const ResourceError&) {
      continue;
    }
  }
}

}  // namespace

std::string describe_mpi() {
#ifdef SUMSET_MPI_STANDARD
  return "standard " SUMSET_MPI_STANDARD;
#else
  return "none (this build was made without MPI; install libopenmpi-dev and build with CMake)";
#endif
}

void run_info(const Arguments& arguments, std::ostream& out) {
  if (arguments.options.gpu != Gpu::off) try_gpus();
  const Machine found = machine();
  out << "version: " << version() << "\ncores: " << found.cores << " (" << found.physical_cores
      << " physical)\nchiplets:";
  for (const unsigned threads : found.chiplets) out << ' ' << threads;
  out << " (hardware threads on each L3 cache)\nNUMA nodes: " << found.numa_nodes
      << "\nmemory: " << (found.memory >> 20) << " MiB\ninstruction set: " << found.instruction_set << '\n';
  for (const GpuDevice& gpu : gpu_devices()) {
    out << "GPU: " << gpu.name << ", " << gpu.multiprocessors << " multiprocessors, " << (gpu.memory >> 20) << " MiB";
    if (!gpu.has_machine_code) out << "; this build has no machine code for it, so its first use takes seconds";
    out << (gpu.failure.empty() ? "" : "; it has failed and is left alone: ") << gpu.failure << '\n';
  }
  if (!found.gpu_absence.empty()) out << "GPU: none (" << found.gpu_absence << ")\n";
  const auto or_none = [](const std::string& version) { return version.empty() ? "none" : version; };
  out << "CUDA: driver " << or_none(found.cuda_driver) << ", runtime " << or_none(found.cuda_runtime) << '\n';
  out << "GPU emulation: " << (found.can_emulate_gpu ? "yes" : "no") << "\nMPI: " << describe_mpi() << '\n';
}

}  // namespace sumset::cli
