#include "common/polynomials/polynomial_ring.hpp"

#include <array>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"

namespace sumset::detail {

PolynomialRing::PolynomialRing(std::vector<std::string> names, Order monomial_order, Arithmetic scalars)
    : variables(std::move(names)), order(monomial_order), arithmetic(scalars) {
  require_variables(size());
  for (size_t v = 0; v < size(); ++v) {
    if (!positions_.emplace(variables[v], v).second) {
      throw InputError("the variable '" + variables[v] + "' is listed twice");
    }
  }
}

std::optional<size_t> PolynomialRing::find(std::string_view name) const {
  const auto found = positions_.find(name);
  return found == positions_.end() ? std::nullopt : std::optional(found->second);
}

size_t PolynomialRing::index(std::string_view name) const {
  if (const auto found = find(name)) return *found;
  throw InputError("'" + std::string(name) + "' is not a variable of " + describe());
}

size_t PolynomialRing::index(size_t position) const {
  if (position < size()) return position;
  throw InputError(describe() + " has no variable at index " + std::to_string(static_cast<i64>(position)));
}

std::string PolynomialRing::describe() const {
  constexpr std::array kDomains{"Z", "Q", "R", "Z/"};
  constexpr std::array kOrders{"lex", "deglex", "degrevlex"};
  constexpr size_t kShown = 12;
  std::string text = kDomains[static_cast<size_t>(arithmetic.domain())];
  if (arithmetic.modular()) text += std::to_string(arithmetic.residues().modulus());
  text += '[';
  for (size_t v = 0; v < std::min(size(), kShown); ++v) text.append(v == 0 ? "" : ", ").append(variables[v]);
  return text + (size() > kShown ? ", ...] in " : "] in ") + kOrders[static_cast<size_t>(order)] + " order";
}

bool PolynomialRing::operator==(const PolynomialRing& other) const {
  return this == &other ||
         (order == other.order && arithmetic.domain() == other.arithmetic.domain() &&
          arithmetic.residues().modulus() == other.arithmetic.residues().modulus() && variables == other.variables);
}

}  // namespace sumset::detail
