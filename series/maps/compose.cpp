#include "series/maps/compose.hpp"

#include "algebra/monomial_tree.hpp"
#include "algebra/power.hpp"
#include "algebra/sum.hpp"

namespace sumset::detail {

std::vector<const Value*> pointers_to(const std::vector<Value>& all) {
  std::vector<const Value*> pointers;
  pointers.reserve(all.size());
  for (const Value& f : all) pointers.push_back(&f);
  return pointers;
}

std::vector<Value> compose_terms(const Call& call, const PolynomialRing& outer_ring, Components outer,
                                 Components inner) {
  if (auto result = compose_dense(call, outer_ring, outer, inner)) return *std::move(result);
  constexpr u64 kLongestFilled = 4;
  const PolynomialRing& ring = call.ring;
  std::vector<BalancedSum> sums;
  while (sums.size() < outer.size()) sums.emplace_back(ring);
  std::vector<Value> path;
  for (const MonomialTree::Node& node : MonomialTree(outer_ring, outer, kLongestFilled).nodes) {
    path.resize(node.depth);
    if (node.depth == 0) {
      path.push_back(call.cutoff.apply(constant_terms(ring, ring.arithmetic.one())));
    } else if (node.exponent == 1 || path.back().empty()) {
      path.push_back(multiply_terms(call, path.back(), *inner[node.variable]));
    } else {
      path.push_back(
          multiply_terms(call, path.back(), power_terms(call, *inner[node.variable], static_cast<i64>(node.exponent))));
    }
    for (const MonomialTree::Use& use : node.uses)
      sums[use.component].add(scale_terms(ring, path.back(), use.coefficient));
  }
  std::vector<Value> result;
  result.reserve(sums.size());
  for (BalancedSum& sum : sums) result.push_back(sum.finish());
  return result;
}

}  // namespace sumset::detail
