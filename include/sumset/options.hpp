#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <sumset/export.hpp>
#include <vector>

namespace sumset {

/// Who forms the term products. One that is forced either runs or throws; it is never swapped for another.
enum class Engine {
  automatic,
  heap,
  sdmp,
  trip,
  chiplet,
  karatsuba,
  ntt,
  grid,
  gpu_sort,
  gpu_tree,
  partition,
  deflation,
  gpu_tile,
  /// The source of `gpu_sort` on all the host's threads. It is a baseline for measurements, and is never chosen.
  multicore_sort
};

/// How `Engine::trip` merges the term products of one interval.
enum class Merge { automatic, heap, tree, tile, sort };

/// Where the threads of `trip`, `sdmp`, `chiplet` and a parallel division are kept: nowhere in particular, each on its
/// chiplet, or each on a core of its own. They stay among the caller's cores, and the caller's affinity comes back.
enum class Pinning { automatic, none, chiplet, core };

/// Whether a CUDA device may be used. `on` insists on one; `emulate` runs the GPU code's own source on the host.
enum class Gpu { automatic, off, on, emulate };

/// What the environment variable SUMSET_GPU said when it was first read, or `automatic` if it is not set. If it names
/// no choice, neither does the result, and a call that is given that result throws InputError.
SUMSET_API Gpu default_gpu() noexcept;

/// Where an operation runs.
enum class Device { cpu, cuda, emulated };

/// The algorithm that computes a result, or one step of it. The library chooses it, and a report tells which it was.
enum class Method {
  /// Nothing had to be computed.
  none,
  // Products.
  engine,
  binomial,
  rows,
  schoolbook,
  arrays,
  transform,
  // Powers that are not chains of products.
  multinomial,
  recurrence,
  evaluation,
  frobenius,
  // Quotients.
  short_division,
  heap_division,
  parallel_division,
  lasting_tree,
  series_division,
  newton,
  // Substitution.
  halves,
  taylor_shift,
  // Gcds and elimination.
  inspection,
  coprime_image,
  trial_division,
  heuristic_gcd,
  euclid,
  half_gcd,
  dense_gcd,
  sparse_gcd,
  musser,
  yun,
  subresultants,
  minors,
  bareiss,
  // Factoring.
  contents,
  known_factors,
  cyclotomic,
  distinct_degrees,
  giant_steps,
  equal_degrees,
  hensel,
  more_precision,
  zassenhaus,
  lattice,
  exact_lattice,
  grouping,
  sparse_lift,
  inseparable,
  another_image,
  // Partial fractions.
  pole_series,
  linear_relations,
  buchberger,
  // Matrices.
  sparse_elimination,
  cramer,
  krylov,
  dixon,
  // Many particles, or many jets, at once.
  tracking,
  batch,
};

/// Where the time of a call on a GPU went, in seconds. Phases overlap, and the times of all lanes are added up, so
/// their sum can exceed the time of the call.
struct GpuReport {
  /// Starting the device and testing the engine on it. Only a process's first use has much of this.
  double start = 0;
  double allocation = 0;
  /// The host cuts the product into windows.
  double cutting = 0;
  double upload = 0;
  double kernels = 0;
  double download = 0;
  /// The host copies terms from pinned memory to their final place.
  double copy = 0;
  /// The host checks the terms at a random point.
  double check = 0;
  std::uint64_t launches = 0;
  /// The windows that had to be launched again, because the output of their launch was full.
  std::uint64_t repeated_windows = 0;
  /// The threads in each block of `gpu_tile` or `gpu_tree`.
  unsigned block_threads = 0;
};

/// How a result is computed, and why.
struct Plan {
  /// `automatic` if the method needs none.
  Engine engine = Engine::automatic;
  /// `automatic` unless some threads run `Engine::trip`, which they also do when they share a product with a GPU.
  Merge merge = Merge::automatic;
  Device device = Device::cpu;
  unsigned threads = 1;
  std::size_t intervals = 1;
  /// The term products that are formed; those beyond a degree limit are not counted.
  std::uint64_t products = 0;
  /// The estimated number of terms in the result.
  std::uint64_t terms = 0;
  /// Sentences for people. Their wording is not stable.
  std::vector<std::string> reasons{};
  /// All zero, except in the report of a call that has run on a GPU.
  GpuReport gpu{};
  Method method = Method::none;
  /// In a report, each method that ran during the call, those of its inner steps included.
  std::vector<Method> steps{};
  /// In a report, how threads were pinned. It is `none` if the system refused.
  Pinning pinning = Pinning::none;
};

/// The settings of one call. Set them by name, in this order: `{.engine = Engine::trip, .threads = 2}`.
struct Options {
  Engine engine = Engine::automatic;
  Merge merge = Merge::automatic;
  /// Exact for a forced engine, else an upper bound. Zero stands for the cores that the process may use.
  unsigned threads = 0;
  /// The sizes of the thread groups of `Engine::chiplet`. None stands for one group on each third-level cache.
  std::vector<unsigned> groups{};
  Gpu gpu = default_gpu();
  /// The most bytes to use on each GPU; larger products go in batches. Zero stands for what is free.
  std::size_t gpu_memory = 0;
  /// The most bytes that a result, or streaming one, may take. Zero stands for what the machine and its cgroup allow.
  std::size_t memory = 0;
  /// A stop request ends the call with `Cancelled`.
  std::stop_token stop{};
  /// Receives the finished share of the current product, from 0 to 1, on the calling thread.
  std::function<void(double)> progress{};
  /// If set, receives the plan of the operation, or of its last product. Method, engine, merge, device and threads are
  /// what ran.
  Plan* report = nullptr;
  /// Lets `divide_exact` skip its check. If the division is not exact after all, the result is meaningless.
  bool assume_exact = false;
  /// Checks each product, power and quotient at a random point, whatever has computed it, and throws ResourceError if
  /// it is wrong. A truncation or doubles are then an InputError, and a streamed product is first computed whole.
  bool verify = false;
  /// The only GPU to use, by its place in `gpu_devices()` modulo their number. Without one, all may be used.
  std::optional<unsigned> gpu_device{};
  Pinning pinning = Pinning::automatic;
  /// How many intervals `trip` or `chiplet` cuts a product or a division into. There are fewer if bounds coincide, and
  /// more if one interval would take too much memory. Zero leaves it to the planner; another number implies `trip`.
  std::size_t intervals = 0;
  /// The threads in each block of `gpu_tile` and `gpu_tree`: a multiple of 32, up to 256. Zero stands for 256.
  unsigned gpu_block_threads = 0;
};

/// The names that the command line uses.
SUMSET_API std::string_view to_string(Engine engine) noexcept;
SUMSET_API std::string_view to_string(Merge merge) noexcept;
SUMSET_API std::string_view to_string(Method method) noexcept;
SUMSET_API std::string_view to_string(Pinning pinning) noexcept;
SUMSET_API std::string_view to_string(Gpu gpu) noexcept;
SUMSET_API std::string_view to_string(Device device) noexcept;

SUMSET_API std::ostream& operator<<(std::ostream& out, const Plan& plan);
SUMSET_API std::ostream& operator<<(std::ostream& out, const GpuReport& report);

}  // namespace sumset
