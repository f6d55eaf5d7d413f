#include "algebra/convert.hpp"

#include <sumset/error.hpp>

#include "algebra/monomial_map.hpp"

namespace sumset::detail {

namespace {

Value renamed(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  const std::vector<u64> degrees = partial_degrees(from, f);
  MonomialMap map{from, to, {}};
  for (size_t v = 0; v < from.size(); ++v) {
    if (degrees[v] != 0) map.moves.push_back({v, to.index(from.variables[v])});
  }
  return map_monomials(map, f, degrees);
}

}  // namespace

Value convert_terms(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  if (from == to) return f.clone();
  if (from.arithmetic.characteristic() != 0 && to.arithmetic.characteristic() != 0 &&
      from.arithmetic.characteristic() % to.arithmetic.characteristic() != 0) {
    throw MathError("there is no map from " + from.describe() + " to " + to.describe() +
                    "; convert to the integers first to choose representatives");
  }
  Value image = from.order == to.order && from.variables == to.variables ? f.clone() : renamed(from, f, to);
  if (from.arithmetic.name != to.arithmetic.name) {
    from.arithmetic.to_fractions(image);
    to.arithmetic.from_fractions(image);
  }
  return image;
}

}  // namespace sumset::detail
