#include "dispatch/analysis/size_bounds.hpp"

#include <cmath>
#include <numeric>

#include "common/base/limits.hpp"
#include "common/product/box.hpp"
#include "dispatch/analysis/analysis.hpp"

namespace sumset::detail {
namespace {

constexpr double kLeastTermBytes = 16;

/// One over the number of entries with this entry's key, or zero if the result may have no such term.
double share_of_term(const Product& product, Pair entry, Buffer<Strip>& strips) {
  const ProductMatrix& matrix = product.matrix();
  const Arithmetic& arithmetic = product.arithmetic();
  Numerators term(product.layout());
  matrix.key(term.keys.renew(matrix.words()), entry);
  if (matrix.has_ideal() && product.cutoff().degrees(term)[0] > product.cutoff().limit()) return 0;
  const Residues m = arithmetic.residues.value_or(Residues(low_bits(61)));
  const auto at = [](const Operand& operand, size_t index) { return operand.coefficients + index * operand.limbs; };
  const AnyKeys key_ops(matrix.words());
  Scratch key(matrix.words());
  double entries = 0;
  u64 residue = 0;
  Complex sum = 0;
  double magnitude = 0;
  matrix.find_edges({nullptr, term.key(0)}, strips);
  for (const Strip& strip : strips) {
    const u32 column = strip.end - 1;
    matrix.key(key.data(), {strip.row, column});
    if (!key_ops.equal(key.data(), term.key(0))) continue;
    const u64* const a = at(product.rows(), strip.row);
    const u64* const b = at(product.columns(), column);
    for (int copies = matrix.triangular() && column != strip.row ? 2 : 1; copies != 0; --copies, ++entries) {
      if (arithmetic.exact) {
        residue = m.add(residue,
                        m.multiply(m.reduce_flat(a, product.rows().limbs), m.reduce_flat(b, product.columns().limbs)));
        continue;
      }
      // Beyond the range of doubles a term is not counted, which only lowers the bound.
      const Complex value = with_floating(arithmetic.format, [&]<class S>(S) {
        return Complex(rounded_to<Complex>(times(load_scalar<S>(a), load_scalar<S>(b))));
      });
      sum += value;
      magnitude += std::abs(value);
    }
  }
  constexpr double kBeyondRounding = 1e-6;
  return residue != 0 || std::abs(sum) > kBeyondRounding * magnitude ? 1 / entries : 0;
}

}  // namespace

// The result's length is the number of entries times the mean share. By the inequality of Dvoretzky, Kiefer and
// Wolfowitz, a mean without the greatest samples is too high with a chance below exp(-2 * 80^2 / 512), about 1e-11.
void require_room_for_product(const Product& product, size_t memory) {
  constexpr size_t kSamples = 512;
  constexpr size_t kLeftOut = 80;
  const ProductMatrix& matrix = product.matrix();
  const double entries = static_cast<double>(matrix.truncated() ? matrix.count() : matrix.area());
  if (kSamples * matrix.edge_steps() > entries) return;  // trying is as quick
  std::vector<double> shares(kSamples);
  Buffer<Strip> strips;
  for (size_t s = 0; s < kSamples; ++s) {
    poll_stop();
    shares[s] = share_of_term(product, matrix.entry_at(scramble(2 * s), scramble(2 * s + 1)), strips);
  }
  std::sort(shares.begin(), shares.end());
  const double terms = std::accumulate(shares.begin(), shares.end() - kLeftOut, 0.0) / kSamples * entries;
  require_memory(terms * static_cast<double>(product.bytes_per_term()), memory, "the product");
}

// A support of rank r holds a simplex, whose n-th multiple has (n + r choose r) points.
void require_room_for_power(const PolynomialRing& ring, const Value& f, i64 exponent, size_t rank, size_t memory) {
  const Arithmetic& arithmetic = ring.arithmetic;
  const auto n = static_cast<double>(exponent);
  double bits = 0;
  if (arithmetic.residues) {
    if (arithmetic.has_zero_divisors || static_cast<u64>(exponent) >= arithmetic.characteristic()) return;
  } else if (!arithmetic.exact) {
    for (size_t i = 0; i < f.size(); ++i) {
      if (arithmetic.log2_size(arithmetic.coefficient(f, i)) < 0) return;  // most terms may underflow
    }
  } else if (arithmetic.grows()) {
    // On the unit torus the base reaches at least its 2-norm, which is its largest coefficient and at least sqrt(2).
    double largest = 0.5;
    for (size_t i = 0; i < f.size(); ++i) largest = std::max(largest, log2_magnitude(f.coefficients.integer(i)));
    require_coefficient_bits(bits = n * largest);
  }
  require_memory(simplex_points(n, rank) * (kLeastTermBytes + bits / 8 / static_cast<double>(rank + 1)), memory,
                 "this power");
}

// If the argument's monomials are independent, each of their products arises in one way, and nothing cancels.
void require_room_for_series(const Cutoff& cutoff, const Value& f, size_t memory) {
  const PolynomialRing& ring = cutoff.ring();
  const Arithmetic& arithmetic = ring.arithmetic;
  if (cutoff.has_ideal() || !arithmetic.exact || arithmetic.has_zero_divisors || is_constant(f) || f.is_shifted() ||
      f.size() > ring.size() + 1)
    return;
  Numerators support(f.layout);
  support.keys = f.keys.clone();
  if (constant_term(ring, f).is_zero()) std::fill_n(support.keys.extend(f.layout.words), f.layout.words, 0);
  const size_t rank = support.size() - 1;
  const Buffer<u64> degrees = cutoff.degrees(f);
  u64 factors = cutoff.limit() / std::max<u64>(*std::max_element(degrees.begin(), degrees.end()), 1);
  if (arithmetic.residues) factors = std::min(factors, arithmetic.characteristic() - 1);
  // An odd or an even function has every other power.
  const double bytes = (simplex_points(static_cast<double>(factors - (factors != 0)), rank) - 1) / 2 * kLeastTermBytes;
  if (!fits_memory(bytes, memory) && affine_rank(f.layout, {support.keys.data(), support.size()}) == rank)
    require_memory(bytes, memory, "this series");
}

}  // namespace sumset::detail
