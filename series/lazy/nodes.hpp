#pragma once

#include <sumset/detail/analytic.hpp>

#include "series/functions/recipe.hpp"
#include "series/lazy/node.hpp"

namespace sumset::detail {

NodePointer polynomial_node(const PolynomialRing& ring, std::shared_ptr<const Value> f);
NodePointer sum_node(const NodePointer& f, const NodePointer& g, bool subtract);
NodePointer scaled_node(const NodePointer& f, Number factor, bool divide);
NodePointer conjugate_node(const NodePointer& f);
NodePointer calculus_node(const NodePointer& f, size_t variable, bool up);
NodePointer without_constant_node(const NodePointer& f);
NodePointer composition_node(std::shared_ptr<const PolynomialRing> outer_ring, const NodePointer& outer,
                             std::vector<NodePointer> inner);
NodePointer product_node(const Call& call, const NodePointer& f, const NodePointer& g);
NodePointer quotient_node(const NodePointer& f, const NodePointer& g);
NodePointer function_node(const NodePointer& f, Elementary function, const Rational& exponent);

/// The solution of t = equation(t), with its constant term if that is given.
NodePointer solution_node(std::optional<HomogeneousPart> constant,
                          const std::function<NodePointer(const NodePointer&)>& equation);

}  // namespace sumset::detail
