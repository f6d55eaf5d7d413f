#include <algorithm>
#include <limits>
#include <string>
#include <sumset/error.hpp>
#include <sumset/truncation.hpp>

#include "common/base/messages.hpp"

namespace sumset {

Truncation Truncation::degree(std::int64_t limit, std::vector<std::int64_t> weights) {
  if (limit < 0) throw InputError(fmt::format("the degree of a truncation is {}, but cannot be negative", limit));
  if (std::any_of(weights.begin(), weights.end(), [](std::int64_t weight) { return weight < 0; })) {
    throw InputError("the weights of a truncation cannot be negative");
  }
  return {limit, std::move(weights)};
}

Truncation Truncation::caps(const std::vector<std::optional<std::int64_t>>& limits) {
  Monomials generators;
  for (std::size_t v = 0; v < limits.size(); ++v) {
    const std::int64_t cap = limits[v].value_or(std::numeric_limits<std::int64_t>::max());
    if (cap < 0) throw InputError("the cap of a variable cannot be negative");
    if (cap != std::numeric_limits<std::int64_t>::max()) generators.emplace_back(limits.size())[v] = cap + 1;
  }
  return ideal(generators);
}

Truncation Truncation::with_ideal(const Monomials& generators) const {
  Truncation wider = *this;
  for (const auto& generator : generators) {
    if (std::any_of(generator.begin(), generator.end(), [](std::int64_t exponent) { return exponent < 0; }))
      throw InputError("an exponent in a truncation's ideal cannot be negative");
    if (std::all_of(generator.begin(), generator.end(), [](std::int64_t exponent) { return exponent == 0; }))
      throw InputError("an ideal that holds 1 would drop every term");
    wider.generators_.push_back(generator);
  }
  return wider;
}

Truncation Truncation::with_group(std::vector<std::size_t> variables, std::int64_t limit) const {
  if (limit < 0) throw InputError("the cap of a group of variables cannot be negative");
  if (variables.empty()) throw InputError("a group of a truncation needs at least one variable");
  std::sort(variables.begin(), variables.end());
  if (std::adjacent_find(variables.begin(), variables.end()) != variables.end())
    throw InputError("a group of a truncation has one variable twice");
  Truncation narrower = *this;
  narrower.groups_.push_back({std::move(variables), limit});
  return narrower;
}

}  // namespace sumset
