#pragma once

#include "algebra/core/call.hpp"

// The checks of `Options::verify`. Both sides of an equation are mapped into a small ring at random, which takes one
// pass over their terms and shares no code with any engine. They throw ResourceError if the sides differ, and
// InputError under a truncation or in a ring that rounds.

namespace sumset::detail {

/// Whether `result` is the sum of the products `f[k] * g[k]`, plus `rest` if there is one.
void verify_products(const Call& call, std::span<const Value* const> f, std::span<const Value* const> g,
                     const Value& result, const Value* rest = nullptr);
inline void verify_product(const Call& call, const Value& f, const Value& g, const Value& result,
                           const Value* rest = nullptr) {
  verify_products(call, std::array{&f}, std::array{&g}, result, rest);
}
/// Whether `result` is `first` times each factor in turn, or for a null one times itself.
void verify_chain(const Call& call, const Value& first, std::span<const Value* const> factors, const Value& result);
/// Throws that InputError.
void require_verifiable(const Call& call);
/// The exponent is positive.
void verify_power(const Call& call, const Value& f, u64 exponent, const Value& result);

}  // namespace sumset::detail
