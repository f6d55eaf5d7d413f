#pragma once

#include "api/access.hpp"
#include "common/product/product.hpp"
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

}  // namespace sumset::test
