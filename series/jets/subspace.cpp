#include "series/jets/subspace.hpp"

#include <numeric>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kLargestUndivided = 32;

}  // namespace

std::vector<size_t> first_variables(size_t count) {
  std::vector<size_t> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

const Buffer<u32>& Subspace::free_of(size_t position) const {
  return free_of_[position].get([&] {
    const u32* const all = exponents(position);
    Buffer<u32> some;
    for (u32 index = 0; index < size(); ++index) {
      if (all[index] == 0) some.push_back(index);
    }
    return some;
  });
}

const Buffer<u32>& Subspace::squares() const {
  return squares_.get([&] {
    std::vector<bool> is_square(size(), true);
    Buffer<u32> some;
    for (u32 index = 1; index < size(); ++index) {
      is_square[index] = first_exponent(index) % 2 == 0 && is_square[rest(index)];
      if (is_square[index]) some.push_back(index);
    }
    return some;
  });
}

MonomialTree Subspace::make_tree() const {
  const size_t n = variables().empty() ? 0 : variables().back() + 1;
  require_memory(sizeof(u64) * static_cast<double>(size() * n), 0, "a composition in this jet space");
  Buffer<u64> monomials(size() * n, 0);
  for (size_t index = 0; index < size(); ++index) read(index, {monomials.data() + index * n, n});
  return {monomials, size(), n, 1};
}

JetTables::JetTables(const Cutoff& kept)
    : arithmetic(kept.ring().arithmetic),
      cutoff(kept),
      whole(kept, first_variables(kept.ring().size())),
      is_divided_(whole.size() > kLargestUndivided && whole.top_degree() > 1),
      full_mask_(is_divided_ ? 2 * bit(kept.ring().size() - 1) - 1 : 0) {}

std::vector<size_t> JetTables::variables_in(u32 mask) const {
  std::vector<size_t> variables = whole.variables();
  std::erase_if(variables, [&](size_t v) { return (bit(v) & mask) == 0; });
  return variables;
}

const Buffer<u32>& JetTables::embedding(u32 from, u32 to) const {
  const Subspace& source = subspace(from);
  return source.embeddings_[to].get([&] {
    const Subspace& target = subspace(to);
    std::vector<u32> positions;
    for (const size_t v : source.variables()) positions.push_back(target.position(v));
    return source.images(target, positions);
  });
}

}  // namespace sumset::detail
