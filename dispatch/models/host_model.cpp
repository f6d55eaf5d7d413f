#include "dispatch/models/host_model.hpp"

#include <cmath>

#include "dispatch/analysis/costs.hpp"
#include "dispatch/candidates/heaps.hpp"
#include "dispatch/candidates/intervals.hpp"

namespace sumset::detail {
namespace {

/// SDMP in groups of `size` threads, `groups` times over. A group's global merge is serial, and sees each term once
/// from every thread that has a product for it.
double sdmp_time(const Analysis& analysis, const MergeEstimate& heap, double size, double groups) {
  const double handed_over =
      std::min(analysis.products, analysis.terms * size) * (costs().handed_over_term + std::log2(size));
  return std::max((heap.nanoseconds + handed_over) / size, handed_over) / groups;
}

/// The least group whose heaps fit their part of the cache. Each doubling halves a thread's heap, and the price is a
/// longer global merge.
std::vector<unsigned> fitting_groups(const Analysis& analysis, const Topology& topology, unsigned threads) {
  std::vector<unsigned> sizes;
  for (const ThreadGroup& all : place_threads(topology, threads)) {
    const size_t places = all.threads;
    const size_t cache = std::max(topology.chiplets[all.chiplet].cache_bytes / places, private_cache_bytes());
    const auto size = static_cast<size_t>(
        std::clamp<double>(std::ceil(heap_bytes(analysis) / static_cast<double>(cache)), 2, costs().largest_group));
    const size_t groups = ceil_div(places, size);
    for (size_t g = 0; g < groups; ++g) sizes.push_back(static_cast<unsigned>((places + g) / groups));
  }
  return sizes;
}

/// Sharing a heap wins back the misses of one that has outgrown the cache, and nothing else.
void add_shared_heaps(const Analysis& analysis, const Execution& execution, MergeEstimate heap,
                      Candidates& candidates) {
  const bool forced = execution.engine() != Engine::automatic;
  const double misses = heap_miss_time(analysis, 1);
  if (!forced && (misses == 0 || !analysis.product.arithmetic().exact)) return;
  const unsigned threads = execution.threads_for(heap.nanoseconds);
  if (!forced && threads == 1) return;
  const auto shared_by = [&](double size) {
    MergeEstimate shared = heap;
    shared.nanoseconds += heap_miss_time(analysis, size) - misses;
    return shared;
  };
  const Topology topology = platform_of(execution).topology();
  const size_t chiplets = place_threads(topology, threads).size();
  if (execution.allows(Engine::sdmp) && (forced || chiplets == 1)) {
    candidates.push_back(
        std::make_unique<SdmpCandidate>(analysis, sdmp_time(analysis, shared_by(threads), threads, 1), threads));
  }
  if (!execution.allows(Engine::chiplet)) return;
  const std::vector<unsigned> sizes = forced ? std::vector(execution.groups().begin(), execution.groups().end())
                                             : fitting_groups(analysis, topology, threads);
  const auto groups = static_cast<unsigned>(sizes.empty() ? chiplets : sizes.size());
  const double size = static_cast<double>(threads) / groups;
  // A group has its threads' caches for its block, and each of them finds the edges.
  heap = shared_by(size);
  const double time = sdmp_time(analysis, heap, size, groups);
  heap.bytes /= size;
  heap.edge_nanoseconds = size * (heap.edge_nanoseconds + costs().group_meeting);
  candidates.push_back(
      std::make_unique<ChipletCandidate>(analysis, time, threads, count_intervals(heap, groups), sizes));
}

}  // namespace

void add_host_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates) {
  if (is_dense_engine(execution.engine()) || execution.needs_gpu()) return;
  const Merge forced = execution.merge();
  const std::vector<MergeEstimate> estimates = estimate_merges(analysis);
  const bool exact = analysis.product.arithmetic().exact;
  const double least = std::ranges::min(estimates, {}, &MergeEstimate::nanoseconds).nanoseconds;
  for (const MergeEstimate& estimate : estimates) {
    if (estimate.choice.merge == Merge::heap) {
      if (execution.engine() == Engine::heap)
        candidates.push_back(std::make_unique<HeapCandidate>(analysis, estimate.nanoseconds));
      if (execution.allows(Engine::sdmp) || execution.allows(Engine::chiplet))
        add_shared_heaps(analysis, execution, estimate, candidates);
    }
    if (!execution.allows(Engine::trip) || (forced != Merge::automatic && forced != estimate.choice.merge)) continue;
    // Rounding depends on the merge and on where the intervals end, so for doubles neither may depend on the threads.
    // All merges are therefore priced for one number of threads, which leaves their order as it is.
    const unsigned threads = execution.threads_for(estimate.nanoseconds);
    const size_t intervals = count_intervals(estimate, exact ? threads : threads_for_doubles(estimate.nanoseconds));
    const double edges = static_cast<double>(intervals - 1) * estimate.edge_nanoseconds;
    candidates.push_back(std::make_unique<IntervalCandidate>(
        plan_for(analysis, Engine::trip, threads, intervals),
        parallel_time(estimate.nanoseconds + edges, exact ? threads : execution.threads_for(least)), estimate.choice));
  }
}

}  // namespace sumset::detail
