#pragma once

#include <functional>

#include "common/base/monitor.hpp"
#include "cpu/division/division.hpp"

namespace sumset::detail {

/// The products of some terms of the quotient and of the divisor that lie in an interval.
struct Update {
  Terms rows;
  Terms columns;
  Interval interval;
  u64 products;
  /// The terms that the part has now: a guess at those of the products.
  size_t pending;
};

/// How a division is carried out. The dispatcher decides, because it takes the planner.
struct DivisionPolicy {
  unsigned threads = 1;
  /// One heap does everything.
  bool serial_heap = false;
  /// Parts are halved only when their turn comes, so that updates are as large as can be, for the dense engines.
  bool by_halves = false;
  /// The terms below the floor are not looked at.
  bool unchecked = false;
  /// The sum of an update's products, in the division's layout.
  std::function<Numerators(const Update&, WorkCounter&)> multiply{};
  /// Asked with the whole quotient. If it says yes, the terms below the floor are left to the caller.
  std::function<bool(const Numerators&)> takes_over{};
  /// Called between the steps of every thread. Tests yield there.
  std::function<void()> between_steps{};
};

struct DivisionOutcome {
  Numerators quotient;
  /// Empty if the terms below the floor were left.
  std::optional<Numerators> remainder;
};

/// The algorithm of Gastineau and Laskar (2015). One thread at a time, the producer, makes terms of the quotient from
/// the first unfinished interval; the others subtract those terms' products from the intervals after it.
/// It throws NotDivisible, NeedsWiderKeys or NeedsScale.
DivisionOutcome run_division(const Division& division, const DivisionPolicy& policy, const Options& options);

}  // namespace sumset::detail
