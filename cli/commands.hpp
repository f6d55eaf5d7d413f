#pragma once

#include "cli/arguments.hpp"

namespace sumset::cli {

/// Carries out the command. Nothing is printed before all results are known.
void run_command(const Arguments& arguments);

}  // namespace sumset::cli
