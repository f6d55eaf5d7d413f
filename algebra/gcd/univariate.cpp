#include "algebra/core/content.hpp"
#include "algebra/gcd/heuristic.hpp"
#include "common/modular/crt.hpp"
#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

Method method_in(const FiniteField& field, const CoreTask& task, const Line& line) {
  return std::min(line.place(task.f), line.place(task.g)) + 1 < least_half_gcd_size(field) ? Method::euclid
                                                                                           : Method::half_gcd;
}

CoreGcd gcd_modulo_prime(const CoreTask& task, const Line& line, const Residues& m) {
  const FiniteField field(m);
  const DensePolynomial common = gcd(field, line.modulo(m, task.f), line.modulo(m, task.g));
  CoreGcd found{method_in(field, task, line)};
  if (common.size() == 1) return found;
  found.terms = GcdTerms{line.terms(m, common), {}};
  for (size_t k = 0; k < 2 && task.wants_cofactors; ++k)
    found.terms->cofactors[k] = line.terms(m, quotient(field, line.modulo(m, k == 0 ? task.f : task.g), common));
  return found;
}

/// Brown's algorithm. The gcd modulo a prime has the true degree or more, and the primes that give the least are
/// joined.
class GcdByPrimes {
 public:
  GcdByPrimes(const CoreTask& task, const Line& line)
      : task_(task),
        line_(line),
        leads_{task.f.coefficients.integer(0), task.g.coefficients.integer(0)},
        lead_(gcd(leads_[0], leads_[1])),
        f_is_shorter_(line.place(task.f) <= line.place(task.g)) {}

  std::optional<CoreGcd> run() {
    PrimeSequence primes(task_.tuning.primes_below);
    while (const auto m = primes.next()) {
      poll_stop();
      if (m->reduce(leads_[0]) == 0 || m->reduce(leads_[1]) == 0) continue;
      const FiniteField field(*m);
      const std::array images{line_.modulo(*m, task_.f), line_.modulo(*m, task_.g)};
      DensePolynomial common = gcd(field, images[0].clone(), images[1].clone());
      CoreGcd found{method_in(field, task_, line_), std::nullopt, ++images_};
      if (common.size() == 1) return found;
      if (common.size() > size_) continue;
      if (common.size() < std::exchange(size_, common.size())) lifts_ = {};
      const DenseView shorter = images[f_is_shorter_ ? 0 : 1];
      const DensePolynomial cofactor =
          3 * common.size() > 2 * shorter.size() ? quotient(field, shorter, common) : DensePolynomial();
      scale(field, common, m->reduce(lead_));
      if (lifts_[0].modulus == 1) found.terms = prove_by_size(field, images, common);
      if (!found.terms) found.terms = lift(*m, common, cofactor);
      if (found.terms) return found;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Value core_of(const Value& f) const { return PrimitivePart(task_.call.ring, f).take_core(); }

  /// A product that is right modulo the prime is right if both sides are less than half of that.
  [[nodiscard]] std::optional<GcdTerms> prove_by_size(const FiniteField& field,
                                                      const std::array<DensePolynomial, 2>& images,
                                                      DenseView common) const {
    const Residues& m = field.residues();
    const size_t room = bit_length(m.modulus() / 4);
    if (std::max(widest_bits(task_.f.coefficients), widest_bits(task_.g.coefficients)) >= room) return std::nullopt;
    GcdTerms all{core_of(line_.terms(m, common)), {}};
    const DensePolynomial divisor = line_.modulo(m, all.gcd);
    for (size_t k = 0; k < images.size(); ++k) {
      all.cofactors[k] = line_.terms(m, quotient(field, images[k], divisor));
      if (product_bits(all.gcd, all.cofactors[k]) >= room) return std::nullopt;
    }
    return all;
  }

  /// Tries whichever of the two has become clearly shorter than the primes' product.
  std::optional<GcdTerms> lift(const Residues& m, DenseView common, DenseView cofactor) {
    if (lifts_[0].extend(m, common) >= CrtLift::kTellingBits) {
      if (auto all = divide_by_gcd(task_, core_of(line_.terms(lifts_[0].values)))) return all;
    }
    if (cofactor.empty() || lifts_[1].extend(m, cofactor) < CrtLift::kTellingBits) return std::nullopt;
    return divide_by_cofactor(task_, core_of(line_.terms(lifts_[1].values)), f_is_shorter_);
  }

  const CoreTask& task_;
  const Line& line_;
  std::array<Integer, 2> leads_;
  /// A multiple of the gcd's.
  Integer lead_;
  bool f_is_shorter_;
  size_t size_ = ~size_t{0};
  size_t images_ = 0;
  /// Multiples of the gcd, and of the shorter cofactor if that is far shorter.
  std::array<CrtLift, 2> lifts_;
};

/// One gcd of long integers takes less than the set-up for a prime, or than many primes for a few coefficients.
bool favours_heuristic(const CoreTask& task, u64 degree) {
  const size_t bits = std::max(widest_bits(task.f.coefficients), widest_bits(task.g.coefficients));
  return degree <= 4 || (bits >= Prime::kBits && degree * degree <= 64 + bits / 500);
}

}  // namespace

std::optional<CoreGcd> univariate_gcd(const CoreTask& task, size_t variable) {
  const Line line(task.call, variable, task.f, task.g);
  const u64 degree = std::max(line.place(task.f), line.place(task.g));
  constexpr size_t kArrays = 40;
  line.require_room(degree, kArrays, "this gcd");
  if (const auto& m = task.call.ring.arithmetic.residues) return gcd_modulo_prime(task, line, *m);
  if (task.tuning.primes_below == 0 && favours_heuristic(task, degree)) {
    if (auto found = heuristic_gcd(task, line)) return found;
  }
  return GcdByPrimes(task, line).run();
}

}  // namespace sumset::detail
