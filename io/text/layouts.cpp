#include "io/text/layouts.hpp"

#include <algorithm>
#include <map>

#include "common/base/stop.hpp"
#include "io/text/lines.hpp"

namespace sumset::detail {
namespace {

constexpr std::string_view kBlanks = " \t\n";

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

/// {{{number, {{number, "coefficient"}, ...}}, ...}, {{number, {problem, {indices}}}, ...}}
class FireTable {
 public:
  explicit FireTable(const Source& source) : source_(source), text_(source.text()) {}

  bool is_one() {
    const bool has_head = take('{') && take('{') && take('{') && !token().empty() && take(',') && take('{');
    const bool is_fire = has_head && (take('}') || (take('{') && !token().empty() && take(',') && take('"')));
    at_ = 0;
    return is_fire;
  }

  std::string rules() {
    struct Term {
      std::string_view integral;
      std::string_view coefficient;
    };
    std::vector<std::pair<std::string_view, std::vector<Term>>> all;
    expect('{');
    for_each_pair([&](std::string_view integral) {
      all.emplace_back(integral, std::vector<Term>());
      for_each_pair([&](std::string_view master) { all.back().second.push_back({master, quoted()}); });
    });
    expect(',');
    std::map<std::string_view, std::string> names;
    for_each_pair([&](std::string_view integral) {
      expect('{');
      std::string& name = names[integral] = "G[" + std::string(token()) + ",{";
      expect(',');
      expect('{');
      do name.append(token()).push_back(',');
      while (take(','));
      name.back() = '}';
      name += ']';
      expect('}');
      expect('}');
    });
    expect('}');
    if (!without_blanks(text_.substr(at_)).empty()) source_.fail(at_, "something follows this table of FIRE");
    const auto name_of = [&](std::string_view integral) -> const std::string& {
      const auto found = names.find(integral);
      if (found == names.end())
        source_.fail(integral.data() - text_.data(), "this table of FIRE gives no indices for this integral");
      return found->second;
    };
    std::string text;
    for (const auto& [integral, terms] : all) {
      text.append(name_of(integral)).append(terms.empty() ? " -> 0" : " ->");
      for (const auto& [master, coefficient] : terms)
        text.append(" + ").append(name_of(master)).append("*(").append(coefficient) += ')';
      text += ";\n";
    }
    return text;
  }

 private:
  bool take(char c) {
    at_ = std::min(text_.find_first_not_of(kBlanks, at_), text_.size());
    const bool is_there = text_.data()[at_] == c;
    at_ += is_there;
    return is_there;
  }
  void expect(char c) {
    if (!take(c)) source_.fail(at_, std::string("expected '") + c + "' in this table of FIRE; is it cut short?");
  }
  /// An integer.
  std::string_view token() {
    const size_t begin = std::min(text_.find_first_not_of(kBlanks, at_), text_.size());
    at_ = std::min(text_.find_first_not_of("-0123456789", begin), text_.size());
    return text_.substr(begin, at_ - begin);
  }
  std::string_view quoted() {
    expect('"');
    const size_t begin = std::exchange(at_, std::min(text_.find('"', at_), text_.size()));
    expect('"');
    return text_.substr(begin, at_ - 1 - begin);
  }
  /// Reads a list of pairs that begin with an integral's number. `read_rest` gets that.
  template <class ReadRest>
  void for_each_pair(ReadRest read_rest) {
    expect('{');
    for (bool is_first = true; !take('}'); is_first = false) {
      poll_stop();
      if (!is_first) expect(',');
      expect('{');
      const std::string_view integral = token();
      expect(',');
      read_rest(integral);
      expect('}');
    }
  }

