#pragma once

#include <mutex>

#include "algebra/division/parallel.hpp"
#include "dispatch/analysis/request.hpp"

namespace sumset::detail {

/// Throws InputError if the request forces what cannot divide.
void check_division_engine(const Request& request);

/// Decides how a division runs, and then the merge or engine for each of its updates as they come: nobody knows the
/// quotient beforehand.
class DivisionPlan {
 public:
  DivisionPlan(const Division& division, const Request& request);

  [[nodiscard]] const DivisionPolicy& policy() const { return policy_; }
  /// The whole product of the quotient and the divisor's numerators, by the best engine.
  Numerators multiply_whole(const Numerators& rows, const Numerators& columns);
  /// Whether a dense engine or a merge is forced, and no product has been left for it so far.
  [[nodiscard]] bool owes_a_product() const;

  /// What has done the most products; or what is forced, once that has done any.
  [[nodiscard]] Plan report() const;

 private:
  Numerators multiply_flat(const Terms& rows, const Terms& columns);
  Numerators multiply(const Update& update, WorkCounter& counter);
  [[nodiscard]] bool whole_is_cheaper(const Terms& rows, const Terms& columns, u64 products) const;
  [[nodiscard]] bool is_as_forced(Engine engine, Merge merge) const;
  void record(Engine engine, Merge merge, u64 products);

  const Division& division_;
  const Request& request_;
  Cutoff keep_all_;
  Options for_products_;
  DivisionPolicy policy_;
  std::mutex mutex_;  // guards the rest
  Plan plan_;
  u64 most_products_ = 0;
};

}  // namespace sumset::detail
