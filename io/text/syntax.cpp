#include "io/text/syntax.hpp"

#include <algorithm>
#include <sumset/error.hpp>
#include <sumset/text.hpp>
#include <unordered_map>

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/base/stop.hpp"
#include "io/text/constants.hpp"
#include "io/text/line_breaks.hpp"
#include "io/text/misreadings.hpp"
#include "io/text/rules.hpp"

namespace sumset::detail {
namespace {

using Kind = Token::Kind;

/// Numbers names in the order of their first use.
class NameTable {
 public:
  NameTable(std::vector<std::string>& names, size_t text_size)
      : names_(names), cache_(std::bit_ceil(std::clamp<size_t>(text_size / 64, 1, kMostCached))) {}

  u32 operator()(std::string_view name) {
    // Most names fit a word, and a direct-mapped cache answers for those before the map is asked.
    u64 word = 0;
    for (const char c : name) word = word << 8 | static_cast<u8>(c);
    Cached& cached = cache_[scramble(word) & (cache_.size() - 1)];
    const bool fits = name.size() <= sizeof word;
    if (fits && cached.word == word) return cached.index;
    const auto [entry, fresh] = indices_.try_emplace(std::string(name), static_cast<u32>(names_.size()));
    if (fresh) names_.emplace_back(name);
    require_variables(names_.size());
    if (fits) cached = {word, entry->second};
    return entry->second;
  }

 private:
  static constexpr size_t kMostCached = 1 << 14;

  struct Cached {
    u64 word = 0;  // which no name is, since none holds a NUL
    u32 index = 0;
  };

  std::vector<std::string>& names_;
  std::unordered_map<std::string, u32> indices_;
  std::vector<Cached> cache_;
};

bool is_number(Kind kind) { return kind == Kind::integer || kind == Kind::decimal; }
bool starts_factor(Kind kind) {
  return is_number(kind) || kind == Kind::name || kind == Kind::function || kind == Kind::open;
}

/// Whether a name has a letter after a digit, as Singular's short form of x^2*y has.
bool looks_like_short_form(std::string_view name) {
  name = name.substr(0, name.find_first_of("(["));
  const size_t digit = name.find_first_of("0123456789");
  return digit != std::string_view::npos && name.find('_') == std::string_view::npos &&
         name.find_first_not_of("0123456789", digit) != std::string_view::npos;
}

class Parser {
 public:
  explicit Parser(Syntax& syntax)
      : out_(syntax),
        nodes_(syntax.nodes),
        labels_(syntax.labels),
        lexer_(syntax.source, syntax.preamble.begin),
        name_index_(syntax.names, syntax.source.text().size()),
        line_breaks_(syntax),
        separated_(syntax.preamble.begin != 0 || lexer_.has_separators()) {}

  void parse_text() {
    const Preamble& preamble = out_.preamble;
    for (const std::string& name : preamble.variables) {
      if (const size_t index = name_index_(name); index != static_cast<size_t>(&name - preamble.variables.data()))
        fail(0, "the variable '" + name + "' is declared twice");
    }
    advance();
    while (token_.kind != Kind::end) parse_item();
    if (!lists_.empty()) fail(lists_.back(), "this list is never closed");
    if (out_.polynomials.empty()) fail(token_.begin, "the text is empty: there is no expression");
    line_breaks_.settle();
    if (!out_.rule_names.empty()) out_.is_rule_symbol = find_rule_symbols(out_);
    out_.definitions = Definitions(out_, labels_);
    out_.spells_out_unit = out_.domain == Domain::real &&
                           std::find(out_.names.begin(), out_.names.end(), "sqrt(-1)") != out_.names.end() &&
                           out_.source.text().find("*sqrt(-1))") != std::string_view::npos;
    if (preamble.variables.empty()) return;
    if (const size_t stray = preamble.variables.size(); stray < out_.names.size())
      fail(out_.first_use(stray).position,
           "'" + out_.names[stray] + "' is not among the variables that the file declares");
    out_.domain = preamble.modulus != 0 ? Domain::modular : Domain::rational;
  }

 private:
  [[noreturn]] void fail(size_t position, const std::string& message) const { out_.source.fail(position, message); }

  [[nodiscard]] std::string found() const {
    if (token_.kind == Kind::end) return "the end of the text";
    const size_t length = std::min<size_t>(token_.end - token_.begin, 24);
    return "'" + std::string(out_.source.text().substr(token_.begin, length)) + "'";
  }

  void advance() {
    previous_ = token_.kind;
    previous_end_ = token_.end;
    lexer_.next(token_);
    if (token_.new_line) line_breaks_.note_break(previous_, token_);
  }

