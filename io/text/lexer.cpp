#include "io/text/lexer.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <sumset/error.hpp>
#include <utility>

#include "common/base/messages.hpp"
#include "io/text/constants.hpp"
#include "io/text/functions.hpp"
#include "io/text/lines.hpp"
#include "io/text/misreadings.hpp"

namespace sumset::detail {
namespace {

using Kind = Token::Kind;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_ascii_letter(char c) { return is_latin(c) || c == '_'; }
bool is_ascii(char c) { return static_cast<u8>(c) < 0x80; }

const utf8proc_property_t& property_of(char32_t c) { return *utf8proc_get_property(static_cast<utf8proc_int32_t>(c)); }

bool is_wide_blank(char32_t c) {
  constexpr char32_t kZeroWidthSpace = 0x200b;
  constexpr char32_t kByteOrderMark = 0xfeff;
  return property_of(c).category == UTF8PROC_CATEGORY_ZS || c == kZeroWidthSpace || c == kByteOrderMark;
}

/// Letters, their accents, and subscript digits. A superscript letter may be an exponent, and a symbol an operator.
bool is_wide_letter(char32_t c) {
  // Stored names may hold any character of the Chinese and Japanese blocks and of the mathematical alphabets.
  if ((c >= 0x3041 && c <= 0x9fff) || (c >= 0x1d400 && c <= 0x1d7cb)) return true;
  const utf8proc_property_t& property = property_of(c);
  if (property.decomp_type == UTF8PROC_DECOMP_TYPE_SUPER || property.ignorable != 0) return false;
  return (property.category >= UTF8PROC_CATEGORY_LU && property.category <= UTF8PROC_CATEGORY_MC) ||
         (property.category == UTF8PROC_CATEGORY_NO && property.decomp_type == UTF8PROC_DECOMP_TYPE_SUB);
}

size_t wide_letter_length(std::string_view text) {
  const Character wide = text.empty() || is_ascii(text[0]) ? Character{} : decode_utf8(text);
  return wide.length != 0 && is_wide_letter(wide.code) ? wide.length : 0;
}

/// Of one such as Mathematica's \[Epsilon] at the front of a text, or zero.
size_t named_character_length(std::string_view text) {
  if (!text.starts_with("\\[")) return 0;
  const size_t end = std::find_if_not(text.begin() + 2, text.end(), is_latin) - text.begin();
  return end > 2 && text.substr(end).starts_with(']') ? end + 1 : 0;
}

/// Of any kind at the front of a text, or zero.
size_t letter_length(std::string_view text) {
  return !text.empty() && is_ascii_letter(text[0]) ? 1
                                                   : std::max(wide_letter_length(text), named_character_length(text));
}

std::optional<int> superscript_digit(char32_t c) {
  if (c == 0xb9) return 1;
  if (c == 0xb2 || c == 0xb3) return c - 0xb0;
  if (c == 0x2070 || (c >= 0x2074 && c <= 0x2079)) return c - 0x2070;
  return std::nullopt;
}

/// For a name that is no function, before the bracket that `rest` begins with.
std::string advice_on_call(std::string_view name, std::string_view rest) {
  if (name == "O") return "remove the order term, and truncate by degree instead";
  const bool several = rest.substr(0, rest.find_first_of("()", 1)).find(',') != std::string_view::npos;
  if (!is_well_known_function(name) && !several)
    return rest[0] == '(' ? "write '" + std::string(name) + "*(' for a product"
                          : "only integers, names and lists can be indices";
  std::string advice = "the functions are";
  for (const NamedFunction& function : kNamedFunctions) advice.append(" ").append(function.name);
  advice += ", each of one argument in round brackets";
  return advice;
}

}  // namespace

void Lexer::next(Token& token) {
  if (!pending_.empty()) [[unlikely]] {
    token = {.kind = pending_.back(), .begin = token.begin, .end = token.end, .text = "1", .value = 1};
    return pending_.pop_back();
  }
  skip_blanks(token);
  token.begin = at_;
  const char c = peek(at_);
  if (is_ascii_letter(c) || (c == '\\' && named_character_length(text_.substr(at_)) != 0)) {
    read_name(token);
  } else if (is_digit(c) || (c == '.' && is_digit(peek(at_ + 1)))) {
    read_number(token);
  } else {
    read_operator(token);
  }
  token.end = at_;
  if (!wrappers_.empty() && pending_.empty()) [[unlikely]] {
    read_in_wrapper(token);
  }
}

// A name such as num(2) is an indexed variable, unless the text has rules or shows elsewhere that it is FORM's
// function.
bool Lexer::has_num_and_den() {
  if (has_num_and_den_) return *has_num_and_den_;
  bool found = text_.find("->") != std::string_view::npos;
  for (const char* end : {"en(", "um("}) {
    for (size_t at = 0; !found && (at = text_.find(end, at + 1)) != std::string_view::npos;)
      found = (text_[at - 1] | 0x20) == (*end == 'e' ? 'd' : 'n') && end_of_index(at + 2) == 0;
  }
  return *(has_num_and_den_ = found);
}

/// At the bracket after a name.
bool Lexer::read_wrapper(Token& token) {
  const std::string_view name = token.text;
  const bool is_den = name == "den" || name.ends_with("Den");
  if ((name == "Matrix" || name == "ImmutableMatrix") && peek(at_ + 1) == '[') {
    ++at_;
    next(token);
    wrappers_.push_back({Wrapper::matrix});
    return true;
  }
  if (name == "rat" || name == "Rat" || (name == "Eq" && end_of_index(at_) == 0)) {
    wrappers_.push_back({name == "Eq" ? Wrapper::equation : Wrapper::ratio});
    pending_ = {Kind::open};
  } else if (!(is_den || name == "num" || name.ends_with("Num")) || !has_num_and_den()) {
    return false;
  } else if (is_den) {
    wrappers_.push_back({Wrapper::denominator});
    pending_ = {Kind::open, Kind::divide, Kind::integer};
  }
  token.kind = Kind::open;
  ++at_;
  return true;
}

void Lexer::read_in_wrapper(Token& token) {
  auto& [kind, depth, has_comma] = wrappers_.back();
  const bool takes_two = kind == Wrapper::ratio || kind == Wrapper::equation;
  if (token.kind == Kind::open || token.kind == Kind::function) {
    ++depth;
  } else if (token.kind == Kind::comma && depth == 0 && takes_two && !std::exchange(has_comma, true)) {
    token.kind = Kind::close;
    pending_ = {Kind::open, kind == Wrapper::ratio ? Kind::divide : Kind::minus};
  } else if (token.kind == Kind::close && depth-- == 0) {
    if (takes_two && !has_comma)
      source_.fail(token.begin, "expected a comma and a second argument before this bracket");
    const bool is_dropped = kind == Wrapper::matrix;
    wrappers_.pop_back();
    is_dropped ? next(token) : pending_.push_back(Kind::close);
  }
}

void Lexer::skip_blanks(Token& token) {
  const size_t begin = at_;
  size_t line_start = std::string_view::npos;
  while (true) {
    const char c = peek(at_);
    if (c > '(' && is_ascii(c)) break;
    if (c == ' ' || c == '\t' || c == '\f' || c == '\v') {
      ++at_;
    } else if (c == '\n') {
      line_start = ++at_;
    } else if (c == '#') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (c == '(' && peek(at_ + 1) == '*') {
      const bool leads = line_start == at_;
      if ((at_ = end_of_comment(token.begin = at_)) == std::string_view::npos) {
        source_.fail(token.begin, "this comment is never closed with '*)'");
      }
      if (leads) line_start = at_ = std::min(text_.find_first_not_of(" \t", at_), text_.size());
    } else if (const Character wide = is_ascii(c) ? Character{} : decode_utf8(text_.substr(at_));
               wide.length != 0 && is_wide_blank(wide.code)) {
      if (wide.code == 0xfeff && line_start == at_) line_start += wide.length;  // files joined end to end
      at_ += wide.length;
    } else {
      break;
    }
  }
  token.spaced = at_ != begin;
  token.new_line = line_start != std::string_view::npos;
  token.indented = token.new_line && line_start != at_;
}

size_t Lexer::end_of_comment(size_t open) const {
  size_t depth = 0;
  for (size_t at = open; at + 1 < text_.size(); ++at) {
    if (text_[at] == '(' && text_[at + 1] == '*') {
      ++depth;
      ++at;
    } else if (text_[at] == '*' && text_[at + 1] == ')') {
      if (--depth == 0) return at + 2;
      ++at;
    }
  }
  return std::string_view::npos;
}

/// The length of what introduces a power of ten here, or zero. Only `e` does so after a plain integer, and
/// Mathematica's `*^`: `2D-3` is far more likely to mean 2*D - 3.
size_t Lexer::decimal_exponent_marker(size_t at, bool has_point) const {
  const char c = peek(at);
  size_t length = 0;
  if (c == 'e' || c == 'E' || (has_point && (c == 'd' || c == 'D'))) length = 1;
  if ((c == '*' && peek(at + 1) == '^') || (has_point && c == ' ' && peek(at + 1) == 'E')) length = 2;
  if (length == 0) return 0;
  const char sign = peek(at + length);
  return is_digit(peek(at + length + (sign == '+' || sign == '-'))) ? length : 0;
}

void Lexer::read_number(Token& token) {
  u64 value = 0;
  for (; is_digit(peek(at_)); ++at_) value = value * 10 + (peek(at_) - '0');
  const bool has_point = peek(at_) == '.';
  if (has_point) {
    for (++at_; is_digit(peek(at_));) ++at_;
  }
  token.text = text_.substr(token.begin, at_ - token.begin);
  token.value = static_cast<i64>(value);
  if (peek(at_) == '_' && is_digit(peek(at_ + 1)))
    source_.fail(at_, "digits cannot be grouped with '_'; remove it, or put '*' before a name");
  const bool has_precision = peek(at_) == '`';  // Mathematica's mark, as in 1.5`20
  if (has_precision) at_ = std::min(text_.find_first_not_of("`0123456789.", at_), text_.size());
  const size_t marker = decimal_exponent_marker(at_, has_point);
  token.kind = has_point || has_precision || marker != 0 ? Kind::decimal : Kind::integer;
  if (marker == 0) return;
  const size_t exponent = at_ += marker;
  for (++at_; is_digit(peek(at_));) ++at_;
  token.text = spelling_.assign(token.text).append("e").append(text_.substr(exponent, at_ - exponent));
}

std::optional<u64> Lexer::read_plain_exponent(Token& token) {
  u64 value = 0;
  size_t end = at_;
  for (; is_digit(peek(end)); ++end) value = value * 10 + (peek(end) - '0');
  const size_t next = end + (peek(end) == ' ');
  const char c = peek(next);
  const bool plain = c == '+' || c == '-' || c == ')' || (c == '*' && peek(next + 1) != '*' && peek(next + 1) != '^');
  if (!plain || end == at_ || end - at_ > kShortDigits) return std::nullopt;
  token.kind = Kind::integer;
  token.end = at_ = end;
  return value;
}

void Lexer::refuse_generator(size_t begin, size_t end) const {
  if (peek(end) != '.' || !is_digit(peek(end + 1))) return;
  source_.fail(begin,
               "this looks like a generator of Magma's; name them with AssignNames, or put '*' before a decimal");
}

void Lexer::read_name(Token& token) {
  while (true) {
    const char c = peek(at_);
    if (is_ascii_letter(c) || is_digit(c)) {
      ++at_;
      continue;
    }
    const size_t length = c == '\\' ? named_character_length(text_.substr(at_)) : wide_letter_length(text_.substr(at_));
    if (length == 0) break;
    at_ += length;
  }
  token.kind = Kind::name;
  token.text = text_.substr(token.begin, at_ - token.begin);
  refuse_generator(token.begin, at_);
  const size_t bracket = at_ + (peek(at_) == ' ');
  if (peek(bracket) == '(' && peek(bracket + 1) != '*') {
    const auto* found = std::find_if(kNamedFunctions.begin(), kNamedFunctions.end(),
                                     [&](const NamedFunction& function) { return function.name == token.text; });
    if (found != kNamedFunctions.end() && (bracket != at_ || end_of_index(bracket) == 0)) {
      token.kind = Kind::function;
      token.value = found - kNamedFunctions.begin();
      at_ = bracket + 1;
      return;
    }
  }
  if (peek(at_) == '(' && read_wrapper(token)) return;
  if (peek(at_) == '(' || peek(at_) == '[') read_indices(token);
}

/// Just past a bracket that holds integers, names, quoted words and lists of those, or zero. A round one must have an
/// integer among several arguments, since a(b) may be a product.
size_t Lexer::end_of_arguments(size_t open) const {
  std::string closers;
  bool has_integer = false;
  bool has_comma = false;
  bool after_argument = false;
  for (size_t at = open; at < text_.size();) {
    const char c = peek(at);
    const size_t begin = at;
    if (c == ' ' || c == '\t' || c == '\n') {
      ++at;
    } else if (c == '[' || (c == '{' && !after_argument) || at == open) {
      closers += c == '[' ? ']' : c == '{' ? '}' : ')';
      after_argument = false;
      ++at;
    } else if (after_argument) {
      if (c != ',' && c != closers.back()) return 0;
      ++at;
      has_comma = has_comma || c == ',';
      after_argument = c != ',';
      if (after_argument) closers.pop_back();
      if (closers.empty()) return c == ']' || (has_comma && has_integer) ? at : 0;
    } else {
      const bool is_quoted = c == '"';
      at += c == '-' || is_quoted;
      const bool is_integer = is_digit(peek(at)) && !is_quoted;
      for (size_t length = 1; length != 0; at += length)
        length = is_digit(peek(at)) ? 1 : is_integer ? 0 : letter_length(text_.substr(at));
      if (at == begin + (c == '-' || is_quoted) || (is_quoted && peek(at++) != '"')) return 0;
      has_integer = has_integer || is_integer;
      after_argument = true;
    }
  }
  return 0;
}

/// Just past a bracket that holds integers and commas, or zero if it holds anything else.
size_t Lexer::end_of_index(size_t open) const {
  const auto skip = [&](size_t at) { return std::min(text_.find_first_not_of(" \t\n", at), text_.size()); };
  size_t at = open;
  do {
    at = skip(at + 1);
    at += peek(at) == '-';
    if (!is_digit(peek(at))) return 0;
    while (is_digit(peek(at))) ++at;
    at = skip(at);
  } while (peek(at) == ',');
  return peek(at) == (peek(open) == '(' ? ')' : ']') ? at + 1 : 0;
}

void Lexer::read_indices(Token& token) {
  const size_t stem_end = at_;
  while (peek(at_) == '(' || peek(at_) == '[') {
    size_t end = end_of_index(at_);
    // QQ[x,y] defines a ring in a script.
    const bool is_ring = token.text == "QQ" || token.text == "ZZ" || token.text == "RR" || token.text == "CC";
    if (end == 0 && (peek(at_) == '[' ? !is_ring : at_ == stem_end && !is_well_known_function(token.text)))
      end = end_of_arguments(at_);
    if (end == 0) break;
    at_ = end;
  }
  if (at_ == stem_end && peek(at_ + 1) != '*') {
    source_.fail(token.begin, "'" + std::string(token.text) + "' is not a known function; " +
                                  advice_on_call(token.text, text_.substr(at_)));
  }
  spelling_.assign(text_.substr(token.begin, at_ - token.begin));
  std::erase_if(spelling_, [](char c) { return c == ' ' || c == '\t' || c == '\n'; });
  token.text = spelling_;
}

void Lexer::read_operator(Token& token) {
  const auto single = [&](Kind kind) {
    token.kind = kind;
    ++at_;
  };
  const auto either = [&](Kind alone, char second, Kind paired) {
    const bool pair = peek(at_ + 1) == second;
    at_ += pair;
    single(pair ? paired : alone);
  };
  switch (peek(at_)) {
    case '+': return single(Kind::plus);
    case '-':
      if (peek(at_ + 1) == '-' && is_hyphen_comment(text_.substr(at_), token.spaced || at_ == 0))
        source_.fail(at_, "is this a comment of Macaulay2? Write '#' for a comment, or '- -' for two signs");
      return either(Kind::minus, '>', Kind::arrow);
    case '*': return either(Kind::times, '*', Kind::power);
    case '/': return either(Kind::divide, '/', Kind::exact_divide);
    case '^': return single(Kind::power);
    case '(': return single(Kind::open);
    case ')': return single(Kind::close);
    case '[':
    case '{': return single(Kind::open_list);
    case ']':
    case '}': return single(Kind::close_list);
    case ',': return single(Kind::comma);
    case ';': return single(Kind::terminator);
    case ':': return either(Kind::terminator, '=', Kind::assign);
    case '=': return either(Kind::assign, '=', Kind::equals);
    default: return read_other_character(token);
  }
}

void Lexer::read_other_character(Token& token) {
  token.kind = Kind::end;
  if (at_ == text_.size()) return;
  Character c = decode_utf8(text_.substr(at_));
  if (c.length == 0) {
    source_.fail(at_, "the byte " + fmt::format("0x{:02X}", static_cast<unsigned>(c.code)) +
                          " is not UTF-8, and its code page cannot be guessed; save the text as UTF-8");
  }
  if (is_wide_letter(c.code)) return read_name(token);
  if (c.code == '$') refuse_generator(at_, at_ + 1);
  if (c.code == 0x2212 || c.code == 0x2013) token.kind = Kind::minus;
  if (c.code == 0xb7 || c.code == 0xd7 || c.code == 0x22c5 || c.code == 0x2217 || c.code == 0x2062)
    token.kind = Kind::times;
  if (token.kind != Kind::end) {
    at_ += c.length;
    return;
  }
  const bool negative = c.code == 0x207b;
  if (negative) at_ += c.length;
  token.value = 0;
  for (size_t digits = 0; at_ < text_.size(); at_ += c.length) {
    const Character next = decode_utf8(text_.substr(at_));
    const auto digit = next.length == 0 ? std::nullopt : superscript_digit(next.code);
    if (!digit) break;
    if (++digits > kShortDigits) source_.fail(token.begin, "this superscript is too long; write the power with '^'");
    c = next;
    token.kind = Kind::superscript;
    token.value = token.value * 10 + (negative ? -*digit : *digit);
  }
  if (token.kind == Kind::superscript) return;
  const std::string code = fmt::format("U+{:04X}", static_cast<unsigned>(c.code));
  if (c.code == 0)
    source_.fail(token.begin, "unexpected character U+0000; is this a text file? If it is UTF-16, save it as UTF-8");
  if (c.code < ' ' || c.code == 0xfffd)
    source_.fail(token.begin, "unexpected character " + code + "; is this a text file?");
  source_.fail(token.begin, "unexpected character '" + std::string(text_.substr(token.begin, c.length)) + "'" +
                                (c.length > 1 ? " (" + code + ")" : ""));
}

size_t Lexer::after_blanks() {
  const size_t start = at_;
  Token ignored;
  skip_blanks(ignored);
  return std::exchange(at_, start);
}

bool Lexer::before_assignment() {
  const size_t at = after_blanks();
  return (peek(at) == '=' || peek(at) == ':') && (peek(at) == ':') == (peek(at + 1) == '=');
}

bool Lexer::before_arrow() { return text_.substr(after_blanks()).starts_with("->"); }

bool Lexer::has_separators() const {
  size_t depth = 0;
  for (size_t at = 0; at < text_.size(); ++at) {
    const char c = peek(at += std::strcspn(text_.data() + at, "#()[]{,;:"));
    if (c == '\0') continue;
    if (c == '#' || (c == '(' && peek(at + 1) == '*')) {
      at = c == '#' ? text_.find('\n', at) : end_of_comment(at);
      if (at-- == std::string_view::npos) break;
    } else if (c == '(' || c == '[') {
      const char before = at == 0 ? ' ' : text_[at - 1];
      const bool index = is_ascii_letter(before) || is_digit(before) || !is_ascii(before) || before == ']' ||
                         before == ')' || before == '\\';
      if (c == '[' && !index) return true;
      ++depth;
    } else if (c == ')' || c == ']') {
      depth -= depth != 0;
    } else if (c == ',' || c == '{' ? depth == 0 : c != ':' || peek(at + 1) != '=') {
      return true;
    }
  }
  return false;
}

std::vector<std::string_view> names_in_arguments(std::string_view symbol) {
  std::vector<std::string_view> names;
  for (size_t at = 0; at < symbol.size();) {
    const size_t begin = at;
    if (symbol[at] == '"') at = symbol.find('"', at + 1);
    while (at < symbol.size() && (letter_length(symbol.substr(at)) != 0 || (at != begin && is_digit(symbol[at]))))
      at += std::max<size_t>(letter_length(symbol.substr(at)), 1);
    if (at == begin || symbol[begin] == '"') {
      ++at;
    } else if (begin != 0) {
      size_t end = at;
      for (int depth = 0; end < symbol.size() && (depth != 0 || symbol[end] == '['); ++end)
        depth += (symbol[end] == '[') - (symbol[end] == ']');
      names.push_back(symbol.substr(begin, end - begin));
    }
  }
  return names;
}

bool is_variable_name(const std::string& name) {
  try {
    const Source source(name, {});
    Lexer lexer(source);
    Token token;
    lexer.next(token);
    return token.kind == Kind::name && token.text == name;
  } catch (const ParseError&) {
    return false;
  }
}

}  // namespace sumset::detail
