#include "series/functions/constants.hpp"

namespace sumset::detail {
namespace {

/// Whether the function has a series over the reals at that point.
bool has_real_expansion(Elementary function, double at, const Rational& exponent) {
  if (function == Elementary::power) return at > 0 || (at < 0 && exponent.denominator() % 2 != 0);
  if (function == Elementary::sqrt || function == Elementary::cbrt)
    return at != 0 && (at > 0 || function != Elementary::sqrt);
  const bool has_corner = function == Elementary::asin || function == Elementary::acos || function == Elementary::acosh;
  return std::isfinite(value_of(function, at)) && !(has_corner && std::abs(at) == 1);
}

}  // namespace

std::string_view name_of(Elementary function) {
  switch (function) {
#define SUMSET_CASE(name, description) \
  case Elementary::name: return #name;
    SUMSET_FOR_EACH_FUNCTION(SUMSET_CASE)
    SUMSET_FOR_EACH_BESSEL(SUMSET_CASE)
#undef SUMSET_CASE
    case Elementary::power: break;
  }
  return "this power";
}

void throw_no_expansion(Elementary function, const Element& at, const Rational& exponent) {
  const Arithmetic& k = *at.ring;
  const bool doubles_help = k.grows() && has_real_expansion(function, k.to_double(at.value), exponent);
  throw MathError(std::string(name_of(exponent == Rational(1, 2) ? Elementary::sqrt : function)) +
                  " has no power series at the constant term " + k.to_string(at.value) +
                  (doubles_help ? " with coefficients in this ring; over R it has one" : ""));
}

Element exact_value(Elementary function, const Element& at) {
  if (function == Elementary::sqrt) return power_at(at, Rational(1, 2));
  if (function == Elementary::cbrt) return power_at(at, Rational(1, 3));
  const bool at_one = function == Elementary::log || function == Elementary::acos || function == Elementary::acosh;
  const int point = at_one ? 1 : 0;
  if (at.value.exact != point) throw_no_expansion(function, at);
  return like(at, static_cast<int>(value_of<double>(function, point)));
}

Element power_at(const Element& at, const Rational& exponent) {
  if (at.value.is_one()) return at;
  auto power = is_zero(at) ? std::nullopt : at.ring->fractional_power(at.value, exponent);
  if (!power) throw_no_expansion(Elementary::power, at, exponent);
  return {at.ring, *std::move(power)};
}

Element normaliser(const Element& a) {
  if (is_zero(a)) return like(a, 1);
  const Arithmetic& k = *a.ring;
  const i64 largest = k.greatest_exponent() - 24;
  return {&k, k.power(k.from(2), std::clamp(-static_cast<i64>(std::floor(k.log2_size(a.value))), -largest, largest))};
}

}  // namespace sumset::detail
