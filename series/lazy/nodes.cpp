#include "series/lazy/nodes.hpp"

#include "algebra/compose/calculus.hpp"
#include "algebra/core/coefficientwise.hpp"
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"
#include "series/functions/entire.hpp"
#include "series/functions/parts.hpp"
#include "series/functions/recipe_run.hpp"
#include "series/functions/truncated.hpp"

namespace sumset::detail {
namespace {

using Inputs = std::span<const Approximation* const>;

u64 loss_of(Inputs inputs) { return std::max(inputs.front()->loss, inputs.back()->loss); }

Number constant_of(const PolynomialRing& ring, const SeriesNode& node) {
  return node.parts[0] ? constant_term(ring, *node.parts[0]) : Number();
}

/// An operand's first part, however little is needed of the rest.
Value head_below(const PolynomialRing& ring, const Value& f, size_t count) {
  return Cutoff(ring, Truncation::degree(static_cast<i64>(count) - 1)).apply(f.clone());
}

struct PolynomialNode final : SeriesNode {
  PolynomialNode(std::shared_ptr<const Value> terms, size_t least_degree)
      : SeriesNode({}, least_degree), f(std::move(terms)) {}

  std::optional<Demand> step(const Call& call, size_t goal) override {
    const size_t count = std::max(goal, 2 * parts.size());
    append_from(call.ring, head(call.ring, count), count);
    return std::nullopt;
  }
  [[nodiscard]] Approximation evaluate(const Margin& margin, Inputs /*inputs*/) const override {
    return {margin.call().cutoff.apply(f->clone())};
  }
  [[nodiscard]] size_t available() const override { return kMaxDegree; }
  [[nodiscard]] Value head(const PolynomialRing& ring, size_t count) const override {
    return head_below(ring, *f, count);
  }

  std::shared_ptr<const Value> f;
};

/// Each part is a linear function of one part of each operand, `shift` degrees further on. Those are degrees in
/// `variable`.
template <class Function>
struct PartwiseNode final : SeriesNode {
  PartwiseNode(std::vector<NodePointer> inputs, size_t least_degree, int degrees, size_t in, Function map)
      : SeriesNode(std::move(inputs), least_degree), shift(degrees), variable(in), function(std::move(map)) {}

  std::optional<Demand> step(const Call& call, size_t goal) override {
    // In one variable a node runs ahead on what its operands have, so that the nodes after it can too.
    size_t end = call.ring.size() == 1 ? std::max(goal, 2 * parts.size()) : goal;
    for (const NodePointer& operand : operands) end = std::min(end, operand->available() - shift);
    end = std::max(end, parts.size() + 1);
    for (size_t k = 0; k < operands.size(); ++k) {
      if (auto demand = require(k, end + shift, goal + shift)) return demand;
    }
    const Value zero = zero_terms(call.ring);
    for (size_t n = parts.size(); n < (shift < 0 ? std::min(end, goal) : end); ++n) {
      const auto part = [&](const NodePointer& node) -> const Value& {
        return n + shift + 1 == 0 || !node->parts[n + shift] ? zero : *node->parts[n + shift];
      };
      parts.push_back(share_part(function(call.ring, part(operands.front()), part(operands.back()))));
    }
    return std::nullopt;
  }

  [[nodiscard]] Approximation evaluate(const Margin& margin, Inputs inputs) const override {
    const Call& call = margin.call();
    u64 loss = loss_of(inputs);
    if (shift > 0) loss += call.cutoff.has_ideal() ? call.cutoff.constrains(variable) : call.cutoff.weight(variable);
    if (shift < 0) loss -= std::min(loss, call.cutoff.weight(variable));
    margin.require(loss);
    return {call.cutoff.apply(function(call.ring, inputs.front()->terms, inputs.back()->terms)), loss};
  }

  int shift;
  size_t variable;
  Function function;
};

template <class Function>
NodePointer partwise(std::vector<NodePointer> operands, size_t least, int shift, Function function,
                     size_t variable = 0) {
  return std::make_shared<PartwiseNode<Function>>(std::move(operands), least, shift, variable, std::move(function));
}

struct ProductNode final : SeriesNode {
  using SeriesNode::SeriesNode;

