#pragma once

#include <string>

#include "common/base/words.hpp"

// The limits that docs/options.md lists. Passing one is a ResourceError.
namespace sumset::detail {

constexpr u64 kMaxDegree = (u64{1} << 63) - 1;
constexpr u64 kMaxCoefficientBits = u64{1} << 32;
constexpr size_t kMaxOperandTerms = (size_t{1} << 31) - 1;
constexpr size_t kMaxVariables = size_t{1} << 20;
constexpr size_t kMaxNesting = 1'000'000;
constexpr size_t kMaxFractionNesting = 500;
constexpr size_t kMaxExponentNesting = 32;
constexpr u64 kMaxFactoredDegree = u64{1} << 18;
constexpr unsigned kMaxThreads = 4096;
constexpr size_t kMaxIntervals = size_t{1} << 20;
constexpr unsigned kMaxBlockThreads = 256;

[[noreturn]] void throw_degree_too_large();
void require_coefficient_bits(double bits);
void require_variables(size_t count);

/// The bytes that the machine and its cgroup allow.
size_t machine_memory();

/// A limit of zero stands for `machine_memory()`.
bool fits_memory(double bytes, size_t limit);
/// Throws unless `what` fits.
void require_memory(double bytes, size_t limit, const char* what);

/// Such as "1.5 GB".
std::string format_bytes(double bytes);

/// Throws ResourceError for a number that a few characters can ask for, but that is too large to compute.
inline void require_number_fits(double bits, size_t memory_limit) {
  require_coefficient_bits(bits);
  require_memory(bits / 8, memory_limit, "this number");
}

}  // namespace sumset::detail
