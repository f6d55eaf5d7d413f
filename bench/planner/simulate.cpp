// Measures the serial share of the engines, and replays them on more cores than this machine has. Every step is timed
// here on one thread; only their overlap is simulated. The shared steps take at least as long as their traffic through
// memory does at a given bandwidth. NUMA and contention in the kernel are not modelled.
//
//     sumset-simulate [CORES [GB/s]]
#include <cmath>
#include <condition_variable>
#include <cstdio>
#include <numeric>
#include <sumset/sumset.hpp>
#include <thread>

#include "algebra/division/divide.hpp"
#include "algebra/gcd/gcd.hpp"
#include "api/access.hpp"
#include "bench/support/timing.hpp"
#include "common/intervals/assembler.hpp"
#include "dispatch/candidates/dense.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/planner.hpp"

namespace {

using namespace sumset;
using namespace sumset::detail;

/// Seconds, and the bytes that pass through memory.
struct Profile {
  double serial = 0;
  double shared = 0;      // on one core
  double overlapped = 0;  // the same steps on all cores
  double bytes = 0;
};

/// Threads that depend on each other, as those of a division do. They run one at a time, each on a clock of its own,
/// and the one whose clock is furthest behind goes next.
class Turns {
 public:
  /// Returns the seconds that all the members have worked, and those until the last has ended.
  std::pair<double, double> run(const Work& work, const Execution& execution) {
    clocks_.assign(work.count, 0);
    idle_.assign(work.count, false);
    wakers_ = std::deque<std::condition_variable>(work.count);
    worked_ = ended_ = 0;
    current_ = 0;
    std::vector<std::jthread> threads;
    threads.reserve(work.count);
    for (size_t index = 0; index < work.count; ++index) {
      threads.emplace_back([&, index] {
        const ExecutionScope scope(execution);
        const ThreadLimit alone(1);
        await(index);
        Member member(index);
        work.body(member);
        count_time();
        ended_ = std::max(ended_, std::exchange(clocks_[index], HUGE_VAL));
        hand_over();
      });
    }
    threads.clear();
    clocks_.clear();
    return {worked_, ended_};
  }

  /// A member that is idle looks again when the next busy one has done something.
  void pass(bool is_idle) {
    if (clocks_.empty()) return;
    const size_t index = current_;
    if (!is_idle) count_time();
    idle_[index] = is_idle;
    double next = HUGE_VAL;
    for (size_t k = 0; k < clocks_.size(); ++k) next = idle_[k] ? next : std::min(next, clocks_[k]);
    constexpr double kWaking = 2e-6;  // assumed
    if (is_idle) clocks_[index] = std::max(clocks_[index], next != HUGE_VAL ? next : 0) + kWaking;
    hand_over();
    await(index);
  }

 private:
  void count_time() {
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - resumed_).count();
    clocks_[current_] += seconds;
    worked_ += seconds;
  }
  void hand_over() {
    const std::lock_guard lock(mutex_);
    current_ = std::ranges::min_element(clocks_) - clocks_.begin();
    wakers_[current_].notify_one();
  }
  void await(size_t index) {
    std::unique_lock lock(mutex_);
    wakers_[index].wait(lock, [&] { return current_ == index; });
    resumed_ = std::chrono::steady_clock::now();
  }

  std::mutex mutex_;
  std::deque<std::condition_variable> wakers_;
  std::vector<double> clocks_;
  std::vector<bool> idle_;
  size_t current_ = 0;
  std::chrono::steady_clock::time_point resumed_;
  double worked_ = 0;
  double ended_ = 0;
};

/// Stands in for the pool. It runs every task itself, and gives each to the core that would be free first.
class SimulatedTeam final : public Scheduler {
 public:
  SimulatedTeam(unsigned cores, Profile& profile) : cores_(cores), profile_(profile) {}

  [[nodiscard]] unsigned threads() const { return cores_; }

  /// From now on, threads that run together take these turns.
  void take_turns(Turns& turns, const Execution& execution) {
    turns_ = &turns;
    execution_ = &execution;
  }