  std::optional<Demand> step(const Call& call, size_t goal) override {
    const PolynomialRing& ring = call.ring;
    const size_t n = parts.size();
    if (const size_t precision = recursive ? 0 : bulk_precision(ring, goal)) {
      const Cutoff cutoff(ring, Truncation::degree(static_cast<i64>(precision) - 1));
      append_from(ring,
                  multiply_terms({ring, cutoff, call.execution}, operands[0]->head(ring, precision),
                                 operands[1]->head(ring, precision)),
                  precision);
      return std::nullopt;
    }
    // An operand's leading zeros spare the other its last parts, which is what lets an equation determine its terms.
    // So the operand that does not hang on an unknown is asked first.
    const size_t first = operands[0]->recursive && !operands[1]->recursive ? 1 : 0;
    for (const size_t k : {first, 1 - first}) {
      const size_t spared = operands[1 - k]->valuation();
      if (operands[k]->valuation() + spared > n) {
        parts.push_back(nullptr);
        return std::nullopt;
      }
      if (auto demand = require(k, n + 1 - spared, recursive ? goal - spared : goal)) return demand;
    }
    const std::array least_degrees{operands[0]->valuation(), operands[1]->valuation()};
    const std::array from{std::max<size_t>(least_degrees[0], 1), std::max<size_t>(least_degrees[1], 1)};
    if (!inner || from != inner_from) inner.emplace(operands[0]->parts, operands[1]->parts, from[0], from[1]);
    inner_from = from;
    BalancedSum sum(ring);
    sum.add(inner->part(call, n));
    for (size_t k = 0; k < (n == 0 ? 1 : 2); ++k) {
      if (least_degrees[k] != 0) continue;
      if (const HomogeneousPart& other = operands[1 - k]->parts[n])
        sum.add(scale_terms(ring, *other, constant_of(ring, *operands[k])));
    }
    parts.push_back(share_part(sum.finish()));
    return std::nullopt;
  }

  [[nodiscard]] Approximation evaluate(const Margin& margin, Inputs inputs) const override {
    return {multiply_terms(margin.call(), inputs[0]->terms, inputs[1]->terms), loss_of(inputs)};
  }

  std::optional<Convolution> inner;
  std::array<size_t, 2> inner_from{};
};

/// A function of one operand, or the quotient of two.
struct RecipeNode final : SeriesNode {
  RecipeNode(std::vector<NodePointer> inputs, size_t least_degree, std::optional<Elementary> which, Rational power)
      : SeriesNode(std::move(inputs), least_degree), function(which), exponent(std::move(power)) {}

  std::optional<Demand> step(const Call& call, size_t goal) override {
    const PolynomialRing& ring = call.ring;
    const size_t n = parts.size();
    if (const auto root = function ? root_exponent(*function, exponent) : std::nullopt; root || !function) {
      if (auto demand = require(operands.size() - 1, 1, 1)) return demand;
      if (!operands.back()->parts[0]) return cancel(call, goal, root);
    }
    if (step_in_bulk(call, goal)) return std::nullopt;
    for (size_t k = 0; k < operands.size(); ++k) {
      if (auto demand = require(k, n + 1, goal)) return demand;
    }
    if (function && is_entire(*function)) {
      const size_t precision = recursive ? n + 1 : std::max(n + 1, std::min(goal, operands[0]->available()));
      if (auto demand = require(0, precision, goal)) return demand;
      const Cutoff cutoff(ring, Truncation::degree(static_cast<i64>(precision) - 1));
      append_from(
          ring, apply_function({ring, cutoff, call.execution}, *function, operands[0]->head(ring, precision), exponent),
          precision);
      return std::nullopt;
    }
    if (!run) {
      const Number f0 = constant_of(ring, *operands[0]);
      Recipe recipe = function ? function_recipe(ring.arithmetic, *function, f0, exponent)
                               : quotient_recipe(ring.arithmetic, f0, constant_of(ring, *operands[1]));
      if (n == 0) parts.push_back(share_part(constant_terms(ring, recipe.constant)));
      std::vector<const KnownParts*> arguments;
      for (const NodePointer& operand : operands) arguments.push_back(&operand->parts);
      run.emplace(std::move(recipe), std::move(arguments));
      return std::nullopt;
    }
    while (run->result().size() <= n) run->advance(call);
    parts.push_back(run->result()[n]);
    return std::nullopt;
  }