  const Source& source_;
  std::string_view text_;
  size_t at_ = 0;
};

/// In lower case.
std::string first_word(std::string_view text) {
  std::string word(text.begin(), std::find_if_not(text.begin(), text.end(), is_latin));
  for (char& c : word) c |= 0x20;
  return word;
}

bool is_form_rule(std::string_view statement) {
  const std::string word = first_word(statement);
  if (word != "id" && word != "identify" && word != "fill" && word != "al" && word != "also") return false;
  const std::string_view rest = statement.substr(word.size(), statement.find_first_of("=;", word.size()) - word.size());
  const std::string_view name = without_blanks(rest);
  return statement.substr(word.size() + rest.size()).starts_with('=') && name.data() != rest.data() &&
         name.ends_with(')') && is_latin(name[0]) && name.find_first_of(" \t\n+*/") > name.find('(');
}

/// Splits at blanks between two operands, and before a sign that touches its operand.
std::vector<std::string> entries_of(std::string_view row) {
  std::vector<std::string> entries(1);
  const bool has_commas = row.find(',') != std::string_view::npos;
  int depth = 0;
  for (size_t at = 0; at < row.size(); ++at) {
    const char c = row[at];
    depth += (c == '(') - (c == ')');
    if (depth == 0 && c == ',') {
      entries.emplace_back();
      continue;
    }
    const std::string_view before = without_blanks(entries.back());
    const bool is_sign = (c == '-' || c == '+') && at + 1 < row.size() && row[at + 1] != ' ';
    const bool starts_entry = !has_commas && depth == (c == '(' ? 1 : 0) && !before.empty() && row[at - 1] == ' ' &&
                              std::string_view("+-*/^").find(before.back()) == std::string_view::npos &&
                              (is_sign || std::string_view(" +-*/^)").find(c) == std::string_view::npos);
    (starts_entry ? entries.emplace_back() : entries.back()) += c;
  }
  return entries;
}

}  // namespace

std::optional<std::string> rules_of_fire(const Source& source) {
  FireTable table(source);
  return table.is_one() ? std::optional(table.rules()) : std::nullopt;
}

// All lines keep their numbers, for the messages.
std::optional<std::string> rules_of_form(std::string_view text) {
  const auto is_declaration = [](const std::string& word) {
    constexpr std::string_view kWords =
        " s symbol symbols cf cfunction cfunctions function functions table ctable ntable autodeclare auto polyratfun ";
    return !word.empty() && kWords.find(' ' + word + ' ') != std::string_view::npos;
  };
  std::string rules;
  bool has_rule = false;
  enum class Place { between, rule, declaration } place = Place::between;
  for (std::string_view rest = text; !rest.empty(); rules += '\n') {
    std::string_view line = take_line(rest);
    if (line.starts_with('*') || without_blanks(line).starts_with('#')) continue;
    while (!without_blanks(line).empty()) {
      if (place == Place::between) {
        line = line.substr(line.find_first_not_of(kBlanks));
        const std::string word = first_word(line);
        if (line.starts_with('.') && !first_word(line.substr(1)).empty()) break;
        if (is_form_rule(text.substr(line.data() - text.data()))) {
          const size_t equals = std::min(line.find('='), line.size());
          rules.append(line.substr(word.size(), equals - word.size())).append("->");
          line.remove_prefix(std::min(equals + 1, line.size()));
          has_rule = true;
          place = Place::rule;
        } else if (is_declaration(word) &&
                   (line.substr(word.size()).starts_with(' ') || line.substr(word.size()).starts_with(','))) {
          place = Place::declaration;
        } else if (!has_rule) {
          return std::nullopt;
        } else {
          place = Place::rule;  // for the parser to refuse
        }
      }
      const size_t end = line.find(';');
      if (place == Place::rule) rules.append(line.substr(0, end == std::string_view::npos ? end : end + 1));
      if (end == std::string_view::npos) break;
      line.remove_prefix(end + 1);
      place = Place::between;
    }
  }
  // A last rule without its semicolon has been cut short, which the parser then says.
  if (place == Place::rule) rules += "+";
  return has_rule ? std::optional(std::move(rules)) : std::nullopt;
}

std::optional<std::string> rows_in_brackets(std::string_view text) {
  std::vector<std::vector<std::string>> rows;
  for (text = without_blanks(text); !text.empty();) {
    const size_t close = text.find(']');
    if (text[0] != '[' || close == std::string_view::npos || text.find_first_of("[{", 1) < close) return std::nullopt;
    for (std::string_view inner = text.substr(1, close - 1); !inner.empty();) {
      poll_stop();
      const size_t end = std::min(inner.find(';'), inner.size());
      rows.push_back(entries_of(without_blanks(inner.substr(0, end))));
      inner.remove_prefix(std::min(end + 1, inner.size()));
    }
    text = without_blanks(text.substr(close + 1));
  }
  if (rows.size() < 2) return std::nullopt;
  std::string nested = "{";
  for (const std::vector<std::string>& row : rows) {
    nested += '{';
    for (const std::string& entry : row) nested.append(entry) += ',';
    nested.back() = '}';
    nested += ",\n";
  }
  return nested.replace(nested.size() - 2, 2, "}");
}

}  // namespace sumset::detail
