#pragma once

#include "common/product/product.hpp"
#include "dispatch/candidates/dense.hpp"
#include "dispatch/candidates/heaps.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/planner.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {

/// Two factors as the planner and the engines see them.
struct Prepared {
  template <class C>
  Prepared(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation = Truncation::none())
      : cutoff(detail::Access::context(f), truncation),
        product(detail::Access::context(f), detail::Access::terms(f).flat(), detail::Access::terms(g).flat(), cutoff) {}

  detail::Cutoff cutoff;
  detail::Product product;
};

/// The planner's choice, which must be of that class.
template <class Expected>
std::shared_ptr<Expected> chosen(const detail::Product& product, const detail::Execution& execution) {
  const std::shared_ptr<detail::Candidate> any = detail::choose_candidate(product, execution, true);
  return {any, &dynamic_cast<Expected&>(*any)};
}

}  // namespace sumset::test
