#include "io/text/preamble.hpp"

#include <algorithm>
#include <charconv>

#include "common/base/messages.hpp"
#include "io/text/lexer.hpp"
#include "io/text/lines.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

/// Removes lines up to the next with any content, and returns that without its comment.
std::string_view take_content(std::string_view& text) {
  while (!text.empty()) {
    std::string_view line = take_line(text);
    line = line.substr(0, line.find('#'));
    if (line.find_first_not_of(" \t\xc2\xa0") != kNowhere) return line;
  }
  return text;
}

/// The whole numbers on a short line; none if it holds anything else.
std::vector<u64> counts_on(std::string_view line) {
  constexpr size_t kLongestLine = 200;
  std::vector<u64> counts;
  for (const std::string_view word : line.size() <= kLongestLine ? split_words(line) : Words()) {
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), counts.emplace_back());
    if (error != std::errc() || end != word.data() + word.size()) return {};
  }
  return counts;
}

/// The names on a line, between commas; none if it holds anything else.
std::vector<std::string> names_on(std::string_view line) {
  std::vector<std::string> names;
  while (line.find_first_not_of(" \t") != kNowhere) {
    const std::string_view item = line.substr(0, line.find(','));
    const Words words = item.find_first_of("+-*^=") == kNowhere ? split_words(item) : Words();
    if (words.size() != 1 || !is_variable_name(names.emplace_back(words[0]))) return {};
    line.remove_prefix(std::min(item.size() + 1, line.size()));
  }
  return names;
}

/// The next of some characters that is not in a comment.
size_t find_mark(std::string_view text, size_t from, const std::string& marks) {
  size_t at = text.find_first_of(marks + "#", from);
  while (at != kNowhere && text[at] == '#') at = text.find_first_of(marks + "#", text.find('\n', at));
  return at;
}

// Read as a list of polynomials, the first two lines would be an error, unless there is no comma anywhere. Only then
// does the file's name have to tell.
std::optional<Preamble> read_msolve_preamble(const Source& source) {
  const std::string_view text = source.text();
  std::string_view rest = text;
  const std::string_view first = take_content(rest);
  const std::string_view second = take_content(rest);
  const std::vector<u64> counts = counts_on(second);
  if (counts.size() != 1) return std::nullopt;
  Preamble preamble{.begin = text.size() - rest.size(), .variables = names_on(first), .modulus = counts[0]};
  if (preamble.variables.empty()) return std::nullopt;
  const std::string_view third = take_content(rest);
  const bool continues = first[first.find_last_not_of(" \t")] == ',' || third.empty() ||
                         std::string_view(",;*/^").find(third[third.find_first_not_of(" \t")]) != kNowhere;
  if (!source.origin().ends_with(".ms") && (continues || find_mark(text, 0, ",") == kNowhere)) return std::nullopt;
  if (preamble.modulus == 1) source.fail(second.data() - text.data(), "the characteristic cannot be 1");
  return preamble;
}

/// msolve's output has its ring in the comments at its top.
std::optional<Preamble> read_msolve_comments(const Source& source) {
  Preamble preamble;
  std::vector<u64> characteristic;
  for (std::string_view rest = source.text(); rest.starts_with('#');) {
    const std::string_view line = take_line(rest);
    const auto after = [&](std::string_view key) {
      const size_t at = line.find(key);
      return at == kNowhere ? "" : line.substr(std::min(line.find_first_not_of(": ", at + key.size()), line.size()));
    };
    if (characteristic.empty()) characteristic = counts_on(after("characteristic"));
    if (preamble.variables.empty()) preamble.variables = names_on(after("variable order"));
  }
  if (characteristic.size() != 1 || characteristic[0] == 1 || preamble.variables.empty()) return std::nullopt;
  preamble.modulus = characteristic[0];
  return preamble;
}

/// Whether what follows PHCpack's polynomials begins with one more, and not with prose such as "TITLE : ...".
bool begins_with_polynomial(std::string_view rest) {
  const size_t begin = std::min(rest.find_first_not_of(" \t\n"), rest.size());
  const std::string_view paragraph = rest.substr(begin, rest.find("\n\n", begin) - begin);
  const size_t mark = find_mark(paragraph, 0, ";:");
  return mark != kNowhere && paragraph[mark] == ';';
}

