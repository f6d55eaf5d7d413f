#include "io/files/destination.hpp"

#include <charconv>
#include <string>

namespace sumset::detail {
namespace {

namespace fs = std::filesystem;

/// The destination, if the path is an entry of a folder of descriptors.
std::optional<Destination> as_descriptor(const fs::path& path) {
  using Kind = Destination::Kind;
  int number = 0;
  for (const char* standard : {"/dev/stdin", "/dev/stdout", "/dev/stderr"}) {
    if (path == standard) return Destination{Kind::descriptor, {}, number};
    ++number;
  }
  const std::string name = path.filename();
  if (name.empty() || name.find_first_not_of("0123456789") != std::string::npos ||
      std::from_chars(name.data(), name.data() + name.size(), number).ec != std::errc())
    return std::nullopt;
  if (path.parent_path() == "/dev/fd") return Destination{Kind::descriptor, {}, number};
  std::error_code error;
  const std::string folder = fs::canonical(path.parent_path(), error);
  if (!folder.starts_with("/proc/") || !folder.ends_with("/fd")) return std::nullopt;
  const bool own = folder.starts_with(fs::canonical("/proc/self", error).string() + "/");
  return own ? Destination{Kind::descriptor, {}, number} : Destination{Kind::stream};
}

}  // namespace

Destination find_destination(const fs::path& path) {
  constexpr int kMostLinks = 40;  // the kernel's limit
  std::error_code error;
  fs::path at = fs::absolute(path, error);
  if (error) at = path;
  for (int links = 0; links < kMostLinks; ++links) {
    if (const auto descriptor = as_descriptor(at)) return *descriptor;
    const fs::file_status status = fs::symlink_status(at, error);
    if (fs::is_symlink(status)) {
      at = at.parent_path() / fs::read_symlink(at, error);
    } else if (!path.empty() && (!fs::exists(status) || fs::is_regular_file(status))) {
      return {Destination::Kind::file, at};
    } else {
      break;
    }
  }
  return {Destination::Kind::stream};  // opening it will name any fault
}

}  // namespace sumset::detail
