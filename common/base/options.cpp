#include <array>
#include <cstdlib>
#include <ostream>
#include <sumset/files.hpp>
#include <sumset/options.hpp>

#include "common/base/gpu_report.hpp"

namespace sumset {
namespace {

template <class Enum, class... Names>
std::string_view name_of(Enum value, Names... names) noexcept {
  const std::array<std::string_view, sizeof...(names)> all{names...};
  return static_cast<std::size_t>(value) < all.size() ? all[static_cast<std::size_t>(value)] : "";
}

}  // namespace

std::string_view to_string(Engine engine) noexcept {
  return name_of(engine, "auto", "heap", "sdmp", "trip", "chiplet", "karatsuba", "ntt", "grid", "gpu-sort", "gpu-tree",
                 "partition", "deflation", "gpu-tile", "multicore-sort");
}
std::string_view to_string(Merge merge) noexcept { return name_of(merge, "auto", "heap", "tree", "tile", "sort"); }
std::string_view to_string(Method method) noexcept {
  return name_of(method, "none", "engine", "binomial", "rows", "schoolbook", "arrays", "transform", "multinomial",
                 "recurrence", "evaluation", "frobenius", "short-division", "heap-division", "parallel-division",
                 "lasting-tree", "series-division", "newton", "halves", "taylor-shift", "inspection", "coprime-image",
                 "trial-division", "heuristic-gcd", "euclid", "half-gcd", "dense-gcd", "sparse-gcd", "musser", "yun",
                 "subresultants", "minors", "bareiss", "contents", "known-factors", "cyclotomic", "distinct-degrees",
                 "giant-steps", "equal-degrees", "hensel", "more-precision", "zassenhaus", "lattice", "exact-lattice",
                 "grouping", "sparse-lift", "inseparable", "another-image", "pole-series", "linear-relations",
                 "buchberger", "sparse-elimination", "cramer", "krylov", "dixon", "tracking", "batch");
}
std::string_view to_string(Pinning pinning) noexcept { return name_of(pinning, "auto", "none", "chiplet", "core"); }
std::string_view to_string(Gpu gpu) noexcept { return name_of(gpu, "auto", "off", "on", "emulate"); }
std::string_view to_string(FileFormat format) noexcept { return name_of(format, "text", "dace", "ptc", "binary"); }
std::string_view to_string(Device device) noexcept { return name_of(device, "cpu", "cuda", "emulated"); }

Gpu default_gpu() noexcept {
  static const Gpu chosen = [] {
    const char* const name = std::getenv("SUMSET_GPU");
    if (name == nullptr || *name == '\0') return Gpu::automatic;
    int k = 0;
    while (!to_string(static_cast<Gpu>(k)).empty() && to_string(static_cast<Gpu>(k)) != name) ++k;
    return static_cast<Gpu>(k);
  }();
  return chosen;
}

std::ostream& operator<<(std::ostream& out, const GpuReport& report) {
  out << "GPU phases in seconds:";
  for (const auto& [name, phase] : detail::kGpuPhases) out << ' ' << name << ' ' << report.*phase << ',';
  out << " in " << report.launches << " launches with " << report.repeated_windows << " repeated windows";
  return report.block_threads != 0 ? out << " and " << report.block_threads << " threads in a block" : out;
}

std::ostream& operator<<(std::ostream& out, const Plan& plan) {
  if (plan.method != Method::engine) out << "method " << to_string(plan.method) << ", ";
  if (plan.engine != Engine::automatic) out << "engine " << to_string(plan.engine) << ", ";
  if (plan.merge != Merge::automatic) out << "merge " << to_string(plan.merge) << ", ";
  out << "device " << to_string(plan.device) << ", threads " << plan.threads;
  if (plan.engine != Engine::automatic) out << ", intervals " << plan.intervals;
  if (plan.pinning != Pinning::none) out << ", pinning " << to_string(plan.pinning);
  out << ": ";
  if (plan.products != 0) out << plan.products << " term products for about ";
  out << plan.terms << " terms";
  for (const std::string& reason : plan.reasons) out << "\n  " << reason;
  if (plan.gpu.launches != 0) out << "\n  " << plan.gpu;
  return out;
}

}  // namespace sumset
