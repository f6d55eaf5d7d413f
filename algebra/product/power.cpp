#include "algebra/product/power.hpp"

#include <cmath>

#include "algebra/evaluate/verify.hpp"
#include "algebra/product/chain.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/limits.hpp"
#include "common/execution/monitor.hpp"
#include "common/intervals/assembler.hpp"
#include "common/numbers/limbs.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"
#include "cpu/power/powers.hpp"
#include "dispatch/analysis/size_bounds.hpp"

namespace sumset::detail {
namespace {

Value monomial_power(const Call& call, const Value& f, i64 exponent) {
  SignedExponents reader(call.ring, f);
  const auto exponents = reader(0);
  call.cutoff.admit(f.shift);
  if (exponent < 0) call.cutoff.admit({exponents.begin(), exponents.end()});
  if (call.cutoff.active() && exponent > 0 && u128{call.cutoff.degree(exponents)} * exponent > call.cutoff.limit()) {
    return zero_terms(call.ring);
  }
  const Number base = coefficient_at(call.ring, f, 0);
  if (call.ring.arithmetic.grows() && !base.is_one()) {
    const double bits = log2_magnitude(base.exact.numerator()) + log2_magnitude(base.exact.denominator());
    require_memory(bits * std::abs(static_cast<double>(exponent)) / 8, call.execution.memory(), "this power");
  }
  const Number coefficient = call.ring.arithmetic.power(base, exponent);
  if (coefficient.is_zero()) return zero_terms(call.ring);
  for (u64& e : exponents) {
    const i128 power = i128{static_cast<i64>(e)} * exponent;
    if (power > kMaxDegree || -power > kMaxDegree) throw_degree_too_large();
    e *= exponent;
  }
  return call.cutoff.keeps(exponents) ? single_term(call.ring, exponents, coefficient) : zero_terms(call.ring);
}

/// With all exponents multiplied by one number, which keeps their order.
Value inflated(const PolynomialRing& ring, const Value& f, u64 factor) {
  Scratch any(f.layout.words);
  or_of_keys(any.data(), f);
  u64 largest = 0;
  for (size_t field = 0; field < f.layout.fields; ++field) largest |= f.layout.field(any.data(), field);
  if (u128{largest} * factor * f.layout.fields > kMaxDegree) {
    largest = total_degree(ring, f);
    if (u128{largest} * factor > kMaxDegree) throw_degree_too_large();
  }
  Value result = f.clone();
  if (largest * factor > f.layout.field_mask()) {
    result.layout = Layout::fitting(f.layout.fields, largest * factor);
    result.keys = repack(f.keys.data(), f.size(), f.layout, result.layout);
  }
  for (u64& word : result.keys) word *= factor;
  return result;
}

/// Modulo a prime p, the p-th power of a sum is the sum of the p-th powers, and residues are their own.
Value frobenius(const Call& call, const Value& f) {
  const u64 prime = call.ring.arithmetic.characteristic();
  enter_method(Method::frobenius);
  if (!call.cutoff.active()) return inflated(call.ring, f, prime);
  TermList list(call.ring);
  ExponentReader reader(call.ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto exponents = reader(i);
    if (u128{call.cutoff.degree(exponents)} * prime > call.cutoff.limit()) continue;
    for (u64& e : exponents) e = static_cast<u64>(std::min<u128>(u128{e} * prime, kMaxDegree + 1));
    if (call.cutoff.keeps(exponents)) list.add(exponents, coefficient_at(call.ring, f, i));
  }
  return list.finish();
}

Value by_products(const Call& call, const Value& f, i64 exponent, bool squaring) {
  if (exponent == 1) return call.cutoff.apply(f.clone());
  const Value kept = call.cutoff.active() ? call.cutoff.apply(f.clone()) : Value();
  const Value& base = call.cutoff.active() ? kept : f;
  Buffer<const Value*> steps;
  if (squaring) {
    square_and_multiply(
        exponent, [&] { steps.push_back(nullptr); }, [&] { steps.push_back(&base); });
  } else {
    steps.assign(exponent - 1, &base);
  }
  return multiply_in_turn(call, base, steps);
}

Numerators by_evaluation(const Call& call, const PowerPlan& plan, const DenseSetup& dense, Monitor& monitor) {
  const Staircase staircase(dense.lower_set);
  Assembler assembler(plan.format(), staircase.cells(), staircase.cells(), call.execution.memory(), plan.threads());
  Sequencer sequencer(plan.format(), assembler);
  const ThreadLimit limit(plan.threads());
  multiply_grid({plan.format(), dense.embedding, staircase, nullptr}, sequencer, monitor);
  call.execution.record(Method::evaluation, [&] {
    return Plan{.engine = Engine::grid, .threads = plan.threads(), .terms = staircase.cells()};
  });
  return assembler.finish(sequencer.terms());
}

}  // namespace

Value power_by(PowerMethod method, const Call& call, const Value& f, const PowerPlan& plan, const DenseSetup* dense) {
  const auto exponent = static_cast<i64>(plan.base().power);
  if (method == PowerMethod::multiplication || method == PowerMethod::squaring)
    return by_products(call, f, exponent, method == PowerMethod::squaring);
  Monitor monitor(call.execution, 0);
  Numerators power;
  if (method == PowerMethod::evaluation) {
    power = by_evaluation(call, plan, *dense, monitor);
  } else {
    WorkCounter counter(monitor);
    Block block =
        method == PowerMethod::recurrence
            ? expand_by_recurrence(plan.format(), dense->embedding, static_cast<size_t>(plan.terms()), counter)
            : expand_multinomial(plan.format(), plan.base(), static_cast<size_t>(plan.choices()), counter);
    finish_block(plan.format(), block);
    power = terms_of(plan.format(), std::move(block));
    call.execution.record(method == PowerMethod::recurrence ? Method::recurrence : Method::multinomial,
                          [&] { return Plan{.terms = power.size()}; });
  }
  power.coefficients.narrow_if_wasteful();
  Value result = Value::uncancelled(std::move(power), pow(f.denominator(), exponent));  // contents multiply (Gauss)
  if (call.execution.verifies()) verify_power(call, f, exponent, result);
  return result;
}

Value power_terms(const Call& call, const Value& f, i64 exponent) {
  const Execution& execution = call.execution;
  poll_stop();
  const PolynomialRing& ring = call.ring;
  if (exponent == 0) return constant_terms(ring, ring.arithmetic.one());
  if (f.empty()) return constant_terms(ring, ring.arithmetic.power({}, exponent));
  if (exponent < 0 && !is_constant(f) && !(ring.laurent && f.size() == 1))
    throw MathError(std::string("a negative power of a polynomial is not a polynomial") + series_advice(ring, f) +
                    (ring.arithmetic.exact ? fraction_advice() : ""));
  if (f.size() == 1) return monomial_power(call, f, exponent);
  if (f.is_shifted()) {
    call.cutoff.admit(f.shift);
    const Shift shift = multiply_shift(f.shift, exponent);
    return lowered(ring, power_terms(call, without_shift(f), exponent), shift);
  }
  const bool free_choice = execution.leaves_all_open();
  if (const u64 p = ring.arithmetic.characteristic();
      free_choice && p != 0 && !ring.arithmetic.has_zero_divisors && static_cast<u64>(exponent) >= p) {
    const auto [high, low] = std::lldiv(exponent, static_cast<i64>(p));
    Value raised = high == 1 ? frobenius(call, f) : frobenius(call, power_terms(call, f, high));
    if (low != 0 || execution.verifies()) return multiply_terms(call, power_terms(call, f, low), raised);
    execution.record(Method::frobenius, [&] { return Plan{.terms = raised.size()}; });
    return raised;
  }
  // No other method repays its plan for a cube.
  if (exponent <= 3) return by_products(call, f, exponent, true);

  const size_t rank = affine_rank(f.layout, {f.keys.data(), f.size()});
  const bool degree_fits = u128{total_degree(ring, f)} * exponent <= kMaxDegree;
  // Residues and doubles can cancel or vanish beyond any estimate, and a truncation keeps few terms.
  const bool bounded = call.cutoff.active() || !ring.arithmetic.grows();
  if (!bounded && !degree_fits) throw_degree_too_large();
  if (!call.cutoff.active()) require_room_for_power(ring, f, exponent, rank, call.execution.memory());
  if (free_choice && degree_fits && !call.cutoff.active() && ring.arithmetic.has_integer_words() && f.is_flat()) {
    const PowerPlan plan(ring, f.flat(), exponent, rank, execution);
    return power_by(plan.method(), call, f, plan, plan.dense());
  }
  // In several variables powers grow so fast that one squaring takes more term products than all the multiplications
  // by the base. Where they cannot grow like that, only squaring reaches a large exponent.
  constexpr i64 kFewMultiplications = 64;
  return by_products(call, f, exponent, rank == 1 || (bounded && exponent > kFewMultiplications));
}

}  // namespace sumset::detail
