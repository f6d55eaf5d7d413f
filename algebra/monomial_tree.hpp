#pragma once

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The monomials of all components of a map, each as an earlier one times a power of one variable. Composing and
/// evaluating then compute every monomial once, whichever components have it.
struct MonomialTree {
  struct Use {
    size_t component;
    Number coefficient;
  };
  struct Node {
    size_t depth;  // its parent is the last node before it with a lower one
    size_t variable;
    u64 exponent;
    std::vector<Use> uses{};
  };

  /// Small gaps between powers of a variable are filled, so that most steps are by the variable itself. Gaps up to
  /// `longest_filled` are.
  MonomialTree(const PolynomialRing& ring, std::span<const Value* const> components, u64 longest_filled);

  std::vector<Node> nodes;  // depth first, from the monomial 1
  size_t depth = 0;
};

}  // namespace sumset::detail
