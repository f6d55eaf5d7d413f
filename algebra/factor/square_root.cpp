#include "algebra/factor/square_root.hpp"

#include "algebra/core/content.hpp"
#include "algebra/elimination/steps.hpp"
#include "algebra/gcd/squarefree.hpp"
#include "common/polynomials/laurent.hpp"
#include "univariate/roots.hpp"

namespace sumset::detail {
namespace {

/// Of a number that is not zero.
std::optional<Number> root_of_number(const Arithmetic& k, const Number& c) {
  if (c.is_one()) return c;
  if (!k.residues) return k.fractional_power(c, Rational(1, 2));
  const std::array<u64, 3> equation{k.residues->negate(residue_of(c)), 0, 1};
  std::array<u64, 2> roots{};
  if (!find_roots(FiniteField(*k.residues), equation, Random(), roots.data())) return std::nullopt;
  return Number{std::ranges::min(roots)};
}

}  // namespace

std::optional<Value> square_root_terms(const Call& call, const Value& f) {
  const PolynomialRing& ring = call.ring;
  if (f.empty()) return f.clone();
  const PrimitivePart part(ring, f);
  const Value& core = part.core();
  // The first and the last term of a square are squares, which refutes most others at once.
  ExponentReader reader(ring, core);
  const auto is_even = [](u64 exponent) { return exponent % 2 == 0; };
  std::vector<u64> exponents;
  for (size_t v = 0; v < ring.size(); ++v) exponents.push_back(part.exponent(v) - shift_of(f, v));
  const std::optional<Number> number = root_of_number(ring.arithmetic, part.number);
  if (!number || !std::ranges::all_of(exponents, is_even) || !std::ranges::all_of(reader(0), is_even) ||
      !std::ranges::all_of(reader(core.size() - 1), is_even))
    return std::nullopt;
  for (u64& e : exponents) e = static_cast<u64>(static_cast<i64>(e) / 2);
  const Steps steps(call);
  Value root = single_term(ring, exponents, *number);
  for (const auto& [multiplicity, factor] : squarefree_terms(call, core).factors) {
    if (!is_even(multiplicity)) return std::nullopt;
    root = steps.product(root, steps.power(PrimitivePart(ring, factor).core(), multiplicity / 2));
  }
  return root;
}

}  // namespace sumset::detail
