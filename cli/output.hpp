#pragma once

#include <sumset/files.hpp>

namespace sumset::cli {

/// An OutputFile that leaves nothing behind at a signal either.
class Output : public OutputFile {
 public:
  /// An empty path stands for standard output.
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();
};

/// Makes a signal end the program at once.
void handle_signals();

}  // namespace sumset::cli
