#pragma once

#include <optional>
#include <string>
#include <sumset/sumset.hpp>
#include <vector>

#include "cli/help.hpp"

namespace sumset::cli {

/// The command line, checked as far as it can be without reading the operands.
struct Arguments {
  std::string command;
  std::vector<std::string> operands;

  std::optional<std::vector<std::string>> variables;
  std::optional<std::vector<std::string>> unknowns;
  /// Names that the command is about, which the ring has even if no operand does.
  std::vector<std::string> needed_variables;
  std::optional<Domain> domain;
  std::uint64_t modulus = 0;
  std::optional<Order> order;
  bool laurent = false;
  Truncation truncation = Truncation::none();
  std::vector<std::string> ideal;  // its monomials, which join the truncation once the variables are known
  std::vector<std::pair<std::vector<std::string>, std::int64_t>> caps;  // likewise: each group's names and limit
  Options options;

  std::string output;  // empty for standard output
  FileFormat format = FileFormat::text;
  bool cluster = false;
  bool cofactors = false;
  bool factored = false;
  bool explain = false;
  bool summary = false;
  std::size_t repeat = 1;
};

inline bool is_truncated(const Arguments& arguments) {
  return arguments.truncation != Truncation::none() || !arguments.ideal.empty() || !arguments.caps.empty();
}

/// Empty if the arguments asked for help or the version, which has then been printed. Throws InputError.
std::optional<Arguments> parse_arguments(int count, char** values, const Help& help);

/// Splits at the commas outside brackets, and drops blanks.
std::vector<std::string> split_list(std::string_view text);

/// Throws InputError, which names `what`, unless the text is a whole number from `least` to `most`.
std::uint64_t parse_count(std::string_view text, std::string_view what, std::uint64_t least, std::uint64_t most);

}  // namespace sumset::cli
