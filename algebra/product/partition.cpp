#include "algebra/product/partition.hpp"

#include "algebra/sum/sum.hpp"
#include "common/base/messages.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {
namespace {

/// Piece v has the terms in which variable v is above half the degree; no two can be. The last piece is the cube below.
std::vector<Value> partition(const Call& call, const Numerators& f) {
  const size_t n = call.ring.size();
  std::vector<size_t> pieces(f.size());
  ExponentReader exponents(call.ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    const auto term = exponents(i);
    pieces[i] =
        std::find_if(term.begin(), term.end(), [&](u64 e) { return e > call.cutoff.limit() / 2; }) - term.begin();
  }
  std::vector<Value> all;
  for (size_t piece = 0; piece <= n; ++piece)
    all.emplace_back(select_terms(f, [&](size_t i) { return pieces[i] == piece; }));
  return all;
}

}  // namespace

Plan plan_partition(const Call& call, const Numerators& f, const Numerators& g) {
  if (!call.cutoff.is_total_degree())
    refuse_engine(Engine::partition, "it needs a truncation by total degree, and no other");
  const size_t products = (equal_numerators(f, g) ? 1 : 2) * call.ring.size() + 1;
  return {.engine = Engine::partition,
          .threads = call.execution.threads(),
          .intervals = products,
          .reasons = {fmt::format("each of the {} independent products is planned for itself", products)},
          .method = Method::engine};
}

// Two terms outside the cubes have too high a degree together, so only the products with a cube count. In a square the
// two for each variable are the same, and one serves for both.
Numerators multiply_by_partition(const Call& call, const Numerators& f, const Numerators& g) {
  Plan plan = plan_partition(call, f, g);
  std::vector<Value> products(plan.intervals);
  call.execution.record(plan.method, [&] { return std::move(plan); });
  const size_t n = call.ring.size();
  const bool is_square = products.size() == n + 1;
  const std::vector<Value> a = partition(call, f);
  const std::vector<Value> others = is_square ? std::vector<Value>() : partition(call, g);
  const std::vector<Value>& b = is_square ? a : others;
  const Execution step = call.execution.step().on_host();
  // The product of the cubes is the largest, so it begins first.
  share_out(products.size(), [&](size_t k) {
    products[k] = multiply_terms({call.ring, call.cutoff, step}, a[k <= n ? n : k - n - 1], b[k <= n ? n - k : n]);
    if (is_square && k != 0) products[k] = add_terms(call.ring, products[k], products[k]);
  });
  BalancedSum sum(call.ring);
  for (Value& product : products) sum.add(std::move(product));
  return sum.finish();
}

}  // namespace sumset::detail