  /// A polynomial, with the labels and list brackets before it and the marks after it.
  void parse_item() {
    const size_t earlier_labels = labels_.size();
    for (; token_.kind == Kind::open_list || (token_.kind == Kind::name && lexer_.before_assignment()); advance()) {
      if (token_.kind == Kind::name) {
        labels_.push_back({std::string(token_.text), out_.polynomials.size(), false});
        advance();
      } else {
        for (size_t k = labels_.size(); k > earlier_labels && !labels_[k - 1].of_list; --k)
          labels_[k - 1].of_list = true;
        lists_.push_back(token_.begin);
        list_begins_.push_back(out_.polynomials.size());
      }
    }
    if (token_.kind == Kind::name && lexer_.before_arrow()) {
      out_.rule_names.emplace_back(token_.text);
      advance();
      advance();
    }
    const size_t start = token_.begin;
    parse_polynomial();
    if (!out_.rule_names.empty() && out_.rule_names.size() != out_.polynomials.size())
      fail(start, "in a table of rules each expression follows a name and '->'; a long rule ends with ',' or ';'");
    for (; token_.kind == Kind::close_list; advance()) {
      const std::string_view text = out_.source.text();
      if (lists_.empty() || (text[lists_.back()] == '{') != (text[token_.begin] == '}')) {
        fail(token_.begin, found() + " has no opening bracket");
      }
      lists_.pop_back();
      out_.lists.push_back({list_begins_.back(), out_.polynomials.size(), lists_.size()});
      list_begins_.pop_back();
    }
    if (token_.begin == out_.preamble.last_terminator) {
      token_.kind = Kind::end;
    } else if (token_.kind == Kind::comma || token_.kind == Kind::terminator) {
      const bool after_coefficient = previous_ == Kind::integer && !after_exponent_ && !token_.spaced;
      const bool comma = token_.kind == Kind::comma;
      advance();
      if (comma && after_coefficient && lists_.empty() && is_number(token_.kind) && !token_.spaced) {
        fail(token_.begin - 1,
             "is this a decimal comma? Write a point, or put a blank after a comma between polynomials");
      }
      while (token_.kind == Kind::terminator) advance();
    } else if (token_.kind != Kind::end &&
               !(token_.new_line && ((!separated_ && !token_.indented) || previous_ == Kind::close_list))) {
      fail_after_operand();
    }
  }

  [[noreturn]] void fail_after_operand() const {
    if (token_.kind == Kind::close) fail(token_.begin, "')' has no opening bracket");
    if (token_.kind == Kind::assign) fail(token_.begin, "only a name can stand before '='; write '==' for an equation");
    if (!open_.empty() && token_.kind == Kind::comma) {
      fail(token_.begin, "a comma cannot stand inside ( ): write a decimal point, or a complex number as a + b*I");
    }
    if (!open_.empty() && !token_.new_line && token_.kind != Kind::open_list) {
      fail(nodes_[open_.back()].position, "this '(' is not closed before " + found());
    }
    fail(token_.begin, "expected an operator or a separator, but found " + found());
  }

  size_t add(Node::Kind kind, bool inverted, u64 value = 0, u32 index = 0) {
    poll_stop(nodes_.size());
    nodes_.push_back(Node{kind, inverted, index, token_.begin, value});
    return nodes_.size() - 1;
  }

  void open(Node::Kind kind, bool inverted, u32 index = 0) {
    const size_t limit = kind == Node::Kind::power ? kMaxExponentNesting : kMaxNesting;
    if ((kind == Node::Kind::power ? open_powers_++ : open_.size()) >= limit) {
      throw ResourceError(
          out_.source.locate(token_.begin, fmt::format("nested too deeply: the limit is {} levels", limit)));
    }
    if (kind == Node::Kind::power && open_powers_ == 1) outermost_power_ = nodes_.size();
    open_.push_back(add(kind, inverted, 0, index));
    outer_terms_.push_back(term_);
    term_ = add(Node::Kind::term, false);
  }

  void close() {
    const size_t opened = open_.back();
    open_.pop_back();
    term_ = outer_terms_.back();
    outer_terms_.pop_back();
    nodes_[opened].value = nodes_.size();
    if (nodes_[opened].kind == Node::Kind::power) --open_powers_;
  }

