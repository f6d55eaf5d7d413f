#include "series/maps/compose.hpp"

#include "algebra/monomial_tree.hpp"
#include "algebra/power.hpp"
#include "algebra/sum.hpp"
#include "common/polynomials/laurent.hpp"
#include "series/functions/truncated.hpp"

namespace sumset::detail {

std::vector<Value> compose_terms(const Call& call, const PolynomialRing& outer_ring, Components outer,
                                 Components inner) {
  if (!common_shift(outer).empty()) {
    std::vector<Value> above;
    for (const Value* f : outer) above.push_back(without_shift(*f));
    above = compose_terms(call, outer_ring, pointers_to(above), inner);
    for (size_t c = 0; c < above.size(); ++c) above[c] = over_powers(call, std::move(above[c]), outer[c]->shift, inner);
    return above;
  }
  call.cutoff.admit(common_shift(inner));
  if (auto result = compose_dense(call, outer_ring, outer, inner)) return *std::move(result);
  constexpr u64 kLongestFilled = 4;
  const PolynomialRing& ring = call.ring;
  std::vector<BalancedSum> sums;
  while (sums.size() < outer.size()) sums.emplace_back(ring);
  const MapTree map = make_map_tree(outer_ring, outer, kLongestFilled);
  std::vector<Value> path;
  path.push_back(call.cutoff.apply(constant_terms(ring, ring.arithmetic.one())));
  map.tree.from_the_root(
      [&](const MonomialTree::Node& node) {
        path.resize(node.depth);
        const Value& base = *inner[node.variable];
        path.push_back(
            node.exponent == 1 || path.back().empty()
                ? multiply_terms(call, path.back(), base)
                : multiply_terms(call, path.back(), power_terms(call, base, static_cast<i64>(node.exponent))));
      },
      [&](const MonomialTree::Node& /*node*/, size_t place) {
        sums[map.terms[place].component].add(scale_terms(ring, path.back(), map.terms[place].coefficient));
      });
  std::vector<Value> result;
  result.reserve(sums.size());
  for (BalancedSum& sum : sums) result.push_back(sum.finish());
  return result;
}

}  // namespace sumset::detail