  void run(const Work& work) override {
    if (turns_ != nullptr && work.kind == Work::Kind::together) {
      std::pair<double, double> times;
      const double seconds = seconds_of([&] { times = turns_->run(work, *execution_); });
      profile_.serial -= seconds - times.first;  // the time that handing over took
      return record(times.first, times.second);
    }
    const ThreadLimit alone(1);
    const auto time_of = [&](size_t index) {
      Member member(index);
      return seconds_of([&] { work.body(member); });
    };
    if (work.kind != Work::Kind::each) {
      const double seconds = time_of(0);
      return record(seconds, seconds / static_cast<double>(work.count));
    }
    std::vector<double> clocks(work.threads);
    const double seconds = seconds_of([&] {
      for (size_t k = 0; k < work.count; ++k) *std::min_element(clocks.begin(), clocks.end()) += time_of(k);
    });
    const double shared = std::accumulate(clocks.begin(), clocks.end(), 0.0);
    profile_.serial -= seconds - shared;  // the time that keeping the clocks took
    record(shared, *std::max_element(clocks.begin(), clocks.end()));
  }

  /// Whatever the step does not share out is serial.
  template <class Step>
  void lead(Step step) {
    const ThreadLimit all(cores_);
    const double before = profile_.shared;
    const double seconds = seconds_of(step);
    profile_.serial += seconds - (profile_.shared - before);
  }

 private:
  void record(double shared, double overlapped) {
    constexpr double kMeeting = 2e-6;  // assumed, for each doubling of the team
    profile_.shared += shared;
    profile_.overlapped += overlapped + kMeeting * std::log2(cores_);
  }

  unsigned cores_;
  Profile& profile_;
  Turns* turns_ = nullptr;
  const Execution* execution_ = nullptr;
};

struct IntervalTimes {
  double merging;
  double writing;
  size_t bytes;
};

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

void run_intervals(const Product& product, const IntervalCandidate& trip, SimulatedTeam& team, Assembler& result,
                   Monitor& monitor, Profile& profile) {
  WorkCounter counter(monitor);
  std::unique_ptr<MergeSetup> setup;
  std::unique_ptr<Cuts> cuts;
  std::unique_ptr<Merger> merger;
  team.lead([&] {
    setup = std::make_unique<MergeSetup>(product, trip.box, trip.host ? trip.host->merge : MergeChoice());
    cuts = std::make_unique<Cuts>(setup->cut(trip.plan.intervals));
    merger = setup->make_merger(counter);
  });
  std::vector<IntervalTimes> times;
  Block block;
  for (size_t k = 0, terms = 0; k < cuts->size(); ++k) {
    block.clear();
    const double merging = seconds_of([&] {
      merger->merge((*cuts)[k], block);
      finish_block(product, block);
    });
    times.push_back({merging, seconds_of([&] { result.write(block, terms); }), block.bytes()});
    terms += block.keys.size() / product.layout().words;
    profile.shared += times.back().merging + times.back().writing;
    profile.bytes += 2 * static_cast<double>(block.bytes());  // a fresh page is cleared first
  }
  profile.overlapped += replay(times, team.threads());
}

void run_dense(const Product& product, const DenseCandidate& dense, SimulatedTeam& team, Assembler& result,
               Monitor& monitor, Profile& profile) {
  Sequencer sequencer(product, result);
  team.lead([&] {
    const Staircase staircase(dense.setup->lower_set);
    dense.engine({product, dense.setup->embedding, staircase, nullptr}, sequencer, monitor);
  });
  // The words that are read or written for each cell of an image, if none stays in a cache from one pass to the next.
  const double words = dense.plan.engine == Engine::ntt
                           ? 10 * dense.setup->embedding.box_cells()
                           : 8 * static_cast<double>(dense.plan.terms * dense.setup->embedding.axes());
  profile.bytes = words * static_cast<double>(sizeof(u64) * primes_for(product.sum_bits())) +
                  static_cast<double>(2 * sequencer.terms() * product.bytes_per_term());
}

Profile profile_of(const Polynomial<Integer>& f, const Polynomial<Integer>& g, Engine engine, unsigned cores) {
  const PolynomialRing& ring = Access::context(f);
  const Cutoff cutoff(ring, Truncation::none());
  const Options options{.threads = cores, .gpu = Gpu::off};
  Profile profile;
  SimulatedTeam team(cores, profile);
  const Stage stage{.scheduler = &team};
  const CallScope execution(options, &stage);
  const ThreadLimit outside_the_steps(1);
  std::unique_ptr<Product> product;
  std::unique_ptr<Candidate> chosen;
  team.lead([&] {
    product = std::make_unique<Product>(ring, Access::terms(f).flat(), Access::terms(g).flat(), cutoff);
    chosen = choose_candidate(*product, execution);
  });
  if (chosen->plan.engine != engine)
    throw std::runtime_error("the planner chose " + std::string(to_string(chosen->plan.engine)));
  Monitor monitor(execution, 0);
  Assembler result(*product, chosen->plan.terms, chosen->plan.products, 0, cores);
  if (const auto* const dense = dynamic_cast<const DenseCandidate*>(chosen.get())) {
    run_dense(*product, *dense, team, result, monitor, profile);
  } else {
    run_intervals(*product, dynamic_cast<const IntervalCandidate&>(*chosen), team, result, monitor, profile);
  }
  return profile;
}

