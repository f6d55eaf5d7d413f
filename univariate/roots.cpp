#include "univariate/roots.hpp"

#include "common/base/binary_power.hpp"
#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

/// Arithmetic modulo a monic polynomial of the second degree or more.
class FieldQuotient {
 public:
  FieldQuotient(const FiniteField& field, DenseView modulus)
      : field_(field), modulus_(modulus), d_(modulus.size() - 1) {}

  void square(DensePolynomial& f) {
    poll_stop_before(d_ * d_);
    spare_.resize(2 * d_ - 1);
    for (size_t k = 0; k < spare_.size(); ++k) {
      const size_t first = k < d_ ? 0 : k - d_ + 1;
      spare_[k] = field_.dot(&f[first], &f[k - first], -1, k + 1 - 2 * first);
    }
    divide_in_place(field_, spare_, modulus_);
    std::copy_n(spare_.begin(), d_, f.begin());
  }

  void times_linear(DensePolynomial& f, u64 constant) const {
    const u64 top = field_.subtract(0, f[d_ - 1]);
    for (size_t k = d_; k-- != 0;) {
      const std::array<u64, 4> factors{constant, top, f[k], modulus_[k]};
      f[k] = field_.add(k == 0 ? 0 : f[k - 1], field_.dot(factors.data(), factors.data() + 2, 1, 2));
    }
  }

  /// Polynomials whose values tell the roots apart, by chance. In an odd field the first takes each root r to a root of
  /// unity, a power of r + random, and each other is the square of the one before; the last gives 1 or -1. In an even
  /// field there is one, a trace, which gives 0 or 1. Empty unless the modulus is a product of distinct linear factors.
  std::vector<DensePolynomial> splitters(u64 random, unsigned levels) {
    DensePolynomial start(d_, 0);
    start[0] = field_.characteristic() == 2 ? 0 : random;
    start[1] = field_.characteristic() == 2 ? random : 1;
    DensePolynomial power = start.clone();
    std::vector<DensePolynomial> all;
    if (field_.characteristic() == 2) {
      all.emplace_back(d_, 0);
      for (unsigned k = 0; k < field_.degree(); ++k, square(power)) {
        for (size_t i = 0; i < d_; ++i) all[0][i] = field_.add(all[0][i], power[i]);
      }
    } else {
      square_and_multiply(
          field_.size() >> levels, [&] { square(power); }, [&] { times_linear(power, random); });
      for (; all.size() < levels; square(power)) all.push_back(power.clone());
      times_linear(power, random);
    }
    // Every element equals its q-th power.
    if (!std::ranges::equal(power, start)) all.clear();
    return all;
  }

 private:
  const FiniteField& field_;
  DenseView modulus_;
  size_t d_;
  DensePolynomial spare_;
};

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
      next.splitters = std::make_shared<std::vector<DensePolynomial>>(
          FieldQuotient(field, next.f).splitters(field.unit(random()), levels));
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
