#pragma once

#include "common/modular/finite_field.hpp"
#include "common/polynomials/polynomial_ring.hpp"

namespace sumset::detail::gpu {

/// A random point over a finite field: the integers modulo a random prime, or an extension of the ring's own residues.
/// Two polynomials of degree d that differ agree there with a chance of at most d over the size of the field.
class RandomPoint {
 public:
  /// Whether a ring maps to a field that keeps all its errors visible. Residues of a composite number do not.
  static bool exists_for(const Arithmetic& arithmetic) { return arithmetic.exact && !arithmetic.has_zero_divisors; }
  /// One point, or two where the field has fewer than 2^40 elements.
  static std::vector<RandomPoint> draw(const PolynomialRing& ring);
  /// What a term costs at all those points, if it costs one at a single point modulo a prime.
  static double cost_factor(const Arithmetic& arithmetic);

  [[nodiscard]] const FiniteField& field() const { return field_; }

  /// On this thread, for at most `MonomialTables::kSlice` terms. It is quickest if their keys descend.
  [[nodiscard]] u64 value(const Terms& f) const;
  /// On all the threads at hand.
  [[nodiscard]] Buffer<u64> term_values(const Terms& f) const;

 private:
  explicit RandomPoint(const FiniteField& field) : field_(field) {}

  FiniteField field_;
  std::vector<u64> coordinates_;  // for the fields of a key
};

}  // namespace sumset::detail::gpu
