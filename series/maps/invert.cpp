#include <cmath>

#include "algebra/sum.hpp"
#include "common/polynomials/term_list.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {
namespace {

using Rows = std::vector<std::vector<Number>>;

/// What decides between pivots where entries round, as a binary logarithm. In an exact ring any that is not zero will
/// do.
double pivot_size(const Arithmetic& k, const Number& entry) { return k.exact ? 0 : k.log2_size(entry); }

/// The factor must not be an entry of the row.
void subtract_multiple(const Arithmetic& k, std::vector<Number>& row, const Number& factor,
                       const std::vector<Number>& other) {
  for (size_t c = 0; c < row.size(); ++c) row[c] = k.add(row[c], k.negate(k.multiply(factor, other[c])));
}

/// Brings the best pivot for a column to the diagonal. With residues it runs Euclid's algorithm on the rows, since no
/// single entry need be a unit.
void choose_pivot(const Arithmetic& k, Rows& rows, size_t c) {
  for (size_t r = c + 1; r < rows.size(); ++r) {
    for (; k.residues && !rows[r][c].is_zero(); std::swap(rows[c], rows[r])) {
      subtract_multiple(k, rows[c], {residue_of(rows[c][c]) / residue_of(rows[r][c])}, rows[r]);
    }
    if (rows[c][c].is_zero() || pivot_size(k, rows[r][c]) > pivot_size(k, rows[c][c])) std::swap(rows[c], rows[r]);
  }
}

/// Gauss and Jordan's elimination, on rows that have the identity after the matrix.
void eliminate(const Arithmetic& k, Rows& rows) {
  // For floats, a pivot at the level of the rounding errors in its column counts as zero.
  const double noise = std::log2(k.format == WordFormat::binary128 ? 1e-32 : 1e-14);
  std::vector<double> scales(rows.size(), -HUGE_VAL);
  for (const auto& row : rows) {
    for (size_t c = 0; c < rows.size(); ++c) scales[c] = std::max(scales[c], pivot_size(k, row[c]));
  }
  for (size_t c = 0; c < rows.size(); ++c) {
    choose_pivot(k, rows, c);
    const Number pivot = rows[c][c];
    if (pivot.is_zero() || pivot_size(k, pivot) < noise + scales[c])
      throw MathError("the map has no inverse: its linear part is singular");
    for (Number& entry : rows[c]) entry = k.divide(entry, pivot);
    for (size_t r = 0; r < rows.size(); ++r) {
      if (r != c) subtract_multiple(k, rows[r], Number(rows[r][c]), rows[c]);
    }
  }
}

}  // namespace

// With F = L + N, the inverse is the fixed point of G = L^-1 (x - N(G)), and each round gains one degree.
std::vector<Value> invert_terms(const Call& call, Components map) {
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  const size_t n = ring.size();
  std::vector<Value> nonlinear;
  Rows rows(n, std::vector<Number>(2 * n));
  for (size_t r = 0; r < n; ++r) {
    const Value component = r < map.size() ? map[r]->clone() : variable_terms(ring, r);
    call.cutoff.admit(component.shift);
    if (!constant_term(ring, component).is_zero()) {
      throw MathError("the map has no inverse as a series: component " + std::to_string(r + 1) +
                      " has a constant term; subtract it first");
    }
    std::vector<u64> exponents(n);
    for (size_t c = 0; c < n; exponents[c++] = 0) {
      exponents[c] = 1;
      rows[r][c] = find_coefficient(ring, component, exponents);
    }
    rows[r][n + r] = k.one();
    nonlinear.push_back(subtract_terms(ring, component, Cutoff(ring, Truncation::degree(1)).apply(component.clone())));
  }
  eliminate(k, rows);

  std::vector<Value> inverse;
  const bool linear = std::all_of(nonlinear.begin(), nonlinear.end(), [](const Value& f) { return f.empty(); });
  for (u64 degree = 1; degree == 1 || (degree <= call.cutoff.limit() && !linear); ++degree) {
    const Cutoff cutoff(ring, Truncation::degree(static_cast<i64>(degree)));
    std::vector<Value> right =
        degree == 1 ? std::vector<Value>(n)
                    : compose_terms({ring, cutoff, call.options}, ring, pointers_to(nonlinear), pointers_to(inverse));
    for (size_t c = 0; c < n; ++c)
      right[c] = degree == 1 ? variable_terms(ring, c) : subtract_terms(ring, variable_terms(ring, c), right[c]);
    inverse.clear();
    for (size_t r = 0; r < n; ++r) {
      BalancedSum sum(ring);
      for (size_t c = 0; c < n; ++c) sum.add(scale_terms(ring, right[c], rows[r][n + c]));
      inverse.push_back(sum.finish());
    }
  }
  inverse.resize(map.size());
  return inverse;
}

}  // namespace sumset::detail
