#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <sumset/export.hpp>

namespace sumset {

/// What the library found to work with.
struct Machine {
  /// The hardware threads that this process may use.
  unsigned cores = 1;
  /// The bytes of memory that the machine and its cgroup allow.
  std::size_t memory = 0;
  /// "scalar", "avx2" or "avx512". The environment variable SUMSET_ISA caps it.
  std::string instruction_set{};
};

SUMSET_API Machine machine();

/// The version of the library that is loaded, such as "0.1.0".
SUMSET_API std::string_view version() noexcept;

}  // namespace sumset
