#pragma once

#include <sumset/truncation.hpp>

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// A generator of an ideal: the variables that occur in it, with their exponents.
using Generator = std::vector<std::pair<size_t, u64>>;

/// A truncation bound to a ring. One without a degree has the degree limit zero, with all weights zero.
class Cutoff {
 public:
  /// Throws InputError if the truncation does not suit the ring.
  Cutoff(const PolynomialRing& ring, const Truncation& truncation);

  [[nodiscard]] const PolynomialRing& ring() const { return *ring_; }
  [[nodiscard]] bool active() const { return active_; }
  [[nodiscard]] u64 limit() const { return limit_; }
  [[nodiscard]] u64 weight(size_t variable) const { return weights_.empty() ? 1 : weights_[variable]; }
  [[nodiscard]] const std::vector<Generator>& generators() const { return generators_; }
  [[nodiscard]] const std::vector<Truncation::Group>& groups() const { return groups_; }
  /// Whether it has generators or groups. A group's cap is an ideal too, whose generators are too many to list.
  [[nodiscard]] bool has_ideal() const { return !generators_.empty() || !groups_.empty(); }
  /// With a limit on the total degree as well.
  [[nodiscard]] Cutoff within_total_degree(u64 degree) const;
  /// A limit on the degree alone, with the same weights.
  [[nodiscard]] Cutoff with_limit(u64 limit) const;
  /// A limit on a degree alone, which keeps all that this does and `extra` degrees more. If this has an ideal, it is
  /// the total degree.
  [[nodiscard]] Cutoff widened(u64 extra) const;
  /// Whether the variable's exponent bears on what is dropped. Only the others may have negative exponents, and so no
  /// degree depends on a shift.
  [[nodiscard]] bool constrains(size_t variable) const;
  /// Throws InputError if a variable that it constrains has a shift.
  void admit(const Shift& shift) const;
  /// Whether it is a limit on the total degree, and nothing else.
  [[nodiscard]] bool is_total_degree() const;

  /// The weighted degree, or `limit() + 1` for a monomial that is dropped.
  [[nodiscard]] u64 degree(std::span<const u64> exponents) const;
  [[nodiscard]] bool keeps(std::span<const u64> exponents) const { return !active_ || degree(exponents) <= limit_; }
  [[nodiscard]] Buffer<u64> degrees(const Support& f) const;
  /// Whether some power of the monomial is dropped.
  [[nodiscard]] bool is_nilpotent(std::span<const u64> exponents) const;
  /// The greatest exponent of a variable that is kept, if there is one.
  [[nodiscard]] std::optional<u64> cap(size_t variable) const;
  /// A bound on the total degree of what is kept. Throws InputError if there is none.
  [[nodiscard]] u64 total_degree_bound() const;

  /// The degree as a linear form in a key's fields, modulo 2^64.
  [[nodiscard]] std::vector<u64> field_weights() const;

  /// The terms that are kept, in canonical form.
  [[nodiscard]] Value apply(Value f) const;

 private:
  const PolynomialRing* ring_;
  bool active_;
  u64 limit_;
  std::vector<i64> weights_;
  std::vector<Generator> generators_;
  std::vector<Truncation::Group> groups_;
};

struct DegreeRange {
  u64 least = ~u64{0};
  u64 greatest = 0;
};

DegreeRange range_of(const Buffer<u64>& degrees);

inline u64 degree_in(const Truncation::Group& group, std::span<const u64> exponents) {
  u64 sum = 0;
  for (const size_t v : group.variables) sum += exponents[v];
  return sum;
}

}  // namespace sumset::detail
