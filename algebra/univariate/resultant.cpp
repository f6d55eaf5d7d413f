#include "algebra/univariate/resultant.hpp"

#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/modular/crt.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

/// The binary logarithm of the Euclidean norm of the numerators, or a little more.
double log2_norm(const Value& f) {
  constexpr double kRounding = 1e-6;
  const auto bits = static_cast<double>(widest_bits(f.coefficients));
  double squares = 0;
  for (size_t i = 0; i < f.size(); ++i) squares += std::exp2(2 * (log2_magnitude(f.coefficients.integer(i)) - bits));
  return bits + std::log2(squares) / 2 + kRounding;
}

}  // namespace

std::optional<Number> univariate_resultant(const Call& call, const Value& f, const Value& g, size_t variable) {
  const Arithmetic& k = call.ring.arithmetic;
  const Line line(call, variable);
  const std::array degrees{line.place(f), line.place(g)};
  constexpr size_t kArrays = 40;
  line.require_room(std::max(degrees[0], degrees[1]), kArrays, "this resultant");
  const auto modulo = [&](const Residues& m) {
    return resultant(FiniteField(m), line.modulo(m, f), line.modulo(m, g));
  };
  const auto finish = [&](const Residues& m, Rational value) {
    const bool is_halved = std::min(degrees[0], degrees[1]) + 1 >= least_half_gcd_size(FiniteField(m));
    call.execution.record(is_halved ? Method::half_gcd : Method::euclid,
                          [&] { return Plan{.terms = value.sign() != 0}; });
    call.execution.progress(1);
    return Number{std::move(value)};
  };
  if (k.residues) return finish(*k.residues, modulo(*k.residues));

  // Hadamard's bound on Sylvester's determinant, and a bit for the sign.
  const auto m = static_cast<double>(degrees[0]);
  const auto n = static_cast<double>(degrees[1]);
  const double bits = n * log2_norm(f) + m * log2_norm(g) + 1;
  require_number_fits(bits, call.execution.memory());
  // Joining the primes takes quadratic time, so a few steps on very long integers are better done as they are.
  // And each prime has a cost of its own, which matches that of a product or two in the subresultants.
  if (bits > (m * n <= 30 ? 60 * m * n : 1000 * std::pow(std::min(m, n), 2))) return std::nullopt;
  const std::array leads{f.coefficients.integer(0), g.coefficients.integer(0)};
  PrimeSequence sequence;
  std::vector<Residues> primes;
  while (static_cast<double>(primes.size()) * (Prime::kBits - 0.01) < bits) {
    poll_stop(primes.size());
    const Residues prime = sequence.next().value();
    if (prime.reduce(leads[0]) != 0 && prime.reduce(leads[1]) != 0) primes.push_back(prime);
  }
  std::vector<u64> images(primes.size());
  share_out(primes.size(), static_cast<double>(primes.size()) * (0.1 * m * n + 30 * (m + n)), [&](size_t i) {
    images[i] = modulo(primes[i]);
    call.execution.progress(0.9 * static_cast<double>(i) / static_cast<double>(primes.size()));
  });
  CrtLift lifted;
  for (size_t i = 0; i < primes.size(); ++i) {
    poll_stop(i);
    lifted.extend(primes[i], {&images[i], 1});
  }
  return finish(primes[0],
                Rational(std::move(lifted.values[0]), pow(f.denominator(), static_cast<i64>(degrees[1])) *
                                                          pow(g.denominator(), static_cast<i64>(degrees[0]))));
}

}  // namespace sumset::detail
