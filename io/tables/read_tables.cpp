#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "common/base/messages.hpp"
#include "io/tables/cosy_maps.hpp"
#include "io/tables/tables.hpp"

namespace sumset::detail {
namespace {

/// Whose table it is, which decides what a row holds and what ends the table.
enum class Dialect {
  dace,         // COSY's tables of one series too: hyphens end it
  ptc,          // a line of blanks ends it
  present_ptc,  // rows have no number, and one that begins with minus their count ends it
  mad_ng,       // nothing ends it
};

/// The number in "NV =  5," and the like; empty if the line has none of that name.
std::string_view setting(const Words& words, std::string_view name) {
  for (size_t k = 0; k + 1 < words.size(); ++k) {
    if (words[k] != name || !words[k + 1].starts_with('=')) continue;
    const std::string_view value = words[k + 1].size() > 1 ? words[k + 1].substr(1)
                                   : k + 2 < words.size()  ? words[k + 2]
                                                           : "";
    return value.substr(0, value.find(','));
  }
  return {};
}

bool has_settings(const Words& words, std::initializer_list<std::string_view> names) {
  return std::none_of(names.begin(), names.end(), [&](std::string_view name) { return setting(words, name).empty(); });
}

bool is_ptc_title(const Words& words) {
  return has_settings(words, {"NO", "NV", "INA"}) || (words[0] == "etall" && has_settings(words, {"NO"}));
}
bool is_mad_ng_title(const Words& words) { return has_settings(words, {"NV", "MO"}); }
bool is_heading(const Words& words) { return words.size() >= 2 && words[0] == "I" && words[1] == "COEFFICIENT"; }
bool opens_dace_map(const Words& words) {
  return words.size() == 3 && words[0] == "[[[" && words[2].starts_with("vector");
}
bool opens_ptc_map(const Words& words) {
  return words.size() >= 3 && words[1] == "Dimensional" && words.back() == "map";
}
bool is_table_comment(const Words& words) { return words[0].starts_with('#') || words[0].starts_with('!'); }

bool is_zero_table(const Words& words) {
  return words.size() >= 3 && words[0] == "ALL" && (words[1] == "COMPONENTS" || words[1] == "COEFFICIENTS") &&
         (words[2] == "ZERO" || words[2].starts_with("0."));
}

bool is_numeric(std::string_view word) { return word.find_first_not_of("0123456789+-.EeDd") == std::string_view::npos; }

class TableReader {
 public:
  explicit TableReader(Syntax& syntax) : builder_(syntax) {}

  void read() {
    for (std::string_view rest = builder_.text(); !rest.empty();) {
      poll_stop();
      const std::string_view from_here = rest;
      const std::string_view line = take_line(rest);
      const Words words = split_words(line);
      if (words.empty()) {
        // A file that is cut within the indent of a row does not end in a line of blanks.
        constexpr size_t kLongestIndent = 12;
        if (table_ && (line.size() < from_here.size() || line.size() > kLongestIndent)) table_->after_blanks = true;
      } else if (!table_ && !in_appendix_ && is_cosy_map_row(line)) {
        read_cosy_map(builder_, rest = from_here);
        take_label();
      } else if (!is_table_comment(words)) {
        read_line(words);
      }
    }
    if (table_ && !may_end_table()) builder_.fail_at_end("the table ends without " + end_mark());
    end_table();
    if (dace_map_end_) builder_.fail_at_end("the map ends without its ']]]'");
    if (ptc_map_end_) builder_.fail_at_end("the map ends with fewer tables than its first line says");
    if (!label_.empty() && !is_remark(label_))
      builder_.fail(label_, "expected the heading of a table after this; is the file cut short?");
    if (builder_.tables() == 0) builder_.fail_at_end("the text is empty: it has no table");
  }

 private:
  /// The table that is being read.
  struct Table {
    Dialect dialect;
    std::optional<u64> variables{};
    u64 parameters = 0;
    bool has_heading = false;
    bool is_zero = false;
    bool after_blanks = false;
    u64 rows = 0;
    std::optional<double> short_coefficient{};  // of the last row, which PTC's second line may improve
  };

  /// Whether the last line of words is what the program printed next, and not the label or heading of a lost table.
  [[nodiscard]] bool is_remark(std::string_view first_word) const {
    std::string_view rest = builder_.text().substr(first_word.data() - builder_.text().data());
    const size_t size = rest.size();
    const std::string_view line = take_line(rest);
    const Words words = split_words(line);
    const bool announces = words.back().ends_with(':') || words.back().ends_with('=');
    const bool is_cut = line.size() == size &&
                        (first_word == "I" || first_word == "ALL" || first_word[0] == '[' ||
                         std::string_view("etall").starts_with(first_word) || is_numeric(first_word.substr(0, 1)));
    return !announces && !is_cut && labelled_tables_ < 2;
  }

  void take_label() { labelled_tables_ += !std::exchange(label_, {}).empty(); }

