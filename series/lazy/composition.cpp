#include "common/base/limits.hpp"
#include "series/lazy/nodes.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {
namespace {

/// The inner series are its first operands, and the outer one is its last.
struct CompositionNode final : SeriesNode {
  CompositionNode(std::vector<NodePointer> inputs, std::shared_ptr<const PolynomialRing> ring)
      : SeriesNode(std::move(inputs), 0), outer_ring(std::move(ring)), count(operands.size() - 1) {}

  std::optional<Demand> step(const Call& call, size_t goal) override {
    const size_t precision = recursive ? parts.size() + 1 : std::max(goal, bulk_precision(call.ring, goal));
    // Leading zeros on either side spare the other its last parts, which lets an equation determine its terms.
    size_t valuation = kMaxDegree;
    for (size_t k = 0; k < count; ++k) {
      const size_t needed = !operands[k]->recursive ? precision : operands[k]->least == 0 ? 1 : 0;
      if (auto demand = require(k, needed, needed)) return demand;
      valuation = std::min(valuation, operands[k]->valuation());
    }
    const size_t outer_parts = valuation == 0 ? whole_outer() : (precision - 1) / valuation + 1;
    if (outer().available() < outer_parts) return Demand{operands.back(), outer_parts, outer_ring.get()};
    const Value f = outer().head(*outer_ring, outer_parts);
    // Each term but the constant one has at least so many factors.
    const Value rest = subtract_terms(*outer_ring, f, constant_terms(*outer_ring, constant_term(*outer_ring, f)));
    const size_t factors = rest.empty() ? kMaxDegree : degree_range(*outer_ring, rest).least;
    const size_t spared = std::min<u128>(u128{factors - 1} * valuation, precision);
    std::vector<Value> inner;
    for (size_t k = 0; k < count; ++k) {
      if (auto demand = require(k, precision - spared, 0)) return demand;
      inner.push_back(operands[k]->head(
          call.ring, std::max<size_t>(precision - spared, std::min<size_t>(operands[k]->parts.size(), 1))));
    }
    const Cutoff cutoff(call.ring, Truncation::degree(static_cast<i64>(precision) - 1));
    append_from(call.ring, composed({call.ring, cutoff, call.execution}, f, pointers_to(inner)), precision);
    return std::nullopt;
  }

  [[nodiscard]] Approximation evaluate(const Margin& margin,
                                       std::span<const Approximation* const> inputs) const override {
    const Call& call = margin.call();
    if (outer().recursive || call.cutoff.has_ideal())
      throw InputError("this composition needs a truncation that keeps finitely many monomials");
    std::vector<const Value*> inner;
    u64 loss = 0;
    u64 valuation = kMaxDegree;
    for (const Approximation* g : inputs.first(count)) {
      inner.push_back(&g->terms);
      loss = std::max(loss, g->loss);
      valuation = std::min(valuation, g->terms.empty() ? kMaxDegree : valuation_of(call.cutoff, g->terms));
    }
    const size_t outer_parts = valuation == 0 ? whole_outer() : call.cutoff.limit() / valuation + 1;
    if (outer().available() < outer_parts)
      compute_parts({*outer_ring, Cutoff(*outer_ring, Truncation::none()), call.execution}, operands.back(),
                    outer_parts);
    return {composed(call, outer().head(*outer_ring, outer_parts), inner), loss};
  }

  [[nodiscard]] bool is_foreign(size_t operand) const override { return operand == count; }
  [[nodiscard]] const SeriesNode& outer() const { return *operands.back(); }

  /// Only a polynomial has all its parts.
  [[nodiscard]] size_t whole_outer() const {
    if (outer().available() == kMaxDegree) return kMaxDegree;
    throw MathError("a series can only be composed with series whose terms of degree 0 are zero");
  }

  [[nodiscard]] Value composed(const Call& call, const Value& f, Components inner) const {
    const Value* const only = &f;
    return std::move(compose_terms(call, *outer_ring, {&only, 1}, inner)[0]);
  }

  std::shared_ptr<const PolynomialRing> outer_ring;
  size_t count;
};

}  // namespace

NodePointer composition_node(std::shared_ptr<const PolynomialRing> outer_ring, const NodePointer& outer,
                             std::vector<NodePointer> inner) {
  inner.push_back(outer);
  return std::make_shared<CompositionNode>(std::move(inner), std::move(outer_ring));
}

}  // namespace sumset::detail
