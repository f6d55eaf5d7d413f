#include "io/factors.hpp"

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"
#include "io/expand.hpp"
#include "io/text/literals.hpp"
#include "series/functions/entire.hpp"
#include "series/functions/recipe.hpp"

namespace sumset::detail {
namespace {

// No number inside an exponent needs to be larger, and a tower like 9^9^9^9 is refused before it takes seconds.
constexpr double kMaxBitsInExponent = 1 << 16;

template <class Counts>
bool holds_node(const Syntax& syntax, size_t holder, Counts counts) {
  return std::any_of(&syntax.nodes[holder], syntax.nodes.data() + syntax.nodes[holder].value, counts);
}

}  // namespace

bool holds_name(const Syntax& syntax, size_t holder) {
  return holds_node(syntax, holder, [](const Node& node) { return node.kind == Node::Kind::variable; });
}

bool is_series_exponent(const Syntax& syntax, size_t power) {
  return holds_node(syntax, power, [&](const Node& node) {
    return node.kind == Node::Kind::call ||
           (node.kind == Node::Kind::variable && !syntax.definitions.defines(node.index));
  });
}

FactorReader::FactorReader(const Call& call, const Syntax& syntax, size_t depth)
    : exponent_depth(depth),
      call_(call),
      ring_(call.ring),
      arithmetic_(ring_.arithmetic),
      syntax_(syntax),
      nodes_(syntax.nodes),
      by_position_(syntax.positional &&
                   (ring_.size() == syntax.names.size() ||
                    !std::all_of(syntax.names.begin(), syntax.names.end(),
                                 [&](const std::string& name) { return ring_.find(name).has_value(); }))) {}

bool FactorReader::is_imaginary_unit(const Node& node) const {
  const std::string& name = syntax_.names[node.index];
  return arithmetic_.is_complex() && exponent_depth == 0 && syntax_.is_imaginary_unit(name) && !ring_.find(name);
}

Number FactorReader::unit_power(const Node& node) const {
  return arithmetic_.power({{}, 0, 1}, static_cast<i64>(node.value % 4));
}

std::optional<FunctionOfInteger> FactorReader::evaluated_name(const Node& node) const {
  const std::string& name = syntax_.names[node.index];
  if (!evaluates_numbers() || name.back() != ')' || ring_.find(name) || is_defined(node)) return std::nullopt;
  return as_function_of_integer(name);
}

size_t FactorReader::variable_of(const Node& node) {
  if (exponent_depth != 0)
    syntax_.source.fail(node.position, "an exponent must be a number, not '" + syntax_.names[node.index] + "'");
  if (variables_.empty()) variables_.resize(syntax_.names.size());
  auto& variable = variables_[node.index];
  if (!variable)
    variable = by_position_ && node.index < ring_.size() ? node.index : ring_.find(syntax_.names[node.index]);
  if (!variable) {
    syntax_.source.fail(node.position, "'" + syntax_.names[node.index] + "' is not a variable of " + ring_.describe());
  }
  return *variable;
}

Number FactorReader::literal(const Node& node) const {
  return number_in_text(arithmetic_, syntax_, node, call_.execution.memory());
}

Value FactorReader::base(const Node& node) {
  return node.kind == Node::Kind::variable ? variable_terms(ring_, variable_of(node))
                                           : constant_terms(ring_, literal(node));
}

Number FactorReader::number_of(size_t factor, size_t end) {
  Number value = literal(nodes_[factor]);
  if (!syntax_.has_power(factor, end)) return value;
  const Integer exponent = exponent_of(factor, value);
  const auto small = exponent.to_int64();
  if (!small) return arithmetic_.huge_power(value, exponent);
  check_power_size(value, *small);
  return arithmetic_.power(value, *small);
}

void FactorReader::check_power_size(const Number& base, i64 exponent) const {
  if (!arithmetic_.grows() || base.is_zero()) return;
  const double bits = std::abs(static_cast<double>(exponent)) *
                      std::max(log2_magnitude(base.exact.numerator()), log2_magnitude(base.exact.denominator()));
  if (exponent_depth != 0 && bits > kMaxBitsInExponent) throw_degree_too_large();
  require_number_fits(bits, call_.execution.memory());
}

Integer FactorReader::exponent_of(size_t factor, const Number& constant) {
  const size_t power = syntax_.after_base(factor);
  const Rational value = exponent_value(syntax_, power, exponent_depth);
  position = nodes_[power].position;
  if (value.denominator() != 1)
    refuse_series("the exponent " + value.to_string() + " is not an integer", Elementary::power, constant, value);
  return value.numerator();
}

bool FactorReader::has_series_exponent(size_t factor, size_t end) const {
  return call_.cutoff.active() && syntax_.has_power(factor, end) &&
         is_series_exponent(syntax_, syntax_.after_base(factor));
}

std::optional<Rational> FactorReader::fractional_exponent(size_t factor, size_t end) const {
  if (has_series_exponent(factor, end)) return std::nullopt;
  if (!call_.cutoff.active() || !syntax_.has_power(factor, end)) return std::nullopt;
  const Rational value = exponent_value(syntax_, syntax_.after_base(factor), exponent_depth);
  return value.denominator() != 1 ? std::optional(value) : std::nullopt;
}

std::optional<u64> FactorReader::gathered_exponent(size_t factor, size_t end) const {
  const Node& node = nodes_[factor];
  const bool has_power = syntax_.has_power(factor, end);
  if (!node.inverted && !has_power) return node.value;
  const auto variable = ring_.laurent ? ring_.find(syntax_.names[node.index]) : std::nullopt;
  if (!variable || call_.cutoff.constrains(*variable)) return std::nullopt;
  if (!has_power) return -node.value;
  if (nodes_[factor + 1].value != factor + 4 || nodes_[factor + 3].kind != Node::Kind::short_integer || node.value != 1)
    return std::nullopt;
  const u64 size = nodes_[factor + 3].value;
  if (size > kMaxDegree) return std::nullopt;
  return nodes_[factor + 2].inverted != node.inverted ? -size : size;
}

bool FactorReader::is_gathered(size_t factor, size_t end, bool after_bracket) const {
  const Node& node = nodes_[factor];
  if (node.holds_sum()) return false;
  if (node.kind == Node::Kind::variable)
    return !is_defined(node) && !evaluated_name(node) && gathered_exponent(factor, end).has_value();
  return !(node.inverted && after_bracket && !arithmetic_.exact) && !fractional_exponent(factor, end) &&
         !has_series_exponent(factor, end);
}

void FactorReader::refuse_series(const std::string& message, Elementary function, const Number& constant,
                                 const Rational& exponent) const {
  std::string advice = "truncate by degree to expand it as a series";
  try {
    is_entire(function) ? (void)taylor_coefficients(function, 0, Element{&arithmetic_, constant}, 1)
                        : (void)function_recipe(arithmetic_, function, constant, exponent);
  } catch (const MathError& error) {
    advice = std::string("nor can it be truncated: ") + error.what();
  }
  syntax_.source.fail(position, message + "; " + advice);
}

}  // namespace sumset::detail
