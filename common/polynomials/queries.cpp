#include "common/polynomials/queries.hpp"

#include <algorithm>
#include <numeric>

#include "common/numbers/limbs.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

Number constant_term(const PolynomialRing& ring, const Value& f) {
  if (f.is_shifted()) return find_coefficient(ring, f, std::vector<u64>(ring.size()));
  return !f.empty() && is_zero(f.key(f.size() - 1), f.layout.words) ? coefficient_at(ring, f, f.size() - 1) : Number();
}

Number find_coefficient(const PolynomialRing& ring, const Value& f, std::span<const u64> exponents) {
  std::vector<u64> fields(exponents.begin(), exponents.end());
  for (size_t v = 0; v < f.shift.size(); ++v) fields[v] += f.shift[v];
  // An exponent that is still negative counts as huge.
  if (std::accumulate(fields.begin(), fields.end(), u128{0}) >> 63 != 0) return {};
  exponents_to_fields(ring.order, fields);
  if (std::any_of(fields.begin(), fields.end(), [&](u64 field) { return field > f.layout.field_mask(); })) return {};
  Buffer<u64> key(f.layout.words);
  f.layout.pack(key.data(), fields.data());
  const AnyKeys key_ops(f.layout.words);
  const size_t index = first_failing(0, f.size(), [&](size_t i) { return key_ops.less(key.data(), f.key(i)); });
  return index < f.size() && key_ops.equal(key.data(), f.key(index)) ? coefficient_at(ring, f, index) : Number{};
}

bool is_canonical(const PolynomialRing& ring, const Value& f) {
  const Coefficients& c = f.coefficients;
  if (f.layout.fields != ring.size() || f.keys.size() != f.size() * f.layout.words ||
      c.flat.size() != f.size() * c.limbs || c.limbs != ring.arithmetic.result_limbs(c.limbs))
    return false;
  if (f.is_shifted() &&
      (!ring.laurent || f.empty() || f.shift.size() != ring.size() || is_zero(f.shift.data(), ring.size())))
    return false;
  for (size_t v = 0; v < f.shift.size(); ++v) {
    if (f.shift[v] != 0 && exponent_range(ring, f, v).least != 0) return false;
  }
  const Buffer<u64> used = f.layout.leading_mask(f.layout.fields);
  auto outlier = c.outliers.begin();
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    poll_stop(i);
    for (size_t w = 0; w < used.size(); ++w) {
      if ((f.key(i)[w] & ~used[w]) != 0) return false;
    }
    // Zero words stand just where an outlier belongs.
    if (is_zero(c.at(i), c.limbs) && (outlier == c.outliers.end() || outlier->index != i || outlier++->value == 0))
      return false;
  }
  if (!ring.arithmetic.grows() && (!f.is_flat() || f.denominator() != 1)) return false;
  return outlier == c.outliers.end() && keys_descend(f) && ring.arithmetic.holds(c) && f.denominator().sign() > 0 &&
         content(c, f.denominator()) == 1;
}

std::string series_advice(const PolynomialRing& ring, const Value& divisor) {
  if (divisor.size() == 1 && !ring.laurent) return std::string("; negative exponents need ") + advice::kLaurent.cpp;
  return constant_term(ring, divisor).is_zero() ? "" : "; truncate by degree to expand it as a series";
}

}  // namespace sumset::detail
