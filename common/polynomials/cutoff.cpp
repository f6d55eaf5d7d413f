#include "common/polynomials/cutoff.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <sumset/error.hpp>

#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

namespace {

bool has_member(const Truncation::Group& group, size_t variable) {
  return std::binary_search(group.variables.begin(), group.variables.end(), variable);
}

/// The values of a linear form in the keys' fields, which must be below 2^64, or `most` where they are greater.
Buffer<u64> linear_form(const Support& f, const std::vector<u64>& weights, u64 most) {
  constexpr size_t kKeysInCache = 256;
  const Layout layout = f.layout;
  Buffer<u64> all(f.size());
  for (size_t first = 0; first < all.size(); first += kKeysInCache) {
    if (first != 0) poll_stop();
    u64* const values = all.data() + first;
    const u64* const keys = f.key(first);
    const size_t count = std::min(kKeysInCache, all.size() - first);
    with_keys(layout.words, [&](auto key_ops) {
      vectorised([=, &weights] {
        std::fill_n(values, count, 0);
        for (size_t field = 0; field < weights.size(); ++field) {
          const u64 weight = weights[field];
          for (size_t i = 0; weight != 0 && i < count; ++i)
            values[i] += layout.field(key_ops.at(keys, i), field) * weight;
        }
        for (size_t i = 0; i < count; ++i) values[i] = std::min(values[i], most);
      });
    });
  }
  return all;
}

}  // namespace

Cutoff::Cutoff(const PolynomialRing& ring, const Truncation& truncation)
    : ring_(&ring),
      active_(truncation.max_degree().has_value() || !truncation.generators().empty() || !truncation.groups().empty()),
      limit_(truncation.max_degree().value_or(0)),
      weights_(truncation.weights()),
      groups_(truncation.groups()) {
  for (const Truncation::Group& group : groups_) (void)ring.index(group.variables.back());
  const auto require_one_each = [&](size_t count, const char* what) {
    if (count == ring.size()) return;
    throw InputError(
        fmt::format("the truncation has {}{}, but {} has {} variables", count, what, ring.describe(), ring.size()));
  };
  if (!weights_.empty()) require_one_each(weights_.size(), " weights");
  if (active_ && !truncation.max_degree()) weights_.resize(ring.size());
  for (const auto& exponents : truncation.generators()) {
    require_one_each(exponents.size(), " exponents in a monomial");
    Generator& generator = generators_.emplace_back();
    for (size_t v = 0; v < exponents.size(); ++v) {
      if (exponents[v] != 0) generator.emplace_back(v, exponents[v]);
    }
  }
}

Cutoff Cutoff::within_total_degree(u64 degree) const {
  Cutoff narrower = *this;
  if (!active_ || ring_->size() == 0) return {*ring_, Truncation::degree(static_cast<i64>(degree))};
  Truncation::Group& all =
      narrower.groups_.emplace_back(Truncation::Group{std::vector<size_t>(ring_->size()), static_cast<i64>(degree)});
  std::iota(all.variables.begin(), all.variables.end(), 0);
  return narrower;
}

Cutoff Cutoff::widened(u64 extra) const {
  const u64 limit = has_ideal() ? total_degree_bound() : limit_;
  if (extra > kMaxDegree - limit) throw_degree_too_large();
  return has_ideal() ? Cutoff(*ring_, Truncation::degree(static_cast<i64>(limit + extra))) : with_limit(limit + extra);
}

Cutoff Cutoff::with_limit(u64 limit) const { return {*ring_, Truncation::degree(static_cast<i64>(limit), weights_)}; }

bool Cutoff::constrains(size_t variable) const {
  const auto has_it = [&](const Generator& generator) {
    return std::any_of(generator.begin(), generator.end(), [&](const auto& power) { return power.first == variable; });
  };
  return active_ &&
         (weight(variable) != 0 || std::any_of(generators_.begin(), generators_.end(), has_it) ||
          std::any_of(groups_.begin(), groups_.end(), [&](const auto& group) { return has_member(group, variable); }));
}

void Cutoff::admit(const Shift& shift) const {
  for (size_t v = 0; v < shift.size(); ++v) {
    if (shift[v] == 0 || !constrains(v)) continue;
    throw InputError(
        "'" + ring_->variables[v] +
        "' has a negative exponent, so under a truncation it must have the weight 0 and no place in an ideal");
  }
}

bool Cutoff::is_total_degree() const {
  return active_ && !has_ideal() && std::all_of(weights_.begin(), weights_.end(), [](i64 w) { return w == 1; });
}

