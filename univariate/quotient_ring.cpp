#include "univariate/quotient_ring.hpp"

#include <cmath>

#include "common/base/binary_power.hpp"
#include "univariate/divide.hpp"

namespace sumset::detail {
namespace {

/// The schoolbook's time goes by whether it has vectors, and that of transforms by their number of primes.
bool favours_transforms(const FiniteField& field, size_t degree) {
  if (field.degree() != 1) return false;
  return degree >= (!has_vector_rows(field) ? 96 : bit_length(field.size()) <= 18 ? 192 : 224);
}

}  // namespace

QuotientRing::QuotientRing(const FiniteField& field, DenseView modulus)
    : field_(field), degree_(modulus.size() - 1), rows_(kRows, degree_), products_(2, 2 * degree_) {
  const size_t n = degree_;
  std::copy_n(modulus.begin(), n, rows_[kModulus]);
  products_[1][2 * n - 1] = 1;
  std::ranges::copy(quotient(field, products_.view(1), modulus), rows_[kReciprocal]);
  if (!favours_transforms(field, n)) return;
  transforms_ = std::make_unique<Transforms>(field.residues(), std::bit_ceil(2 * n));
  transforms_->reciprocal = transforms_->whole.transformed(rows_.view(kReciprocal));
  DensePolynomial wrapped(modulus);
  if (n == transforms_->wrapped.length()) {
    wrapped[0] = field.add(wrapped[0], 1);
    wrapped.resize(n);
  }
  scale(field, wrapped, field.negate(1));
  transforms_->minus_modulus = transforms_->wrapped.transformed(wrapped);
}

QuotientRing::Multiplier QuotientRing::multiplier(const u64* b) {
  const size_t n = degree_;
  Multiplier made{PaddedRows(3, n)};
  if (transforms_) {
    Convolution& whole = transforms_->whole;
    whole.multiply(made.rows[2], n, {{whole.transformed({b, n}), transforms_->reciprocal}}, n - 1);
    made.element = transforms_->wrapped.transformed({b, n});
    made.share = whole.transformed(made.rows.view(2));
  } else {
    std::copy_n(b, n, made.rows[0]);
    for (size_t k = 0; k < n; ++k) made.rows[1][k] = field_.negate(rows_[kModulus][k]);
    convolve_rows(field_, made.rows[2], {{b, n}, {rows_[kReciprocal], n}, n - 1, 2 * n - 1});
  }
  return made;
}

void QuotientRing::multiply(u64* out, const u64* a, const Multiplier& b) {
  const size_t n = degree_;
  u64* const digits = rows_[kQuotient];
  if (transforms_) {
    auto& [whole, wrapped, reciprocal, minus_modulus] = *transforms_;
    whole.multiply(digits, n - 1, {{whole.transformed({a, n}), b.share}}, n);
    return wrapped.multiply(
        out, n, {{wrapped.transformed({a, n}), b.element}, {wrapped.transformed({digits, n - 1}), minus_modulus}});
  }
  std::copy_n(a, n, rows_[kOperand]);
  convolve_rows(field_, digits, {{a, n}, {b.rows[2], n}, n, 2 * n - 1});
  convolve_rows(field_, out, {rows_.up_from(kOperand), b.rows.up_from(0), 0, n, 2});
}

void QuotientRing::multiply(u64* out, const u64* a, const u64* b) {
  if (transforms_) return multiply_by_transforms(out, a, b);
  const size_t n = degree_;
  u64* const product = products_[0];
  convolve_rows(field_, product, {{a, n}, {b, n}, 0, 2 * n - 1});
  convolve_rows(field_, rows_[kQuotient], {{product + n, n - 1}, {rows_[kReciprocal], n}, n - 1, 2 * n - 2});
  convolve_rows(field_, out, {{rows_[kQuotient], n - 1}, {rows_[kModulus], n}, 0, n, 1, product});
}

// The remainder is so short that the last product may wrap around.
void QuotientRing::multiply_by_transforms(u64* out, const u64* a, const u64* b) {
  const size_t n = degree_;
  auto& [whole, wrapped, reciprocal, minus_modulus] = *transforms_;
  u64* const product = products_[0];
  u64* const other = products_[1];
  const Convolution::Transformed first = whole.transformed({a, n});
  a == b ? whole.multiply(product, 2 * n - 1, {{first, first}})
         : whole.multiply(product, 2 * n - 1, {{first, whole.transformed({b, n})}});
  whole.multiply(other, n - 1, {{whole.transformed({product + n, n - 1}), reciprocal}}, n - 1);
  wrapped.multiply(other, n, {{wrapped.transformed({other, n - 1}), minus_modulus}});
  const Residues m = field_.residues();
  for (size_t k = wrapped.length(), length = k; k < 2 * n - 1; ++k)
    product[k - length] = m.add(product[k - length], product[k]);
  for (size_t k = 0; k < n; ++k) out[k] = m.add(product[k], other[k]);
}

void QuotientRing::times_linear(u64* f, u64 constant) const {
  const u64 top = field_.negate(f[degree_ - 1]);
  const u64* const modulus = rows_[kModulus];
  for (size_t k = degree_; k-- != 0;) {
    const std::array<u64, 4> factors{constant, top, f[k], modulus[k]};
    f[k] = field_.add(k == 0 ? 0 : f[k - 1], field_.dot(factors.data(), factors.data() + 2, 1, 2));
  }
}

void QuotientRing::raise(u64* f, u64 exponent) {
  std::copy_n(f, degree_, rows_[kBase]);
  square_and_multiply(
      exponent, [&] { multiply(f, f, f); }, [&] { multiply(f, f, rows_[kBase]); });
}

void QuotientRing::power_of_linear(u64* out, u64 constant, u64 exponent) {
  std::fill_n(out, degree_, 0);
  // The first powers of x itself need no arithmetic.
  unsigned later = bit_length(exponent) - 1;
  while (constant == 0 && later != 0 && exponent >> (later - 1) < degree_) --later;
  out[0] = constant;
  out[exponent >> later] = 1;
  while (later-- != 0) {
    multiply(out, out, out);
    if ((exponent >> later & 1) != 0) times_linear(out, constant);
  }
}

void QuotientRing::add(u64* sum, const u64* f) const {
  for (size_t k = 0; k < degree_; ++k) sum[k] = field_.add(sum[k], f[k]);
}

Frobenius::Frobenius(QuotientRing& ring, const u64* image_of_x, size_t k, size_t uses) : ring_(ring), k_(k) {
  const size_t n = ring.degree();
  const u64 q = ring.field().size();
  // The table of a long modulus is kept far from square.
  const auto size = static_cast<double>(n);
  const auto best =
      static_cast<size_t>(std::sqrt(size * std::min(static_cast<double>(uses), std::max(128.0, std::sqrt(size)))));
  const size_t blocks = ceil_div(n, std::clamp<size_t>(best, 1, n));
  block_ = ceil_div(n, blocks);
  if (uses * k * (bit_length(q) + std::popcount(q) - 2) <= block_ + uses * blocks) {
    block_ = 0;
    return;
  }
  rows_.reset(block_ + 2, n);
  rows_[0][0] = 1;
  std::copy_n(image_of_x, n, rows_[1]);
  const QuotientRing::Multiplier image = ring.multiplier(image_of_x);
  for (size_t e = 2; e < block_ + (blocks > 1); ++e) ring.multiply(rows_[e], rows_[e - 1], image);
  if (blocks > 1) next_block_ = ring.multiplier(rows_[block_]);
}

void Frobenius::apply(u64* f) {
  if (block_ == 0) {
    for (size_t step = 0; step < k_; ++step) ring_.raise(f, ring_.field().size());
    return;
  }
  const size_t n = ring_.degree();
  u64* const sum = rows_[block_];
  u64* const part = rows_[block_ + 1];
  size_t begin = (n - 1) / block_ * block_;
  combine_rows(ring_.field(), sum, {f + begin, f + n}, rows_.up_from(0));
  while (begin != 0) {
    begin -= block_;
    ring_.multiply(sum, sum, next_block_);
    combine_rows(ring_.field(), part, {f + begin, block_}, rows_.up_from(0));
    ring_.add(sum, part);
  }
  std::copy_n(sum, n, f);
}

}  // namespace sumset::detail