  /// Generated code puts brackets around a few variables too. A Horner form takes linear time only without those.
  void drop_needless(size_t bracket) {
    constexpr size_t kFewNodes = 16;
    Node* const first = &nodes_[bracket];
    const auto is_plain = [](const Node& node) { return node.kind == Node::Kind::variable && !node.inverted; };
    if (nodes_.size() - bracket > kFewNodes || first->kind != Node::Kind::group || first->inverted ||
        first[1].inverted || in_exponent() || !std::all_of(first + 2, nodes_.end(), is_plain))
      return;
    std::copy(first + 2, nodes_.end(), first);
    nodes_.resize(nodes_.size() - 2);
  }

  [[nodiscard]] bool in_exponent() const { return !open_.empty() && nodes_[open_.back()].kind == Node::Kind::power; }

  void require_domain(Domain domain) { out_.domain = common_domain(out_.domain, domain); }

  void negate_term() {
    nodes_[term_].inverted = !nodes_[term_].inverted;
    note_signed_power();
  }

  void note_signed_power() {
    if (open_powers_ == 0 || (!out_.signed_powers.empty() && out_.signed_powers.back() == outermost_power_)) return;
    out_.signed_powers.push_back(outermost_power_);
  }

  void note_decimal() {
    require_domain(Domain::real);
    const std::string_view text = out_.source.text();
    if ((text[text.find_first_not_of("0123456789", token_.begin)] | 0x20) == 'e')
      out_.numbers_with_e.push_back(token_.begin);
  }

  /// Reads signs and opening brackets up to a number or a name, and that.
  void parse_operand(bool divides) {
    for (;; advance()) {
      if (token_.kind == Kind::minus) {
        negate_term();
      } else if (token_.kind == Kind::open) {
        open(Node::Kind::group, std::exchange(divides, false));
      } else if (token_.kind == Kind::function) {
        require_domain(Domain::rational);
        open(Node::Kind::call, std::exchange(divides, false), static_cast<u32>(token_.value));
      } else if (token_.kind != Kind::plus) {
        break;
      }
    }
    if (token_.kind == Kind::name) {
      add(Node::Kind::variable, divides, 1, name_index_(token_.text));
      note_signed_power();
    } else if (token_.kind == Kind::integer && token_.text.size() <= kShortDigits) {
      add(Node::Kind::short_integer, divides, token_.value);
    } else if (is_number(token_.kind)) {
      if (token_.kind == Kind::decimal) note_decimal();
      add(token_.kind == Kind::decimal ? Node::Kind::decimal : Node::Kind::long_integer, divides,
          out_.spellings.size());
      out_.spellings.append(token_.text).push_back('\0');
    } else {
      fail(token_.kind == Kind::end ? previous_end_ : token_.begin,
           "expected a number, a name or '(', but found " + found());
    }
    after_exponent_ = in_exponent();
    advance();
  }

  /// Reads `^` and the operand after it. A variable keeps a plain exponent in its own node.
  void parse_exponent() {
    const size_t base = nodes_.size() - 1;
    const bool variable = previous_ == Kind::name;
    out_.style.carets = true;
    if (const auto plain = variable && token_.kind == Kind::power ? lexer_.read_plain_exponent(token_) : std::nullopt) {
      nodes_[base].value = *plain;
      after_exponent_ = true;
      return advance();
    }
    open(Node::Kind::power, false);
    if (token_.kind == Kind::superscript) {
      if (token_.value < 0) negate_term();
      add(Node::Kind::short_integer, false, std::abs(token_.value));
      advance();
      if (token_.kind == Kind::power) fail(token_.begin, "a superscript cannot be raised again; use brackets");
    } else {
      advance();
      parse_operand(false);
    }
    const Node& exponent = nodes_[nodes_.size() - 1];
    if (variable && nodes_.size() == base + 4 && exponent.kind == Node::Kind::short_integer &&
        !nodes_[term_].inverted && token_.kind != Kind::power && token_.kind != Kind::superscript) {
      nodes_[base].value = exponent.value;
      close();
      nodes_.resize(base + 1);
    }
  }

  /// Whether a line break before the current token ends the polynomial.
  [[nodiscard]] bool line_ends_polynomial() const {
    if (!token_.new_line || separated_ || token_.indented || open_.size() != open_powers_) return false;
    return token_.kind == Kind::minus || starts_factor(token_.kind);
  }

