#include "dispatch/plan/planner.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "cpu/threads/team.hpp"
#include "dispatch/plan/costs.hpp"

namespace sumset::detail {
namespace {

// Rounding depends on where the intervals end, so products of doubles are always cut as if for this many threads.
constexpr unsigned kThreadsForDoubles = 16;

std::string three_digits(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3g", value);
  return text.data();
}

unsigned requested_threads(const Options& options) {
  return options.threads != 0 ? options.threads : available_cores();
}

/// Naming a merge names its engine.
Engine forced_engine(const Options& options) {
  return options.merge != Merge::automatic ? Engine::trip : options.engine;
}

unsigned choose_threads(const Options& options, double nanoseconds) {
  if (options.engine == Engine::heap) return 1;
  if (options.engine != Engine::automatic) return requested_threads(options);
  const double worthwhile = nanoseconds / cost::kWorkPerThread;
  return worthwhile < 2 ? 1 : static_cast<unsigned>(std::min<double>(worthwhile, requested_threads(options)));
}

std::vector<std::string> reasons(const Analysis& analysis, const std::vector<MergeEstimate>& ranked) {
  const Product& product = analysis.product;
  std::vector<std::string> lines{
      std::to_string(product.matrix().rows().size) + " by " + std::to_string(product.matrix().columns().size) +
          " terms, with about " + three_digits(analysis.products / analysis.terms) + " products for each result term",
      std::to_string(product.layout().words) + "-word keys on " + std::to_string(analysis.frame.axes.size()) +
          " independent axes, and " + std::to_string(product.sum_limbs()) + "-word sums"};
  for (const MergeEstimate& estimate : ranked) {
    if (estimate.choice.first_inner && estimate.nanoseconds > 3 * ranked[0].nanoseconds) continue;
    lines.push_back("expected on one thread: " + three_digits(estimate.nanoseconds * 1e-9) + " s with " +
                    describe(estimate.choice, analysis.frame));
  }
  return lines;
}

}  // namespace

void validate(const Options& options) {
  if (options.threads > kMaxThreads) {
    throw ResourceError(std::to_string(options.threads) + " threads are over the limit of " +
                        std::to_string(kMaxThreads));
  }
  const bool has_merge = options.engine == Engine::automatic || options.engine == Engine::trip;
  const bool implied = options.engine == Engine::heap && options.merge == Merge::heap;
  if (options.merge != Merge::automatic && !has_merge && !implied) {
    throw InputError("the merge '" + std::string(to_string(options.merge)) +
                     "' belongs to the engine 'trip', not to '" + std::string(to_string(options.engine)) + "'");
  }
}

bool is_small(const Product& product, const Options& options) {
  const Matrix& matrix = product.matrix();
  return forced_engine(options) == Engine::automatic && product.sum_limbs() <= 16 && matrix.words() <= 16 &&
         u64{matrix.rows().size} * matrix.columns().size <= cost::kSmallProducts;
}

Plan trivial_plan(u64 products, const Options& options) {
  const Engine engine = options.engine == Engine::automatic ? Engine::trip : options.engine;
  const Merge merge = options.merge == Merge::automatic ? Merge::sort : options.merge;
  return {.engine = engine,
          .merge = engine == Engine::trip ? merge : Merge::automatic,
          .threads = choose_threads(options, 0),
          .products = products,
          .terms = products};
}

Route plan_route(const Product& product, const Options& options, bool explain) {
  Route route{trivial_plan(product.matrix().count(), options)};
  Plan& plan = route.plan;
  if (is_small(product, options)) {
    if (explain) plan.reasons = {"too few term products for any planning to pay"};
    return route;
  }
  Analysis analysis(product);
  std::vector<MergeEstimate> ranked = estimate_merges(analysis);
  const Merge forced = options.engine == Engine::heap ? Merge::heap : options.merge;
  std::erase_if(ranked, [&](const MergeEstimate& e) { return forced != Merge::automatic && e.choice.merge != forced; });
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.nanoseconds < b.nanoseconds; });
  const MergeEstimate& best = ranked.front();

  plan.terms = static_cast<u64>(analysis.terms);
  plan.threads = choose_threads(options, best.nanoseconds);
  if (plan.engine == Engine::trip) {
    plan.merge = best.choice.merge;
    const auto worthwhile =
        static_cast<unsigned>(std::clamp<double>(best.nanoseconds / cost::kWorkPerThread / 4, 1, kThreadsForDoubles));
    plan.intervals = count_intervals(best, product.arithmetic().real() ? worthwhile : plan.threads);
  }
  if (explain) plan.reasons = reasons(analysis, ranked);
  route.merge = best.choice;
  route.frame = std::move(analysis.frame);
  return route;
}

}  // namespace sumset::detail
