#include "univariate/roots.hpp"

#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"
#include "univariate/quotient_ring.hpp"

namespace sumset::detail {
namespace {

/// Polynomials whose values tell the roots of f apart, by chance. In an odd field the first takes each root r to a root
/// of unity, a power of r + random, and each other is the square of the one before; the last gives 1 or -1. In an even
/// field there is one, a trace, which gives 0 or 1. Empty unless f is a product of distinct linear factors.
std::vector<DensePolynomial> splitters(const FiniteField& field, DenseView f, u64 random, unsigned levels) {
  QuotientRing ring(field, f);
  PaddedRows rows(2, ring.degree());
  u64* const start = rows[0];
  u64* const power = rows[1];
  start[0] = field.characteristic() == 2 ? 0 : random;
  start[1] = field.characteristic() == 2 ? random : 1;
  std::vector<DensePolynomial> all;
  if (field.characteristic() == 2) {
    power[1] = random;
    all.emplace_back(ring.degree(), 0);
    for (unsigned k = 0; k < field.degree(); ++k, ring.multiply(power, power, power)) ring.add(all[0].data(), power);
  } else {
    ring.power_of_linear(power, random, field.size() >> levels);
    for (; all.size() < levels; ring.multiply(power, power, power)) all.emplace_back(rows.view(1));
    ring.times_linear(power, random);
  }
  // Every element equals its q-th power.
  if (!std::ranges::equal(rows.view(0), rows.view(1))) all.clear();
  return all;
}

}  // namespace

// Cantor and Zassenhaus' method. If a high power of two divides q - 1, one exponentiation gives many splits: each level
// tells one more bit of the logarithm of that root of unity.
bool find_roots(const FiniteField& field, DenseView f, Random random, u64* roots) {
  if (f.size() == 2) *roots = field.subtract(0, f[0]);
  if (f.size() <= 2) return true;
  const bool is_even = field.characteristic() == 2;
  const unsigned levels = is_even ? 1 : std::min<unsigned>(std::countr_zero(field.size() - 1), 16);
  // Each is the square of the one before, and the last is -1.
  std::array<u64, 16> unity{};
  for (int draw = 0; !is_even && unity[levels - 1] != field.subtract(0, 1); ++draw) {
    if (draw == 64) return false;
    unity[0] = levels == 1 ? field.subtract(0, 1) : field.power(field.unit(random()), field.size() >> levels);
    for (unsigned k = 1; k < levels; ++k) unity[k] = field.multiply(unity[k - 1], unity[k - 1]);
  }
  struct Open {
    DensePolynomial f;
    std::shared_ptr<const std::vector<DensePolynomial>> splitters;
    unsigned level;
    u64 logarithm;
  };
  size_t draws = 64 * f.size();
  std::vector<Open> open;
  open.push_back({DensePolynomial(f), nullptr, levels, 0});
  while (!open.empty()) {
    Open next = std::move(open.back());
    open.pop_back();
    if (next.f.size() == 2) *roots++ = field.subtract(0, next.f[0]);
    if (next.f.size() <= 2) continue;
    if (next.level == levels) {
      next.splitters =
          std::make_shared<std::vector<DensePolynomial>>(splitters(field, next.f, field.unit(random()), levels));
      next.level = next.logarithm = 0;
      if (next.splitters->empty() || --draws == 0) return false;
    }
    const unsigned k = levels - 1 - next.level;
    DensePolynomial test = (*next.splitters)[k].clone();
    divide_in_place(field, test, next.f);
    test.resize(next.f.size() - 1);
    test[0] = field.subtract(test[0], field.power(unity[k], next.logarithm));
    trim_zeros(test);
    DensePolynomial part = gcd(field, next.f.clone(), std::move(test));
    if (part.size() != 1) next.f = quotient(field, next.f, part);
    open.push_back({std::move(next.f), next.splitters, next.level + 1, next.logarithm | u64{1} << next.level});
    open.push_back({std::move(part), next.splitters, next.level + 1, next.logarithm});
  }
  return true;
}

}  // namespace sumset::detail
