#include "common/terms/terms.hpp"

#include <algorithm>
#include <numeric>

#include "common/numbers/limbs.hpp"
#include "common/polynomials/term_list.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

Terms Terms::clone() const {
  Terms copy(layout);
  copy.keys = keys.clone();
  copy.coefficients = coefficients.clone();
  copy.denominator = denominator;
  return copy;
}

Terms zero_terms(const PolynomialRing& ring) { return Terms(Layout::fitting(ring.size(), 0)); }

Terms constant_terms(const PolynomialRing& ring, const Number& value) {
  TermList list(ring);
  list.add(std::vector<u64>(ring.size()), value);
  return list.finish();
}

bool is_constant(const Terms& f) { return f.empty() || is_zero(f.key(0), f.layout.words); }

Number coefficient_at(const PolynomialRing& ring, const Terms& f, size_t index) {
  if (ring.arithmetic.real()) return {{}, f.coefficients.real(index)};
  if (ring.arithmetic.modular()) return {ring.arithmetic.residues().from_balanced(*f.coefficients.at(index))};
  return {{f.coefficients.integer(index), f.denominator}};
}

Number find_coefficient(const PolynomialRing& ring, const Terms& f, std::span<const u64> exponents) {
  if (std::accumulate(exponents.begin(), exponents.end(), u128{0}) >> 63 != 0) return {};
  std::vector<u64> fields(exponents.begin(), exponents.end());
  exponents_to_fields(ring.order, fields);
  if (std::any_of(fields.begin(), fields.end(), [&](u64 field) { return field > f.layout.field_mask(); })) return {};
  Buffer<u64> key(f.layout.words);
  f.layout.pack(key.data(), fields.data());
  const AnyKeys key_ops(f.layout.words);
  const size_t index = first_failing(0, f.size(), [&](size_t i) { return key_ops.less(key.data(), f.key(i)); });
  return index < f.size() && key_ops.equal(key.data(), f.key(index)) ? coefficient_at(ring, f, index) : Number{};
}

u64 total_degree(const PolynomialRing& ring, const Terms& f) {
  if (f.empty() || ring.size() == 0) return 0;
  if (ring.order != Order::lex) return f.layout.field(f.key(0), 0);
  u64 degree = 0;
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    degree = std::max(degree, std::accumulate(term.begin(), term.end(), u64{0}));
  }
  return degree;
}

std::vector<u64> partial_degrees(const PolynomialRing& ring, const Terms& f) {
  std::vector<u64> degrees(ring.size());
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    for (size_t v = 0; v < degrees.size(); ++v) degrees[v] = std::max(degrees[v], term[v]);
  }
  return degrees;
}

size_t first_below(const Terms& f, size_t begin, size_t end, const u64* key) {
  const AnyKeys key_ops(f.layout.words);
  return first_failing(begin, end, [&](size_t i) { return !key_ops.less(f.key(i), key); });
}

Terms slice_terms(const Terms& f, size_t begin, size_t end) {
  const Coefficients& c = f.coefficients;
  Terms slice(f.layout, c.limbs);
  slice.keys.append(f.key(begin), (end - begin) * f.layout.words);
  slice.coefficients.flat.append(c.at(begin), (end - begin) * c.limbs);
  for (const auto& outlier : c.outliers) {
    if (outlier.index >= begin && outlier.index < end)
      slice.coefficients.outliers.push_back({outlier.index - begin, outlier.value});
  }
  if (!c.outliers.empty()) slice.coefficients.rebalance();
  return slice;
}

Terms part_of(const Terms& f, bool outliers) {
  return select_terms(f, [&](size_t i) { return is_zero(f.coefficients.at(i), f.coefficients.limbs) == outliers; });
}

bool equal_terms(const Terms& f, const Terms& g) {
  if (f.size() != g.size() || f.denominator != g.denominator) return false;
  if (f.layout.bits < g.layout.bits) return equal_terms(g, f);
  const Buffer<u64> widened =
      f.layout == g.layout ? Buffer<u64>() : repack(g.keys.data(), g.size(), g.layout, f.layout);
  if (!std::equal(f.keys.begin(), f.keys.end(), widened.empty() ? g.keys.begin() : widened.begin())) return false;

  const Coefficients& a = f.coefficients;
  const Coefficients& b = g.coefficients;
  if (a.limbs == b.limbs && a.outliers.empty() && b.outliers.empty()) {
    return std::equal(a.flat.begin(), a.flat.end(), b.flat.begin());
  }
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    if (a.integer(i) != b.integer(i)) return false;
  }
  return true;
}

}  // namespace sumset::detail
