#include "io/text/notations.hpp"

#include <algorithm>
#include <map>

#include "common/base/advice.hpp"
#include "io/text/constants.hpp"
#include "io/text/lines.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kNone = std::string_view::npos;

bool is_unknown(std::string_view letter) { return letter == "x" || letter == "y" || letter == "z"; }

/// A letter of a name with the digits after it, which may be subscripts or follow an underscore.
struct Piece {
  std::string_view whole;
  std::string_view letter;

  [[nodiscard]] std::string_view digits() const { return whole.substr(letter.size()); }
  [[nodiscard]] bool has_subscript() const { return !digits().empty() && (digits()[0] < '0' || digits()[0] > '9'); }
  /// No program prints the exponents 0 and 1.
  [[nodiscard]] bool has_index() const { return has_subscript() || digits().starts_with('0') || digits() == "1"; }
  [[nodiscard]] bool has_exponent() const { return !digits().empty() && !has_index(); }
};
using Pieces = std::vector<Piece>;

/// None if the name is no run of distinct pieces, as a printed monomial is.
Pieces split_name(std::string_view name) {
  constexpr size_t kLongest = 64;
  if (name.size() > kLongest || name.find_first_of("([") != kNone) return {};
  Pieces pieces;
  for (size_t at = 0; at < name.size();) {
    const auto [code, length] = decode_utf8(name.substr(at));
    const bool digit = (code >= '0' && code <= '9') || (code >= U'₀' && code <= U'₉') || code == '_';
    if (length == 0 || (digit && pieces.empty())) return {};
    if (!digit) pieces.push_back({name.substr(at, 0), name.substr(at, length)});
    pieces.back().whole = {pieces.back().whole.data(), pieces.back().whole.size() + length};
    at += length;
  }
  for (const Piece& piece : pieces) {
    const auto same = [&](const Piece& other) { return other.whole == piece.whole; };
    if (piece.whole.ends_with('_') || std::count_if(pieces.begin(), pieces.end(), same) != 1) return {};
  }
  return pieces;
}

/// Whether the line around a position holds words and numbers alone, and is neither all of the text nor the rest of
/// an expression. A short name is no word by its looks, so its line must be a caption, such as "Eq 1" or "f1:".
bool is_in_prose(std::string_view text, size_t position, bool must_be_caption) {
  constexpr size_t kLongestLine = 200;
  const size_t from = position - std::min(position, kLongestLine);
  const size_t begin = from + text.substr(from, position - from).rfind('\n') + 1;
  std::string_view rest = text.substr(begin, 2 * kLongestLine);
  std::string_view line = take_line(rest);
  if (line.size() >= kLongestLine) return false;
  const size_t end = begin + line.size();
  line = line.substr(0, line.find('#'));
  line = line.substr(0, line.find_last_not_of(" \t") + 1);
  if (line.find_first_of("+*/^=;[]{}") != kNone || line.ends_with(',') || line.ends_with('-') ||
      line[line.find_first_not_of(" \t")] == '-')
    return false;
  // A hyphen within a word, as in cyclic-5, is no sign.
  const Words words = split_words(line);
  if (std::any_of(words.begin(), words.end(), [](std::string_view word) { return word == "-"; })) return false;
  const bool numbered = words.size() > 1 && is_latin(words[0][0]) && words.back()[0] >= '0' && words.back()[0] <= '9';
  if (must_be_caption && !numbered && !line.ends_with(':')) return false;
  const size_t before = text.substr(0, begin).find_last_not_of(" \t\n");
  if (before == kNone) return text.find_first_not_of(" \t\n", end) != kNone;
  return std::string_view("+-*/^=,([{").find(text[before]) == kNone;
}

class NotationCheck {
 public:
  NotationCheck(std::span<const Syntax* const> texts, const std::set<std::string>& known) : known_(known) {
    for (const Syntax* text : texts) {
      for (const std::string& name : text->names) {
        if (!names_.insert(name).second) continue;
        for (const Piece& piece : split_name(name)) {
          ++letters_[piece.letter];
          has_indices_ = has_indices_ || piece.has_index();
        }
      }
      if (text->style.stars || text->style.carets) spelt_out_.insert(text->names.begin(), text->names.end());
    }
  }

  void operator()(const Syntax& text) const {
    for (const auto& [name, position] : text.style.suffixes) {
      if (is_certain(text, name) || (text.preamble.is_phcpack() && text.is_imaginary_unit(text.names[name]))) continue;
      text.source.fail(position, "is '" + text.names[name] +
                                     "' the end of this number? Write numbers as 2*I, 6.25e-4 and 31, or put '*' "
                                     "before a variable");
    }
    refuse_prose(text);
    if (text.style.stars) return;
    const bool compact = !text.style.carets && !text.style.spaced_signs && !has_indices_;
    std::map<std::string_view, std::vector<size_t>> powers;  // by their letter, in the order of the text
    for (size_t name = 0; name < text.names.size(); ++name) {
      if (is_certain(text, name)) continue;
      const Pieces pieces = split_name(text.names[name]);
      const bool short_form = compact && !spelt_out_.contains(text.names[name]) &&
                              std::any_of(pieces.begin(), pieces.end(), std::mem_fn(&Piece::has_exponent));
      if (short_form && pieces.size() == 1) powers[pieces[0].letter].push_back(name);
      if (pieces.size() < 2 || !may_be_product(pieces, short_form, text.style.touching_factors)) continue;
      if (short_form) refuse_short_form(text, name);
      refuse(text, name, "may be a product; put '*' between factors");
    }
    for (const auto& [letter, names] : powers) {
      if (may_be_powers(text, letter, names)) refuse_short_form(text, names[0]);
    }
  }