  [[nodiscard]] bool may_end_table() const {
    if (!table_ || table_->dialect == Dialect::dace) return false;
    if (table_->is_zero) return true;
    if (table_->dialect == Dialect::ptc) return table_->has_heading && table_->after_blanks;
    return table_->dialect == Dialect::mad_ng && table_->rows != 0;
  }

  [[nodiscard]] std::string end_mark() const {
    switch (table_ ? table_->dialect : Dialect::dace) {
      case Dialect::dace: return "its line of hyphens";
      case Dialect::ptc: return "its line of blanks";
      case Dialect::present_ptc: return "the row that counts its terms";
      case Dialect::mad_ng: break;
    }
    return "any row";
  }

  void end_table() {
    if (!std::exchange(table_, std::nullopt)) return;
    builder_.end_table();
    if (ptc_map_end_ != builder_.tables()) return;
    ptc_map_end_.reset();
    in_appendix_ = true;
  }

  void require_ended(const Words& words) {
    if (table_ && !may_end_table())
      builder_.fail(words[0], "expected a row, or else " + end_mark() + " to end the table");
    end_table();
  }

  void begin_table(const Words& words, Dialect dialect) {
    require_ended(words);
    if (in_appendix_) return;
    take_label();
    Table table{dialect};
    if (dialect != Dialect::dace && !has_settings(words, {"NV"}))
      builder_.fail(words[0], "this title has no NV; is the file cut short?");
    if (dialect != Dialect::dace) table.variables = builder_.whole_number(setting(words, "NV"));
    if (has_settings(words, {"NP"})) table.parameters = builder_.whole_number(setting(words, "NP"));
    builder_.name_variables(table.variables.value_or(0) + table.parameters, words[0]);
    table_ = table;
  }

  void read_line(const Words& words) {
    if (opens_ptc_map(words)) {
      require_ended(words);
      if (ptc_map_end_) builder_.fail(words[0], "the map before this has fewer tables than its first line says");
      ptc_map_end_ = builder_.tables() + builder_.whole_number(words[0]);
      in_appendix_ = false;
    } else if (in_appendix_) {
      return;
    } else if (is_ptc_title(words) || is_mad_ng_title(words)) {
      begin_table(words, is_ptc_title(words) ? Dialect::ptc : Dialect::mad_ng);
    } else if (is_heading(words) || is_zero_table(words)) {
      const bool titled = table_ && table_->dialect != Dialect::dace && table_->rows == 0 && !table_->is_zero;
      if (!titled) begin_table(words, Dialect::dace);
      if (!table_) return;
      table_->has_heading = true;
      table_->is_zero = is_zero_table(words);
      table_->after_blanks = false;
    } else if (words[0].starts_with("---")) {
      end_table();
    } else if (words[0] == "[[[" && words.size() > 1) {
      require_ended(words);
      dace_map_end_ = builder_.tables() + builder_.whole_number(words[1]);
    } else if (words[0] == "]]]") {
      if (std::exchange(dace_map_end_, std::nullopt) != builder_.tables())
        builder_.fail(words[0], "the map does not have as many tables as its first line says");
    } else if (!words[0].starts_with("***")) {
      read_content(words);
    }
  }

  /// A row, or else a label: any other line between tables.
  void read_content(const Words& words) {
    if (table_ && table_->dialect == Dialect::ptc && table_->rows == 0 && has_settings(words, {"NO", "NV"})) {
      table_->dialect = Dialect::present_ptc;
    } else if (table_ && (!may_end_table() || is_numeric(words[0]))) {
      read_row(*table_, words);
    } else if (words.size() >= 3 && is_numeric(words[0]) && is_numeric(words[1])) {
      builder_.fail(words[0], "expected the heading of a table");
    } else {
      end_table();
      if (!in_appendix_) label_ = words[0];
    }
  }

  void read_row(Table& table, const Words& words) {
    table.after_blanks = false;
    if (table.dialect == Dialect::ptc && words.size() == 1 && table.short_coefficient) return refine(table, words[0]);
    if (words.size() < 3)
      builder_.fail(words[0], "expected a row of a table, with a coefficient, a degree and exponents");
    if (table.dialect == Dialect::present_ptc) return read_unnumbered_row(table, words);
    if (builder_.whole_number(words[0]) != ++table.rows)
      builder_.fail(words[0], fmt::format("expected row {}; is a line missing?", table.rows));
    const bool complex = table.dialect == Dialect::mad_ng && words.size() > 3 && words[2].ends_with('i');
    add_term(table, {words[1], complex ? words[2].substr(0, words[2].size() - 1) : ""}, words[2 + complex],
             std::span(words).subspan(3 + complex));
  }

