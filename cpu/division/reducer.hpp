#pragma once

#include "cpu/division/division.hpp"
#include "cpu/division/leading_term.hpp"
#include "cpu/division/quotient.hpp"

namespace sumset::detail {

/// Divides finished terms by the divisor's leading term, from the greatest down.
class Reducer {
 public:
  /// Throws MathError if the leading coefficient has no inverse modulo M.
  Reducer(const Division& division, Quotient& quotient);

  /// Takes a term that is not zero, or for residues not reduced. Returns whether it gave a term of the quotient.
  bool reduce(const u64* key, Integer coefficient, Numerators& remainder);
  /// Once a term has met one, the division is over.
  [[nodiscard]] const std::optional<Obstacle>& obstacle() const { return obstacle_; }

 private:
  bool divide_monomial(const u64* key);
  Integer divide_coefficient(Integer& coefficient);
  void keep(const u64* key, const Integer& coefficient, Numerators& remainder);
  void count_bytes(const Integer& coefficient);

  const Division& division_;
  Quotient& quotient_;
  MonomialDivider monomials_;
  IntegerDivider integers_;
  u64 lead_inverse_ = 0;  // for residues
  std::vector<u64> key_;
  size_t bytes_ = 0;
  std::optional<Obstacle> obstacle_;
};

}  // namespace sumset::detail
