#include <numeric>
#include <sumset/series.hpp>

#include "api/access.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/limits.hpp"
#include "series/lazy/nodes.hpp"

namespace sumset {
using namespace detail;

namespace {

void compute(const PolynomialRing& ring, const NodePointer& node, i64 degree, const Execution& execution) {
  if (degree < 0) fail<InputError>("the degree {} is negative", degree);
  compute_parts({ring, Cutoff(ring, Truncation::none()), execution}, node, static_cast<size_t>(degree) + 1);
}

NodePointer multiplied(const PolynomialRing& ring, const NodePointer& f, const NodePointer& g) {
  return calling(ring, {}, [&](const Call& call) { return product_node(call, f, g); });
}

SharedValue series_up_to(const PolynomialRing& ring, const NodePointer& node, i64 degree, const Options& options) {
  return executing(options, [&](const Execution& execution) {
    if (degree < 0 || static_cast<size_t>(degree) >= node->available()) compute(ring, node, degree, execution);
    return hand_out(ring, node->head(ring, static_cast<size_t>(degree) + 1));
  });
}

SharedValue series_under(const PolynomialRing& ring, const NodePointer& node, const Truncation& truncation,
                         const Options& options) {
  return calling(ring, truncation, options, [&](const Call& call) {
    for (size_t v = 0; v < ring.size() && call.cutoff.active(); ++v) {
      if (!call.cutoff.cap(v)) return hand_out(ring, evaluate_series(call, node));
    }
    const u64 degree = call.cutoff.total_degree_bound();
    compute(ring, node, static_cast<i64>(degree), call.execution);
    return hand_out(ring, call.cutoff.apply(node->head(ring, degree + 1)));
  });
}

}  // namespace

template <Coefficient C>
Series<C>::Series(const Polynomial<C>& f)
    : ring_(f.ring()), node_(guarded([&] { return polynomial_node(Access::context(f), Access::shared_terms(f)); })) {}

template <Coefficient C>
Series<C> Series<C>::solve(const Ring<C>& ring, const C* constant,
                           const std::function<Series(const Series&)>& equation) {
  const PolynomialRing& context = Access::context(ring);
  return {ring, guarded([&] {
            std::optional<HomogeneousPart> given;
            if (constant != nullptr) given = share_part(constant_terms(context, to_number(context, *constant)));
            return solution_node(given, [&](const NodePointer& unknown) {
              const FloatScope floats;
              const Series side = equation({ring, unknown});
              require_same_ring(context, Access::context(side.ring_));
              return side.node_;
            });
          })};
}

template <Coefficient C>
Series<C> Series<C>::recursive(const Ring<C>& ring, const std::function<Series(const Series&)>& equation) {
  return solve(ring, nullptr, equation);
}

template <Coefficient C>
Series<C> Series<C>::recursive(const Ring<C>& ring, const C& constant,
                               const std::function<Series(const Series&)>& equation) {
  return solve(ring, &constant, equation);
}

template <Coefficient C>
std::string Series<C>::to_string(std::int64_t degree, std::size_t most_terms) const {
  return detail::guarded([&] {
    const std::vector<std::string>& names = ring_.variables();
    std::string text;
    std::int64_t next = 0;
    for (std::size_t terms = 0; next <= degree && terms < most_terms; ++next) {
      const Polynomial<C> part = homogeneous_part(next);
      if (part.is_zero()) continue;
      const std::string own = part.to_string();
      text += text.empty() ? own : own[0] == '-' ? " - " + own.substr(1) : " + " + own;
      terms += part.size();
    }
    if (names.empty()) return text.empty() ? "0" : text;
    text += text.empty() ? "O(" : " + O(";
    for (const std::string& name : names) text += (&name == names.data() ? "" : ", ") + name;
    return text + (names.size() == 1 ? '^' + std::to_string(next) + ')' : ")^" + std::to_string(next));
  });
}

template <Coefficient C>
Polynomial<C> Series<C>::homogeneous_part(i64 degree, const Options& options) const {
  return executing(options, [&](const Execution& execution) {
    compute(Access::context(ring_), node_, degree, execution);
    const HomogeneousPart& part = node_->parts[degree];
    if (part) check_result(Access::context(ring_), *part);
    return part ? Access::wrap(ring_, part) : ring_.zero();
  });
}

template <Coefficient C>
Polynomial<C> Series<C>::truncate(i64 degree, const Options& options) const {
  return Access::wrap(ring_, series_up_to(Access::context(ring_), node_, degree, options));
}

template <Coefficient C>
Polynomial<C> Series<C>::truncate(const Truncation& truncation, const Options& options) const {
  return Access::wrap(ring_, series_under(Access::context(ring_), node_, truncation, options));
}

template <Coefficient C>
C Series<C>::coefficient(const std::vector<i64>& exponents, const Options& options) const {
  const auto checked = checked_exponents(Access::context(ring_), exponents);
  if (std::any_of(exponents.begin(), exponents.end(), [](i64 exponent) { return exponent < 0; }))
    return ring_.zero().leading_coefficient();
  const u128 degree = std::accumulate(checked.begin(), checked.end(), u128{0});
  if (degree > kMaxDegree) throw_degree_too_large();
  return homogeneous_part(static_cast<i64>(degree), options).coefficient(exponents);
}

template <Coefficient C>
Series<C>& Series<C>::operator+=(const Series& g) {
  require_same_ring(Access::context(ring_), Access::context(g.ring_));
  node_ = guarded([&] { return sum_node(node_, g.node_, false); });
  return *this;
}

template <Coefficient C>
Series<C>& Series<C>::operator-=(const Series& g) {
  require_same_ring(Access::context(ring_), Access::context(g.ring_));
  node_ = guarded([&] { return sum_node(node_, g.node_, true); });
  return *this;
}

template <Coefficient C>
Series<C>& Series<C>::operator*=(const C& c) {
  node_ = guarded([&] { return scaled_node(node_, to_number(Access::context(ring_), c), false); });
  return *this;
}

template <Coefficient C>
Series<C> Series<C>::conjugated() const {
  return guarded([&] { return Series(ring_, conjugate_node(node_)); });
}

template <Coefficient C>
Series<C>& Series<C>::operator/=(const C& c) {
  node_ = guarded([&] { return scaled_node(node_, to_number(Access::context(ring_), c), true); });
  return *this;
}

template <Coefficient C>
Series<C> Series<C>::times(const Series& g) const {
  require_same_ring(Access::context(ring_), Access::context(g.ring_));
  return {ring_, guarded([&] { return multiplied(Access::context(ring_), node_, g.node_); })};
}

template <Coefficient C>
Series<C> Series<C>::raised(i64 exponent) const {
  return binary_power(*this, exponent, std::multiplies());
}

// In an equation, x / (1 - t) has to be x times the inverse: as one recurrence it would ask for t's part too early.
template <Coefficient C>
Series<C> Series<C>::over(const Series& g) const {
  const PolynomialRing& ring = Access::context(ring_);
  require_same_ring(ring, Access::context(g.ring_));
  return {ring_, guarded([&] {
            if (!g.node_->recursive) return quotient_node(node_, g.node_);
            return multiplied(ring, node_, quotient_node(constant_like(1).node_, g.node_));
          })};
}

template <Coefficient C>
Series<C> Series<C>::apply(Elementary function, int order) const {
  return {ring_, guarded([&] { return function_node(node_, function, order); })};
}

template <Coefficient C>
Series<C> Series<C>::power(const Rational& exponent) const {
  return {ring_, guarded([&] { return function_node(node_, Elementary::power, exponent); })};
}

template <Coefficient C>
Series<C> Series<C>::by_coefficients(const std::vector<C>& coefficients) const {
  const Series rest(ring_, guarded([&] { return without_constant_node(node_); }));
  Series sum = constant_like(0);
  for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) sum = sum * rest + *c;
  return sum;
}

template <Coefficient C>
Series<C> Series<C>::calculus(const Variable& variable, bool up) const {
  return {ring_, guarded([&] { return calculus_node(node_, variable.index_in(ring_), up); })};
}

template <Coefficient C>
Series<C> Series<C>::composed(const std::vector<Series>& inner) const {
  const Ring<C>& ring = inner.empty() ? ring_ : inner[0].ring_;
  require_composable(Access::context(ring_), inner.size(), Access::context(ring));
  return {ring, guarded([&] {
            std::vector<NodePointer> nodes;
            for (const Series& g : inner) {
              require_same_ring(Access::context(ring), Access::context(g.ring_));
              nodes.push_back(g.node_);
            }
            return composition_node(Access::shared_context(ring_), node_, std::move(nodes));
          })};
}

#define SUMSET_INSTANTIATE(C) template class Series<C>;
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
