#pragma once

#include <sumset/truncation.hpp>

#include "common/terms/terms.hpp"

namespace sumset::detail {

/// A truncation bound to a ring.
class Cutoff {
 public:
  /// Throws InputError if the truncation does not suit the ring.
  Cutoff(const Context& ring, const Truncation& truncation);

  [[nodiscard]] bool active() const { return active_; }
  [[nodiscard]] u64 limit() const { return limit_; }

  /// The weighted degree, or `limit() + 1` if it is greater.
  [[nodiscard]] u64 degree(std::span<const u64> exponents) const;
  [[nodiscard]] bool keeps(std::span<const u64> exponents) const { return !active_ || degree(exponents) <= limit_; }
  [[nodiscard]] Buffer<u64> degrees(const Terms& f) const;

  /// The degree as a linear form in a key's fields, modulo 2^64.
  [[nodiscard]] std::vector<u64> field_weights() const;

  /// The terms that are kept, in canonical form.
  [[nodiscard]] Terms apply(Terms f) const;

 private:
  const Context* ring_;
  bool active_;
  u64 limit_;
  std::vector<i64> weights_;
};

}  // namespace sumset::detail
