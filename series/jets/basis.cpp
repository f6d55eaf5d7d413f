#include "series/jets/basis.hpp"

#include <algorithm>

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kMostMonomials = size_t{1} << 24;

[[noreturn]] void refuse_large_space() {
  throw ResourceError(
      fmt::format("this jet space is too large: it has over {} monomials; use truncated polynomials", kMostMonomials));
}

}  // namespace

/// `Cutoff::keeps` for the product of a kept monomial and a variable, in a time that does not grow with the ring.
class Basis::Sieve {
 public:
  explicit Sieve(const Cutoff& cutoff)
      : cutoff_(cutoff), groups_of_(cutoff.ring().size()), generators_of_(groups_of_.size()) {
    for (const Truncation::Group& group : cutoff.groups()) {
      for (const size_t v : group.variables) groups_of_[v].push_back(&group);
    }
    for (const Generator& generator : cutoff.generators()) {
      for (const auto& [v, exponent] : generator) generators_of_[v].push_back(&generator);
    }
  }

  bool keeps(const Basis& basis, size_t index, size_t variable) {
    powers_.assign(1, {variable, 1});
    for (; index != 0; index = basis.rest(index))
      powers_.emplace_back(basis.variables()[basis.first_variable(index)], basis.first_exponent(index));
    const auto degree = [&](auto weight) {
      u128 sum = 0;
      for (const auto& [v, exponent] : powers_) sum += u128{exponent} * weight(v);
      return sum;
    };
    const auto is_full = [&](const Truncation::Group* group) {
      return degree([&](size_t v) { return std::ranges::count(groups_of_[v], group); }) > u128(group->limit);
    };
    const auto divides = [&](const Generator* generator) {
      return std::ranges::all_of(*generator, [&](const auto& power) {
        return degree([&](size_t v) { return v == power.first; }) >= power.second;
      });
    };
    return degree([&](size_t v) { return cutoff_.weight(v); }) <= cutoff_.limit() &&
           std::ranges::none_of(groups_of_[variable], is_full) &&
           std::ranges::none_of(generators_of_[variable], divides);
  }

 private:
  const Cutoff& cutoff_;
  std::vector<std::vector<const Truncation::Group*>> groups_of_;
  std::vector<std::vector<const Generator*>> generators_of_;
  std::vector<std::pair<size_t, u64>> powers_;
};

Basis::Basis(const Cutoff& cutoff, std::vector<size_t> variables)
    : variables_(std::move(variables)), positions_(cutoff.ring().size(), kDropped), columns_(variables_.size()) {
  const auto degree = static_cast<double>(cutoff.total_degree_bound());
  double binomial = 1;
  for (size_t k = 1; k <= variables_.size() && cutoff.is_total_degree(); ++k)
    binomial *= 1 + degree / static_cast<double>(k);
  if (binomial > kMostMonomials + 0.5) refuse_large_space();
  if (!cutoff.keeps(std::vector<u64>(positions_.size()))) throw InputError("the truncation keeps no monomial at all");
  for (size_t p = 0; p < variables_.size(); ++p) positions_[variables_[p]] = static_cast<u32>(p);
  origins_.push_back({static_cast<u32>(variables_.size()), kDropped});
  powers_.push_back({0, 0});
  Sieve sieve(cutoff);
  for (add_degree(cutoff, sieve); origins_.size() != size(); add_degree(cutoff, sieve)) {
    starts_.push_back(origins_.size());
    ++top_;
  }
}

// The monomials that begin with a variable are that variable times those of the degree before which have no earlier
// one. So each comes up once, and in order.
void Basis::add_degree(const Cutoff& cutoff, Sieve& sieve) {
  const bool is_total = cutoff.is_total_degree();
  if (is_total && top_ == cutoff.limit()) return;
  size_t begin = start(top_);
  for (size_t p = 0; p < variables_.size(); ++p) {
    while (begin != size() && first_variable(begin) < p) ++begin;
    for (size_t index = begin; index < size(); ++index) {
      poll_stop(index);
      if (!is_total && !sieve.keeps(*this, index, variables_[p])) continue;
      if (origins_.size() == kMostMonomials) refuse_large_space();
      origins_.push_back({static_cast<u32>(p), static_cast<u32>(index)});
      powers_.push_back(first_variable(index) == p ? FirstPower{powers_[index].exponent + 1, powers_[index].rest}
                                                   : FirstPower{1, static_cast<u32>(index)});
    }
  }
}

// Dividing by a variable keeps the order of monomials, so the search for the quotients only moves forward.
Basis::Column Basis::make_column(size_t position) const {
  require_memory(3.0 * sizeof(u32) * static_cast<double>(size()), 0, "the tables of this jet space");
  Column column{Buffer<u32>(size(), 0), Buffer<u32>(size(), kDropped), Buffer<u32>(size(), kDropped)};
  for (u32 index = 1, below = 0; index < size(); ++index) {
    poll_stop(index);
    const auto [first, parent] = origins_[index];
    column.exponents[index] = column.exponents[parent] + (first == position);
    if (column.exponents[index] == 0) continue;
    if (first == position) below = parent;
    while (first != position && origins_[below] != Origin{first, column.over[parent]}) ++below;
    column.over[index] = below;
    column.times[below] = index;
  }
  return column;
}

u32 Basis::search_product(size_t index, size_t position) const {
  if (index == kDropped || index >= start(top_)) return kDropped;
  if (position > first_variable(index)) return times_first_power(search_product(rest(index), position), index);
  const size_t degree = degree_of(index) + 1;
  const Origin wanted{static_cast<u32>(position), static_cast<u32>(index)};
  const Origin* const end = origins_.data() + start(degree + 1);
  const Origin* const found = std::lower_bound(origins_.data() + start(degree), end, wanted);
  return found != end && *found == wanted ? static_cast<u32>(found - origins_.data()) : kDropped;
}

u32 Basis::search_quotient(size_t index, size_t position) const {
  if (position <= first_variable(index)) return position == first_variable(index) ? origins_[index].parent : kDropped;
  return times_first_power(search_quotient(rest(index), position), index);
}

u32 Basis::times_first_power(u32 monomial, size_t index) const {
  for (size_t e = 0; e < first_exponent(index); ++e) monomial = search_product(monomial, first_variable(index));
  return monomial;
}

size_t Basis::degree_of(size_t index) const {
  return std::upper_bound(starts_.begin(), starts_.end(), index) - starts_.begin() - 1;
}

u32 Basis::find(std::span<const u64> exponents) const {
  u32 index = 0;
  for (size_t v = 0; v < exponents.size(); ++v) {
    if (exponents[v] == 0) continue;
    if (position(v) == kDropped || exponents[v] > top_) return kDropped;
    if (variables_.size() == 1) {
      index = static_cast<u32>(exponents[v]);
      continue;
    }
    for (u64 e = 0; e < exponents[v] && index != kDropped; ++e) index = product(index, position(v));
  }
  return index;
}

void Basis::read(size_t index, std::span<u64> exponents) const {
  for (const size_t v : variables_) exponents[v] = 0;
  for (; index != 0; index = rest(index)) exponents[variables_[first_variable(index)]] = first_exponent(index);
}

Buffer<u32> Basis::images(const Basis& other, std::span<const u32> positions) const {
  Buffer<u32> all(size());
  all[0] = 0;
  for (size_t index = 1; index < size(); ++index) {
    const u32 below = all[parent(index)];
    const u32 position = positions[first_variable(index)];
    all[index] = below == kDropped || position == kDropped ? kDropped : other.product(below, position);
  }
  return all;
}

}  // namespace sumset::detail
