#pragma once

#include <filesystem>
#include <optional>
#include <sumset/export.hpp>

namespace sumset::detail {

/// What a path stands for when output is sent there.
struct Destination {
  enum class Kind {
    file,        // a regular file, or a name that is free: it can be replaced
    descriptor,  // one of this process's own, as /dev/stderr is: opening it anew would lose its place and mode
    stream,      // a device, a pipe, or another process's descriptor
  };

  Kind kind;
  std::filesystem::path file{};  // where the symbolic links end
  int descriptor = -1;
};

/// It opens nothing. Exported for the cluster library.
SUMSET_API Destination find_destination(const std::filesystem::path& path);

}  // namespace sumset::detail
