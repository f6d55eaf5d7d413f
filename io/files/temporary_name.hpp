#pragma once

#include <filesystem>
#include <string>

namespace sumset::detail {

/// A random hidden name in a folder. A file of that name is removed when this ends, or by `remove_unfinished_files`.
class TemporaryName {
 public:
  explicit TemporaryName(const std::filesystem::path& folder);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  [[nodiscard]] const std::string& path() const { return path_; }

  struct Entry;

 private:
  std::string path_;
  Entry* entry_;
};

}  // namespace sumset::detail
