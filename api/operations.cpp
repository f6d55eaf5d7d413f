#include <sumset/operations.hpp>

#include "algebra/compose/calculus.hpp"
#include "algebra/compose/substitute.hpp"
#include "algebra/core/coefficientwise.hpp"
#include "algebra/core/strides.hpp"
#include "algebra/division/divide.hpp"
#include "algebra/evaluate/checksum.hpp"
#include "algebra/evaluate/evaluate.hpp"
#include "algebra/evaluate/rounded.hpp"
#include "algebra/product/dot.hpp"
#include "algebra/product/order.hpp"
#include "algebra/sum/sum.hpp"
#include "api/access.hpp"
#include "series/functions/truncated.hpp"

namespace sumset::detail {

SharedValue untyped::multiply(PolynomialRef f, PolynomialRef g, const Truncation& truncation, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, truncation, options,
                 [&](const Call& call) { return hand_out(f.ring, multiply_terms(call, f.terms(), g.terms())); });
}

Plan untyped::plan_multiply(PolynomialRef f, PolynomialRef g, const Truncation& truncation, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, truncation, options, [&](const Call& call) { return plan_terms(call, f.terms(), g.terms()); });
}

std::vector<i64> untyped::strides(PolynomialRef f) {
  return guarded([&] { return exponent_strides(f.ring, f.terms()); });
}

SharedValue untyped::scale_exponents(PolynomialRef f, const std::vector<i64>& strides, bool divides) {
  return guarded([&] { return hand_out(f.ring, detail::scale_exponents(f.ring, f.terms(), strides, divides)); });
}

SharedValue untyped::sum(PolynomialList summands, const Options& options) {
  if (summands.empty()) throw InputError("a sum needs at least one polynomial, to know its ring");
  const PolynomialRing& ring = summands[0].ring;
  return executing(options, [&](const Execution& execution) {
    BalancedSum total(ring, &execution);
    for (const Value* f : terms_of_all(ring, summands)) {
      poll_stop();
      total.add_borrowed(*f);
    }
    return hand_out(ring, total.finish());
  });
}

SharedValue untyped::dot(PolynomialList f, PolynomialList g, const Truncation& truncation, const Options& options) {
  if (f.size() != g.size())
    fail<InputError>("a sum of products needs two lists of one length, not of {} and {}", f.size(), g.size());
  if (f.empty()) throw InputError("a sum of products needs at least one product, to know its ring");
  return calling(f[0].ring, truncation, options, [&](const Call& call) {
    return hand_out(call.ring, dot_terms(call, terms_of_all(call.ring, f), terms_of_all(call.ring, g)));
  });
}

SharedValue untyped::poisson_bracket(PolynomialRef f, PolynomialRef g,
                                     const std::vector<std::pair<Variable, Variable>>& pairs,
                                     const Truncation& truncation, const Options& options) {
  const PolynomialRing& ring = f.ring;
  require_same_ring(ring, g.ring);
  if (pairs.empty() && ring.size() % 2 != 0)
    throw InputError("an odd number of variables cannot pair up; name the pairs");
  if (pairs.empty() && !truncation.groups().empty())
    throw InputError("the variables of a capped group may be parameters; name the pairs");
  return calling(ring, truncation, options, [&](const Call& call) {
    std::vector<std::pair<size_t, size_t>> places;
    places.reserve(ring.size() / 2);
    for (const auto& [q, p] : pairs) places.emplace_back(q.index_in(ring), p.index_in(ring));
    for (size_t v = 0; pairs.empty() && v < ring.size(); v += 2) places.emplace_back(v, v + 1);
    return hand_out(ring, poisson_terms(call, f.terms(), g.terms(), places));
  });
}

SharedValue untyped::product(PolynomialList factors, const Truncation& truncation, const Options& options) {
  if (factors.empty()) throw InputError("a product needs at least one factor, to know its ring");
  if (factors.size() == 1) return truncate(factors[0], truncation);
  return calling(factors[0].ring, truncation, options, [&](const Call& call) {
    return hand_out(call.ring, multiply_in_good_order(call, terms_of_all(call.ring, factors)));
  });
}

