#include "series/jets/product_table.hpp"

#include <algorithm>
#include <numeric>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

/// Empty if the cycle takes a monomial to one that is dropped.
Buffer<Orbit> orbits_under_cycle(const Basis& basis, size_t first, size_t length) {
  std::vector<u32> positions(basis.variables().size());
  std::iota(positions.begin(), positions.end(), 0);
  std::rotate(positions.data() + first, positions.data() + first + 1, positions.data() + first + length);
  const Buffer<u32> next = basis.images(basis, positions);
  if (std::find(next.begin(), next.end(), Basis::kDropped) != next.end()) return {};
  Buffer<Orbit> orbits;
  for (u32 index = 0; index < basis.size(); ++index) {
    const Orbit orbit{index, next[index], next[next[index]], next[next[next[index]]]};
    if (index == *std::min_element(orbit.begin(), orbit.end())) orbits.push_back(orbit);
  }
  return orbits;
}

/// The variables that occur in a monomial.
void find_support(const Basis& basis, size_t index, std::vector<size_t>& support) {
  support.clear();
  for (; index != 0; index = basis.rest(index)) support.push_back(basis.first_variable(index));
}

double count_divisors(const Basis& basis, size_t index) {
  double divisors = 1;
  for (; index != 0; index = basis.rest(index)) divisors *= static_cast<double>(basis.first_exponent(index) + 1);
  return divisors;
}

}  // namespace

Symmetry::Symmetry(const Basis& basis) {
  const size_t n = basis.variables().size();
  for (size_t tried = std::min<size_t>(n, 4); tried >= 2 && length == 0; --tried) {
    orbits = orbits_under_cycle(basis, 0, tried);
    if (orbits.empty()) orbits = orbits_under_cycle(basis, n - tried, tried);
    if (!orbits.empty()) length = tried;
  }
  for (size_t degree = 0; degree <= basis.top_degree() + 1 && length != 0; ++degree) {
    const auto is_lower = [&](const Orbit& orbit) { return orbit[0] < basis.start(degree); };
    starts.push_back(std::partition_point(orbits.begin(), orbits.end(), is_lower) - orbits.begin());
  }
  for (size_t degree = 0; degree + 1 < starts.size(); ++degree) {
    poll_stop_before(starts[degree]);
    std::vector<std::pair<double, Orbit>> sorted;
    for (const Orbit& orbit : of_degree(degree)) sorted.emplace_back(count_divisors(basis, orbit[0]), orbit);
    std::sort(sorted.begin(), sorted.end());
    for (size_t k = 0; k < sorted.size(); ++k) orbits[starts[degree] + k] = sorted[k].second;
  }
}

ProductTable::ProductTable(const Basis& basis, size_t product_degree, std::span<const Orbit> orbits)
    : degree(product_degree) {
  Buffer<u32> monomials;
  std::vector<size_t> support;
  double count = 0;
  rows = orbits.empty() ? basis.start(degree + 1) - basis.start(degree) : orbits.size();
  for (size_t row = 0; row < rows; ++row) {
    const size_t index = orbits.empty() ? basis.start(degree) + row : orbits[row][0];
    monomials.push_back(static_cast<u32>(index));
    count += count_divisors(basis, index) / 2;
  }
  if (count >= 0x1p32) throw ResourceError("this jet space is too large to multiply in; use truncated polynomials");
  // The tables of the lower degrees take as much again, or in one variable far more.
  const size_t all_degrees = 2 + degree / basis.variables().size();
  require_memory(count * static_cast<double>((sizeof(Pair) + sizeof(u32)) * all_degrees), 0,
                 "the tables of this jet space");
  if (degree % 2 == 0) roots.assign(rows, 0);
  pairs.reserve(static_cast<size_t>(count));
  starts.reserve(rows * (degree / 2) + 1);

  // The divisors of each degree come from those of the one before, by moving one more variable across. Each moves no
  // variable that is earlier than its last, so none comes up twice.
  struct Split {
    Pair pair;
    size_t last;
  };
  std::vector<Split> splits;
  for (u32 row = 0; row < rows; ++row) {
    poll_stop(row);
    find_support(basis, monomials[row], support);
    splits.assign(1, {{0, monomials[row]}, 0});
    for (size_t d = 1, begin = 0; d <= degree / 2; ++d) {
      starts.push_back(static_cast<u32>(pairs.size()));
      for (const size_t end = splits.size(); begin != end; ++begin) {
        const Split split = splits[begin];
        for (size_t s = split.last; s < support.size(); ++s) {
          const Pair pair{basis.product(split.pair.low, support[s]), basis.quotient(split.pair.high, support[s])};
          if (pair.high == Basis::kDropped) continue;
          splits.push_back({pair, s});
          if (pair.low < pair.high) pairs.push_back({kScale * pair.low, kScale * pair.high});
          if (pair.low == pair.high) roots[row] = kScale * pair.low;
        }
      }
    }
  }
  starts.push_back(static_cast<u32>(pairs.size()));
}

}  // namespace sumset::detail
