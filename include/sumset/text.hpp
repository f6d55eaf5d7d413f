#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <sumset/export.hpp>
#include <sumset/fwd.hpp>
#include <vector>

namespace sumset {

/// Expressions whose syntax has been checked, but which belong to no ring yet. `Ring::parse` expands them.
class SUMSET_API Text {
 public:
  /// Throws ParseError. `origin` names the text in messages, as a file name does.
  explicit Text(std::string content, std::string origin = {});

  // Declared so that a move copies, and never leaves an empty shell behind.
  Text(const Text&) = default;
  Text& operator=(const Text&) = default;

  /// The number of polynomials, at least one.
  [[nodiscard]] std::size_t size() const noexcept;
  /// The names that occur, in the order of `sort_variables`.
  [[nodiscard]] std::vector<std::string> variables() const;
  /// `real` if a decimal occurs; else `rational` if `/`, a negative power or a function does; else `integer`.
  [[nodiscard]] Domain domain() const noexcept;

 private:
  friend detail::Access;
  std::shared_ptr<const detail::Syntax> syntax_;
};

/// Sorts names by their bytes, with runs of digits compared as numbers, and removes repeats.
SUMSET_API std::vector<std::string> sort_variables(std::vector<std::string> names);

}  // namespace sumset
