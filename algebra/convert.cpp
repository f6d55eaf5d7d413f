#include "algebra/convert.hpp"

#include <sumset/error.hpp>

#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

Value convert_terms(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  if (from == to) return f.clone();
  if (from.arithmetic.characteristic() != 0 && to.arithmetic.characteristic() != 0 &&
      from.arithmetic.characteristic() % to.arithmetic.characteristic() != 0) {
    throw MathError("there is no map from " + from.describe() + " to " + to.describe() +
                    "; convert to the integers first to choose representatives");
  }
  const std::vector<u64> degrees = partial_degrees(from, f);
  std::vector<std::pair<size_t, size_t>> moves;
  for (size_t v = 0; v < from.size(); ++v) {
    if (degrees[v] != 0) moves.emplace_back(v, to.index(from.variables[v]));
  }
  TermList list(to);
  ExponentReader exponents(from, f);
  std::vector<u64> image(to.size());
  const bool same_scalars = from.arithmetic.name == to.arithmetic.name;
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    for (const auto& [source, target] : moves) image[target] = term[source];
    Number value = coefficient_at(from, f, i);
    if (!same_scalars) value = to.arithmetic.from(from.arithmetic.to_rational(std::move(value)));
    list.add(image, std::move(value));
  }
  return list.finish();
}

}  // namespace sumset::detail
