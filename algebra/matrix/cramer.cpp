#include "algebra/matrix/cramer.hpp"

#include <cmath>

#include "algebra/fractions/factors.hpp"
#include "algebra/matrix/dixon.hpp"
#include "algebra/matrix/residues.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/base/random.hpp"
#include "common/modular/crt.hpp"
#include "univariate/geometric.hpp"

namespace sumset::detail {
namespace {

/// A matrix whose rows have been multiplied until all entries are polynomials in one variable with whole coefficients.
struct WholeMatrix {
  /// Empty if there is another variable, or a denominator with one. With `scales_alike` all rows have one multiplier.
  static std::optional<WholeMatrix> of(const Fractions& fractions, const SparseMatrix& a, bool scales_alike = false);

  /// The matrix of each power, one below the other.
  [[nodiscard]] PaddedRows modulo(const Residues& m) const {
    PaddedRows powers(degree + 1, height * width);
    Column residues;
    in_columns(places.size(), [&](size_t begin, size_t count) {
      reduce_coefficients(m, residues.data(), coefficients, begin, begin + count);
      for (size_t i = 0; i < count; ++i) powers[places[begin + i].first][places[begin + i].second] = residues[i];
    });
    return powers;
  }

  /// Whether it is square but for so many columns, and Dixon's method is the faster way to solve for those.
  [[nodiscard]] bool suits_lifting(const Fractions& fractions, size_t sides) const {
    return !variable && !fractions.ring.arithmetic.residues && 24 * sides < height && bits <= kBitsForLifting;
  }
  /// As signed words.
  [[nodiscard]] PaddedRows words(size_t sides) const {
    PaddedRows rows(height, height + sides);
    for (size_t k = 0; k < places.size(); ++k)
      rows[places[k].second / width][places[k].second % width] = coefficients.integer(k).to_int64().value();
    return rows;
  }