  /// For a divisor without a constant term, or such a series under a root.
  std::optional<Demand> cancel(const Call& call, size_t goal, const std::optional<Rational>& root) {
    const PolynomialRing& ring = call.ring;
    const SeriesNode& last = *operands.back();
    const size_t valuation = last.valuation();
    // No number of zeros shows that a series is zero, so the search for a first term has to end somewhere.
    if (valuation == kMaxDegree || valuation > last.least + 2 * goal + (ring.size() == 1 ? 256 : 16)) {
      if (root) throw_no_expansion(function.value_or(Elementary::power), {&ring.arithmetic, {}}, exponent);
      throw DivisionByZero("division by zero, or by a series whose first terms are all zero");
    }
    if (auto demand = require(operands.size() - 1, valuation + 1, 0)) return demand;
    const size_t loss = root ? loss_of_power(valuation, *root) : valuation;
    const size_t precision =
        recursive ? parts.size() + 1 : std::max(goal, std::max(bulk_precision(ring, goal), loss) - loss);
    const size_t needed = std::max(precision + loss, valuation + 1);
    for (size_t k = 0; k < operands.size(); ++k) {
      if (auto demand = require(k, needed, 0)) return demand;
    }
    const Cutoff cutoff(ring, Truncation::degree(static_cast<i64>(needed) - 1));
    const Call known{ring, cutoff, call.execution};
    const Value f = operands[0]->head(ring, needed);
    append_from(ring,
                head_below(ring,
                           root ? cancelled_power(known, function.value_or(Elementary::power), f, *root)
                                : cancelled_quotient(known, f, last.head(ring, needed)),
                           precision),
                precision);
    return std::nullopt;
  }

  [[nodiscard]] Approximation evaluate(const Margin& margin, Inputs inputs) const override {
    return function ? margin.apply(*function, *inputs[0], exponent) : margin.quotient(*inputs[0], *inputs[1]);
  }

  bool step_in_bulk(const Call& call, size_t goal) {
    const PolynomialRing& ring = call.ring;
    const size_t precision = recursive || overreached ? 0 : bulk_precision(ring, goal);
    if (precision == 0 || !prefers_newton(ring, function, precision - 1)) return false;
    const Cutoff cutoff(ring, Truncation::degree(static_cast<i64>(precision) - 1));
    const Call truncated{ring, cutoff, call.execution};
    const Value f = operands[0]->head(ring, precision);
    try {
      append_from(ring,
                  function ? apply_function(truncated, *function, f, exponent)
                           : divide_by_unit(truncated, f, operands[1]->head(ring, precision)),
                  precision);
    } catch (const MathError&) {
      if (precision <= goal) throw;
      overreached = true;  // the terms that do not exist were not asked for
    }
    return true;
  }

  std::optional<Elementary> function;
  Rational exponent;
  std::optional<RecipeRun> run;
  bool overreached = false;
};

/// The unknown of an equation. It only watches the right-hand side, which owns it, so there is no cycle of owners.
struct UnknownNode final : SeriesNode {
  UnknownNode() : SeriesNode({}, 0) { recursive = true; }

  std::optional<Demand> step(const Call& /*call*/, size_t /*goal*/) override {
    const NodePointer solution = watched.lock();
    if (!solution)
      throw InputError("the unknown of an equation has no terms before its series is defined, or after that is gone");
    const size_t n = parts.size();
    if (solution->parts.size() <= n) return Demand{solution, n + 1};
    parts.push_back(solution->parts[n]);
    return std::nullopt;
  }
  /// The first guess of an iteration.
  [[nodiscard]] Approximation evaluate(const Margin& margin, Inputs /*inputs*/) const override {
    return {parts.size() != 0 && parts[0] ? parts[0]->clone() : zero_terms(margin.call().ring)};
  }
  [[nodiscard]] NodePointer solution() const override { return watched.lock(); }
  [[nodiscard]] bool is_unknown() const override { return true; }

