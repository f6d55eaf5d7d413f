#pragma once

#include "common/polynomials/exponents.hpp"
#include "cpu/division/division.hpp"

// Division of one term by the divisor's leading term.

namespace sumset::detail {

class MonomialDivider {
 public:
  enum class Outcome { divides, remains, out_of_range };

  /// If the division has no ranges yet, any quotient is in range whose products are seen at a glance to fit the layout.
  explicit MonomialDivider(const Division& division);

  template <class K>
  Outcome divide(K key_ops, u64* quotient, const u64* key) const {
    const u64* const least = bounds_.data();
    const u64* const greatest = least + key_ops.words();
    u64 short_of_lead = 0;
    u64 outside = 0;
    for (size_t w = 0; w < key_ops.words(); ++w) {
      quotient[w] = key[w] - lead_[w];
      short_of_lead |= borrows(key[w], lead_[w]);
      outside |= borrows(quotient[w], least[w]) | borrows(greatest[w], quotient[w]);
    }
    if ((short_of_lead & top_bits_) != 0) return Outcome::remains;
    for (const VariableReader& exponent : differences_) {
      if (sign_mask(exponent(quotient)) != 0) return Outcome::remains;
    }
    return (outside & top_bits_) != 0 ? Outcome::out_of_range : Outcome::divides;
  }

 private:
  const u64* lead_;
  u64 top_bits_;
  Buffer<u64> bounds_;  // the least key of the quotient, field by field, and then the greatest
  /// In a graded order some exponents are differences of fields, and can turn negative while no field does.
  std::vector<VariableReader> differences_;
};

/// Divides coefficients over Z.
class IntegerDivider {
 public:
  explicit IntegerDivider(const Division& division);

  [[nodiscard]] const Integer& lead() const { return lead_; }
  /// Otherwise a quotient that fits a word is rounded towards zero.
  [[nodiscard]] bool rounds_down() const { return rounds_down_; }
  /// Leaves in `coefficient` what the division does not take.
  Integer divide(Integer& coefficient);

 private:
  Integer lead_;
  bool rounds_down_ = false;
};

}  // namespace sumset::detail
