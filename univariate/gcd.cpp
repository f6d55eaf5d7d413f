#include "univariate/gcd.hpp"

#include "common/modular/forms.hpp"
#include "univariate/half_gcd.hpp"

namespace sumset::detail {
namespace {

/// From this gap on, a step is a division by sums or transforms.
constexpr size_t kLongGap = 24;

/// Runs to the end, where the first of the pair is a gcd. The matrix begins as the identity, unless it is null.
void run_euclid(const FiniteField& field, Remainders& pair, HalfGcd::Matrix* matrix, std::vector<EuclidStep>* steps) {
  enter_method(Method::euclid);
  constexpr size_t kNeverHalved = 256;
  const size_t least = pair[1].size() < kNeverHalved ? kNeverHalved : least_half_gcd_size(field);
  HalfGcd halves(field, std::bit_floor(least / 8), steps);
  while (!pair[1].empty()) {
    HalfGcd::Matrix found;
    if (pair[0].size() - pair[1].size() >= kLongGap && pair[1].size() > 1 &&
        (matrix == nullptr || field.degree() == 1)) {
      halves.take_step(pair, matrix);
      continue;
    }
    if (pair[1].size() < least) {
      take_euclid_steps(field, pair, pair[0].size(), matrix != nullptr ? &found.entries : nullptr, steps);
    } else {
      enter_method(Method::half_gcd);
      found = halves.take_steps(pair, std::bit_floor(pair[0].size() / 2));
    }
    if (matrix == nullptr) continue;
    const bool is_first = matrix->entries[1].empty();
    *matrix = is_first ? std::move(found) : halves.product(found, *matrix);
  }
}

Remainders longer_first(DensePolynomial f, DensePolynomial g) {
  if (f.size() < g.size()) std::swap(f, g);
  return {std::move(f), std::move(g)};
}

}  // namespace

// Euclid's time goes by the width of the field's form, and that of the transforms by their number of primes.
size_t least_half_gcd_size(const FiniteField& field) {
  if (field.degree() != 1) return ~size_t{0};
  const unsigned bits = bit_length(field.size());
  if (bits == 64 || (bits >= ShortForm::kBits && active_isa() == Isa::scalar)) return 500;
  if (bits < ShortForm::kBits) return 5000;
  if (bits > DoubleForm::kMostBits) return active_isa() == Isa::avx512 ? 1400 : 900;
  return bits <= 17 || as_own_prime(field.residues(), kLongestLeaf) ? 1100 : 2400;
}

DensePolynomial gcd(const FiniteField& field, DensePolynomial f, DensePolynomial g) {
  Remainders pair = longer_first(std::move(f), std::move(g));
  run_euclid(field, pair, nullptr, nullptr);
  if (!pair[0].empty()) make_monic(field, pair[0]);
  return std::move(pair[0]);
}

bool is_squarefree(const FiniteField& field, DenseView f) {
  return gcd(field, DensePolynomial(f), derivative(field, f)).size() == 1;
}

Bezout extended_gcd(const FiniteField& field, DensePolynomial f, DensePolynomial g) {
  const size_t first = f.size() < g.size();
  Remainders pair = longer_first(std::move(f), std::move(g));
  HalfGcd::Matrix matrix = HalfGcd::Matrix::identity();
  run_euclid(field, pair, &matrix, nullptr);
  const u64 inverse = field.inverse(pair[0][pair[0].size() - 1]);
  Bezout all{std::move(pair[0]), std::move(matrix.entries[first]), std::move(matrix.entries[1 - first])};
  for (DensePolynomial* h : {&all.gcd, &all.first, &all.second}) scale(field, *h, inverse);
  return all;
}

// For a step from (a, b) to (b, r), res(a, b) = +-res(b, r) lead^(deg a - deg r) / scale^(deg b). Each of those
// exponents is a sum of gaps, so the powers are taken gap by gap, which makes them short.
u64 resultant(const FiniteField& field, DensePolynomial f, DensePolynomial g) {
  bool is_negative = f.size() < g.size() && f.size() % 2 == 0 && g.size() % 2 == 0;
  Remainders pair = longer_first(std::move(f), std::move(g));
  size_t degree = pair[0].size() - 1;
  std::vector<EuclidStep> steps;
  steps.reserve(pair[1].size());
  run_euclid(field, pair, nullptr, &steps);
  if (pair[0].size() != 1) return 0;
  u64 above = 1;
  u64 below = 1;
  u64 scales = 1;
  u64 earlier_lead = 1;
  for (const auto [gap, lead, scale] : steps) {
    const auto raised = [&, n = gap](u64 x) { return n == 1 ? x : field.power(x, n); };
    is_negative ^= degree % 2 != 0 && gap % 2 == 0;
    degree -= gap;
    above = field.multiply(above, raised(field.multiply(lead, std::exchange(earlier_lead, lead))));
    below = field.multiply(below, raised(scales));
    scales = field.multiply(scales, scale);
  }
  return field.multiply(is_negative ? field.negate(above) : above, field.inverse(below));
}

}  // namespace sumset::detail