/// An operation as a whole. More threads may divide its work in another way, so its time on one is measured apart.
template <class Operation>
void print_whole(const char* name, const char* input, Engine engine, unsigned cores, Operation operation) {
  const Options on_one{.engine = engine, .threads = 1, .gpu = Gpu::off};
  double alone = HUGE_VAL;
  for (int run = 0; run < 2; ++run) alone = std::min(alone, seconds_of([&] { operation(CallScope(on_one)); }));
  const Options options{.engine = engine, .threads = cores, .gpu = Gpu::off};
  Profile p;
  SimulatedTeam team(cores, p);
  Turns turns;
  const Stage stage{
      .scheduler = &team, .between_steps = [&] { turns.pass(false); }, .while_idle = [&] { turns.pass(true); }};
  const CallScope execution(options, &stage);
  team.take_turns(turns, execution);
  team.lead([&] { operation(execution); });
  std::printf("| %s | %s | %.2g | %.2f%% | %.0f | - |\n", name, input, alone, 100 * p.serial / (p.serial + p.shared),
              alone / (p.serial + p.overlapped));
}

}  // namespace

int main(int count, char** arguments) {
  try {
    const auto cores = static_cast<unsigned>(count > 1 ? std::stoul(arguments[1]) : 64);
    const double bandwidth = count > 2 ? std::stod(arguments[2]) : 200;
    const Ring<Integer> ring({"x", "y", "z", "t", "u"});
    std::printf("The last two columns are SIMULATED, for %u cores.\n\n", cores);
    std::printf("| engine | input | one core | serial share | speed-up | at %g GB/s |\n", bandwidth);
    std::printf("| --- | --- | --- | --- | --- | --- |\n");
    const auto row = [&](Engine engine, const char* name, const std::string& first, const std::string& second) {
      const auto f = ring.parse(first);
      const auto g = ring.parse(second);
      // The first run fetches its pages from the host, if this is a virtual machine. And one interrupt of a task holds
      // up all the simulated cores, so the best of several runs counts.
      Profile p = profile_of(f, g, engine, cores);
      for (int run = 0; run < (p.shared < 3 ? 5 : 1); ++run) {
        const Profile next = profile_of(f, g, engine, cores);
        if (next.serial + next.overlapped < p.serial + p.overlapped) p = next;
      }
      const double whole = p.serial + p.shared;
      std::printf("| %s | %s | %.2g | %.2f%% | %.0f | %.0f |\n", to_string(engine).data(), name, whole,
                  100 * p.serial / whole, whole / (p.serial + p.overlapped),
                  whole / (p.serial + std::max(p.overlapped, p.bytes / bandwidth / 1e9)));
    };
    row(Engine::trip, "Pearce-20", "(1+x+y+2*z^2+3*t^3+5*u^5)^20", "(1+u+t+2*z^2+3*y^3+5*x^5)^20");
    row(Engine::grid, "Fateman-50", "(1+x+y+z+t)^50", "(1+x+y+z+t)^50+1");
    row(Engine::ntt, "10^7 terms in one variable", "(5+x)^9*((1-x^10000000)/(1-x))", "(3+x)^12*((1-x^10000000)/(1-x))");
    const PolynomialRing& context = Access::context(ring);
    const auto divisor = ring.parse("(1+x+y+2*z^2+3*t^3+5*u^5)^16");
    const auto dividend = divisor * ring.parse("(1+u+t+2*z^2+3*y^3+5*x^5)^16");
    print_whole("division", "Pearce-16", Engine::trip, cores, [&](const Execution& execution) {
      (void)divide_terms_exactly(context, Access::terms(dividend), Access::terms(divisor), execution).value();
    });
    const auto common = ring.parse("(1+3*x+5*y+7*z+9*t+11*u)^14 - 1");
    const auto a = common * ring.parse("(1-3*x-5*y-7*z+9*t-11*u)^14 + 1");
    const auto b = common * ring.parse("(1+3*x+5*y+7*z+9*t-11*u)^14 + 3");
    print_whole("gcd", "dense, degree 28", Engine::automatic, cores, [&](const Execution& execution) {
      (void)gcd_terms({context, Cutoff(context, Truncation::none()), execution}, Access::terms(a), Access::terms(b));
    });
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