u64 Cutoff::degree(std::span<const u64> exponents) const {
  for (const Generator& generator : generators_) {
    const auto reached = [&](const auto& power) { return exponents[power.first] >= power.second; };
    if (std::all_of(generator.begin(), generator.end(), reached)) return limit_ + 1;
  }
  for (const Truncation::Group& group : groups_) {
    if (degree_in(group, exponents) > static_cast<u64>(group.limit)) return limit_ + 1;
  }
  u128 sum = 0;  // weights and the total degree are below 2^64, so this cannot wrap
  for (size_t v = 0; v < exponents.size(); ++v) sum += u128{exponents[v]} * weight(v);
  return static_cast<u64>(std::min<u128>(sum, limit_ + 1));
}

bool Cutoff::is_nilpotent(std::span<const u64> exponents) const {
  return active_ && (degree(exponents) != 0 ||
                     std::any_of(groups_.begin(), groups_.end(),
                                 [&](const auto& group) { return degree_in(group, exponents) != 0; }) ||
                     std::any_of(generators_.begin(), generators_.end(), [&](const Generator& generator) {
                       return std::all_of(generator.begin(), generator.end(),
                                          [&](const auto& power) { return exponents[power.first] != 0; });
                     }));
}

std::optional<u64> Cutoff::cap(size_t variable) const {
  constexpr u64 kNone = ~u64{0};
  u64 least = active_ && weight(variable) != 0 ? limit_ / weight(variable) : kNone;
  for (const Generator& generator : generators_) {
    if (generator.size() == 1 && generator[0].first == variable) least = std::min(least, generator[0].second - 1);
  }
  for (const Truncation::Group& group : groups_) {
    if (has_member(group, variable)) least = std::min<u64>(least, group.limit);
  }
  return least == kNone ? std::nullopt : std::optional(least);
}

u64 Cutoff::total_degree_bound() const {
  u128 weightless = 0;
  u128 weighted = 0;
  std::vector<u128> grouped(groups_.size());
  for (size_t v = 0; v < ring_->size(); ++v) {
    const auto own = cap(v);
    if (!own)
      throw InputError("the truncation keeps infinitely many terms: it drops no power of '" + ring_->variables[v] +
                       "'");
    const auto group = std::find_if(groups_.begin(), groups_.end(), [&](const auto& g) { return has_member(g, v); });
    (weight(v) != 0 ? weighted : group != groups_.end() ? grouped[group - groups_.begin()] : weightless) += *own;
  }
  for (size_t k = 0; k < groups_.size(); ++k) weightless += std::min<u128>(grouped[k], groups_[k].limit);
  return static_cast<u64>(std::min<u128>(weightless + std::min<u128>(weighted, limit_), kMaxDegree));
}

Buffer<u64> Cutoff::degrees(const Support& f) const {
  constexpr size_t kFew = 16;
  const auto at_most_one = [](i64 weight) { return weight <= 1; };
  if (f.size() > kFew && !has_ideal() && std::all_of(weights_.begin(), weights_.end(), at_most_one))
    return linear_form(f, field_weights(), limit_ + 1);
  Buffer<u64> all(f.size());
  ExponentReader exponents(*ring_, f);
  for (size_t i = 0; i < all.size(); ++i) all[i] = degree(exponents(i));
  return all;
}

DegreeRange range_of(const Buffer<u64>& degrees) {
  return vectorised_if_long(degrees.size(), [all = degrees.data(), size = degrees.size()] {
    DegreeRange range;
    for (size_t i = 0; i < size; ++i) range = {std::min(range.least, all[i]), std::max(range.greatest, all[i])};
    return range;
  });
}

std::vector<u64> Cutoff::field_weights() const {
  const size_t n = ring_->size();
  const auto weight = [&](size_t v) -> u64 { return v == n ? 0 : weights_.empty() ? 1 : weights_[v]; };
  std::vector<u64> form(n);
  for (size_t field = 0; field < n; ++field) {
    switch (ring_->order) {
      case Order::lex: form[field] = weight(field); break;
      case Order::deglex: form[field] = field == 0 ? weight(n - 1) : weight(field - 1) - weight(n - 1); break;
      case Order::degrevlex: form[field] = weight(n - 1 - field) - weight(n - field); break;
    }
  }
  return form;
}

Value Cutoff::apply(Value f) const {
  if (!active_) return f;
  admit(f.shift);
  const Buffer<u64> all = degrees(f);
  if (std::all_of(all.begin(), all.end(), [&](u64 d) { return d <= limit_; })) return f;
  return lowered(*ring_, f.part(select_terms(f, [&](size_t i) { return all[i] <= limit_; })), {});
}

}  // namespace sumset::detail
