#pragma once

#include <sumset/fwd.hpp>

#include "common/base/buffer.hpp"
#include "common/files/binary.hpp"
#include "common/text/lexer.hpp"

namespace sumset::detail {

/// One piece of an expression. Nodes lie in the order of the text, so no walk over them needs recursion:
///
///     sum     = (term factor+)+
///     factor  = (number | variable | group sum | call sum) [power sum]
struct Node {
  enum class Kind : u8 { term, short_integer, long_integer, decimal, variable, group, call, power };

  Kind kind;
  bool inverted;  // a term that is subtracted, or a factor that divides
  u32 index;      // of the name, or the function
  size_t position;
  /// A short integer; the index of another number's spelling; a variable's plain exponent; or the node after the sum
  /// that a group, call or power holds.
  u64 value;

  [[nodiscard]] bool holds_sum() const { return kind >= Kind::group; }
};

/// The nodes from `begin` up to `end`, which form a sum.
struct NodeRange {
  size_t begin;
  size_t end;
};

/// A parsed text.
struct Syntax {
  /// Takes time linear in the text. Throws ParseError, or ResourceError for nesting beyond the limits.
  explicit Syntax(Source text);
  /// A binary file, which has no nodes.
  explicit Syntax(Stored file);

  [[nodiscard]] std::string_view spelling(const Node& number) const { return spellings.c_str() + number.value; }

  Source source;
  Buffer<Node> nodes;
  std::vector<NodeRange> polynomials;
  std::vector<std::string> names;
  std::string spellings;  // each ends with a NUL
  /// As far as the syntax shows: whether a computed exponent is negative is only known once it is evaluated.
  Domain domain = Domain::integer;
  /// Whether the names are only made up, as in a table, and stand for a ring's variables in their order.
  bool positional = false;
  /// The powers whose exponent has a minus sign somewhere, and is not part of another exponent.
  std::vector<size_t> signed_powers;
  Stored stored;
};

}  // namespace sumset::detail