SharedValue untyped::divide_exact(PolynomialRef f, PolynomialRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return executing(options, [&](const Execution& execution) {
    auto quotient = divide_terms_exactly(f.ring, f.terms(), g.terms(), execution);
    return quotient ? hand_out(f.ring, *std::move(quotient)) : nullptr;
  });
}

std::pair<SharedValue, SharedValue> untyped::divide(PolynomialRef f, PolynomialRef g, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return executing(options, [&](const Execution& execution) {
    auto both = divide_with_remainder(f.ring, f.terms(), g.terms(), execution);
    return std::pair(hand_out(f.ring, std::move(both.quotient)), hand_out(f.ring, std::move(both.remainder)));
  });
}

SharedValue untyped::pow(PolynomialRef f, i64 exponent, const Truncation& truncation, const Options& options) {
  return calling(f.ring, truncation, options,
                 [&](const Call& call) { return hand_out(f.ring, signed_power(call, f.terms(), exponent)); });
}

SharedValue untyped::truncate(PolynomialRef f, const Truncation& truncation) {
  return guarded([&] { return hand_out(f.ring, Cutoff(f.ring, truncation).apply(f.terms().clone())); });
}

SharedValue untyped::conjugate(PolynomialRef f) {
  return guarded([&] { return hand_out(f.ring, conjugate_terms(f.ring, f.terms())); });
}

SharedValue untyped::real(PolynomialRef f) {
  return guarded([&] { return hand_out(f.ring, real_terms(f.ring, f.terms())); });
}

SharedValue untyped::imag(PolynomialRef f) {
  return guarded([&] { return hand_out(f.ring, imaginary_terms(f.ring, f.terms())); });
}

SharedValue untyped::chop(PolynomialRef f, double size) {
  return guarded([&] { return hand_out(f.ring, chop_terms(f.ring, f.terms(), size)); });
}

SharedValue untyped::derivative(PolynomialRef f, const Variable& variable) {
  return guarded([&] { return hand_out(f.ring, derivative_terms(f.ring, f.terms(), variable.index_in(f.ring))); });
}

SharedValue untyped::integral(PolynomialRef f, const Variable& variable) {
  return guarded([&] { return hand_out(f.ring, integral_terms(f.ring, f.terms(), variable.index_in(f.ring))); });
}

AnyNumber untyped::evaluate(PolynomialRef f, ListRef<AnyNumber> point) {
  return guarded([&] { return to_any_number(f.ring, evaluate_terms(f.ring, f.terms(), to_point(f.ring, point))); });
}

double untyped::evaluate_rounded(PolynomialRef f, const std::vector<double>& point, const Value* divisor) {
  return guarded([&] {
    require_coordinates(f.ring, point.size());
    for (const double x : point) {
      if (!std::isfinite(x)) fail<InputError>("a coordinate must be finite, but is {}", x);
    }
    return evaluate_at_doubles(f.ring, f.terms(), divisor, point);
  });
}

SharedValue untyped::substitute(PolynomialRef f, ListRef<std::pair<Variable, PolynomialRef>> values,
                                const Truncation& truncation, const Options& options) {
  return calling(f.ring, truncation, options, [&](const Call& call) {
    std::vector<const Value*> by_variable(f.ring.size());
    for (size_t k = 0; k < values.size(); ++k) {
      const auto [variable, value] = values[k];
      require_same_ring(f.ring, value.ring);
      const size_t index = variable.index_in(f.ring);
      if (std::exchange(by_variable[index], &value.terms()) != nullptr)
        fail<InputError>("'{}' is given two replacements", f.ring.variables[index]);
    }
    return hand_out(f.ring, substitute_laurent(call, f.terms(), by_variable));
  });
}

std::optional<u64> untyped::checksum(PolynomialRef f) {
  return guarded([&] { return checksum_terms(f.ring, f.terms()); });
}

}  // namespace sumset::detail
