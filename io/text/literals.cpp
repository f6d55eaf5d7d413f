#include "io/text/literals.hpp"

#include <charconv>
#include <cmath>

#include "common/numbers/decimal.hpp"

namespace sumset::detail {
namespace {

Rational exact_decimal(std::string_view spelling, size_t memory) {
  const size_t marker = std::min(spelling.find('e'), spelling.size());
  std::string digits(spelling.substr(0, marker));
  Integer scale = marker == spelling.size() ? 0 : Integer(spelling.substr(marker + 1));
  if (const size_t point = digits.find('.'); point != std::string::npos) scale -= digits.erase(point, 1).size() - point;
  const Integer mantissa = parse_digits(digits);
  if (mantissa == 0) return 0;
  require_number_fits(std::abs(scale.to_double()) * std::log2(10.0), memory);
  const Integer power = pow(Integer(10), abs(scale).to_int64().value_or(0));
  return scale.sign() >= 0 ? Rational(mantissa * power) : Rational(mantissa, power);
}

}  // namespace

Number number_in_text(const Arithmetic& arithmetic, const Syntax& syntax, const Node& node, size_t memory) {
  if (node.kind == Node::Kind::short_integer) return arithmetic.from(node.value);
  const std::string_view spelling = syntax.spelling(node);
  if (!arithmetic.real())
    return arithmetic.from(node.kind == Node::Kind::decimal ? exact_decimal(spelling, memory) : parse_digits(spelling));
  double value = 0;
  if (std::from_chars(spelling.data(), spelling.data() + spelling.size(), value).ec != std::errc()) {
    syntax.source.fail(node.position,
                       std::string(spelling.substr(0, 40)) + " is outside the range of doubles; use exact rationals");
  }
  return {{}, value};
}

void require_number_fits(double bits, size_t memory) {
  require_coefficient_bits(bits);
  require_memory(bits / 8, memory, "this number");
}

}  // namespace sumset::detail
