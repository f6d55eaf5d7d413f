#include <cmath>

#include "algebra/monomial_tree.hpp"
#include "algebra/substitute.hpp"
#include "algebra/sum.hpp"
#include "common/base/isa.hpp"
#include "common/base/monitor.hpp"
#include "common/polynomials/term_list.hpp"
#include "dispatch/analysis/analysis.hpp"
#include "series/jets/basis.hpp"
#include "series/maps/compose.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kLanes = 8;
constexpr double kMostPairs = 1 << 26;
// The tables cost about as much as one dense product. A map with fewer terms than this share of the basis is sparse.
constexpr double kLeastFill = 0.01;

/// One coefficient of eight components.
struct alignas(64) Lanes {
  std::array<double, kLanes> value;
};

/// Horner's rule down the tree of monomials, on eight components at once.
///
/// The inner map has no constant terms, so what is multiplied by a monomial of degree d is only needed to d degrees
/// less. Most nodes lie deep in the tree, and cost next to nothing.
class DenseHorner {
 public:
  DenseHorner(const Call& call, Components inner)
      : call_(call), basis_(call.cutoff), top_(basis_.top_degree()), inner_(inner.size()) {
    for (size_t v = 0; v < inner.size(); ++v) {
      ExponentReader exponents(call.ring, *inner[v]);
      for (size_t i = 0; i < inner[v]->size(); ++i) {
        const u32 index = basis_.find(exponents(i));
        if (index != 0 && index != Basis::kDropped)
          inner_[v].emplace_back(index, Binary64::value(inner[v]->coefficients.flat[i]));
      }
      std::sort(inner_[v].begin(), inner_[v].end());
    }
    row_starts_.resize(basis_.size());
    basis_.for_each_multiplier(top_, [&](size_t index, size_t /*degree*/, std::span<const u32> products) {
      row_starts_[index] = rows_.size();
      rows_.append(products.data(), products.size());
    });
    for (size_t depth = 0; depth <= top_; ++depth) levels_.emplace_back(basis_.start(top_ - depth + 1));
  }

  void compose(const PolynomialRing& outer_ring, Components outer, std::vector<Value>& results) {
    const MapTree map = make_map_tree(outer_ring, outer, ~u64{0});
    clear(0);
    map.tree.by_horner(
        [&](const MonomialTree::Node& node, size_t place) {
          levels_[node.depth][0].value[map.terms[place].component] += map.terms[place].coefficient.real;
        },
        [&](const MonomialTree::Node& node) {
          fold(node.depth, node.variable);
          clear(node.depth);
        });
    for (size_t lane = 0; lane < outer.size(); ++lane) {
      TermList list(call_.ring);
      for (size_t k = 0; k < basis_.size(); ++k) {
        if (!std::isfinite(levels_[0][k].value[lane])) throw_overflow();
        list.add(basis_.exponents(k), {{}, levels_[0][k].value[lane]});
      }
      results.push_back(list.finish());
    }
  }

 private:
  void clear(size_t depth) { std::fill(levels_[depth].begin(), levels_[depth].end(), Lanes{}); }

  /// Adds a level, times a component of the inner map, to the level above.
  void fold(size_t depth, size_t variable) {
    check_stop(call_.options);
    const Lanes* const from = levels_[depth].data();
    Lanes* const to = levels_[depth - 1].data();
    const auto& terms = inner_[variable];
    const size_t precision = top_ - depth + 1;
    vectorised([&, from, to] {
      size_t count = terms.size();
      for (size_t degree = 0; degree < precision; ++degree) {
        while (count != 0 && terms[count - 1].first >= basis_.start(precision - degree + 1)) --count;
        for (size_t i = basis_.start(degree); i < basis_.start(degree + 1); ++i) {
          const Lanes factor = from[i];
          if (factor.value == Lanes{}.value) continue;
          const u32* const products = &rows_[row_starts_[i]];
          for (const auto* term = terms.data(); term != terms.data() + count; ++term) {
            Lanes sum = to[products[term->first]];
            for (size_t lane = 0; lane < kLanes; ++lane) sum.value[lane] += term->second * factor.value[lane];
            to[products[term->first]] = sum;
          }
        }
      }
    });
  }

  const Call& call_;
  Basis basis_;
  size_t top_;
  std::vector<std::vector<std::pair<u32, double>>> inner_;
  std::vector<size_t> row_starts_;
  Buffer<u32> rows_;
  std::vector<std::vector<Lanes>> levels_;
};

}  // namespace

std::optional<std::vector<Value>> compose_dense(const Call& call, const PolynomialRing& outer_ring, Components outer,
                                                Components inner) {
  const PolynomialRing& ring = call.ring;
  const Request request(call.options);
  if (ring.arithmetic.format != WordFormat::binary64 || !call.cutoff.is_total_degree() || ring.size() == 0 ||
      request.engine() != Engine::automatic)
    return std::nullopt;
  const auto degree = static_cast<double>(call.cutoff.limit());
  double terms = 0;
  for (const Value* component : outer) terms += static_cast<double>(component->size());
  if (simplex_points(degree, 2 * ring.size()) > kMostPairs || terms < kLeastFill * simplex_points(degree, ring.size()))
    return std::nullopt;

  // The inner map's constant terms move into the outer map, which is then expanded about them.
  const Cutoff outer_cutoff(outer_ring, Truncation::degree(static_cast<i64>(call.cutoff.limit())));
  std::vector<Value> moved(inner.size());
  std::vector<const Value*> shift(inner.size());
  for (size_t v = 0; v < inner.size(); ++v) {
    if (const Number constant = constant_term(ring, *inner[v]); !constant.is_zero()) {
      shift[v] =
          &(moved[v] = add_terms(outer_ring, variable_terms(outer_ring, v), constant_terms(outer_ring, constant)));
    }
  }
  const bool shifts = std::any_of(shift.begin(), shift.end(), [](const Value* value) { return value != nullptr; });
  std::vector<Value> expanded;
  for (const Value* f : outer)
    expanded.push_back(shifts ? substitute_terms({outer_ring, outer_cutoff, call.options}, *f, shift)
                              : outer_cutoff.apply(f->clone()));

  DenseHorner horner(call, inner);
  const std::vector<const Value*> all = pointers_to(expanded);
  std::vector<Value> results;
  for (size_t first = 0; first < all.size(); first += kLanes)
    horner.compose(outer_ring, Components(all).subspan(first, std::min(kLanes, all.size() - first)), results);
  return results;
}

}  // namespace sumset::detail
