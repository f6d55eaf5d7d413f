#include "common/terms/cutoff.hpp"

#include <algorithm>
#include <sumset/error.hpp>

#include "common/terms/linear.hpp"

namespace sumset {

Truncation Truncation::degree(std::int64_t limit, std::vector<std::int64_t> weights) {
  if (limit < 0)
    throw InputError("the degree of a truncation is " + std::to_string(limit) + ", but cannot be negative");
  if (std::any_of(weights.begin(), weights.end(), [](std::int64_t weight) { return weight < 0; })) {
    throw InputError("the weights of a truncation cannot be negative");
  }
  return {limit, std::move(weights)};
}

namespace detail {

Cutoff::Cutoff(const Context& ring, const Truncation& truncation)
    : ring_(&ring),
      active_(truncation.max_degree().has_value()),
      limit_(truncation.max_degree().value_or(0)),
      weights_(truncation.weights()) {
  if (!weights_.empty() && weights_.size() != ring.size()) {
    throw InputError("the truncation has " + std::to_string(weights_.size()) + " weights, but " + ring.describe() +
                     " has " + std::to_string(ring.size()) + " variables");
  }
}

u64 Cutoff::degree(std::span<const u64> exponents) const {
  u128 sum = 0;  // weights and the total degree are below 2^64, so this cannot wrap
  for (size_t v = 0; v < exponents.size(); ++v) sum += u128{exponents[v]} * (weights_.empty() ? 1 : weights_[v]);
  return static_cast<u64>(std::min<u128>(sum, limit_ + 1));
}

Buffer<u64> Cutoff::degrees(const Terms& f) const {
  Buffer<u64> all(f.size());
  ExponentReader exponents(*ring_, f);
  for (size_t i = 0; i < all.size(); ++i) all[i] = degree(exponents(i));
  return all;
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

Terms Cutoff::apply(Terms f) const {
  if (!active_) return f;
  const Buffer<u64> all = degrees(f);
  if (std::all_of(all.begin(), all.end(), [&](u64 d) { return d <= limit_; })) return f;
  Terms kept = select_terms(f, [&](size_t i) { return all[i] <= limit_; });
  cancel_denominator(kept);
  return kept;
}

}  // namespace detail
}  // namespace sumset
