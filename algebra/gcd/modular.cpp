#include "algebra/gcd/modular.hpp"

#include <numeric>

#include "algebra/core/content.hpp"
#include "algebra/division/divide.hpp"
#include "algebra/gcd/images.hpp"
#include "algebra/interpolation/logarithms.hpp"
#include "algebra/sum/sum.hpp"
#include "common/numbers/crt.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

size_t coefficient_bits(const Value& f) {
  size_t bits = magnitude_bits(f.coefficients);
  for (const auto& outlier : f.coefficients.outliers) bits = std::max(bits, outlier.value.bits());
  return bits;
}

class ModularGcd {
 public:
  ModularGcd(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning, const Execution& whole)
      : call_(call),
        ring_(call.ring),
        tuning_(tuning),
        operands_(call, f, g),
        evidence_{whole},
        last_prime_(tuning.primes_below != 0 ? tuning.primes_below : kSmoothPrimes[0]) {}

  // Each attempt has another field and other points, and every second one other weights.
  CoreGcd run() {
    if (!operands_.share_a_variable()) return {CoreGcd::End::coprime};
    for (int attempt = 0; attempt < tuning_.attempts; ++attempt) {
      if (attempt % 2 == 0) {
        if (!operands_.choose_weights(random_)) break;
        evidence_.least_degree = ~size_t{0};
      }
      auto found = try_field(first_field(attempt));
      if (found) return {CoreGcd::End::found, *std::move(found), evidence_.images, evidence_.threads};
      if (evidence_.least_degree == 0) return {CoreGcd::End::coprime, {}, evidence_.images, evidence_.threads};
    }
    return {CoreGcd::End::gave_up, {}, evidence_.images, evidence_.threads};
  }

 private:
  /// Zero if there is none left.
  u64 next_prime() {
    while (last_prime_ > 2) {
      if (is_prime(Residues(--last_prime_))) return last_prime_;
    }
    return 0;
  }

  FiniteField first_field(int attempt) {
    if (const u64 p = ring_.arithmetic.characteristic()) return FiniteField(p, tuning_.field_bits + 3 * attempt);
    if (tuning_.primes_below == 0 && attempt < std::ssize(kSmoothPrimes)) return FiniteField(kSmoothPrimes[attempt]);
    const u64 prime = next_prime();
    return FiniteField(prime != 0 ? prime : 2);
  }

  ImageSource source_in(const FiniteField& field) {
    return [this, &field](const Progression& progression) {
      return std::make_unique<GcdImages>(call_, operands_, field, progression, evidence_);
    };
  }

  std::optional<GcdTerms> try_field(const FiniteField& field) {
    const auto& [a, b] = operands_.both;
    const std::array<TargetShape, 3> shapes{
        {{&a.degrees, a.top_weight}, {&b.degrees, b.top_weight}, {&a.degrees, a.top_weight}}};
    auto found = interpolate(field, operands_.weights, shapes, source_in(field), random_);
    if (!found) return std::nullopt;
    std::vector<Integer> values;
    values.reserve(found->coefficients.size());
    for (const u64 c : found->coefficients) {
      if (c >= field.characteristic()) return std::nullopt;
      values.emplace_back(field.residues().to_balanced(c));
    }
    return ring_.arithmetic.residues ? prove(*found, values) : lift(*found, values, field.size());
  }

  /// Takes more primes until the coefficients are clearly shorter than their product, and then tries to prove them.
  std::optional<GcdTerms> lift(Interpolant& found, std::vector<Integer>& values, u64 first_prime) {
    // No coefficient of a factor is greater than the operand's norm times two to the sum of its degrees (Gelfond).
    size_t most_bits = 0;
    for (const GcdOperand& f : operands_.both)
      most_bits =
          std::max(most_bits, std::accumulate(f.degrees.begin(), f.degrees.end(), 2 * coefficient_bits(*f.terms) + 64));
    size_t margin = 6;
    int failures = 0;
    for (Integer modulus = first_prime;;) {
      size_t bits = 0;
      for (const Integer& value : values) bits = std::max(bits, value.bits());
      if (bits + margin <= modulus.bits()) {
        if (auto proved = prove(found, values)) return proved;
        margin = modulus.bits() - bits + 1;
        ++failures;
      }
      const u64 prime = further_prime(modulus);
      if (prime == 0 || modulus.bits() > most_bits || failures > 2 || evidence_.least_degree == 0) return std::nullopt;
      const FiniteField field(prime);
      if (!interpolate_again(field, operands_.variables.size(), found, source_in(field), random_)) {
        ++failures;
        continue;
      }
      const CrtStep step(modulus, field.residues());
      for (size_t i = 0; i < values.size(); ++i) {
        poll_stop(i);
        step.extend(values[i], found.coefficients[i]);
      }
      modulus *= prime;
    }
  }