  size_t height;
  size_t width;
  std::optional<size_t> variable{};
  /// The greatest of any entry, and a bound for any minor.
  u64 degree = 0;
  u64 minor_degree = 0;
  /// Of the longest coefficient.
  size_t bits = 0;
  /// Hadamard's bound on the coefficients of any minor, even with one added to an entry of each row.
  double minor_bits = 0;
  /// Of each row.
  std::vector<Integer> scales{};
  /// Of all terms: the exponent and the cell, and the coefficient.
  std::vector<std::pair<u64, size_t>> places{};
  Coefficients coefficients{};
};

std::optional<WholeMatrix> WholeMatrix::of(const Fractions& fractions, const SparseMatrix& a, bool scales_alike) {
  const PolynomialRing& ring = fractions.ring;
  WholeMatrix whole{a.rows.size(), a.columns};
  Integer scale = 1;
  for (const MatrixRow& row : a.rows) {
    poll_stop();
    if (!scales_alike) scale = 1;
    for (const auto& [column, f] : row) {
      if (!f->denominator.empty()) return std::nullopt;
      if (const Integer& below = f->numerator.denominator(); below != 1) scale *= below / gcd(scale, below);
      if (is_constant(f->numerator)) continue;
      const std::optional<size_t> own = sole_variable(ring, f->numerator);
      if (!own || own != whole.variable.value_or(*own)) return std::nullopt;
      whole.variable = own;
    }
    whole.scales.push_back(scale);
  }
  if (scales_alike) whole.scales.assign(whole.height, scale);
  for (size_t i = 0; i < whole.height; ++i) {
    poll_stop();
    u64 degree = 0;
    Integer squares;
    for (const auto& [column, entry] : a.rows[i]) {
      const Value& f = entry->numerator;
      Integer norm;
      for (size_t t = 0; t < f.size(); ++t) {
        Integer c = f.coefficients.integer(t);
        if (whole.scales[i] != 1) c *= whole.scales[i] / f.denominator();
        whole.places.emplace_back(whole.variable ? VariableReader(ring.order, f.layout, *whole.variable)(f.key(t)) : 0,
                                  i * whole.width + column);
        degree = std::max(degree, whole.places.back().first);
        whole.coefficients.push_back(c);
        whole.bits = std::max(whole.bits, c.bits());
        norm += abs(c);
      }
      squares += norm * norm;
    }
    whole.degree = std::max(whole.degree, degree);
    whole.minor_degree += std::min<u64>(degree, u64{1} << 32);
    whole.minor_bits += squares.bits() < 900 ? std::log2(1 + std::sqrt(squares.to_double())) + 1e-6
                                             : static_cast<double>(squares.bits() + 1) / 2;
  }
  whole.coefficients.rebalance();
  return whole;
}

/// Sparse elimination is better for a matrix of mostly zeros, and for polynomials that are sparse themselves.
bool is_dense_enough(const SparseMatrix& a) { return a.columns > 2 && 8 * a.entries() >= a.columns * a.columns; }
bool is_dense_enough(const Fractions& fractions, const WholeMatrix& whole, size_t entries) {
  const u64 p = fractions.ring.arithmetic.characteristic();
  const bool has_points = p == 0 ? whole.minor_degree >> 20 == 0 : p > 2 * whole.minor_degree + 1;
  const bool is_narrow = whole.minor_bits < 400.0 * static_cast<double>(whole.height * whole.height);
  return has_points && is_narrow && whole.degree * entries <= 8 * whole.places.size() &&
         whole.minor_degree <= 8 * whole.height * whole.height;
}

/// The integers whose residues `image` gives, which is empty for a prime that is of no use.
std::vector<Integer> from_images(const Fractions& fractions, const WholeMatrix& whole, double results,
                                 FunctionRef<void(double)> progress,
                                 FunctionRef<std::vector<u64>(const FiniteField&)> image) {
  const Execution& execution = fractions.call.execution;
  const auto cells = static_cast<double>(whole.height * whole.width);
  const unsigned threads =
      execution.worthwhile_threads(cells * static_cast<double>(whole.height * (whole.minor_degree + 1)));
  const std::optional<Residues>& own = fractions.ring.arithmetic.residues;
  require_memory(results * ((own ? 0 : whole.minor_bits / 4) + 100) +
                     8.0 * threads * (cells * static_cast<double>(whole.degree + 3) + 2 * results),
                 execution.memory(), "this matrix");
  CrtLift lifted;
  if (own) lifted.extend(*own, image(FiniteField(*own)));
  // Sums of a few hundred products modulo these primes fit a word.
  RisingPrimes primes(whole.height < 256 ? 27 : 26);
  while (!own && static_cast<double>(lifted.modulus.bits()) < whole.minor_bits + 3) {
    std::vector<Residues> some;
    while (some.size() < threads) some.push_back(primes.next());
    std::vector<std::vector<u64>> images(threads);
    share_out(threads, [&](size_t k) { images[k] = image(FiniteField(some[k])); });
    for (size_t k = 0; k < threads; ++k) {
      if (!images[k].empty()) lifted.extend(some[k], images[k]);
    }
    progress(std::min(1.0, static_cast<double>(lifted.modulus.bits()) / (whole.minor_bits + 3)));
  }
  return std::move(lifted.values);
}

/// The square matrix, or the rows [a | b], at a point.
PaddedRows rows_at(const FiniteField& field, const WholeMatrix& whole, const PaddedRows& powers, u64 point) {
  PaddedRows cells(whole.degree != 0, powers.width());
  std::vector<u64> factors(whole.degree + 1, 1);
  for (size_t e = 1; e < factors.size(); ++e) factors[e] = field.multiply(factors[e - 1], point);
  if (whole.degree != 0) combine_rows(field, cells[0], factors, powers.up_from(0));
  const u64* const values = whole.degree != 0 ? cells[0] : powers[0];
  PaddedRows rows(whole.height, whole.width);
  for (size_t i = 0; i < whole.height; ++i) std::copy_n(values + i * whole.width, whole.width, rows[i]);
  return rows;
}

/// Cramer's rule for [a | b]: the determinant of a, and then that times each entry of x, row by row.
std::vector<Value> cramer_numerators(const Fractions& fractions, const WholeMatrix& whole,
                                     FunctionRef<void(double)> progress) {
  enter_method(Method::cramer);
  const size_t n = whole.height;
  const size_t sides = whole.width - n;
  const size_t count = 1 + n * sides;
  const size_t size = whole.minor_degree + 1;
  const auto image = [&](const FiniteField& field) {
    const PaddedRows powers = whole.modulo(field.residues());
    PaddedRows values(size, count);
    std::vector<u64> points;
    for (u64 point = 0; points.size() < size; ++point) {
      poll_stop();
      // A determinant with more roots than its degree is zero.
      if (point - points.size() == size) return std::vector<u64>();
      PaddedRows rows = rows_at(field, whole, powers, point);
      u64* const own = values[points.size()];
      own[0] = solve_densely(field, rows, n);
      if (own[0] == 0 && sides != 0) continue;
      for (size_t k = 1; k < count; ++k) own[k] = field.multiply(own[0], rows[(k - 1) / sides][n + (k - 1) % sides]);
      points.push_back(point);
    }
    // Lagrange's formula, for each power of the variable.
    DensePolynomial all(size + 1);
    write_with_roots(field, all.data(), points);
    PaddedRows weights(size + 1, size);
    for (size_t j = 0; j < size; ++j) {
      const u64 inverse = field.inverse(write_without_root(field, weights[size], all, points[j]));
      for (size_t e = 0; e < size; ++e) weights[e][j] = field.multiply(weights[size][e], inverse);
    }
    std::vector<u64> coefficients(count * size);
    PaddedRows sum(1, count);
    for (size_t e = 0; e < size; ++e) {
      combine_rows(field, sum[0], weights.view(e), values.up_from(0));
      for (size_t k = 0; k < count; ++k) coefficients[k * size + e] = sum[0][k];
    }
    return coefficients;
  };
  const std::vector<Integer> all = from_images(
      fractions, whole, static_cast<double>(size) * (static_cast<double>(count) + static_cast<double>(size) / 8),
      progress, image);
  std::vector<Value> numerators;
  for (size_t k = 0; k < count; ++k) {
    numerators.push_back(whole.variable
                             ? Line(fractions.call, *whole.variable).terms(std::span(all).subspan(k * size, size))
                             : constant_terms(fractions.ring, fractions.ring.arithmetic.from(all[k])));
  }
  return numerators;
}

/// The denominator of the solution for a random right side is nearly all of the determinant. Few primes give the rest.
std::optional<Integer> determinant_by_lifting(const Fractions& fractions, WholeMatrix& whole,
                                              FunctionRef<void(double)> progress) {
  if (!whole.suits_lifting(fractions, 1)) return std::nullopt;
  const size_t n = whole.height;
  PaddedRows rows = whole.words(1);
  Random random;
  for (size_t i = 0; i < n; ++i) rows[i][n] = random() % 3 - 1;
  const std::vector<LiftedEntry> x =
      solve_by_lifting(rows, n, whole.minor_bits, 1, [&](double share) { progress(share / 2); });
  if (x.empty()) return std::nullopt;
  const Integer& divisor = x[0].denominator;
  whole.minor_bits -= static_cast<double>(divisor.bits() - 1);
  const auto image = [&](const FiniteField& field) {
    const u64 residue = field.residues().reduce(divisor);
    if (residue == 0) return std::vector<u64>();
    PaddedRows square = rows_at(field, whole, whole.modulo(field.residues()), 0);
    return std::vector{field.multiply(solve_densely(field, square, n), field.inverse(residue))};
  };
  return divisor * from_images(
                       fractions, whole, 1, [&](double share) { progress((1 + share) / 2); }, image)[0];
}

}  // namespace

std::optional<Fraction> determinant_by_primes(const Fractions& fractions, const SparseMatrix& a,
                                              FunctionRef<void(double)> progress) {
  std::optional<WholeMatrix> whole = is_dense_enough(a) ? WholeMatrix::of(fractions, a) : std::nullopt;
  if (!whole || !is_dense_enough(fractions, *whole, a.entries())) return std::nullopt;
  Integer scale = 1;
  for (const Integer& own : whole->scales) scale *= own;
  const std::optional<Integer> lifted = determinant_by_lifting(fractions, *whole, progress);
  const Value value =
      lifted ? constant_terms(fractions.ring, {*lifted}) : std::move(cramer_numerators(fractions, *whole, progress)[0]);
  return Fraction{divide_terms(fractions.ring, value, {scale})};
}

std::optional<SparseMatrix> solve_by_primes(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b,
                                            FunctionRef<void(double)> progress) {
  const std::optional<WholeMatrix> whole =
      is_dense_enough(a) ? WholeMatrix::of(fractions, side_by_side(a, b)) : std::nullopt;
  if (!whole || !is_dense_enough(fractions, *whole, a.entries() + b.entries())) return std::nullopt;
  const size_t n = a.columns;
  SparseMatrix x(n, b.columns);
  if (whole->suits_lifting(fractions, b.columns)) {
    const std::vector<LiftedEntry> lifted =
        solve_by_lifting(whole->words(b.columns), n, whole->minor_bits, n, progress);
    share_out(lifted.empty() ? 0 : n, 10 * whole->minor_bits * static_cast<double>(lifted.size()), [&](size_t i) {
      for (size_t j = 0; j < b.columns; ++j) {
        const auto& [above, below] = lifted[j * n + i];
        append_entry(x.rows[i], j, {divide_terms(fractions.ring, constant_terms(fractions.ring, {above}), {below})});
      }
    });
    if (!lifted.empty()) return x;
  }
  std::vector<Value> numerators = cramer_numerators(fractions, *whole, progress);
  const Fraction inverse = KnownFactors(fractions).with_split_atoms(fractions.raise({std::move(numerators[0])}, -1));
  share_out(n, whole->minor_bits * static_cast<double>(numerators.size()), [&](size_t i) {
    for (size_t j = 0; j < b.columns; ++j)
      append_entry(x.rows[i], j, fractions.multiply({std::move(numerators[1 + i * b.columns + j])}, inverse));
  });
  return x;
}

std::optional<Fraction> charpoly_by_primes(const Fractions& fractions, const SparseMatrix& a, size_t variable,
                                           FunctionRef<void(double)> progress) {
  const std::optional<WholeMatrix> whole = WholeMatrix::of(fractions, a, true);
  if (!whole || whole->variable) return std::nullopt;
  enter_method(Method::krylov);
  const size_t n = a.columns;
  // A coefficient is a sum of principal minors, and the bound's extra ones make it a sum over all sets of rows.
  std::vector<Integer> coefficients =
      from_images(fractions, *whole, static_cast<double>(n + 1), progress, [&](const FiniteField& field) {
        const DensePolynomial f =
            characteristic_polynomial(field, rows_at(field, *whole, whole->modulo(field.residues()), 0));
        return std::vector<u64>(f.begin(), f.end());
      });
  Integer power = 1;
  for (size_t k = 1; k <= n; ++k) coefficients[k] *= power *= whole->scales[0];
  return Fraction{divide_terms(fractions.ring, Line(fractions.call, variable).terms(coefficients), {power})};
}

}  // namespace sumset::detail
