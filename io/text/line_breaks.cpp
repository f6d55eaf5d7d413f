#include "io/text/line_breaks.hpp"

#include <algorithm>

namespace sumset::detail {

void LineBreaks::note_break(Token::Kind previous, const Token& token) {
  const auto is_operator = [](Token::Kind kind) { return kind >= Token::Kind::plus && kind <= Token::Kind::power; };
  if (previous == Token::Kind::end || previous == Token::Kind::assign || token.kind == Token::Kind::end) return;
  wrapped_ = wrapped_ || is_operator(previous) ||
             (is_operator(token.kind) && (token.kind != Token::Kind::minus || token.indented));
}

void LineBreaks::note_minus_line(size_t previous_end, const Token& minus) {
  const std::string_view text = syntax_.source.text();
  const std::string_view gap = text.substr(previous_end, minus.begin - previous_end);
  minus_lines_.push_back({syntax_.polynomials.size() + 1, minus.begin, text.substr(minus.end).starts_with(' '),
                          gap.find('\n') != gap.rfind('\n')});
}

void LineBreaks::settle() {
  std::vector<size_t> joined;
  for (const MinusLine& line : minus_lines_) {
    if (line.after_gap ? !(wrapped_ && line.spaced) : !wrapped_ && !line.spaced) continue;
    if (line.after_gap || wrapped_ != line.spaced) {
      syntax_.source.fail(
          line.position,
          "does this line continue the polynomial above, or begin another? End each polynomial with ';'");
    }
    joined.push_back(line.polynomial);
  }
  if (joined.empty()) return;
  const auto place = [&](size_t polynomial) {
    return polynomial - (std::upper_bound(joined.begin(), joined.end(), polynomial) - joined.begin());
  };
  std::vector<NodeRange> whole;
  for (size_t k = 0; k < syntax_.polynomials.size(); ++k) {
    if (place(k) == whole.size()) whole.push_back(syntax_.polynomials[k]);
    whole.back().end = syntax_.polynomials[k].end;
  }
  syntax_.polynomials = std::move(whole);
  for (Label& label : syntax_.labels) label.polynomial = place(label.polynomial);
}

}  // namespace sumset::detail
