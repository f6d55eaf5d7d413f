#pragma once

#include <string>
#include <sumset/files.hpp>

namespace sumset::cli {

/// An empty path stands for standard output.
inline OutputFile open_output(const std::string& path) { return OutputFile(path.empty() ? "/dev/stdout" : path); }

/// Makes a signal end the program at once, and leave no temporary file behind.
void handle_signals();

}  // namespace sumset::cli