  std::weak_ptr<SeriesNode> watched;
};

/// The right-hand side of an equation, whose constant term must agree with the one given.
struct SolutionNode final : SeriesNode {
  SolutionNode(const NodePointer& side, std::optional<HomogeneousPart> given)
      : SeriesNode({side}, 0), constant(std::move(given)) {}

  std::optional<Demand> step(const Call& /*call*/, size_t /*goal*/) override {
    const size_t n = parts.size();
    if (auto demand = require(0, n + 1, n + 1)) return demand;
    const HomogeneousPart& part = operands[0]->parts[n];
    if (n == 0 && constant && !(part && *constant ? equal_terms(*part, **constant) : part == *constant)) {
      throw MathError("the given constant term does not satisfy the equation");
    }
    parts.push_back(part);
    return std::nullopt;
  }

  [[nodiscard]] Approximation evaluate(const Margin& /*margin*/, Inputs inputs) const override {
    return {inputs[0]->terms.clone(), inputs[0]->loss};
  }

  std::optional<HomogeneousPart> constant;
};

}  // namespace

NodePointer polynomial_node(const PolynomialRing& ring, std::shared_ptr<const Value> f) {
  refuse_negative_exponents(*f, "a lazy series");
  const size_t least = f->empty() ? kMaxDegree : degree_range(ring, *f).least;
  return std::make_shared<PolynomialNode>(std::move(f), least);
}

NodePointer sum_node(const NodePointer& f, const NodePointer& g, bool subtract) {
  return partwise({f, g}, std::min(f->valuation(), g->valuation()), 0,
                  [subtract](const PolynomialRing& ring, const Value& a, const Value& b) {
                    return subtract ? subtract_terms(ring, a, b) : add_terms(ring, a, b);
                  });
}

NodePointer scaled_node(const NodePointer& f, Number factor, bool divide) {
  return partwise(
      {f}, f->valuation(), 0,
      [factor = std::move(factor), divide](const PolynomialRing& ring, const Value& part, const Value& /*same*/) {
        return (divide ? divide_terms : scale_terms)(ring, part, factor);
      });
}

NodePointer conjugate_node(const NodePointer& f) {
  return partwise({f}, f->valuation(), 0, [](const PolynomialRing& ring, const Value& part, const Value& /*same*/) {
    return conjugate_terms(ring, part);
  });
}

NodePointer calculus_node(const NodePointer& f, size_t variable, bool up) {
  return partwise(
      {f}, up ? f->valuation() + 1 : std::max<size_t>(f->valuation(), 1) - 1, up ? -1 : 1,
      [=](const PolynomialRing& ring, const Value& part, const Value& /*same*/) {
        return (up ? integral_terms : derivative_terms)(ring, part, variable);
      },
      variable);
}

NodePointer without_constant_node(const NodePointer& f) {
  return partwise({f}, std::max<size_t>(f->valuation(), 1), 0,
                  [](const PolynomialRing& ring, const Value& part, const Value& /*same*/) {
                    return subtract_terms(ring, part, constant_terms(ring, constant_term(ring, part)));
                  });
}

NodePointer product_node(const Call& call, const NodePointer& f, const NodePointer& g) {
  // Inside an equation, it must be known from the start whether a factor like exp(x) - 1 has a constant term.
  if (f->recursive != g->recursive) compute_parts(call, f->recursive ? g : f, 1);
  return std::make_shared<ProductNode>(std::vector{f, g}, f->valuation() + g->valuation());
}

NodePointer quotient_node(const NodePointer& f, const NodePointer& g) {
  return std::make_shared<RecipeNode>(std::vector{f, g}, 0, std::nullopt, Rational());
}

NodePointer function_node(const NodePointer& f, Elementary function, const Rational& exponent) {
  return std::make_shared<RecipeNode>(std::vector{f}, 0, function, exponent);
}

NodePointer solution_node(std::optional<HomogeneousPart> constant,
                          const std::function<NodePointer(const NodePointer&)>& equation) {
  const auto unknown = std::make_shared<UnknownNode>();
  if (constant) unknown->parts.push_back(*constant);
  auto solution = std::make_shared<SolutionNode>(equation(unknown), std::move(constant));
  const std::lock_guard lock(unknown->mutex);
  unknown->watched = solution;
  return solution;
}

}  // namespace sumset::detail
