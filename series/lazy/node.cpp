#include "series/lazy/node.hpp"

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/monitor.hpp"
#include "series/functions/parts.hpp"

namespace sumset::detail {

SeriesNode::SeriesNode(std::vector<NodePointer> inputs, size_t least_degree)
    : operands(std::move(inputs)), least(std::min<size_t>(least_degree, kMaxDegree)) {
  for (const NodePointer& operand : operands) recursive = recursive || operand->recursive;
}

// Operands that die with this node are handed to the outermost destructor, so that a long chain needs no stack.
SeriesNode::~SeriesNode() {
  thread_local std::vector<NodePointer>* orphans = nullptr;
  if (orphans != nullptr) {
    try {
      orphans->insert(orphans->end(), std::make_move_iterator(operands.begin()),
                      std::make_move_iterator(operands.end()));
    } catch (const std::bad_alloc&) {
      operands.clear();
    }
    return;
  }
  orphans = &operands;
  while (!operands.empty()) {
    const NodePointer last = std::move(operands.back());
    operands.pop_back();
  }
  orphans = nullptr;
}

size_t SeriesNode::valuation() const {
  size_t zeros = leading_zeros_.load(std::memory_order_relaxed);
  for (const size_t known = parts.size(); zeros < known && !parts[zeros];) ++zeros;
  leading_zeros_.store(zeros, std::memory_order_relaxed);
  return std::max(zeros, least);
}

std::optional<SeriesNode::Demand> SeriesNode::require(size_t operand, size_t needed, size_t eventually) const {
  const NodePointer& node = operands[operand];
  if (node->parts.size() >= needed) return std::nullopt;
  return Demand{node, node->recursive ? needed : std::max(needed, eventually)};
}

void SeriesNode::append_from(const PolynomialRing& ring, const Value& f, size_t count) {
  split_by_degree(Cutoff(ring, Truncation::none()), f, parts.size(), [&](u64 degree, Value part) {
    while (parts.size() < degree) parts.push_back(nullptr);
    parts.push_back(share_part(std::move(part)));
  });
  while (parts.size() < count) parts.push_back(nullptr);
}

// Starting over is worth it if the precision at least doubles. In one variable it may also run ahead of the goal, since
// twice the precision is only twice the work.
size_t SeriesNode::bulk_precision(const PolynomialRing& ring, size_t goal) const {
  constexpr size_t kLeastBulk = 8;
  const size_t known = parts.size();
  size_t precision = ring.size() == 1 ? std::max(goal, 2 * known) : goal;
  for (const NodePointer& operand : operands) precision = std::min(precision, operand->available());
  return precision >= std::max(2 * known, kLeastBulk) ? precision : 0;
}

void compute_parts(const Call& call, const NodePointer& node, size_t count) {
  if (node->parts.size() >= count) return;
  require_memory(2.0 * sizeof(HomogeneousPart) * static_cast<double>(count), call.execution.memory(),
                 "a series of this precision");
  std::vector<SeriesNode::Demand> stack{{node, count, &call.ring}};
  std::vector<const SeriesNode*> open_unknowns;
  while (!stack.empty()) {
    SeriesNode& top = *stack.back().node;
    std::optional<SeriesNode::Demand> demand;
    {
      const PolynomialRing& ring = *stack.back().ring;
      const Cutoff none(ring, Truncation::none());
      const std::lock_guard lock(top.mutex);
      while (!demand && top.parts.size() < stack.back().parts) {
        poll_stop();
        demand = top.step({ring, none, call.execution}, stack.back().parts);
      }
    }
    if (!demand) {
      if (!open_unknowns.empty() && open_unknowns.back() == &top) open_unknowns.pop_back();
      stack.pop_back();
      continue;
    }
    // Every cycle passes through an unknown. One that is asked for a new part while it waits for its own needs itself.
    if (const SeriesNode* wanted = demand->node.get(); wanted->is_unknown()) {
      if (std::find(open_unknowns.begin(), open_unknowns.end(), wanted) == open_unknowns.end()) {
        open_unknowns.push_back(wanted);
      } else if (wanted->parts.size() < demand->parts) {
        throw MathError(
            fmt::format("the equation does not determine the series' terms of degree {}: they depend on themselves",
                        wanted->parts.size()));
      } else {
        continue;
      }
    }
    if (demand->ring == nullptr) demand->ring = stack.back().ring;
    stack.push_back(*std::move(demand));
  }
}

}  // namespace sumset::detail
