#include "algebra/compose/calculus.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/monitor.hpp"
#include "series/maps/compose.hpp"
#include "series/maps/inversion.hpp"

namespace sumset::detail {
namespace {

/// What `invert_map` needs, on polynomials.
class SparseInversion {
 public:
  SparseInversion(const Call& call, Components map) : call_(call), ring_(call.ring), map_(map) {}

  [[nodiscard]] Element slope(size_t row, size_t variable) const {
    std::vector<u64> exponents(ring_.size());
    exponents[variable] = 1;
    return {&ring_.arithmetic, find_coefficient(ring_, *map_[row], exponents)};
  }
  [[nodiscard]] Value linear(std::span<const Element> gradient) const {
    BalancedSum sum(ring_);
    for (size_t v = 0; v < gradient.size(); ++v) sum.add(scaled(variable(v), gradient[v]));
    return sum.finish();
  }
  [[nodiscard]] Value variable(size_t index) const { return call_.cutoff.apply(variable_terms(ring_, index)); }

  [[nodiscard]] std::vector<Value> residual(const std::vector<Value>& inverse, u64 known, u64 precision) const {
    poll_stop();
    const Cutoff cutoff =
        call_.cutoff.is_total_degree() ? up_to(precision) : call_.cutoff.within_total_degree(precision);
    std::vector<Value> images = compose_terms({ring_, cutoff, call_.execution}, ring_, map_, pointers_to(inverse));
    for (Value& f : images) f = subtract_terms(ring_, f, up_to(known).apply(f.clone()));
    return images;
  }

  [[nodiscard]] static bool is_zero(const Value& f) { return f.empty(); }
  [[nodiscard]] Value derivative(const Value& f, size_t variable, u64 precision) const {
    return up_to(precision).apply(derivative_terms(ring_, f, variable));
  }
  [[nodiscard]] Value product(const Value& f, const Value& g, u64 precision) const {
    return multiply_terms({ring_, up_to(precision), call_.execution}, f, g);
  }
  [[nodiscard]] Value scaled(const Value& f, const Element& c) const { return scale_terms(ring_, f, c.value); }
  void subtract(Value& f, const Value& g) const { f = subtract_terms(ring_, f, g); }

  /// Refuses a degree that the inverse will not reach within memory, if it goes on growing as it has.
  void watch(const std::vector<Value>& inverse, u64 known) {
    if (known < 2 * watched_degree_ - 1 || !call_.cutoff.is_total_degree()) return;
    double bytes = 0;
    double degree = 1;
    for (size_t r = 0; r < map_.size(); ++r) {
      bytes += sizeof(u64) * static_cast<double>(inverse[r].keys.size() + inverse[r].coefficients.flat.size());
      degree = std::max(degree, static_cast<double>(total_degree(ring_, *map_[r])));
    }
    const auto now = static_cast<double>(known);
    const double greatest_growth = static_cast<double>(ring_.size()) + (ring_.arithmetic.grows() ? 1 : 0);
    const double growth = std::min(
        greatest_growth, std::log(bytes / watched_bytes_) / std::log(now / static_cast<double>(watched_degree_)));
    // An inverse that is a polynomial stops growing, but no later than this (Bass, Connell and Wright, 1982).
    const bool is_endless = now > std::pow(degree, static_cast<double>(ring_.size() - 1));
    constexpr double kDoubt = 1000;
    const double expected = bytes * std::pow(static_cast<double>(call_.cutoff.limit()) / now, growth);
    if (watched_degree_ > 1 && !fits_memory(expected / (is_endless ? 1 : kDoubt), call_.execution.memory()))
      require_memory(expected, call_.execution.memory(), "the inverse to this degree");
    watched_degree_ = known;
    watched_bytes_ = bytes;
  }

 private:
  [[nodiscard]] Cutoff up_to(u64 degree) const { return {ring_, Truncation::degree(static_cast<i64>(degree))}; }

  const Call& call_;
  const PolynomialRing& ring_;
  Components map_;
  u64 watched_degree_ = 1;
  double watched_bytes_ = 1;
};

}  // namespace

std::vector<Value> invert_terms(const Call& call, Components map) {
  const u64 top = call.cutoff.total_degree_bound();
  for (size_t r = 0; r < map.size(); ++r) {
    call.cutoff.admit(map[r]->shift);
    if (constant_term(call.ring, *map[r]).is_zero()) continue;
    throw MathError(
        fmt::format("the map has no inverse as a series: component {} has a constant term; subtract it first", r + 1));
  }
  if (auto inverse = invert_dense(call, map)) return *std::move(inverse);
  SparseInversion maps(call, map);
  return invert_map(maps, call.cutoff, map.size(), top, Element{&call.ring.arithmetic, {}});
}

}  // namespace sumset::detail
