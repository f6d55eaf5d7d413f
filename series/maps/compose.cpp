#include "series/maps/compose.hpp"

#include "algebra/compose/monomial_tree.hpp"
#include "algebra/product/power.hpp"
#include "algebra/sum/sum.hpp"
#include "common/polynomials/laurent.hpp"
#include "series/functions/truncated.hpp"

namespace sumset::detail {

namespace {

/// Brent and Kung's composition, for an outer map in one variable. With the powers of g up to g^m at hand, each block
/// of m terms is a sum of multiples of those, and Horner's rule in g^m joins the blocks. So n terms take about 2 sqrt n
/// products. Empty if they are too few or too far apart to gain by that.
std::optional<Value> compose_by_blocks(const Call& call, const PolynomialRing& outer_ring, const Value& f,
                                       const Value& g) {
  constexpr size_t kLeastTerms = 12;
  const PolynomialRing& ring = call.ring;
  const u64 valuation = g.empty() || !call.cutoff.is_total_degree() ? 0 : degree_range(ring, g).least;
  const u64 limit = call.cutoff.limit();
  ExponentReader exponents(outer_ring, f);
  size_t next = 0;
  while (next < f.size() && valuation != 0 && exponents(next)[0] > limit / valuation) ++next;
  if (!call.cutoff.active() || f.size() - next < kLeastTerms) return std::nullopt;
  const u64 degree = exponents(next)[0];
  const auto m = static_cast<u64>(std::sqrt(static_cast<double>(degree) / 2)) + 1;
  if (3 * m > f.size() - next) return std::nullopt;
  std::vector<Value> powers;
  powers.push_back(call.cutoff.apply(constant_terms(ring, ring.arithmetic.one())));
  while (powers.size() <= m) powers.push_back(multiply_terms(call, powers.back(), g));

  Value sum = zero_terms(ring);
  for (u64 block = degree / m + 1; block-- != 0;) {
    // What is going to be multiplied by g^k is needed to k times its valuation less.
    const Cutoff cutoff = valuation == 0
                              ? call.cutoff
                              : Cutoff(ring, Truncation::degree(static_cast<i64>(limit - block * m * valuation)));
    BalancedSum terms(ring);
    terms.add(multiply_terms({ring, cutoff, call.execution}, sum, powers[m]));
    for (; next < f.size() && exponents(next)[0] >= block * m; ++next)
      terms.add(scale_terms(ring, cutoff.apply(powers[exponents(next)[0] - block * m].clone()),
                            coefficient_at(outer_ring, f, next)));
    sum = terms.finish();
  }
  return sum;
}

}  // namespace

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
  if (outer.size() == 1 && inner.size() == 1) {
    if (auto result = compose_by_blocks(call, outer_ring, *outer[0], *inner[0])) {
      std::vector<Value> only;
      only.push_back(*std::move(result));
      return only;
    }
  }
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
