#include "io/text/misreadings.hpp"

#include <algorithm>

#include "io/text/functions.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_latin(char c) { return static_cast<u8>((c | 0x20) - 'a') < 26; }

/// `list` has a blank around each word.
bool is_listed(std::string_view name, std::string_view list) {
  constexpr size_t kLongest = 16;
  if (name.size() < 2 || name.size() > kLongest) return false;
  std::string word = " ";
  for (const char c : name) word += is_latin(c) ? static_cast<char>(c | 0x20) : c;
  return list.find(word + ' ') != std::string_view::npos;
}

bool is_function_of_numbers(std::string_view name) {
  const size_t bracket = name.find_first_of("([");
  if (bracket == std::string_view::npos) return false;
  const std::string_view stem = name.substr(0, bracket);
  // zeta[3] is an indexed variable, unlike Zeta[3] and zeta(3).
  const bool called = name[bracket] == '(' || (stem[0] >= 'A' && stem[0] <= 'Z');
  return is_well_known_function(stem) || (called && is_listed(stem, " gamma zeta "));
}

std::string two_readings(const std::string& digits, const std::string& rest) {
  return "'" + digits + rest + "' may be a number or hold a variable; write '" + digits + ".0" + rest +
         "' for the number, or put '*' after '" + digits + "'";
}

}  // namespace

bool is_well_known_function(std::string_view name) {
  return is_listed(name,
                   " exp expm1 log ln log2 log10 log1p sqrt cbrt root surd pow power abs sign floor ceil ceiling"
                   " sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan atan2 acot asinh acosh atanh"
                   " arcsin arccos arctan arccot arcsinh arccosh arctanh erf erfc polylog dilog polygamma loggamma"
                   " besselj bessely besseli besselk factorial binomial pochhammer harmonicnumber bernoullib"
                   " mod rational fraction frac rat integer float complex qq zz ");
}

bool is_hyphen_comment(std::string_view text, bool after_blank) {
  constexpr size_t kLookedAt = 80;
  text = text.substr(2, kLookedAt);
  text = text.substr(0, text.find('\n'));
  if (text.empty() || text[0] == ' ' || text[0] == '\t')
    return std::any_of(text.begin(), text.end(), is_latin) || text.find_first_of(kDigits) == std::string_view::npos;
  return after_blank && (text[0] == '-' || (text.size() > 1 && is_latin(text[0]) && is_latin(text[1])));
}

void refuse_functions_of_numbers(const Syntax& syntax) {
  for (size_t k = 0; k < syntax.names.size(); ++k) {
    const std::string& name = syntax.names[k];
    if (!is_function_of_numbers(name) || as_function_of_integer(name) || syntax.definitions.defines(k)) continue;
    syntax.source.fail(syntax.first_use(k).position,
                       "'" + name +
                           "' is not evaluated, and would count as a variable of degree 1; write its value, "
                           "or name all the variables (--vars) and give this one the weight 0 (--weights)");
  }
}

void refuse_ambiguous_numbers(const Syntax& syntax, const PolynomialRing& ring) {
  const std::string_view text = syntax.source.text();
  const bool exact = ring.arithmetic.exact;
  if (!exact && !ring.find("e") && !ring.find("E")) return;
  for (const size_t begin : syntax.numbers_with_e) {
    const size_t letter = text.find_first_not_of(kDigits, begin);
    const size_t end = std::min(text.find_first_not_of(kDigits, letter + 2), text.size());
    if (!ring.find(text.substr(letter, 1)) && !ring.find(text.substr(letter, end - letter))) continue;
    // Doubles are printed as 1e+40*e, which has to read back.
    const bool touches =
        (begin != 0 && text[begin - 1] == '^') || (end < text.size() && (is_latin(text[end]) || text[end] == '('));
    if (!exact && !touches) continue;
    syntax.source.fail(begin, two_readings(std::string(text.substr(begin, letter - begin)),
                                           std::string(text.substr(letter, end - letter))));
  }
}

}  // namespace sumset::detail
