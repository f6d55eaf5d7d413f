#include "common/base/limits.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <sumset/error.hpp>

#include "common/base/cgroup.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {

void throw_degree_too_large() { throw ResourceError("exponent too large: a term's total degree must be below 2^63"); }

void require_coefficient_bits(double bits) {
  if (bits > static_cast<double>(kMaxCoefficientBits)) {
    throw ResourceError("a number is too large: it would take " + format_bytes(bits / 8) +
                        ", and the limit is 2^32 bits");
  }
}

void require_variables(size_t count) {
  if (count <= kMaxVariables) return;
  throw ResourceError(fmt::format("{} variables are over the limit of {}", count, kMaxVariables));
}

size_t machine_memory() {
  static const size_t bytes = [] {
    const auto physical = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<size_t>(sysconf(_SC_PAGESIZE));
    return std::min(physical, cgroup_memory().value_or(physical));
  }();
  return bytes;
}

bool fits_memory(double bytes, size_t limit) {
  // No machine is this small, and most calls end here without reading any file.
  constexpr double kAlwaysAvailable = 1 << 20;
  return (limit == 0 && bytes < kAlwaysAvailable) ||
         bytes <= static_cast<double>(limit != 0 ? limit : machine_memory());
}

void require_memory(double bytes, size_t limit, const char* what) {
  if (fits_memory(bytes, limit)) return;
  throw ResourceError(std::string("not enough memory: ") + what + " needs at least " + format_bytes(bytes) +
                      ", and the limit is " + format_bytes(static_cast<double>(limit != 0 ? limit : machine_memory())));
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"bytes", "kB", "MB", "GB", "TB", "PB"};
  size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < kUnits.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

}  // namespace sumset::detail
