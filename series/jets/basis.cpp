#include "series/jets/basis.hpp"

#include <algorithm>

#include "common/base/messages.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kMostMonomials = size_t{1} << 24;
constexpr size_t kMostExponents = size_t{1} << 27;

/// Throws ResourceError if the cutoff keeps too many monomials in the variables. It takes no memory to find out.
void require_few_monomials(const Cutoff& cutoff, const std::vector<size_t>& variables) {
  const size_t most = std::min(kMostMonomials, kMostExponents / std::max<size_t>(variables.size(), 1));
  const auto degree = static_cast<double>(cutoff.total_degree_bound());
  double binomial = 1;
  for (size_t k = 1; k <= variables.size(); ++k) binomial *= 1 + degree / static_cast<double>(k);
  if (binomial < static_cast<double>(most) + 0.5) return;
  if (!cutoff.is_total_degree()) {
    // An odometer. What is dropped has no multiple that is kept, so a wheel returns to zero there.
    std::vector<u64> exponents(cutoff.ring().size());
    for (size_t count = 1; count <= most; ++count) {
      poll_stop(count);
      auto wheel = variables.begin();
      while (wheel != variables.end() && (++exponents[*wheel], !cutoff.keeps(exponents))) exponents[*wheel++] = 0;
      if (wheel == variables.end()) return;
    }
  }
  throw ResourceError(
      fmt::format("this jet space is too large: it has over {} monomials; use truncated polynomials", most));
}

}  // namespace

Basis::Basis(const Cutoff& cutoff, std::vector<size_t> variables)
    : variables_(std::move(variables)), positions_(cutoff.ring().size(), kDropped), columns_(variables_.size()) {
  require_few_monomials(cutoff, variables_);
  if (!cutoff.keeps(std::vector<u64>(positions_.size()))) throw InputError("the truncation keeps no monomial at all");
  for (size_t p = 0; p < variables_.size(); ++p) {
    positions_[variables_[p]] = static_cast<u32>(p);
    columns_[p].exponents.push_back(0);
    columns_[p].times.push_back(kDropped);
    columns_[p].over.push_back(kDropped);
  }
  origins_.push_back({static_cast<u32>(variables_.size()), kDropped});
  for (add_degree(cutoff); origins_.size() != size(); add_degree(cutoff)) {
    starts_.push_back(origins_.size());
    ++top_;
    link_degree(start(top_ - 1), start(top_));
  }
}

// The monomials that begin with a variable are that variable times those of the degree before which have no earlier
// one. So each comes up once, and in order.
void Basis::add_degree(const Cutoff& cutoff) {
  const bool is_total = cutoff.is_total_degree();
  if (is_total && top_ == cutoff.limit()) return;
  std::vector<u64> exponents(is_total ? 0 : positions_.size());
  size_t begin = start(top_);
  for (size_t p = 0; p < variables_.size(); ++p) {
    while (begin != size() && first_variable(begin) < p) ++begin;
    for (size_t index = begin; index < size(); ++index) {
      poll_stop(index);
      if (!is_total) {
        read(index, exponents);
        ++exponents[variables_[p]];
        if (!cutoff.keeps(exponents)) continue;
      }
      origins_.push_back({static_cast<u32>(p), static_cast<u32>(index)});
    }
  }
}

/// Fills in the columns for the newest degree, and the products that lead there from the monomials in a range.
void Basis::link_degree(size_t begin, size_t end) {
  for (size_t index = end; index < size(); ++index)
    columns_[first_variable(index)].times[parent(index)] = static_cast<u32>(index);
  for (size_t p = 0; p < columns_.size(); ++p) {
    poll_stop_before(size() - end);
    Column& column = columns_[p];
    column.exponents.resize(size());
    for (size_t index = end; index < size(); ++index)
      column.exponents[index] = column.exponents[parent(index)] + (first_variable(index) == p);
    std::fill_n(column.times.extend(size() - end), size() - end, kDropped);
    std::fill_n(column.over.extend(size() - end), size() - end, kDropped);
    for (size_t index = begin; index < end; ++index) {
      // Times a later variable, a monomial is its first one times a product of its parent, and that is known by now.
      if (first_variable(index) < p && column.times[parent(index)] != kDropped)
        column.times[index] = times(first_variable(index))[column.times[parent(index)]];
      if (column.times[index] != kDropped) column.over[column.times[index]] = static_cast<u32>(index);
    }
  }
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
    for (u64 e = 0; e < exponents[v] && index != kDropped; ++e) index = times(position(v))[index];
  }
  return index;
}

void Basis::read(size_t index, std::span<u64> exponents) const {
  for (size_t p = 0; p < variables_.size(); ++p) exponents[variables_[p]] = columns_[p].exponents[index];
}

Buffer<u32> Basis::images(const Basis& other, std::span<const u32> positions) const {
  Buffer<u32> all(size());
  all[0] = 0;
  for (size_t index = 1; index < size(); ++index) {
    const u32 below = all[parent(index)];
    const u32 position = positions[first_variable(index)];
    all[index] = below == kDropped || position == kDropped ? kDropped : other.times(position)[below];
  }
  return all;
}

}  // namespace sumset::detail
