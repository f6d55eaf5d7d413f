#include "algebra/gcd/cores.hpp"

#include "algebra/division/divide.hpp"

namespace sumset::detail {
namespace {

bool divides(const Call& call, const Divisor& divisor, const Value& f, Value& quotient) {
  const Value& g = divisor.terms;
  auto found = is_constant(g) && coefficient_at(call.ring, g, 0).is_one() ? f.clone() : try_divide(call, f, divisor);
  if (!found) return false;
  quotient = *std::move(found);
  return true;
}

}  // namespace

std::optional<GcdTerms> divide_by_gcd(const CoreTask& task, Value gcd) {
  std::array<Value, 2> cofactors;
  const Divisor divisor(gcd);
  if (!divides(task.call, divisor, task.f, cofactors[0]) || !divides(task.call, divisor, task.g, cofactors[1]))
    return std::nullopt;
  return GcdTerms{std::move(gcd), std::move(cofactors)};
}

std::optional<GcdTerms> divide_by_cofactor(const CoreTask& task, Value cofactor, bool of_f) {
  GcdTerms all;
  if (!divides(task.call, Divisor(cofactor), of_f ? task.f : task.g, all.gcd) ||
      !divides(task.call, Divisor(all.gcd), of_f ? task.g : task.f, all.cofactors[of_f ? 1 : 0]))
    return std::nullopt;
  all.cofactors[of_f ? 0 : 1] = std::move(cofactor);
  return all;
}

}  // namespace sumset::detail
