#pragma once

#include <memory>
#include <sumset/options.hpp>

#include "common/execution/placement.hpp"
#include "common/intervals/sink.hpp"
#include "dispatch/analysis/analysis.hpp"

namespace sumset::detail {

/// What is wanted of a product whose terms go to a sink. Only the engines that work by intervals heed it.
struct Portion {
  /// The keys to compute.
  Interval window{};
  /// Whether terms that have gone out cannot be taken back. A lane whose GPU fails then goes on by itself, since there
  /// is no starting over.
  bool is_irrevocable = false;
};

/// One way to do a product. It holds its engine's parameters, knows its expected time, and runs itself.
class Candidate {
 public:
  Candidate(const Candidate&) = delete;
  Candidate& operator=(const Candidate&) = delete;
  virtual ~Candidate() = default;

  /// For a plan's reasons.
  [[nodiscard]] virtual std::string describe(const Box& /*box*/) const { return std::string(to_string(plan.engine)); }
  /// Called once, on the candidate that has won, for what would be wasted on the others. It may take from the analysis.
  virtual void prepare(Analysis& /*analysis*/) {}

  /// Sends the product's blocks to a sink, and returns the number of terms.
  size_t stream(const Product& product, const Execution& execution, Sink& sink, const Portion& portion = {}) const;
  /// The product in memory.
  [[nodiscard]] Numerators multiply(const Product& product, const Execution& execution) const;

  Plan plan;
  /// On the threads that the plan names.
  double nanoseconds;

 protected:
  Candidate(Plan what, double time) : plan(std::move(what)), nanoseconds(time) {}

  virtual void run(const Product& product, const Portion& portion, Sequencer& sequencer, Monitor& monitor) const = 0;
  /// Refuses a result that cannot fit, before any work on it.
  virtual void require_room(const Product& product, size_t memory) const;
  /// Copies each block of `stream` to its place in the result.
  [[nodiscard]] virtual Numerators assemble(const Product& product, const Execution& execution) const;
};

using Candidates = std::vector<std::unique_ptr<Candidate>>;

/// A plan with the sizes that the analysis has found.
Plan plan_for(const Analysis& analysis, Engine engine, unsigned threads, size_t intervals = 1);

}  // namespace sumset::detail