  /// One that does not divide the modulus. Those that are known already come first.
  u64 further_prime(const Integer& modulus) {
    for (; tuning_.primes_below == 0 && known_primes_ < Prime::kCount;) {
      const Prime& prime = dense_primes(++known_primes_).back();
      if (prime.residues.reduce(modulus) != 0) return prime.value;
    }
    u64 prime = next_prime();
    while (prime != 0 && Residues(prime).reduce(modulus) == 0) prime = next_prime();
    return prime;
  }

  // A common divisor H whose span is the degree of some image's gcd is the gcd: G / H has no span left, and divides an
  // operand with a single top term and no monomial factor. Division alone would not show that.
  std::optional<GcdTerms> prove(const Interpolant& found, const std::vector<Integer>& values) {
    const size_t buckets = found.starts.size() - 1;
    const auto has_a_term = [&](size_t b) { return found.starts[b] != found.starts[b + 1]; };
    const size_t span = found.target == GcdImages::kGcd ? buckets - 1 : operands_.both[found.target].span + 1 - buckets;
    if (span != evidence_.least_degree || !has_a_term(0) || !has_a_term(buckets - 1)) return std::nullopt;
    const Value target = terms_of(found, values);
    if (target.size() != values.size()) return std::nullopt;

    GcdTerms all;
    const auto cofactor = [&](size_t k) -> Value& {
      return all.cofactors[k ^ static_cast<size_t>(operands_.is_swapped)];
    };
    const auto divide = [&](size_t k, const Value& divisor, Value& result) {
      const Value& f = *operands_.both[k].terms;
      auto quotient = is_constant(divisor) ? std::optional(f.clone()) : try_divide(call_, f, Divisor(divisor));
      if (!quotient) return false;
      result = *std::move(quotient);
      return true;
    };
    (found.target == GcdImages::kGcd ? all.gcd : cofactor(found.target)) = PrimitivePart(ring_, target).take_core();
    if (found.target != GcdImages::kGcd && !divide(found.target, cofactor(found.target), all.gcd)) return std::nullopt;
    for (size_t k = 0; k < all.cofactors.size(); ++k) {
      if (k != found.target && !divide(k, all.gcd, cofactor(k))) return std::nullopt;
    }
    return all;
  }

  [[nodiscard]] Value terms_of(const Interpolant& found, const std::vector<Integer>& values) const {
    const size_t n = operands_.variables.size();
    TermList list(ring_);
    std::vector<u64> exponents(ring_.size());
    for (size_t i = 0; i < values.size(); ++i) {
      for (size_t v = 0; v < n; ++v)
        exponents[operands_.variables[v]] = found.exponents[i * n + v] * operands_.strides[v];
      list.add(exponents, ring_.arithmetic.from(values[i]));
    }
    return list.finish();
  }

  const Call& call_;
  const PolynomialRing& ring_;
  const GcdTuning& tuning_;
  GcdOperands operands_;
  Random random_;
  GcdEvidence evidence_;
  u64 last_prime_;
  size_t known_primes_ = 0;
};

}  // namespace

PrimitivePart::PrimitivePart(const PolynomialRing& ring, const Value& f)
    : number(content_of(ring, f)), monomial(ring.size()), given_(f) {
  if (ring.arithmetic.grows() && f.coefficients.integer(0).sign() < 0) number.exact = -number.exact;
  // Only a variable of the last term can divide all.
  ExponentReader reader(ring, f);
  const std::span<const u64> last = reader(f.size() - 1);
  bool has_monomial = false;
  for (size_t v = 0; v < last.size() && !has_monomial; ++v)
    has_monomial = last[v] != 0 && exponent_range(ring, f, v).least != 0;
  if (number.is_one() && !has_monomial && !f.is_shifted()) return;
  Value& own = own_.emplace(number.is_one() ? f.clone() : divide_terms(ring, f, number));
  own.shift.clear();
  if (has_monomial) monomial = take_out_monomial(ring, own);
}

CoreGcd modular_gcd(const Call& call, const Value& f, const Value& g, const GcdTuning& tuning, const Execution& whole) {
  return ModularGcd(call, f, g, tuning, whole).run();
}

}  // namespace sumset::detail
