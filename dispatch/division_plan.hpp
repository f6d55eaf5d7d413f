#pragma once

#include <mutex>

#include "common/execution/execution.hpp"
#include "common/execution/placement.hpp"
#include "cpu/division/division.hpp"

namespace sumset::detail {

/// Throws InputError if the execution forces what cannot divide.
void check_division_engine(const Execution& execution);

/// Whether `divide_by_short` should do the whole division.
bool is_short_division(const Division& division, const Execution& execution);

/// Whether a short division is worth a plan all the same, because it might go by series.
bool may_be_dense(const Division& division);

/// One of the numbers that a quotient as a series is found modulo.
const Residues& series_modulus(const Division& division);

/// The products of some terms of the quotient and of the divisor that lie in an interval.
struct Update {
  Terms rows;
  Terms columns;
  Interval interval;
  u64 products;
  /// The terms that the interval has now: a guess at those of the products.
  size_t pending;
};

/// What is decided before a division begins.
struct DivisionPolicy {
  unsigned threads = 1;
  /// That the work is cut into at the start.
  size_t intervals = 1;
  /// Each interval keeps its pending terms in a tree, and not in a list.
  bool lasting_trees = false;
  /// One heap does everything.
  bool serial_heap = false;
  /// Parts are halved only when their turn comes, so that updates are as large as can be, for the dense engines.
  bool by_halves = false;
  /// The terms below the floor are not looked at.
  bool unchecked = false;
};

/// Decides how a division runs, and then the merge or engine for each of its updates as they come: nobody knows the
/// quotient beforehand.
class DivisionPlan {
 public:
  DivisionPlan(const Division& division, const Execution& execution);

  [[nodiscard]] const DivisionPolicy& policy() const { return policy_; }
  [[nodiscard]] const Execution& execution() const { return execution_; }
  [[nodiscard]] Placement place() const;

  /// Whether a quotient of so many terms should be found as a series of `cells` places, modulo some numbers, if the
  /// dividend has that `fill` of its box. The first is a quick test that needs none of those.
  [[nodiscard]] bool may_go_by_series() const;
  [[nodiscard]] bool series_is_cheaper(double cells, double quotient_terms, size_t moduli, double fill) const;
  /// The part of that work which counts towards the number of threads.
  [[nodiscard]] double shared_series_time(double cells, size_t moduli) const;

  /// The sum of an update's products, in the division's layout. Several threads call it at once.
  Numerators multiply(const Update& update, WorkCounter& counter);
  /// A whole product in the division's layout, by the best engine.
  Numerators multiply_whole(const Terms& rows, const Terms& columns);

  /// Once the quotient is complete: whether one whole product would be faster than updating the terms below the floor.
  /// The first is a quick test that needs no quotient.
  [[nodiscard]] bool may_leave_the_rest() const;
  [[nodiscard]] bool leaves_the_rest(const Terms& quotient) const;
  /// Whether a dense engine or a merge is forced, and no product has been left for it so far.
  [[nodiscard]] bool owes_a_product() const;

  void record_tree(u64 products) { record(Engine::trip, Merge::tree, products); }
  void record_pinning(Pinning pinning) { plan_.pinning = pinning; }
  /// What has done the most products; or what is forced, once that has done any.
  [[nodiscard]] Plan report() const;

 private:
  [[nodiscard]] bool whole_is_cheaper(const Terms& rows, const Terms& columns, u64 products) const;
  [[nodiscard]] bool is_as_forced(Engine engine, Merge merge) const;
  void record(Engine engine, Merge merge, u64 products);

  const Division& division_;
  const Execution& execution_;
  Cutoff keep_all_;
  Execution for_products_;
  double quotient_terms_;  // a guess
  double nanoseconds_;     // another, for one thread
  DivisionPolicy policy_;
  std::mutex mutex_;  // guards the rest
  Plan plan_;
  u64 most_products_ = 0;
};

}  // namespace sumset::detail
