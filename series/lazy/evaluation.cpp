#include <unordered_map>

#include "common/execution/monitor.hpp"
#include "series/lazy/node.hpp"

namespace sumset::detail {
namespace {

/// The nodes of an expression, each after its operands.
std::vector<const SeriesNode*> in_order_of_use(const SeriesNode& root,
                                               std::unordered_map<const SeriesNode*, Approximation>& values) {
  std::vector<const SeriesNode*> order;
  values[&root];
  for (std::vector<std::pair<const SeriesNode*, size_t>> path{{&root, 0}}; !path.empty();) {
    const auto [node, next] = path.back();
    ++path.back().second;
    if (next == node->operands.size()) {
      order.push_back(node);
      path.pop_back();
    } else if (const SeriesNode* operand = node->operands[next].get();
               !node->is_foreign(next) && values.try_emplace(operand).second) {
      path.emplace_back(operand, 0);
    }
  }
  return order;
}

}  // namespace

// An equation is solved by iteration. Each pass that makes progress at all settles a degree of some unknown.
Value evaluate_series(const Call& call, const NodePointer& node) {
  std::unordered_map<const SeriesNode*, Approximation> values;
  const std::vector<const SeriesNode*> order = in_order_of_use(*node, values);
  std::vector<const SeriesNode*> unknowns;
  std::copy_if(order.begin(), order.end(), std::back_inserter(unknowns),
               [](const SeriesNode* n) { return n->is_unknown(); });
  return call.cutoff.apply(with_margin(call, [&](Margin& margin) {
    const Cutoff& cutoff = margin.call().cutoff;
    u64 degrees = cutoff.limit() + 2;
    for (size_t v = 0; v < call.ring.size() && cutoff.has_ideal(); ++v) degrees += cutoff.cap(v).value_or(0);
    for (u64 pass = 0;; ++pass) {
      for (const SeriesNode* next : order) {
        poll_stop();
        if (next->is_unknown() && pass != 0) continue;
        std::vector<const Approximation*> inputs;
        for (size_t k = 0; k < next->operands.size(); ++k)
          inputs.push_back(next->is_foreign(k) ? nullptr : &values[next->operands[k].get()]);
        margin.note((values[next] = next->evaluate(margin, inputs)).terms);
      }
      bool is_settled = true;
      bool grows = false;
      bool grows_at_once = false;
      for (const SeriesNode* unknown : unknowns) {
        const auto found = values.find(unknown->solution().get());
        if (found == values.end()) throw InputError("the unknown of an equation has no terms outside its series");
        const Approximation& after = found->second;
        Approximation& before = values[unknown];
        const Cutoff first = cutoff.with_limit(0);
        is_settled = is_settled && equal_terms(before.terms, after.terms) && before.loss == after.loss;
        grows = grows || after.terms.size() > before.terms.size() || after.loss > before.loss;
        grows_at_once = grows_at_once || (!cutoff.has_ideal() && first.apply(after.terms.clone()).size() >
                                                                     first.apply(before.terms.clone()).size());
        before = {after.terms.clone(), after.loss};
      }
      const bool is_last = pass > unknowns.size() * degrees;
      // Floats may never settle in their last digits.
      if (is_settled || (is_last && !grows && !call.ring.arithmetic.exact)) return std::move(values[node.get()].terms);
      if (is_last || (grows_at_once && pass > unknowns.size()))
        throw MathError("the equation does not determine finitely many terms under this truncation");
    }
  }));
}

}  // namespace sumset::detail
