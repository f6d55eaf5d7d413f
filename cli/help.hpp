#pragma once

#include <string>
#include <vector>

namespace sumset::cli {

/// What `--help` prints around the options.
struct Help {
  std::string before;
  /// The options to show, by their long names. None stands for all.
  std::vector<std::string> options;
  std::string after;
};

}  // namespace sumset::cli