std::optional<Preamble> read_phcpack_preamble(const Source& source) {
  const std::string_view text = source.text();
  std::string_view rest = text;
  const std::string_view first = take_content(rest);
  const std::vector<u64> counts = counts_on(first);
  if (counts.empty() || counts.size() > 2 || counts[0] == 0) return std::nullopt;
  Preamble preamble{.begin = text.size() - rest.size()};
  const std::string_view second = take_content(rest);
  const char next = second.empty() ? ';' : second[second.find_first_not_of(" \t")];
  if (std::string_view(",;:*/^").find(next) != kNowhere) return std::nullopt;

  u64 found = 0;
  for (size_t at = preamble.begin; found < counts[0] && (at = find_mark(text, at, ";")) != kNowhere; ++found)
    preamble.last_terminator = at++;
  if (found == 0) return std::nullopt;
  const std::string_view after = text.substr(preamble.last_terminator + 1);
  // Published files keep spare equations above their title. Without one, the count is more likely wrong.
  const bool agrees = found == counts[0] && (!begins_with_polynomial(after) || after.find("TITLE") != kNowhere);
  const size_t place = first.data() - text.data() + first.find_first_not_of(" \t");

  // Before a sign, a lone number may also be the first term of a polynomial that is wrapped.
  if (counts.size() == 1 && (next == '+' || next == '-') && !source.origin().ends_with(".phc")) {
    constexpr u64 kMostPlausibleCount = 999;
    const bool has_prose = after.find_first_not_of(" \t\n") != kNowhere;
    if (!agrees && (found == 1 || found == counts[0] || counts[0] > kMostPlausibleCount)) return std::nullopt;
    if (!agrees || (found == 1 && !has_prose)) {
      source.fail(place,
                  "is this PHCpack's count of the polynomials, or a term? If a count, delete the line; if a term, "
                  "join the next line to it");
    }
  }
  if (!agrees) {
    source.fail(place, "in PHCpack's format this line counts the polynomials, but " +
                           (found < counts[0] ? fmt::format("only {}", found) : std::string("more")) + " follow");
  }
  return preamble;
}

}  // namespace

Preamble read_preamble(const Source& source) {
  if (auto preamble = read_msolve_preamble(source)) return *std::move(preamble);
  if (auto preamble = read_msolve_comments(source)) return *std::move(preamble);
  return read_phcpack_preamble(source).value_or(Preamble());
}

void refuse_script(const Source& source) {
  constexpr size_t kMostLines = 200;
  constexpr size_t kLongestLine = 200;
  const auto is_one_of = [](std::string_view word, std::initializer_list<std::string_view> all) {
    return std::find(all.begin(), all.end(), word) != all.end();
  };
  std::string_view rest = source.text();
  for (size_t k = 0; k < kMostLines && !rest.empty(); ++k) {
    const std::string_view line = take_content(rest).substr(0, kLongestLine);
    const size_t place = line.data() - source.text().data();
    const size_t equals = line.find('=');
    const Words left = split_words(line.substr(0, equals));
    if (left.size() == 2 &&
        (equals != kNowhere ? is_one_of(left[0], {"ring", "qring", "poly", "ideal", "module", "def"})
                            : left[0] == "LIB")) {
      source.fail(place,
                  "this is a Singular script; keep only its polynomials, without the 'ring' line, commands, comments "
                  "and words such as 'poly' and 'ideal'");
    }
    std::string right(equals == kNowhere ? line : line.substr(equals + 1));
    std::erase(right, ' ');
    for (const char* start : {"QQ[", "ZZ[", "RR[", "CC[", "ZZ/", "(ZZ/", "GF(", "ideal(", "ideal{", "ideal\""}) {
      if (!right.starts_with(start)) continue;
      source.fail(
          place,
          "this is a script of Macaulay2 or the like; keep only its polynomials, without the ring's definition, "
          "commands, comments and 'ideal(...)' around them");
    }
  }
}

}  // namespace sumset::detail