  void parse_polynomial() {
    const size_t begin = term_ = add(Node::Kind::term, false);
    bool divides = false;        // whether the last factor did
    bool is_right_side = false;  // of an equation, whose terms go over to the left
    parse_operand(false);
    while (true) {
      if (token_.kind == Kind::power || token_.kind == Kind::superscript) {
        parse_exponent();
        continue;
      }
      const bool after_power = in_exponent();
      while (in_exponent()) close();
      if (line_ends_polynomial()) {
        if (token_.kind == Kind::minus) line_breaks_.note_minus_line(previous_end_, token_);
        break;
      }
      if (token_.kind == Kind::close && !open_.empty()) {
        const size_t bracket = open_.back();
        divides = nodes_[bracket].inverted;
        close();
        advance();
        if (token_.kind != Kind::power && token_.kind != Kind::superscript) drop_needless(bracket);
      } else if (token_.kind == Kind::plus || token_.kind == Kind::minus) {
        out_.style.spaced_signs |= token_.spaced && !token_.new_line;
        term_ = add(Node::Kind::term, is_right_side && open_.empty());
        parse_operand(divides = false);
      } else if (token_.kind == Kind::equals && open_.empty() && !std::exchange(is_right_side, true)) {
        term_ = add(Node::Kind::term, true);
        advance();
        parse_operand(divides = false);
      } else if (token_.kind == Kind::times || token_.kind == Kind::divide || token_.kind == Kind::exact_divide) {
        const size_t position = token_.begin;
        const bool fraction = token_.kind == Kind::exact_divide;
        const bool after_integer = !divides && !after_power && previous_ == Kind::integer;
        const bool touches = !divides && !token_.spaced;
        divides = token_.kind != Kind::times;
        out_.style.stars |= !divides && previous_ != Kind::close;
        if (divides) require_domain(Domain::rational);
        advance();
        if (fraction && (!touches || token_.spaced) && (!after_integer || token_.kind == Kind::name))
          fail(position,
               "'//' makes a fraction only without blanks around it; write '/' to divide, or '#' for a comment");
        parse_operand(divides);
      } else if (starts_factor(token_.kind) && !token_.new_line) {
        check_implied_product();
        parse_operand(divides = false);
      } else {
        break;
      }
    }
    if (!open_.empty()) fail_after_operand();
    out_.polynomials.push_back({begin, nodes_.size()});
  }

  void check_implied_product() {
    // As in "sin x" and "sin^2(x)".
    const Node& last = nodes_[nodes_.size() - 1];
    if (previous_ != Kind::close && last.kind == Node::Kind::variable &&
        is_well_known_function(out_.names[last.index])) {
      fail(last.position, "a function needs its argument in brackets right after its name, as in sin(x)^2; if '" +
                              out_.names[last.index] + "' is a variable, put '*' before the next factor");
    }
    const bool touches = token_.kind == Kind::name && !token_.spaced && previous_ != Kind::close;
    out_.style.touching_factors |= touches;
    if (!is_number(previous_)) return;
    if (is_number(token_.kind)) fail(token_.begin, "two numbers in a row; put an operator between them");
    if (!touches) return;
    const std::string_view text = out_.source.text();
    if (!after_exponent_ && is_number_suffix(text.substr(last.position, token_.begin - last.position), token_.text,
                                             text.substr(token_.end))) {
      out_.style.suffixes.try_emplace(name_index_(token_.text), size_t{last.position});
    } else if (looks_like_short_form(token_.text)) {
      fail(token_.begin,
           found() + " looks like Singular's short form; print with 'short=0;', or put '*' before a name");
    }
  }

  Syntax& out_;
  Buffer<Node>& nodes_;
  std::vector<Label>& labels_;
  Lexer lexer_;
  NameTable name_index_;
  LineBreaks line_breaks_;
  bool separated_;
  Token token_;
  Kind previous_ = Kind::end;
  size_t previous_end_ = 0;
  bool after_exponent_ = false;
  std::vector<size_t> lists_;        // where the open lists begin
  std::vector<size_t> list_begins_;  // and their first polynomials
  std::vector<size_t> open_;         // the groups, calls and powers that are not closed yet
  std::vector<size_t> outer_terms_;  // for each of them, the term that it is part of
  size_t term_ = 0;
  size_t open_powers_ = 0;
  size_t outermost_power_ = 0;
};

}  // namespace

Syntax::Syntax(Stored file, std::string origin)
    : source({}, std::move(origin)),
      polynomials(file.polynomials.size()),
      names(file.ring->variables),
      domain(file.ring->arithmetic.domain),
      stored(std::move(file)) {}

void parse_expressions(Syntax& syntax) {
  try {
    syntax.preamble = read_preamble(syntax.source);
    refuse_drawn_formulas(syntax);
    Parser(syntax).parse_text();
  } catch (const ParseError&) {
    refuse_script(syntax.source);
    throw;
  }
}

const Node& Syntax::first_use(size_t name) const {
  return *std::find_if(nodes.begin(), nodes.end(),
                       [&](const Node& node) { return node.kind == Node::Kind::variable && node.index == name; });
}

}  // namespace sumset::detail
