#pragma once

#include <array>
#include <sumset/options.hpp>
#include <utility>

namespace sumset::detail {

using GpuPhase = double GpuReport::*;

inline constexpr std::array<std::pair<const char*, GpuPhase>, 8> kGpuPhases{{{"start", &GpuReport::start},
                                                                             {"allocation", &GpuReport::allocation},
                                                                             {"cutting", &GpuReport::cutting},
                                                                             {"upload", &GpuReport::upload},
                                                                             {"kernels", &GpuReport::kernels},
                                                                             {"download", &GpuReport::download},
                                                                             {"copy", &GpuReport::copy},
                                                                             {"check", &GpuReport::check}}};

inline void add_report(GpuReport& sum, const GpuReport& part) {
  for (const auto& [name, phase] : kGpuPhases) sum.*phase += part.*phase;
  sum.launches += part.launches;
  sum.repeated_windows += part.repeated_windows;
  if (part.block_threads != 0) sum.block_threads = part.block_threads;
}

}  // namespace sumset::detail
