#pragma once

#include <mutex>

#include "series/functions/cancellation.hpp"
#include "series/functions/convolution.hpp"

namespace sumset::detail {

using NodePointer = std::shared_ptr<SeriesNode>;

/// A series in the graph of an expression. Nodes never call one another: they say what they need, and `compute_parts`
/// keeps the stack. So a chain may be of any length, and a thread holds one node's lock at most.
struct SeriesNode {
  /// That many parts of an operand.
  struct Demand {
    NodePointer node;
    size_t parts;
    /// Of the operand, if that is not the ring of the node that asks.
    const PolynomialRing* ring = nullptr;
  };

  /// `least_degree` is known without computing anything.
  SeriesNode(std::vector<NodePointer> inputs, size_t least_degree);
  SeriesNode(const SeriesNode&) = delete;
  SeriesNode& operator=(const SeriesNode&) = delete;
  virtual ~SeriesNode();

  /// Called under the lock. Adds at least one part on the way to `goal`, or else says what is missing.
  virtual std::optional<Demand> step(const Call& call, size_t goal) = 0;
  /// The whole series under a truncation that keeps infinitely many monomials, given the same of its operands. It is
  /// null for an operand of another ring.
  [[nodiscard]] virtual Approximation evaluate(const Margin& margin,
                                               std::span<const Approximation* const> inputs) const = 0;
  [[nodiscard]] virtual bool is_foreign(size_t /*operand*/) const { return false; }
  /// The solution that an unknown stands for.
  [[nodiscard]] virtual NodePointer solution() const { return nullptr; }
  /// How many parts can be had at no real cost.
  [[nodiscard]] virtual size_t available() const { return parts.size(); }
  /// The sum of that many parts, which are available.
  [[nodiscard]] virtual Value head(const PolynomialRing& ring, size_t count) const {
    return join_parts(ring, parts, 0, count);
  }
  [[nodiscard]] virtual bool is_unknown() const { return false; }

  /// A lower bound on the degree of its first term, from the parts so far.
  [[nodiscard]] size_t valuation() const;

  std::vector<NodePointer> operands;
  size_t least;
  /// Whether it depends on the unknown of an equation. Its parts must then be asked for one by one.
  bool recursive = false;
  KnownParts parts;
  std::mutex mutex;

 protected:
  /// Asks an operand for `needed` parts, or at once for all that the goal will need if that is safe.
  [[nodiscard]] std::optional<Demand> require(size_t operand, size_t needed, size_t eventually) const;
  /// Appends the parts of a polynomial that are new, up to `count` in all.
  void append_from(const PolynomialRing& ring, const Value& f, size_t count);
  /// The precision worth computing in one piece from what the operands have, or zero if going part by part is better.
  [[nodiscard]] size_t bulk_precision(const PolynomialRing& ring, size_t goal) const;

 private:
  mutable std::atomic<size_t> leading_zeros_ = 0;  // a cache, which any thread may raise
};

/// Makes a node have at least `count` parts.
void compute_parts(const Call& call, const NodePointer& node, size_t count);

/// The terms that any truncation keeps. Parts by total degree cannot give those if some variable has no bound, so this
/// computes the expression anew, as that of a text would be.
Value evaluate_series(const Call& call, const NodePointer& node);

}  // namespace sumset::detail
