#pragma once

#include <map>
#include <sumset/fwd.hpp>

#include "common/base/buffer.hpp"
#include "common/base/limits.hpp"
#include "io/text/definitions.hpp"
#include "io/text/lexer.hpp"
#include "io/text/preamble.hpp"
#include "io/text/stored.hpp"

namespace sumset::detail {

/// One piece of an expression. Nodes lie in the order of the text, so no walk over them needs recursion:
///
///     sum     = (term factor+)+
///     factor  = (number | variable | group sum | call sum) [power sum]
struct Node {
  enum class Kind : u8 { term, short_integer, long_integer, decimal, variable, group, call, power };
  /// The index of a decimal that is an imaginary part in a table.
  static constexpr u32 kImaginary = 1;

  // Packed, since a text has a node for every few bytes, and fresh memory is most of the time of reading it.
  Kind kind : 3;
  bool inverted : 1;  // a term that is subtracted, or a factor that divides
  u32 index : 20;     // of the name, or the function
  u64 position : 40;
  /// A short integer; the index of another number's spelling; a variable's plain exponent; or the node after the sum
  /// that a group, call or power holds.
  u64 value;

  [[nodiscard]] bool holds_sum() const { return kind >= Kind::group; }
};

static_assert(sizeof(Node) == 16 && kMaxVariables <= size_t{1} << 20);

/// The nodes from `begin` up to `end`, which form a sum.
struct NodeRange {
  size_t begin;
  size_t end;
};

/// The expressions from `begin` up to `end`, which a list holds. `depth` lists lie around it.
struct ListRange {
  size_t begin;
  size_t end;
  size_t depth;
};

/// How a text is written, which hints at the program that wrote it.
struct Style {
  bool stars = false;             // '*' follows a name or a number
  bool carets = false;            // there are powers
  bool spaced_signs = false;      // a blank comes before the sign between two terms
  bool touching_factors = false;  // a name directly follows a number or an exponent
  /// The names that may be the end of a number, with the first place where each is.
  std::map<size_t, size_t> suffixes;
};

/// A parsed text.
struct Syntax {
  /// Not yet parsed: see `parse_expressions` and `read_tables`.
  explicit Syntax(Source text) : source(std::move(text)) {}
  /// A binary file, which has no nodes.
  Syntax(Stored file, std::string origin);

  [[nodiscard]] std::string_view spelling(const Node& number) const { return spellings.c_str() + number.value; }

  [[nodiscard]] bool declares_variables() const { return stored.ring || !preamble.variables.empty(); }
  /// What the name means over C, unless the ring has it.
  [[nodiscard]] bool is_imaginary_unit(std::string_view name) const {
    return name == "I" || (name == "i" && preamble.is_phcpack());
  }

  /// The name must occur.
  [[nodiscard]] const Node& first_use(size_t name) const;

  // Steps through a sum whose nodes stop at `end`.
  [[nodiscard]] size_t after_base(size_t factor) const {
    return nodes[factor].holds_sum() ? nodes[factor].value : factor + 1;
  }
  [[nodiscard]] bool has_power(size_t factor, size_t end) const {
    return after_base(factor) < end && nodes[after_base(factor)].kind == Node::Kind::power;
  }
  [[nodiscard]] size_t after_factor(size_t factor, size_t end) const {
    return has_power(factor, end) ? nodes[after_base(factor)].value : after_base(factor);
  }
  [[nodiscard]] bool ends_term(size_t at, size_t end) const { return at == end || nodes[at].kind == Node::Kind::term; }

  Source source;
  Buffer<Node> nodes;
  std::vector<NodeRange> polynomials;
  /// In the order in which they close.
  std::vector<ListRange> lists;
  std::vector<std::string> names;
  std::string spellings;  // each ends with a NUL
  /// As far as the syntax shows: whether a computed exponent is negative is only known once it is evaluated.
  Domain domain = Domain::integer;
  /// Whether the names are only made up, as in a table, and stand for a ring's variables in their order.
  bool positional = false;
  /// The powers whose exponent has a minus sign or a name somewhere, and is not part of another exponent.
  std::vector<size_t> signed_powers;
  /// Where the numbers begin that have a power of ten and no point, such as 3e+2.
  std::vector<size_t> numbers_with_e;
  /// Whether the imaginary unit is sqrt(-1), as it is printed where I is a variable.
  bool spells_out_unit = false;
  Style style;
  std::vector<Label> labels;
  /// In a table of rules: the name before each expression, and for each of `names` whether the rules are linear in it.
  std::vector<std::string> rule_names;
  std::vector<bool> is_rule_symbol;
  Definitions definitions;
  Preamble preamble;
  Stored stored;
};

/// Fills in the syntax from its source, in linear time. Throws ParseError, or ResourceError for nesting beyond the
/// limits.
void parse_expressions(Syntax& syntax);

}  // namespace sumset::detail
