#include "series/jets/basis.hpp"

#include <numeric>
#include <sumset/error.hpp>

#include "common/terms/key_sort.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kMostMonomials = (size_t{1} << 24) - 1;
constexpr size_t kMostExponents = size_t{1} << 27;

}  // namespace

Basis::Basis(const Cutoff& cutoff) : variables_(cutoff.ring().size()) {
  (void)cutoff.total_degree_bound();
  const size_t n = variables_;
  exponents_.assign(n, 0);
  if (!cutoff.keeps({exponents_.data(), n})) throw InputError("the truncation keeps no monomial at all");
  starts_.push_back(1);
  const AnyKeys key_ops(n);
  KeySorter sorter;
  // Each degree is the one before times every variable, sorted and without repeats.
  for (size_t begin = 0, end = 1; begin != end; begin = std::exchange(end, starts_.back())) {
    if (end > kMostMonomials / 2 || (end - begin) * n * n + end * n > kMostExponents) {
      throw ResourceError("this jet space is too large: it has over " + std::to_string(end) +
                          " monomials; use truncated polynomials");
    }
    Buffer<u64> candidates;
    Buffer<size_t> links;
    for (size_t link = begin * n; link < end * n; ++link) {
      candidates.append(exponents(link / n).data(), n);
      ++(candidates.end() - n)[link % n];
      if (cutoff.keeps({candidates.end() - n, n})) {
        links.push_back(link);
      } else {
        candidates.resize(candidates.size() - n);
      }
    }
    std::fill_n(times_.extend((end - begin) * n), (end - begin) * n, kDropped);
    size_t count = end;
    for (const u64 c : sorter.sort(candidates.data(), links.size(), n)) {
      if (count == end || !key_ops.equal(key_ops.at(candidates.data(), c), exponents_.end() - n)) {
        exponents_.append(key_ops.at(candidates.data(), c), n);
        ++count;
      }
      times_[links[c]] = static_cast<u32>(count - 1);
    }
    if (count != end) starts_.push_back(count);
  }
}

u32 Basis::find(std::span<const u64> exponents) const {
  u32 index = 0;
  for (size_t v = 0; v < variables_; ++v) {
    for (u64 e = 0; e < exponents[v] && index != kDropped; ++e) index = times(index, v);
  }
  return index;
}

// A monomial's products are those of its parent in the tree of monomials, times one variable.
void Basis::for_each_multiplier(size_t most_degree,
                                const std::function<void(size_t, size_t, std::span<const u32>)>& visit) const {
  struct Level {
    size_t next_variable;
    std::vector<u32> products;
  };
  std::vector<Level> path{{0, std::vector<u32>(size())}};
  std::iota(path[0].products.begin(), path[0].products.end(), 0);
  visit(0, 0, path[0].products);
  while (!path.empty()) {
    const size_t degree = path.size();
    const size_t v = path.back().next_variable++;
    if (v == variables_ || degree > std::min(most_degree, top_degree())) {
      path.pop_back();
      continue;
    }
    const std::vector<u32>& parent = path.back().products;
    if (times(parent[0], v) == kDropped) continue;
    std::vector<u32> products(start(top_degree() - degree + 1));
    for (size_t j = 0; j < products.size(); ++j) products[j] = parent[j] == kDropped ? kDropped : times(parent[j], v);
    visit(products[0], degree, products);
    path.push_back({v, std::move(products)});
  }
}

}  // namespace sumset::detail