 private:
  [[nodiscard]] bool is_certain(const Syntax& text, size_t name) const {
    return known_.contains(text.names[name]) || text.definitions.defines(name);
  }

  [[noreturn]] static void refuse(const Syntax& text, size_t name, const std::string& doubt) {
    text.source.fail(text.first_use(name).position,
                     "'" + text.names[name] + "' " + doubt + ", or " + advice::kVariables.cpp);
  }

  [[noreturn]] static void refuse_short_form(const Syntax& text, size_t name) {
    refuse(text, name, "looks like Singular's short form; print with 'short=0;'");
  }

  [[nodiscard]] bool may_be_product(const Pieces& pieces, bool short_form, bool touching_factors) const {
    const auto is_variable = [&](const Piece& piece) {
      return is_unknown(piece.letter) || names_.contains(piece.whole);
    };
    if (std::all_of(pieces.begin(), pieces.end(), is_variable)) return true;
    const auto ends_factor = [&](const Piece& piece) {
      return piece.has_subscript() ? !piece.digits().starts_with('_') || pieces.back().has_subscript()
                                   : short_form && piece.has_exponent();
    };
    if (std::any_of(pieces.begin(), pieces.end() - 1, ends_factor)) return true;
    // Programs print the factors of a monomial in the order of their variables, which is mostly that of the alphabet.
    const auto descends = [](const Piece& a, const Piece& b) { return a.letter >= b.letter; };
    return (short_form || touching_factors) &&
           std::adjacent_find(pieces.begin(), pieces.end(), descends) == pieces.end() &&
           std::any_of(pieces.begin(), pieces.end(), [&](const Piece& piece) { return letters_.at(piece.letter) > 1; });
  }

  /// Indices rise, as in s12+s23, and exponents fall. One alone tells by its letter: x2+1 is a square, p2-m2 is none.
  [[nodiscard]] bool may_be_powers(const Syntax& text, std::string_view letter,
                                   const std::vector<size_t>& names) const {
    const std::string& first = text.names[names.front()];
    const std::string& last = text.names[names.back()];
    if (first.size() > letter.size() + 1 && !is_unknown(letter)) return false;
    if (names_.contains(letter)) return true;
    if (names.size() > 1) return std::pair(first.size(), first) > std::pair(last.size(), last);
    return text.nodes.size() > 2 && std::string_view("abctuvwxyz").find(letter) != kNone;
  }

  /// A word is prose if it occurs only on lines of prose.
  void refuse_prose(const Syntax& text) const {
    constexpr size_t kShortestWord = 4;
    std::vector<bool> is_word(text.names.size());
    std::vector<bool> is_short(text.names.size());
    size_t words = 0;
    for (size_t name = 0; name < text.names.size(); ++name) {
      const std::string& whole = text.names[name];
      const std::string_view stem(whole.begin(), std::find_if_not(whole.begin(), whole.end(), is_latin));
      is_short[name] = stem.size() < kShortestWord || is_greek_letter(stem);
      is_word[name] = !is_certain(text, name) && meaning_of(whole) == Meaning::variable && whole.find('[') == kNone;
      words += is_word[name];
    }
    for (const Node* node = text.nodes.begin(); words != 0 && node != text.nodes.end(); ++node) {
      if (node->kind != Node::Kind::variable || !is_word[node->index]) continue;
      if (is_in_prose(text.source.text(), node->position, is_short[node->index])) continue;
      is_word[node->index] = false;
      --words;
    }
    if (words != 0) {
      refuse(text, std::find(is_word.begin(), is_word.end(), true) - is_word.begin(),
             "looks like a word of a title or a remark; put '#' before the line");
    }
  }

  const std::set<std::string>& known_;
  std::set<std::string_view> names_;
  std::set<std::string_view> spelt_out_;        // the names of the texts that have '*' or '^'
  std::map<std::string_view, size_t> letters_;  // how often each occurs in the names
  bool has_indices_ = false;
};

}  // namespace

void refuse_other_notations(std::span<const Syntax* const> texts, const std::set<std::string>& known) {
  const NotationCheck check(texts, known);
  for (const Syntax* text : texts) {
    if (!text->positional && !text->declares_variables()) check(*text);
  }
}

}  // namespace sumset::detail
