#include "common/polynomials/polynomial_ring.hpp"

#include <array>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {

PolynomialRing::PolynomialRing(std::vector<std::string> names, Order monomial_order,
                               std::shared_ptr<const Arithmetic> scalars, bool negative_exponents)
    : variables(std::move(names)),
      order(monomial_order),
      arithmetic(*scalars),
      laurent(negative_exponents),
      owner_(std::move(scalars)) {
  require_variables(size());
  for (size_t v = 0; v < size(); ++v) {
    if (!positions_.emplace(variables[v], v).second) {
      throw InputError("the variable '" + variables[v] + "' is listed twice");
    }
  }
}

std::optional<size_t> PolynomialRing::find(std::string_view name) const {
  // A few names mostly differ in their last letters, and looking at those is quicker than any search.
  constexpr size_t kFew = 12;
  for (size_t v = 0; v < size() && size() <= kFew && !name.empty(); ++v) {
    if (!variables[v].empty() && variables[v].back() == name.back() && variables[v] == name) return v;
  }
  const auto found = positions_.find(name);
  return found == positions_.end() ? std::nullopt : std::optional(found->second);
}

size_t PolynomialRing::index(std::string_view name) const {
  if (const auto found = find(name)) return *found;
  throw InputError("'" + std::string(name) + "' is not a variable of " + describe());
}

size_t PolynomialRing::index(size_t position) const {
  if (position < size()) return position;
  throw InputError(fmt::format("{} has no variable at index {}", describe(), static_cast<i64>(position)));
}

std::string PolynomialRing::describe() const {
  constexpr std::array kOrders{"lex", "deglex", "degrevlex"};
  constexpr size_t kShown = 12;
  std::string text = arithmetic.name + '[';
  for (size_t v = 0; v < std::min(size(), kShown); ++v) text.append(v == 0 ? "" : ", ").append(variables[v]);
  return text + (size() > kShown ? ", ...] in " : "] in ") + kOrders[static_cast<size_t>(order)] + " order" +
         (laurent ? " with negative exponents" : "");
}

bool PolynomialRing::operator==(const PolynomialRing& other) const {
  return this == &other || (order == other.order && laurent == other.laurent &&
                            arithmetic.name == other.arithmetic.name && variables == other.variables);
}

}  // namespace sumset::detail
