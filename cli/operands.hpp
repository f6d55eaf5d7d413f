#pragma once

#include "cli/arguments.hpp"
#include "cli/values.hpp"

namespace sumset::cli {

/// An operand that has been read and parsed, but not expanded.
struct Operand {
  std::string origin;  // for messages
  Text text;
  std::optional<std::size_t> chosen;  // one of its polynomials, or else all
  std::string name;                   // the variable that it replaces, in `subs`

  /// Throws InputError unless exactly one polynomial is chosen.
  void require_single() const;

  [[nodiscard]] Polynomials expand(const AnyRing& ring, const Truncation& truncation, const Options& options) const {
    if (chosen) return {ring.parse(text, *chosen, truncation, options)};
    return ring.parse_all(text, truncation, options);
  }
};

/// In `subs`, every operand after the first has the form NAME=OPERAND.
std::vector<Operand> read_operands(const Arguments& arguments);

/// What the arguments say, or else what a binary file or one of msolve brings, or else what the operands suggest.
RingDescription choose_ring(const Arguments& arguments, const std::vector<Operand>& operands, Purpose purpose);
/// The degree limit, with the ideal and the caps.
Truncation choose_truncation(const Arguments& arguments, const std::vector<std::string>& variables);

}  // namespace sumset::cli
