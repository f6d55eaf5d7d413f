#pragma once

#include <optional>

#include "io/text/source.hpp"

namespace sumset::detail {

struct Token {
  enum class Kind : u8 {
    end,
    integer,
    decimal,
    name,
    function,  // with its opening bracket
    superscript,
    plus,
    minus,
    times,
    divide,
    exact_divide,  // Julia's
    power,
    open,
    close,
    open_list,
    close_list,
    comma,
    terminator,
    assign,
    arrow,
    equals,
  };

  Kind kind = Kind::end;
  bool spaced = false;    // blanks or a comment came before it
  bool new_line = false;  // so did a line break
  bool indented = false;  // and it is not at the start of its line
  size_t begin = 0;
  size_t end = 0;
  /// A name without its blanks, or a number in C's syntax. It may change with the next token.
  std::string_view text{};
  /// The value of a function, a superscript, or an integer of at most `kShortDigits` digits.
  i64 value = 0;
};

constexpr size_t kShortDigits = 18;

class Lexer {
 public:
  explicit Lexer(const Source& source, size_t begin = 0) : source_(source), text_(source.text()), at_(begin) {}

  /// Throws ParseError.
  void next(Token& token);

  /// A short cut for the commonest exponent: a short integer with a sign, a bracket or a lone `*` next, perhaps after a
  /// space. It becomes the token if it is there.
  std::optional<u64> read_plain_exponent(Token& token);

  /// Whether `=` or `:=` comes next.
  [[nodiscard]] bool before_assignment();
  [[nodiscard]] bool before_arrow();
  /// Whether the text marks where its polynomials end, so that line breaks do not.
  [[nodiscard]] bool has_separators() const;

 private:
  [[nodiscard]] char peek(size_t at) const { return text_.data()[at]; }
  void skip_blanks(Token& token);
  void read_number(Token& token);
  [[nodiscard]] size_t decimal_exponent_marker(size_t at, bool has_point) const;
  void refuse_generator(size_t begin, size_t end) const;
  void read_name(Token& token);
  void read_indices(Token& token);
  bool read_wrapper(Token& token);
  void read_in_wrapper(Token& token);
  [[nodiscard]] bool has_num_and_den();
  [[nodiscard]] size_t end_of_arguments(size_t open) const;
  [[nodiscard]] size_t after_blanks();
  [[nodiscard]] size_t end_of_index(size_t open) const;
  void read_operator(Token& token);
  void read_other_character(Token& token);
  [[nodiscard]] size_t end_of_comment(size_t open) const;

  const Source& source_;
  std::string_view text_;
  size_t at_;
  std::string spelling_;

  /// Other programs' spellings of what sumset writes with operators. rat(a, b) is read as ((a)/(b)), den(a) as (1/(a)),
  /// num(a) as (a), Eq(a, b) as ((a)-(b)), and Matrix(rows) as the rows.
  enum class Wrapper : u8 { ratio, denominator, equation, matrix };
  struct OpenWrapper {
    Wrapper kind;
    /// The other brackets that are open inside it.
    size_t depth = 0;
    bool has_comma = false;
  };
  std::vector<OpenWrapper> wrappers_;
  /// The tokens that come next, last first.
  std::vector<Token::Kind> pending_;
  std::optional<bool> has_num_and_den_;
};

/// The names among the arguments of a symbol, such as W[1] in Log[W[1]].
std::vector<std::string_view> names_in_arguments(std::string_view symbol);

/// Whether printing the name gives text that reads back as that name.
bool is_variable_name(const std::string& name);

}  // namespace sumset::detail
