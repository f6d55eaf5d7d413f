#include "algebra/core/monomial_map.hpp"
#include "algebra/factor/methods.hpp"
#include "algebra/univariate/line.hpp"
#include "univariate/factor.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

/// Whether it is x^n - 1 or x^n + 1.
bool has_only_roots_of_unity(const Value& f) {
  return f.size() == 2 && f.coefficients.integer(0) == 1 && abs(f.coefficients.integer(1)) == 1;
}

// Let C_d be the cyclotomic polynomial of the order d, and p a prime. C_d(x^p) is C_dp(x) if p divides d, and otherwise
// C_dp(x) C_d(x).
Pieces cyclotomic_factors(const Steps& steps, const Value& f, size_t variable) {
  enter_method(Method::cyclotomic);
  const PolynomialRing& ring = steps.ring;
  const Line line(steps.call, variable);
  u64 rest = line.place(f);
  line.require_room(rest, 8, "this factoring");
  const bool is_sum = f.coefficients.integer(1) == 1;
  std::vector<u64> orders{is_sum ? u64{2} : 1};
  Pieces pieces;
  pieces.irreducible.push_back(line.terms(std::array<i64, 2>{is_sum ? 1 : -1, 1}));
  for (u64 p = 2; rest != 1; p = p * p > rest ? rest : p + 1) {
    for (; rest % p == 0; rest /= p) {
      for (size_t k = 0, count = orders.size(); k < count; ++k) {
        Value& known = pieces.irreducible[k];
        Value inflated = map_monomials({ring, ring, {{variable, variable, p}}}, known, partial_degrees(ring, known));
        if (orders[k] % p == 0) {
          known = std::move(inflated);
          orders[k] *= p;
        } else {
          pieces.irreducible.push_back(steps.quotient(inflated, known));
          orders.push_back(orders[k] * p);
        }
      }
    }
  }
  return pieces;
}

}  // namespace

Pieces factor_univariate(const FactorTask& task, const Value& f, size_t variable) {
  const Line line(task.steps.call, variable);
  if (line.place(f) == 1) return Pieces::whole(f);
  const std::optional<Residues>& m = task.steps.ring.arithmetic.residues;
  if (!m && has_only_roots_of_unity(f)) return cyclotomic_factors(task.steps, f, variable);
  require_room_to_factor(task.steps.call.execution, line.place(f));
  if (!m) return factor_over_integers(task, f, variable);
  const FiniteField field(*m);
  const DensePolynomial dense = line.modulo(*m, f);
  Pieces pieces;
  if (!task.is_squarefree && !is_squarefree(field, dense)) return pieces;
  for (const DensePolynomial& g :
       split_equal_degrees(field, split_by_degrees(field, dense, task.progress), task.random))
    pieces.irreducible.push_back(line.terms(*m, g));
  return pieces;
}

}  // namespace sumset::detail
