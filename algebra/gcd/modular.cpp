#include <numeric>

#include "algebra/core/content.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/gcd/cores.hpp"
#include "algebra/gcd/images.hpp"
#include "algebra/interpolation/logarithms.hpp"
#include "common/base/limits.hpp"
#include "common/modular/crt.hpp"

namespace sumset::detail {
namespace {

class ModularGcd {
 public:
  explicit ModularGcd(const CoreTask& task)
      : task_(task),
        ring_(task.call.ring),
        tuning_(task.tuning),
        operands_(task.call, task.f, task.g),
        evidence_{task.whole},
        primes_(tuning_.primes_below) {}

  // Each attempt has another field and other points, and every second one other weights.
  std::optional<CoreGcd> run() {
    if (operands_.look_coprime()) return CoreGcd{Method::inspection};
    for (int attempt = 0; attempt < tuning_.attempts; ++attempt) {
      if (attempt % 2 == 0) {
        is_dense_ = attempt == 0 && favours_dense() && operands_.choose_short_weights();
        if (!is_dense_ && !operands_.choose_weights(random_)) break;
        if (auto found = try_one_image()) return found;
        if (auto found = attempt == 0 ? try_coefficient() : std::nullopt) return found;
      }
      if (auto found = try_field(first_field(attempt)))
        return finish(is_dense_ ? Method::dense_gcd : Method::sparse_gcd, std::move(found));
      if (evidence_.least_degree == 0) return finish(Method::coprime_image);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] CoreGcd finish(Method method, std::optional<GcdTerms> terms = std::nullopt) const {
    return {method, std::move(terms), evidence_.images, evidence_.threads};
  }

  [[nodiscard]] std::optional<GcdTerms> divide_by_operand(size_t k) const {
    return divide_by_cofactor(task_, constant_terms(ring_, ring_.arithmetic.one()),
                              operands_.both[k].terms == &task_.f);
  }

  /// Most pairs in a program are coprime, and in many others one divides the other.
  std::optional<CoreGcd> try_one_image() {
    const auto span = span_at_ones(operands_, ring_.arithmetic.residues.value_or(dense_primes(1)[0].residues));
    ++evidence_.images;
    evidence_.least_degree = ~size_t{0};
    if (span == 0) return finish(Method::coprime_image);
    for (size_t k = 0; k < operands_.both.size(); ++k) {
      if (span != operands_.both[k].span) continue;
      if (auto found = divide_by_operand(k)) return finish(Method::trial_division, std::move(found));
    }
    return std::nullopt;
  }

  /// The gcd lacks a variable that an operand lacks, so it divides the other's coefficients in that. One that is short
  /// mostly has no further factor in common with the first operand.
  std::optional<CoreGcd> try_coefficient() {
    for (size_t place = 0; place < operands_.variables.size(); ++place) {
      const size_t k = operands_.both[0].degrees[place] == 0 ? 1 : 0;
      const TermColumns& f = operands_.both[k];
      const TermColumns& other = operands_.both[1 - k];
      if (other.degrees[place] != 0) continue;
      const size_t terms = std::count(f.column(place), f.column(place) + f.padded, f.degrees[place]);
      if (terms > 16 && 4 * terms > other.terms->size()) continue;
      const Value top = std::move(coefficients_in(ring_, *f.terms, operands_.variables[place])[0].terms);
      Value candidate = gcd_alone(task_.call, PrimitivePart(ring_, top).core(), *other.terms);
      if (is_constant(candidate)) return finish(Method::coprime_image);
      auto found = divide_by_gcd(task_, PrimitivePart(ring_, candidate).take_core());
      return found ? std::optional(finish(Method::trial_division, std::move(found))) : std::nullopt;
    }
    return std::nullopt;
  }

  /// The dense method takes an image for each monomial that a factor may have in all variables but one.
  [[nodiscard]] bool favours_dense() const {
    const auto& [a, b] = operands_.both;
    double images = 1;
    double most = 1;
    for (size_t v = 0; v < a.degrees.size(); ++v) {
      const auto choices = static_cast<double>(std::max(a.degrees[v], b.degrees[v]) + 1);
      images *= choices;
      most = std::max(most, choices);
    }
    const double box = images;
    images /= most;
    const auto terms = static_cast<double>(std::max(a.terms->size(), b.terms->size()));
    constexpr double kMostCellsForTerm = 16;
    return box <= kMostCellsForTerm * terms &&
           (a.degrees.size() == 2 ? most <= 400 : images <= std::min(40.0, 2 * terms));
  }

  /// A field must be far greater than the number of points that can be unlucky. Extensions are slow, so they come last.
  FiniteField first_field(int attempt) {
    if (const auto& m = ring_.arithmetic.residues) {
      const size_t span = operands_.both[0].span + operands_.both[1].span;
      const unsigned needed = tuning_.field_bits + std::max(bit_length(span), 7U) - 7;
      const unsigned bits = needed + 3 * std::max(attempt - 1, 0);
      return FiniteField(*m, bits);
    }
    if (tuning_.primes_below == 0 && attempt < std::ssize(kSmoothPrimes)) return FiniteField(kSmoothPrimes[attempt]);
    return FiniteField(primes_.next().value_or(Residues(2)));
  }

  ImageSource source_in(const FiniteField& field) {
    return [this, &field](const Progression& progression) {
      return std::make_unique<GcdImages>(task_.call, operands_, field, progression, evidence_);
    };
  }

  std::optional<GcdTerms> try_field(const FiniteField& field) {
    const auto& [a, b] = operands_.both;
    const std::array<TargetShape, 3> shapes{
        {{&a.degrees, a.top_weight}, {&b.degrees, b.top_weight}, {&a.degrees, a.top_weight}}};
    auto found =
        (is_dense_ ? interpolate_densely : interpolate)(field, operands_.weights, shapes, source_in(field), random_);
    if (!found) return std::nullopt;
    for (u64& c : found->coefficients) {
      const auto residue = field.to_residue(c);
      if (!residue) return std::nullopt;
      c = *residue;
    }
    CrtLift lifted;
    const size_t spare = lifted.extend(field.residues(), found->coefficients);
    return ring_.arithmetic.residues ? prove(*found, lifted.values) : lift(*found, lifted, spare);
  }

  /// Takes more primes until the coefficients are clearly shorter than their product, and then tries to prove them.
  std::optional<GcdTerms> lift(Interpolant& found, CrtLift& lifted, size_t spare) {
    // No coefficient of a factor is greater than the operand's norm times two to the sum of its degrees (Gelfond).
    size_t most_bits = 0;
    for (const TermColumns& f : operands_.both) {
      most_bits = std::max(
          most_bits, std::accumulate(f.degrees.begin(), f.degrees.end(), 2 * widest_bits(f.terms->coefficients) + 64));
    }
    size_t margin = CrtLift::kTellingBits;
    for (int failures = 0;;) {
      if (spare >= margin) {
        if (auto proved = prove(found, lifted.values)) return proved;
        margin = spare + 1;
        ++failures;
      }
      std::optional<Residues> m = primes_.next();
      while (m && m->reduce(lifted.modulus) == 0) m = primes_.next();
      if (!m || lifted.modulus.bits() > most_bits || failures > 2 || evidence_.least_degree == 0) return std::nullopt;
      const FiniteField field(*m);
      if (interpolate_again(field, operands_.variables.size(), found, source_in(field), random_)) {
        spare = lifted.extend(*m, found.coefficients);
      } else {
        ++failures;
      }
    }
  }

  // A common divisor H whose span is the degree of some image's gcd is the gcd: G / H has no span left, and divides an
  // operand with a single top term and no monomial factor. Division alone would not show that.
  std::optional<GcdTerms> prove(const Interpolant& found, const std::vector<Integer>& values) {
    const size_t buckets = found.starts.size() - 1;
    const auto has_a_term = [&](size_t b) { return found.starts[b] != found.starts[b + 1]; };
    const size_t span = found.target == GcdImages::kGcd ? buckets - 1 : operands_.both[found.target].span + 1 - buckets;
    if (span != evidence_.least_degree || !has_a_term(0) || !has_a_term(buckets - 1)) return std::nullopt;
    std::vector<u64> exponents = found.exponents;
    for (size_t v = 0, n = operands_.strides.size(); v < n; ++v) {
      for (size_t i = v; i < exponents.size() && operands_.strides[v] != 1; i += n)
        exponents[i] *= operands_.strides[v];
    }
    const Value target = terms_from_exponents(ring_, operands_.variables, exponents, values);
    if (target.size() != values.size()) return std::nullopt;
    Value core = PrimitivePart(ring_, target).take_core();
    if (found.target == GcdImages::kGcd) return divide_by_gcd(task_, std::move(core));
    return divide_by_cofactor(task_, std::move(core), (found.target == 0) != operands_.is_swapped);
  }

  const CoreTask& task_;
  const PolynomialRing& ring_;
  const GcdTuning& tuning_;
  GcdOperands operands_;
  Random random_;
  GcdEvidence evidence_;
  PrimeSequence primes_;
  bool is_dense_ = false;
};

}  // namespace

std::optional<CoreGcd> modular_gcd(const CoreTask& task) { return ModularGcd(task).run(); }

}  // namespace sumset::detail
