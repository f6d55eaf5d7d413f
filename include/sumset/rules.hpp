#pragma once

#include <ostream>
#include <string>
#include <sumset/matrix.hpp>
#include <sumset/text.hpp>

// Linear expressions in named unknowns: systems of equations, and tables of rules such as reductions of integrals.
namespace sumset {

namespace detail::untyped {
SUMSET_API SharedMatrix parse_linear(const PolynomialRing& ring, const Text& text,
                                     const std::vector<std::string>& unknowns, const Options& options);
SUMSET_API std::vector<std::string> symbols_of_rules(const PolynomialRing& ring, const Text& text);
}  // namespace detail::untyped

/// A row for each expression or equation of a text, with a column for each unknown and a last one for what has none.
/// The unknowns are no variables of the ring. Throws ParseError where the text is not linear in them.
template <Coefficient C>
[[nodiscard]] Matrix<C> parse_linear(const Ring<C>& ring, const Text& text, const std::vector<std::string>& unknowns,
                                     const Options& options = {}) {
  return {detail::untyped::parse_linear(detail::Access::context(ring), text, unknowns, options), ring};
}

/// Each name equals a sum of the symbols times fractions.
template <Coefficient C>
struct Rules {
  std::vector<std::string> names;
  std::vector<std::string> symbols;
  /// A row for each name; a column for each symbol, and a last one for what has none.
  Matrix<C> coefficients;
};

/// A table of Kira, FIRE, FORM or sumset. Its symbols are its indexed names, unless the ring has them.
template <Coefficient C>
[[nodiscard]] Rules<C> parse_rules(const Ring<C>& ring, const Text& text, const Options& options = {}) {
  std::vector<std::string> symbols = detail::untyped::symbols_of_rules(detail::Access::context(ring), text);
  const Matrix<C> coefficients = parse_linear(ring, text, symbols, options);
  return {text.rule_names(), std::move(symbols), coefficients};
}

/// Solves equations as `parse_linear` gives them. There is a rule for each unknown that they determine, in terms of the
/// later ones that stay free. Throws MathError if there is no solution.
template <Coefficient C>
[[nodiscard]] Rules<C> solve_for(const Matrix<C>& equations, const std::vector<std::string>& unknowns,
                                 const Options& options = {}) {
  if (equations.columns() != unknowns.size() + 1)
    throw InputError("the equations need a column for each unknown, and one more");
  const typename Matrix<C>::Echelon reduced = equations.rref(options);
  if (!reduced.pivots.empty() && reduced.pivots.back() == unknowns.size())
    throw MathError("the equations have no solution");
  return detail::allocating([&] {
    std::vector<std::string> names;
    for (const std::size_t pivot : reduced.pivots) names.push_back(unknowns[pivot]);
    std::vector<typename Matrix<C>::Entry> entries = reduced.matrix.entries();
    std::erase_if(entries, [&](const auto& entry) { return entry.column == reduced.pivots[entry.row]; });
    const Matrix<C> moved(equations.ring(), names.size(), equations.columns(), entries);
    return Rules<C>{std::move(names), unknowns, -moved};
  });
}

/// One rule a line, such as "a[2] -> a[1]*(d - 3)/(s)". `text_of` gives the text of a coefficient, in brackets or as a
/// quotient of brackets. `parse_rules` reads it back.
template <Coefficient C, class TextOf>
void write_rules(std::ostream& out, const Rules<C>& rules, TextOf text_of) {
  const std::vector<typename Matrix<C>::Entry> entries = rules.coefficients.entries();
  if (rules.coefficients.rows() != rules.names.size() || rules.coefficients.columns() != rules.symbols.size() + 1)
    throw InputError("the rules need a row for each name, a column for each symbol, and one more");
  auto entry = entries.begin();
  for (std::size_t row = 0; row < rules.names.size(); ++row) {
    out << rules.names[row] << " -> ";
    const auto first = entry;
    for (; entry != entries.end() && entry->row == row; ++entry) {
      if (entry != first) out << " + ";
      if (entry->column < rules.symbols.size()) out << rules.symbols[entry->column] << '*';
      out << text_of(entry->value);
    }
    out << (entry == first ? "0\n" : "\n");
  }
}

/// With the coefficients as `to_string` gives them.
template <Coefficient C>
void write_rules(std::ostream& out, const Rules<C>& rules) {
  write_rules(out, rules, [](const RationalFunction<C>& f) {
    const std::string text = f.to_string();
    return text[0] == '(' ? text : '(' + text + ')';
  });
}

}  // namespace sumset
