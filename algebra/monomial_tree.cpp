#include "algebra/monomial_tree.hpp"

#include "common/terms/key_sort.hpp"

namespace sumset::detail {

// In ascending lex order, a monomial shares a prefix with the one before and then has more of some variable. So it
// hangs below the deepest node on the current path that divides it.
MonomialTree::MonomialTree(const PolynomialRing& ring, std::span<const Value* const> components, u64 longest_filled) {
  const size_t n = ring.size();
  const size_t words = std::max<size_t>(n, 1);
  Buffer<u64> monomials;
  std::vector<std::pair<size_t, size_t>> origins;
  for (size_t c = 0; c < components.size(); ++c) {
    ExponentReader exponents(ring, *components[c]);
    for (size_t i = 0; i < components[c]->size(); ++i) {
      monomials.append(exponents(i).data(), n);
      if (n == 0) monomials.push_back(0);
      origins.emplace_back(c, i);
    }
  }
  KeySorter sorter;
  const auto descending = sorter.sort(monomials.data(), origins.size(), words);
  nodes.push_back({0, 0, 0});
  std::vector<size_t> path;
  std::vector<u64> current(n);
  for (auto at = descending.rbegin(); at != descending.rend(); ++at) {
    const u64* const wanted = &monomials[*at * words];
    const size_t first = std::mismatch(current.begin(), current.end(), wanted).first - current.begin();
    for (; !path.empty() && nodes[path.back()].variable > first; path.pop_back())
      current[nodes[path.back()].variable] = 0;
    for (size_t v = first; v < n; ++v) {
      while (current[v] != wanted[v]) {
        const u64 step = wanted[v] - current[v] <= longest_filled ? 1 : wanted[v] - current[v];
        path.push_back(nodes.size());
        nodes.push_back({path.size(), v, step});
        current[v] += step;
      }
    }
    depth = std::max(depth, path.size());
    const auto [component, term] = origins[*at];
    nodes.back().uses.push_back({component, coefficient_at(ring, *components[component], term)});
  }
}

}  // namespace sumset::detail
