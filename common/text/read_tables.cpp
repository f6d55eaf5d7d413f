#include <array>
#include <charconv>
#include <numeric>

#include "common/base/limits.hpp"
#include "common/text/tables.hpp"

namespace sumset::detail {
namespace {

using Words = std::vector<std::string_view>;

/// A no-break space counts as a blank.
Words split_words(std::string_view line) {
  Words words;
  for (size_t at = 0; at < line.size();) {
    const size_t end = std::min(line.find_first_of(" \t\xc2", at), line.size());
    if (end != at) words.push_back(line.substr(at, end - at));
    at = end + (line.substr(end).starts_with("\xc2\xa0") ? 2 : 1);
  }
  return words;
}

bool is_heading(const Words& words) { return words.size() >= 2 && words[0] == "I" && words[1] == "COEFFICIENT"; }
bool is_zero_table(const Words& words) { return words.size() == 3 && words[0] == "ALL" && words[2] == "ZERO"; }

/// In a title such as "etall 1, NO = 9, NV = 5, INA = 20", the number after NV. Empty for any other line.
std::string_view ptc_variables(const Words& words) {
  const auto after = [&](std::string_view name) {
    const std::array pattern{name, std::string_view("=")};
    const auto found = std::search(words.begin(), words.end(), pattern.begin(), pattern.end());
    return words.end() - found > 2 ? found[2].substr(0, found[2].find(',')) : std::string_view();
  };
  return after("NO").empty() || after("INA").empty() ? std::string_view() : after("NV");
}

class TableReader {
 public:
  explicit TableReader(Syntax& syntax) : out_(syntax), text_(syntax.source.text()) {}

  void read() {
    out_.domain = Domain::real;
    out_.positional = true;
    for (size_t at = 0; at < text_.size();) {
      const std::string_view line = text_.substr(at, text_.find('\n', at) - at);
      at += line.size() + 1;
      if (const Words words = split_words(line); !words.empty()) read_line(line, words);
    }
    if (open_ && !ptc_)
      out_.source.fail(text_.size(), "the table ends without its line of hyphens; is the file cut short?");
    close();
    if (announced_) out_.source.fail(text_.size(), "the map ends without its ']]]'; is the file cut short?");
    if (out_.polynomials.empty()) out_.source.fail(text_.size(), "the text is empty: it has no table");
  }

 private:
  [[noreturn]] void fail(std::string_view where, const std::string& message) const {
    out_.source.fail(where.data() - text_.data(), message);
  }

  [[nodiscard]] u64 count(std::string_view word) const {
    u64 value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size() || value >> 32 != 0)
      fail(word, "expected a whole number in this table, but found '" + std::string(word.substr(0, 24)) + "'");
    return value;
  }

  void read_line(std::string_view line, const Words& words) {
    poll_stop();
    if (const std::string_view variables = ptc_variables(words); !variables.empty()) {
      close();
      ptc_ = true;
      set_variables(count(variables), line);
      open();
    } else if (is_heading(words) || is_zero_table(words)) {
      if (open_ && !(ptc_ && rows_ == 0)) fail(words[0], "a new table begins before the last one has ended");
      open();
    } else if (words[0].starts_with("---")) {
      close();
    } else if (words[0] == "[[[" && words.size() > 1) {
      announced_ = out_.polynomials.size() + count(words[1]);
    } else if (words[0] == "]]]") {
      if (std::exchange(announced_, std::nullopt) != out_.polynomials.size())
        fail(words[0], "the map does not have as many tables as its first line says");
    } else if (words[0].starts_with("***") || words[0].starts_with('#')) {
      return;
    } else if (!open_) {
      fail(words[0], "expected the heading of a table");
    } else if (ptc_ && words.size() == 1 && short_coefficient_) {
      refine(words[0]);
    } else {
      read_row(line, words);
    }
  }

  void set_variables(u64 variables, std::string_view where) {
    if (variables > kMaxVariables) fail(where, "too many variables for a table");
    variables_ = variables;
    while (out_.names.size() < variables) out_.names.push_back("x" + std::to_string(out_.names.size() + 1));
  }

  void open() {
    if (!std::exchange(open_, true)) first_node_ = out_.nodes.size();
    rows_ = 0;
    short_coefficient_.reset();
    if (!ptc_) variables_.reset();
  }

  void close() {
    if (!std::exchange(open_, false)) return;
    if (out_.nodes.size() == first_node_) {
      out_.nodes.push_back(Node{Node::Kind::term, false, 0, 0, 0});
      out_.nodes.push_back(Node{Node::Kind::short_integer, false, 0, 0, 0});
    }
    out_.polynomials.push_back({first_node_, out_.nodes.size()});
  }

