#pragma once

#include <span>

#include "cli/arguments.hpp"

namespace sumset::cli {

/// For the first of the words that names a command, or else for the whole program.
Help help_for(std::span<char* const> words);

/// Carries out the command. Nothing is printed before all results are known.
void run_command(const Arguments& arguments);

}  // namespace sumset::cli
