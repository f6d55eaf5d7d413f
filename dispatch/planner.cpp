#include "dispatch/planner.hpp"

#include <algorithm>

#include "common/base/messages.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/models/dense_model.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/models/host_model.hpp"
#include "dispatch/models/merge_model.hpp"

namespace sumset::detail {
namespace {

std::string three_digits(double value) { return fmt::format("{:.3g}", value); }

bool is_faster(const std::unique_ptr<Candidate>& a, const std::unique_ptr<Candidate>& b) {
  return a->nanoseconds < b->nanoseconds;
}

/// The candidates come from the fastest on.
std::vector<std::string> reasons(const Analysis& analysis, const Candidates& ranked) {
  const Product& product = analysis.product;
  std::vector<std::string> lines{
      fmt::format("{} by {} terms, with about {} products for each result term", product.matrix().rows().size,
                  product.matrix().columns().size, three_digits(analysis.products / analysis.terms)),
      fmt::format("{}-word keys on {} independent axes, and {}-word sums", product.layout().words,
                  analysis.box.axes.size(), product.sum_limbs())};
  bool tiled = false;
  for (const auto& candidate : ranked) {
    // The tile has a candidate for each box, and those far behind would only bury the others.
    const auto* trip = dynamic_cast<const IntervalCandidate*>(candidate.get());
    const bool has_box = trip != nullptr && trip->offload.lanes == 0 && trip->host && trip->host->merge.first_inner;
    if (has_box && std::exchange(tiled, true) && candidate->nanoseconds > 2 * ranked[0]->nanoseconds) continue;
    lines.push_back("expected " + three_digits(candidate->nanoseconds * 1e-9) + " s with " +
                    candidate->describe(analysis.box));
  }
  return lines;
}

constexpr size_t kFewWords = 16;

bool has_few_rows(const Product& product, const Execution& execution) {
  return execution.leaves_all_open() && product.matrix().rows().size <= costs().few_rows &&
         product.rows().needed_limbs() <= kFewWords;
}

/// Nothing is sampled, so the result is taken to be as long as it can be.
std::unique_ptr<Candidate> few_rows_candidate(const Product& product, const Execution& execution) {
  Plan plan = plan_by_rows(product.matrix().count());
  const auto products = static_cast<double>(plan.products);
  const MergeEstimate estimate = estimate_row_merge(product, products, products);
  const double shared = estimate.nanoseconds / 2;  // threads compete for the memory
  plan.threads = execution.worthwhile_threads(shared);
  plan.intervals = count_intervals(estimate, product.arithmetic().exact ? plan.threads : threads_for_doubles(shared));
  // One interval needs no copy, which makes up for leaving the nearest cache.
  if (shared < 2 * kWorkPerThread) plan.intervals = 1;
  return std::make_unique<IntervalCandidate>(plan, estimate.nanoseconds, estimate.choice);
}

/// As many as the user asks for, unless the threads' intervals would then take too much memory.
size_t forced_intervals(const Plan& plan, const Execution& execution) {
  constexpr double kBytesEach = 64;  // for a term of a merge, or a product of a sort
  constexpr double kUsualRoom = 4e9;
  const double room = execution.memory() != 0 ? static_cast<double>(execution.memory()) / plan.threads : kUsualRoom;
  const double bytes = kBytesEach * static_cast<double>(plan.merge == Merge::sort ? plan.products : plan.terms);
  const size_t least = std::min(static_cast<size_t>(bytes / room), plan.intervals);
  return std::max<size_t>({std::min<u64>(execution.intervals(), plan.products), least, 1});
}

std::unique_ptr<Candidate> best_candidate(const Product& product, const Execution& execution, bool explain) {
  Analysis analysis(product, execution);
  Candidates candidates;
  add_host_candidates(analysis, execution, candidates);
  if (product.matrix().panels().empty()) {
    add_dense_candidates(analysis, execution, candidates);
    add_gpu_candidates(analysis, execution, candidates);
  }
  if (explain) std::stable_sort(candidates.begin(), candidates.end(), is_faster);
  std::unique_ptr<Candidate>& best = *std::min_element(candidates.begin(), candidates.end(), is_faster);
  if (explain) best->plan.reasons = reasons(analysis, candidates);
  if (execution.intervals() != 0) best->plan.intervals = forced_intervals(best->plan, execution);
  best->prepare(analysis);
  return std::move(best);
}

}  // namespace

bool is_small(const Product& product, const Execution& execution) {
  const ProductMatrix& matrix = product.matrix();
  // The search for relations among the variables is what takes a plan longest.
  const auto fields = static_cast<double>(std::min<size_t>(product.layout().fields, 24));
  return execution.leaves_all_open() && product.sum_limbs() <= kFewWords && matrix.words() <= kFewWords &&
         matrix.area() <= costs().small_products + 2 * fields * fields;
}

Plan plan_by_rows(u64 products) {
  return {
      .engine = Engine::trip, .merge = Merge::sort, .products = products, .terms = products, .method = Method::rows};
}

Plan empty_plan(const Execution& execution) {
  const bool gpu = execution.needs_gpu();
  Plan plan{.engine = execution.engine(),
            .device = gpu ? execution.gpu_kind() : Device::cpu,
            .threads = gpu ? std::max(1U, execution.given_threads()) : execution.threads_for(0)};
  if (plan.engine == Engine::automatic && gpu) plan.engine = Engine::gpu_tile;
  if (plan.engine == Engine::trip) plan.merge = execution.merge() == Merge::automatic ? Merge::sort : execution.merge();
  return plan;
}

std::unique_ptr<Candidate> choose_candidate(const Product& product, const Execution& execution, bool explain) {
  if (is_small(product, execution)) {
    auto small =
        std::make_unique<IntervalCandidate>(plan_by_rows(product.matrix().count()), 0, MergeChoice{.by_rows = true});
    if (explain) small->plan.reasons = {"too few term products for any planning to pay"};
    return small;
  }
  if (has_few_rows(product, execution)) {
    auto few = few_rows_candidate(product, execution);
    if (explain) few->plan.reasons = {"one factor is so short that its rows are merged in pairs"};
    return few;
  }
  check_dense_ring(product.arithmetic(), execution);
  return best_candidate(product, execution, explain);
}

}  // namespace sumset::detail
