#include "series/functions/parts.hpp"

#include <numeric>

#include "common/polynomials/laurent.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {

void split_by_degree(const Cutoff& cutoff, const Value& f, u64 least, const std::function<void(u64, Value)>& take) {
  const PolynomialRing& ring = cutoff.ring();
  std::vector<u64> weights(ring.size(), 1);
  for (size_t v = 0; ring.laurent && cutoff.active() && v < weights.size(); ++v) weights[v] = cutoff.constrains(v);
  Buffer<u64> degrees(f.size());
  ExponentReader exponents(ring, f);
  for (size_t i = 0; i < degrees.size(); ++i) {
    const auto term = exponents(i);
    degrees[i] = std::inner_product(term.begin(), term.end(), weights.begin(), u64{0});
  }
  KeySorter sorter;
  const bool sorted = std::is_sorted(degrees.begin(), degrees.end(), std::greater());
  const auto order = sorter.sort(degrees.data(), sorted ? 0 : degrees.size(), 1);
  const auto index = [&](size_t place) { return sorted ? place : order[place]; };
  for (size_t end = degrees.size(), begin = end; end != 0; end = begin) {
    const u64 degree = degrees[index(end - 1)];
    while (begin != 0 && degrees[index(begin - 1)] == degree) --begin;
    if (degree < least) continue;
    Numerators some = f.empty_like();
    for (size_t place = begin; place < end; ++place) some.push_back(f, index(place));
    some.coefficients.rebalance();
    take(degree, lowered(ring, f.part(std::move(some)), {}));
  }
}

}  // namespace sumset::detail
