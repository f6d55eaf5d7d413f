#include "io/text/constants.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "io/text/lexer.hpp"

namespace sumset::detail {
namespace {

constexpr std::string_view kConstructors = " mod rational fraction frac rat integer float complex qq zz ";

/// `list` has a blank around each word.
bool is_listed(std::string_view name, std::string_view list) {
  constexpr size_t kLongest = 16;
  if (name.size() < 2 || name.size() > kLongest) return false;
  std::string word = " ";
  for (const char c : name) word += c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return list.find(word + ' ') != std::string_view::npos;
}

bool is_small_prime(u64 n) {
  constexpr u64 kLargest = 1 << 20;
  if (n < 2 || n > kLargest) return false;
  for (u64 divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return false;
  }
  return true;
}

Meaning meaning_of_word(std::string_view name) {
  if (name == "I" || name == "ⅈ" || name == "i_" || name == "GoldenRatio") return Meaning::algebraic;
  if (name == "Pi" || name == "pi" || name == "PI" || name == "pi_" || name == "π" || name == "ⅇ" || name == "ℯ" ||
      is_listed(name, " eulergamma euler_gamma catalan "))
    return Meaning::transcendental;
  return is_listed(name, " nan inf infinity complexinfinity indeterminate undefined oo zoo ") ? Meaning::coefficient
                                                                                              : Meaning::variable;
}

}  // namespace

size_t index_bracket(std::string_view name) {
  size_t bracket = name.find_first_of("([");
  while (bracket != std::string_view::npos && bracket != 0 && name[bracket - 1] == '\\')
    bracket = name.find_first_of("([", bracket + 1);
  return bracket;
}

Meaning meaning_of(std::string_view name) {
  if (name == "\\[Pi]") return Meaning::transcendental;
  if (name == "\\[ImaginaryI]") return Meaning::algebraic;
  const size_t bracket = index_bracket(name);
  if (bracket == std::string_view::npos) return meaning_of_word(name);
  const std::string_view stem = name.substr(0, bracket);
  if (is_listed(stem, kConstructors) || stem == "DirectedInfinity") return Meaning::coefficient;
  // zeta[3] is an indexed variable, unlike Zeta[3] and zeta(3).
  const bool called = name[bracket] == '(' || (stem[0] >= 'A' && stem[0] <= 'Z');
  const std::vector<std::string_view> inner = names_in_arguments(name);
  if (!is_well_known_function(stem) && !(called && is_listed(stem, " gamma zeta ")))
    return inner.empty() ? Meaning::variable : Meaning::transcendental;
  // The logarithms of different letters are independent.
  if (is_listed(stem, " log ln ") && !inner.empty() && inner[0].size() + stem.size() + 2 == name.size() &&
      meaning_of(inner[0]) == Meaning::variable)
    return Meaning::transcendental;
  u64 argument = 0;
  if (std::from_chars(&name[bracket + 1], &name.back(), argument).ptr != &name.back()) return Meaning::algebraic;
  // Zeta[2] is Pi^2/6, and Log[4] is twice Log[2].
  const bool independent = is_listed(stem, " zeta ") ? argument % 2 == 1 && argument > 1
                                                     : is_listed(stem, " log ln ") && is_small_prime(argument);
  return independent ? Meaning::transcendental : Meaning::algebraic;
}

bool is_well_known_function(std::string_view name) {
  return is_listed(name, kConstructors) ||
         is_listed(name,
                   " exp expm1 log ln log2 log10 log1p sqrt cbrt root surd pow power abs sign floor ceil ceiling"
                   " sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan atan2 acot asinh acosh atanh"
                   " arcsin arccos arctan arccot arcsinh arccosh arctanh erf erfc polylog dilog polygamma loggamma"
                   " besselj bessely besseli besselk factorial binomial pochhammer harmonicnumber bernoullib ");
}

bool is_greek_letter(std::string_view name) {
  return is_listed(name,
                   " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau"
                   " upsilon phi chi psi omega ");
}

}  // namespace sumset::detail