  /// Sets the term at `node` to a coefficient, and returns its value.
  double set_coefficient(size_t node, std::string_view word) {
    out_.nodes[node].inverted = word.starts_with('-');
    std::string digits(word.substr(word.starts_with('-') || word.starts_with('+')));
    std::replace_if(
        digits.begin(), digits.end(), [](char c) { return c == 'E' || c == 'D' || c == 'd'; }, 'e');
    // Fortran drops the letter when the exponent takes three digits.
    if (const size_t sign = digits.find_first_of("+-");
        sign != std::string::npos && digits.find('e') == std::string::npos)
      digits.insert(sign, "e");
    double value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size() ||
        digits.find_first_not_of("0123456789.e+-") != std::string::npos || digits[0] == '-') {
      fail(word,
           "expected a coefficient within the range of doubles, but found '" + std::string(word.substr(0, 30)) + "'");
    }
    out_.nodes[node + 1].value = out_.spellings.size();
    out_.spellings.append(digits).push_back('\0');
    return word.starts_with('-') ? -value : value;
  }

  void refine(std::string_view word) {
    constexpr double kAgreement = 1e-9;
    const auto [node, rough] = std::exchange(short_coefficient_, std::nullopt).value_or(std::pair<size_t, double>());
    if (std::abs(set_coefficient(node, word) - rough) > kAgreement * std::abs(rough))
      fail(word, "this should repeat the coefficient above with more digits, but differs from it");
  }

  /// In PTC's pairs of two columns an exponent of 10 touches the one before it.
  [[nodiscard]] std::vector<u64> read_exponents(const Words& words) const {
    std::vector<u64> exponents;
    for (size_t k = 3; k < words.size(); ++k) {
      const std::string_view word = words[k];
      const bool touches = ptc_ && word.size() > 2 && words.size() - 3 != variables_ && exponents.size() % 2 == 0;
      if (touches) exponents.push_back(count(word.substr(0, word.size() - 2)));
      exponents.push_back(count(touches ? word.substr(word.size() - 2) : word));
    }
    return exponents;
  }

  void read_row(std::string_view line, const Words& words) {
    if (words.size() < 3) fail(words[0], "expected a row of a table: a number, a coefficient, a degree and exponents");
    if (count(words[0]) != ++rows_) fail(words[0], "expected row " + std::to_string(rows_) + "; is a line missing?");
    const std::vector<u64> exponents = read_exponents(words);
    if (!variables_) set_variables(exponents.size(), line);
    if (exponents.size() != variables_)
      fail(words[2], "this row has " + std::to_string(exponents.size()) + " exponents, unlike its table");
    if (std::accumulate(exponents.begin(), exponents.end(), u64{0}) != count(words[2]))
      fail(words[2], "the degree is not the sum of the row's exponents");
    const size_t node = out_.nodes.size();
    const size_t position = words[1].data() - text_.data();
    out_.nodes.push_back(Node{Node::Kind::term, false, 0, position, 0});
    out_.nodes.push_back(Node{Node::Kind::decimal, false, 0, position, 0});
    short_coefficient_ = {node, set_coefficient(node, words[1])};
    for (u32 v = 0; v < exponents.size(); ++v) {
      if (exponents[v] != 0) out_.nodes.push_back(Node{Node::Kind::variable, false, v, position, exponents[v]});
    }
  }

  Syntax& out_;
  std::string_view text_;
  bool ptc_ = false;
  bool open_ = false;
  size_t first_node_ = 0;
  u64 rows_ = 0;
  std::optional<u64> variables_;
  std::optional<size_t> announced_;
  std::optional<std::pair<size_t, double>> short_coefficient_;  // of the last row, which a second line may improve
};

}  // namespace

bool begins_with_table(std::string_view text) {
  constexpr size_t kLongestLine = 200;
  for (Words words; !text.empty() && (words.empty() || words[0].starts_with('#'));) {
    const std::string_view start = text.substr(0, kLongestLine);
    words = split_words(start.substr(0, start.find('\n')));
    if (words.empty() || words[0].starts_with('#')) text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    if (is_heading(words) || is_zero_table(words) || !ptc_variables(words).empty() ||
        (words.size() == 3 && words[0] == "[[[" && words[2] == "vector"))
      return true;
  }
  return false;
}

void read_tables(Syntax& syntax) { TableReader(syntax).read(); }

}  // namespace sumset::detail