  void read_unnumbered_row(Table& table, const Words& words) {
    // The count of a table without terms is minus zero, and its one row is then that of a zero constant.
    const bool complex = words[2].find('.') != std::string_view::npos;
    const bool empty = table.rows == 0 && words[0] == "0" && builder_.real_number(words[1]) == 0 &&
                       (!complex || builder_.real_number(words[2]) == 0);
    if (words[0].starts_with('-')) {
      if (!table.is_zero && builder_.whole_number(words[0].substr(1)) != table.rows)
        builder_.fail(words[0], fmt::format("the table has {} rows, not as many as this line says", table.rows));
      return end_table();
    }
    table.is_zero = empty;
    ++table.rows;
    add_term(table, {words[1], complex ? words[2] : ""}, words[0], std::span(words).subspan(2 + complex));
  }

  void refine(Table& table, std::string_view word) {
    constexpr double kAgreement = 1e-9;
    const double rough = std::exchange(table.short_coefficient, std::nullopt).value_or(0);
    if (std::abs(builder_.real_number(word) - rough) > kAgreement * std::abs(rough))
      builder_.fail(word, "this should repeat the coefficient above with more digits, but differs from it");
    builder_.replace_coefficient(word);
  }

  /// In the pairs of two columns of PTC and COSY an exponent of 10 touches the one before it, so that 010 is 0 and 10.
  /// Other tables have exponents of three digits, and the degree tells which it is.
  [[nodiscard]] std::vector<u64> read_exponents(std::span<const std::string_view> words, u64 degree) const {
    std::vector<u64> plain;
    std::vector<u64> paired;
    bool padded = false;
    for (const std::string_view word : words) {
      plain.push_back(builder_.whole_number(word));
      const bool touches = (word.size() == 3 || word.size() == 4) && paired.size() % 2 == 0;
      if (touches) paired.push_back(plain.back() / 100);
      paired.push_back(touches ? plain.back() % 100 : plain.back());
      padded = padded || (touches && word[0] == '0');
    }
    return !padded && std::accumulate(plain.begin(), plain.end(), u64{0}) == degree ? plain : paired;
  }

  /// The imaginary part of a real coefficient is empty.
  void add_term(Table& table, std::array<std::string_view, 2> parts, std::string_view degree_word,
                std::span<const std::string_view> words) {
    const u64 degree = builder_.whole_number(degree_word);
    // MAD-NG lists the parameters that occur after the exponents, as 7^1.
    const auto first_parameter = std::find_if(words.begin(), words.end(), [&](std::string_view word) {
      return table.parameters != 0 && word.find('^') != std::string_view::npos;
    });
    std::vector<u64> exponents = read_exponents({words.begin(), first_parameter}, degree);
    const size_t variables = exponents.size();
    if (table.variables.value_or(variables) != variables)
      builder_.fail(degree_word, fmt::format("this row has {} exponents, unlike its table", variables));
    table.variables = variables;
    std::fill_n(std::back_inserter(exponents), table.parameters, 0);
    for (const std::string_view word : std::span(first_parameter, words.end())) {
      const size_t caret = std::min(word.find('^'), word.size() - 1);
      const u64 index = builder_.whole_number(word.substr(0, caret));
      if (index <= variables || index > exponents.size())
        builder_.fail(word, "the table has no parameter of this index");
      exponents[index - 1] += builder_.whole_number(word.substr(caret + 1));
    }
    if (std::accumulate(exponents.begin(), exponents.end(), u64{0}) != degree)
      builder_.fail(degree_word, "the degree is not the sum of the row's exponents");
    builder_.add_term(parts[0], exponents);
    if (!parts[1].empty()) builder_.add_imaginary_part(parts[1], exponents);
    table.short_coefficient = builder_.real_number(parts[0]);
  }

  TableBuilder builder_;
  std::optional<Table> table_;
  std::optional<size_t> dace_map_end_;  // the number of tables after the map that is being read
  std::optional<size_t> ptc_map_end_;
  bool in_appendix_ = false;  // PTC follows a map with its spin and radiation, which may be tables too
  size_t labelled_tables_ = 0;
  std::string_view label_;  // one that no table has followed yet
};

}  // namespace

bool begins_with_table(std::string_view text) {
  // Only so much is looked at, since an expression may be one huge line.
  constexpr size_t kLongestLine = 200;
  constexpr size_t kMostLabels = 50;
  for (size_t labels = 0; labels <= kMostLabels && !text.empty();) {
    const std::string_view line = take_line(text).substr(0, kLongestLine);
    const Words words = split_words(line);
    if (words.empty() || is_table_comment(words)) continue;
    if ((is_heading(words) && (labels == 0 || words.size() > 3)) || is_zero_table(words) || is_ptc_title(words) ||
        is_mad_ng_title(words) || opens_dace_map(words) || opens_ptc_map(words) || is_cosy_map_row(line))
      return true;
    if (line.find("(*") != std::string_view::npos) break;  // a comment of an expression may quote a table
    ++labels;
  }
  return false;
}

void read_tables(Syntax& syntax) { TableReader(syntax).read(); }

}  // namespace sumset::detail
