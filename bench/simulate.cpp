// Replays the default engine on more cores than this machine has. Every step is timed here on one thread; only their
// overlap is simulated. Memory bandwidth, NUMA and contention in the kernel are not modelled.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <sumset/sumset.hpp>

#include "api/access.hpp"
#include "common/intervals/assembler.hpp"
#include "cpu/threads/team.hpp"
#include "dispatch/analysis/analysis.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/run.hpp"

namespace {

using namespace sumset;
using namespace sumset::detail;

constexpr int kRuns = 3;

template <class Step>
double seconds_of(Step step) {
  const auto start = std::chrono::steady_clock::now();
  step();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

template <class Step>
double least_seconds_of(Step step) {
  double least = HUGE_VAL;
  for (int run = 0; run < kRuns; ++run) least = std::min(least, seconds_of(step));
  return least;
}

struct IntervalTimes {
  double merging = HUGE_VAL;
  double writing = HUGE_VAL;
  size_t bytes = 0;
};

std::vector<IntervalTimes> time_intervals(const Product& product, const Plan& plan, const MergeSetup& setup,
                                          WorkCounter& counter) {
  const Cuts cuts = setup.cut(plan.intervals);
  std::vector<IntervalTimes> times(cuts.size());
  const auto merger = setup.make_merger(counter);
  Block block;
  for (int run = 0; run < kRuns; ++run) {
    Assembler assembler(product, plan.terms, plan.products, 0, plan.threads);
    for (size_t k = 0, terms = 0; k < cuts.size(); ++k) {
      block.clear();
      const double merging = seconds_of([&] {
        merger->merge(cuts[k], block);
        finish_block(product, block);
      });
      const double writing = seconds_of([&] { assembler.write(block, terms); });
      times[k] = {std::min(times[k].merging, merging), std::min(times[k].writing, writing), block.bytes()};
      terms += block.keys.size() / product.layout().words;
    }
  }
  return times;
}

/// Follows the queue and the sequencer: a block is written by the thread that merged it, once all earlier ones are
/// merged.
double replay(const std::vector<IntervalTimes>& times, unsigned threads) {
  struct Thread {
    double clock = 0;
    std::deque<size_t> parked;
    size_t bytes = 0;
  };
  std::vector<Thread> team(threads);
  std::vector<double> placed(times.size() + 1, 0);
  const auto write = [&](Thread& thread, size_t bytes_to_keep) {
    for (; !thread.parked.empty(); thread.parked.pop_front()) {
      const size_t k = thread.parked.front();
      if (placed[k] > thread.clock && thread.bytes <= bytes_to_keep) return;
      thread.clock = std::max(thread.clock, placed[k]) + times[k].writing;
      thread.bytes -= times[k].bytes;
    }
  };
  const auto earlier = [](const Thread& a, const Thread& b) { return a.clock < b.clock; };
  for (size_t k = 0; k < times.size(); ++k) {
    Thread& thread = *std::min_element(team.begin(), team.end(), earlier);
    thread.clock += times[k].merging;
    placed[k + 1] = std::max(placed[k], thread.clock);
    thread.parked.push_back(k);
    thread.bytes += times[k].bytes;
    write(thread, Sequencer::kBytesAhead);
  }
  for (Thread& thread : team) write(thread, 0);
  return std::max_element(team.begin(), team.end(), earlier)->clock;
}

void simulate(const Polynomial<Integer>& f, const Polynomial<Integer>& g, unsigned cores, double one_thread) {
  const PolynomialRing& ring = Access::context(f);
  const Cutoff cutoff(ring, Truncation::none());
  const auto prepare = [&] { return Product(ring, Access::terms(f).flat(), Access::terms(g).flat(), cutoff); };
  const Product product = prepare();
  const Options alone{.threads = 1, .gpu = Gpu::off};
  const Options together{.threads = cores, .gpu = Gpu::off};
  const auto set_up = [](const Product& subject, const Candidate& candidate) {
    const auto& trip = dynamic_cast<const IntervalCandidate&>(candidate);
    return MergeSetup(subject, trip.box, trip.host ? trip.host->merge : MergeChoice());
  };
  const auto chosen = choose_candidate(product, Request(together));
  const Plan& plan = chosen->plan;
  const MergeSetup setup = set_up(product, *chosen);
  Monitor monitor(alone, 0);
  WorkCounter counter(monitor);

  // The planner samples on all threads. The rest of planning, and all preparation, is serial.
  const auto products = static_cast<double>(product.matrix().count());
  const double sampling =
      least_seconds_of([&] { estimate_distinct(product.matrix(), products, products, Request(alone)); });
  const double serial = least_seconds_of([&] {
                          const Product fresh = prepare();
                          (void)set_up(fresh, *choose_candidate(fresh, Request(alone))).cut(plan.intervals);
                        }) -
                        sampling + least_seconds_of([&] { (void)setup.make_merger(counter); });
  const double team = 2 * std::log2(cores) * least_seconds_of([&] { run_team(2, monitor, [](unsigned) {}); });
  const double total = serial + 2 * team + sampling / std::min(cores, 128U) +
                       replay(time_intervals(product, plan, setup, counter), cores);
  std::printf("| %u | %zu | %.1f | %.1f | %.2f |\n", cores, plan.intervals, 1e3 * (serial + 2 * team), 1e3 * total,
              one_thread / cores / total);
}

}  // namespace

int main(int count, char** arguments) {
  try {
    const int power = count > 1 ? std::stoi(arguments[1]) : 20;
    const Ring<Integer> ring({"x", "y", "z", "t", "u"});
    const auto f = pow(ring.parse("1+x+y+2*z^2+3*t^3+5*u^5"), power);
    const auto g = pow(ring.parse("1+u+t+2*z^2+3*y^3+5*x^5"), power);
    double one_thread = HUGE_VAL;
    for (int run = 0; run <= kRuns; ++run) {
      std::optional<Polynomial<Integer>> result;
      one_thread = std::min(one_thread, seconds_of([&] { result = multiply(f, g, {.threads = 1, .gpu = Gpu::off}); }));
    }
    std::printf("Pearce-%d takes %.2f s on one thread here. SIMULATED:\n\n", power, one_thread);
    std::printf("| cores | intervals | serial ms | total ms | efficiency |\n| --- | --- | --- | --- | --- |\n");
    for (const unsigned cores : {2, 64, 192}) simulate(f, g, cores, one_thread);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
