#include "cli/lines.hpp"

#include <iterator>
#include <map>
#include <set>
#include <utility>

namespace sumset::cli {
namespace {

bool is_one_of(char c, std::string_view any) { return any.find(c) != std::string_view::npos; }

/// Lines up to the first that may end an expression.
class Statement {
 public:
  void add(const std::string& line) {
    wrapped = wrapped || (first != '\0' && !is_one_of(last, "=\\"));
    text.append(line).push_back('\n');
    for (const char* at = line.c_str(); at < line.c_str() + line.size() && (comments_ != 0 || *at != '#'); ++at) {
      if (at[0] == '(' && at[1] == '*') {
        ++comments_;
        ++at;
      } else if (comments_ != 0) {
        if (at[0] != '*' || at[1] != ')') continue;
        --comments_;
        ++at;
      } else if (!is_one_of(*at, " \t\r\f\v")) {
        brackets_ += static_cast<int>(is_one_of(*at, "([{")) - static_cast<int>(is_one_of(*at, ")]}"));
        last = *at;
        first = first == '\0' ? *at : first;
      }
    }
  }

  [[nodiscard]] bool is_complete() const {
    return first != '\0' && comments_ == 0 && brackets_ <= 0 && !is_one_of(last, "+-*/^=>\\");
  }

  std::string text;
  char first = '\0';  // of what is neither a blank nor a comment
  char last = '\0';
  bool wrapped = false;

 private:
  long brackets_ = 0;
  long comments_ = 0;
};

/// Whether the latest line has an arrow outside a comment, or it is one that only FORM begins a file with.
bool begins_rules(const Statement& statement) {
  std::string_view line = statement.text;
  line = line.substr(line.rfind('\n', line.size() - 2) + 1);
  line = line.substr(0, std::min(line.find('#'), line.find("(*")));
  const auto is_start = [&](std::string_view word) {
    return line.starts_with(word) && line.find('=') > line.find('(');
  };
  return line.find("->") != std::string_view::npos || statement.first == '*' || is_start("id ") || is_start("Fill ") ||
         is_start("fill ");
}

class Dialogue {
 public:
  explicit Dialogue(const Answer& answer) : answer_(answer) {}

  [[nodiscard]] bool is_new() const { return previous_.text.empty(); }

  void take(Statement statement, const std::string& origin) {
    const Text text(statement.text, origin);
    refuse_other_meaning(statement, text, origin);
    has_own_ring_ = text.declares_variables();
    answer(statement, text, origin);
    previous_size_ = text.size();
    previous_ = std::move(statement);
  }

 private:
  void refuse_other_meaning(const Statement& statement, const Text& text, const std::string& origin) {
    // Separators or wraps anywhere in a file decide whether a line that begins with a minus is a new expression.
    const bool ended = previous_.text.empty() || is_one_of(previous_.last, ",;:}");
    has_bare_minus_ = has_bare_minus_ || (!ended && statement.first == '-');
    has_marks_ = has_marks_ || statement.wrapped || text.size() > 1 || is_one_of(statement.last, ",;:}") ||
                 is_one_of(statement.first, "[{");
    bool same = !(has_bare_minus_ && has_marks_) && !has_own_ring_;
    if (same && !previous_.text.empty()) {
      // The first lines may be the preamble of msolve or PHCpack, which has at most two.
      constexpr std::size_t kLinesOfPreamble = 2;
      const bool in_head = ++taken_ == kLinesOfPreamble;
      const Text both((in_head ? head_ : "") + previous_.text + statement.text, origin + " with the line before it");
      same = both.size() == (in_head ? head_size_ : 0) + previous_size_ + text.size();
      if (taken_ < kLinesOfPreamble) {
        head_ = previous_.text;
        head_size_ = previous_size_;
      }
    }
    if (same) return;
    throw InputError(origin +
                     " does not stand on its own, but the lines before it have been answered; send each expression "
                     "on one line, or read a file");
  }

  /// What earlier lines have made of the names goes before the statement: a value, or a use as a variable.
  void answer(const Statement& statement, const Text& text, const std::string& origin) {
    std::string context;
    std::size_t first = 0;
    const std::vector<std::string> names = text.names();
    const std::vector<std::string> defined = text.defined_names();
    const std::set<std::string> own(defined.begin(), defined.end());
    for (const std::string& name : names) {
      if (const auto value = values_.find(name); value != values_.end()) {
        context += name + " = " + value->second + "; ";
        ++first;
      } else if (!own.contains(name)) {
        variables_.insert(name);
      } else if (variables_.contains(name)) {
        context += name + "; ";
        ++first;
      }
    }
    const std::vector<Label> labels = text.labels();
    const Operand operand{origin, first == 0 ? text : Text(context + statement.text, origin), {}, {}};
    const std::vector<std::string> values = answer_(operand, first, !labels.empty());
    for (const Label& label : labels) {
      if (!variables_.contains(label.name)) values_[label.name] = label.of_list ? "{0}" : values[label.polynomial];
    }
  }

  const Answer& answer_;
  Statement previous_;
  std::size_t previous_size_ = 0;
  std::string head_;
  std::size_t head_size_ = 0;
  std::size_t taken_ = 0;
  bool has_own_ring_ = false;
  bool has_bare_minus_ = false;
  bool has_marks_ = false;
  std::map<std::string, std::string> values_;
  std::set<std::string> variables_;
};

}  // namespace

void answer_lines(std::istream& in, const Answer& answer) {
  const auto answer_whole = [&](std::string content) {
    const std::string origin = "standard input";
    answer({origin, Text(content.append(std::istreambuf_iterator<char>(in), {}), origin), {}, {}}, 0, false);
  };
  // The binary format, gzip and the byte-order marks of UTF-16 begin with bytes that no text in UTF-8 begins with.
  if (const int first = in.peek(); first == 0x89 || first == 0x1f || first >= 0xfe) return answer_whole({});
  Dialogue dialogue(answer);
  Statement statement;
  std::size_t number = 0;
  const auto origin = [&] { return "line " + std::to_string(number) + " of standard input"; };
  for (std::string line; std::getline(in, line);) {
    ++number;
    statement.add(line);
    // Which names are the symbols of a table shows only from all its rules.
    if (dialogue.is_new() && begins_rules(statement)) return answer_whole(statement.text);
    if (statement.is_complete()) dialogue.take(std::exchange(statement, {}), origin());
  }
  if (statement.first != '\0') dialogue.take(std::move(statement), origin());
}

}  // namespace sumset::cli
