#include <gtest/gtest.h>

#include "common/intervals/schedule.hpp"
#include "dispatch/models/host_model.hpp"
#include "dispatch/run.hpp"
#include "tests/support/prepared.hpp"

namespace sumset::test {
namespace {

using namespace detail;
using Sizes = std::vector<unsigned>;

Sizes sizes_of(const std::vector<ThreadGroup>& groups) {
  Sizes sizes;
  for (const ThreadGroup& group : groups) sizes.push_back(group.threads);
  return sizes;
}

Topology eight_by_eight() { return described_topology("pack:1 l3:8(size=32MB) core:8 pu:1"); }
Topology two_sockets() { return described_topology("pack:2 numa:1 l3:2 core:3 pu:2"); }
Topology uneven() { return restrict_topology(eight_by_eight(), Sizes{0, 1, 2, 3, 4, 9, 17, 18}); }
Topology no_l3() { return described_topology("pack:2 core:2 pu:1"); }

Platform platform_of(const Topology& topology) {
  return {.cores = topology.cpus(), .topology = [=] { return topology; }};
}

TEST(Topologies, GroupsFollowTheCaches) {
  EXPECT_EQ(sizes_of(place_threads(eight_by_eight(), 64)), Sizes(8, 8));
  EXPECT_EQ(sizes_of(place_threads(eight_by_eight(), 11)), (Sizes{8, 3}));
  EXPECT_EQ(sizes_of(place_threads(uneven(), 8)), (Sizes{5, 1, 2}));
  EXPECT_EQ(sizes_of(place_threads(no_l3(), 9)), (Sizes{5, 4}));
  EXPECT_GE(eight_by_eight().chiplets[0].cache_bytes, 32'000'000);
  EXPECT_FALSE(no_l3().real);
  EXPECT_THROW(described_topology("pack:two"), InputError);
}

TEST(Topologies, WholeCoresComeBeforeTheirSiblings) {
  const Topology topology = two_sockets();
  EXPECT_EQ(std::tuple(topology.cpus(), topology.physical_cores(), topology.numa_nodes()), std::tuple(24, 12, 2));
  const auto groups = place_threads(topology, 13);
  EXPECT_EQ(sizes_of(groups), (Sizes{4, 3, 3, 3}));
}

TEST(Topologies, AGivenGroupStaysOnOneChiplet) {
  const auto groups = place_groups(uneven(), Sizes{4, 2, 3});
  EXPECT_EQ(sizes_of(groups), (Sizes{4, 2, 3}));
  EXPECT_EQ(groups[0].chiplet, 0);
  EXPECT_NE(groups[1].chiplet, 0);
  EXPECT_EQ(groups[2].chiplet, 0);
}

TEST(Topologies, EveryEngineRunsOnEach) {
  const auto [f, g] = pearce(5);
  const Prepared prepared(f, g);
  const auto expected = f * g;
  for (Topology topology : {eight_by_eight(), two_sockets(), uneven(), no_l3()}) {
    topology.real = true;  // most of its processors are not there, so most pins are refused
    const Platform platform = platform_of(topology);
    const Sizes before = allowed_cpus();
    for (const Engine engine : {Engine::trip, Engine::sdmp, Engine::chiplet}) {
      const Options options{.engine = engine};
      const auto candidate = choose_candidate(prepared.product, TestCall(options, platform));
      EXPECT_EQ(candidate->plan.threads, topology.cpus());
      // TRIP would not pin its threads for so short a product.
      if (auto* trip = dynamic_cast<IntervalCandidate*>(candidate.get()))
        trip->host.value().placement = Placement(topology, place_threads(topology, topology.cpus()));
      EXPECT_TRUE(equal_numerators(candidate->multiply(prepared.product, TestCall(options)), Access::terms(expected)));
      EXPECT_EQ(allowed_cpus(), before);
    }
  }
}

TEST(Topologies, APinHoldsWhileItLastsAndNarrowsTheMachine) {
  const Sizes before = allowed_cpus();
  {
    const Pin pin(Sizes{before.back()});
    EXPECT_EQ(allowed_cpus(), Sizes{before.back()});
    EXPECT_EQ(machine().cores, 1);
    EXPECT_EQ(machine().chiplets, Sizes{1});
    const auto [f, g] = pearce(4);
    EXPECT_TRUE(multiply(f, g, {.engine = Engine::chiplet, .threads = 9}) == f * g);
  }
  EXPECT_EQ(allowed_cpus(), before);
}

TEST(Topologies, PinningKeepsToTheGivenCores) {
  Topology topology = uneven();
  topology.real = true;
  const auto groups = place_groups(topology, Sizes{4, 2, 3});
  const Placement on_cores(topology, groups, Pinning::core);
  Sizes cores;
  for (unsigned thread = 0; thread < on_cores.threads(); ++thread) cores.push_back(on_cores.cpus(thread).at(0));
  EXPECT_EQ(cores, (Sizes{0, 1, 2, 3, 17, 18, 4, 0, 1}));
  EXPECT_EQ(Placement(topology, groups, Pinning::chiplet).cpus(4), (Sizes{17, 18}));
  EXPECT_EQ(Placement(topology, groups, Pinning::none).cpus(4), Sizes());
}

TEST(Topologies, PinningIsReportedAndUndone) {
  const auto [f, g] = pearce(7);
  const auto expected = f * g;
  const Sizes before = allowed_cpus();
  for (const Pinning pinning : {Pinning::none, Pinning::chiplet, Pinning::core}) {
    for (const Engine engine : {Engine::trip, Engine::sdmp, Engine::chiplet}) {
      Plan ran;
      const auto look = [&](double /*share*/) {
        const Sizes now = allowed_cpus();
        EXPECT_TRUE(std::ranges::includes(before, now));
        EXPECT_TRUE(pinning == Pinning::chiplet || now.size() == (pinning == Pinning::core ? 1 : before.size()));
      };
      Options options{
          .engine = engine, .threads = engine == Engine::trip ? 1U : 3U, .report = &ran, .pinning = pinning};
      if (engine == Engine::trip) options.progress = [&](double share) { share < 1 ? look(share) : void(); };
      EXPECT_TRUE(multiply(f, g, options) == expected);
      EXPECT_EQ(ran.pinning, pinning);
      EXPECT_EQ(allowed_cpus(), before);
    }
    Plan ran;
    EXPECT_TRUE(divide_exact(expected, f, {.engine = Engine::trip, .threads = 2, .report = &ran, .pinning = pinning}) ==
                g);
    EXPECT_EQ(ran.pinning, pinning);
    EXPECT_EQ(allowed_cpus(), before);
  }
}

TEST(Topologies, TheNumberOfIntervalsCanBeSet) {
  const auto factors = pearce(5);
  const auto& f = factors.first;
  const auto& g = factors.second;
  for (const size_t intervals : {1, 2, 50, 3636}) {
    for (const Engine engine : {Engine::automatic, Engine::chiplet}) {
      Plan ran;
      EXPECT_TRUE(multiply(f, g, {.engine = engine, .report = &ran, .intervals = intervals}) == f * g);
      EXPECT_EQ(std::pair(ran.engine, ran.intervals),
                std::pair(engine == Engine::chiplet ? engine : Engine::trip, intervals));
    }
  }
  EXPECT_ERROR(InputError, "'trip' and 'chiplet'", multiply(f, g, {.engine = Engine::ntt, .intervals = 2}));
  EXPECT_ERROR(ResourceError, "over the limit", multiply(f, g, {.intervals = ~size_t{0}}));
}

TEST(Topologies, NeighbouringIntervalsGoToOneChiplet) {
  const auto [f, g] = pearce(12);
  const Prepared prepared(f, g);
  const auto trip = choose_candidate(prepared.product, TestCall({.threads = 64}, platform_of(eight_by_eight())));
  EXPECT_EQ(trip->plan.engine, Engine::trip);

  const Cuts cuts(prepared.product.matrix(), 100);
  IntervalQueue queue(cuts);
  ChipletQueue first(queue, 4, 2);
  ChipletQueue second(queue, 4, 2);
  Member leader(0);
  Sizes taken;
  for (ChipletQueue* taker : {&first, &second, &first, &second, &first, &first, &first})
    taken.push_back(taker->take(leader).begin);
  EXPECT_EQ(taken, (Sizes{0, 4, 1, 5, 2, 3, 8}));
}

TEST(Topologies, SharedHeapsAreWeighedOnlyWhenAHeapOutgrowsTheCache) {
  const Options options{.gpu = Gpu::off};
  const Platform platform = platform_of(described_topology("pack:1 l3:8(size=4MB) core:8 pu:1"));
  const TestCall execution(options, platform);
  const auto chiplet_groups = [&](const Polynomial<Integer>& f) {
    const Prepared prepared(f, f);
    Candidates candidates;
    add_host_candidates(Analysis(prepared.product, execution), execution, candidates);
    const auto found = std::find_if(candidates.begin(), candidates.end(),
                                    [](const auto& c) { return c->plan.engine == Engine::chiplet; });
    return found == candidates.end() ? Sizes() : dynamic_cast<const ChipletCandidate&>(**found).groups;
  };
  EXPECT_EQ(chiplet_groups(pearce(8).first), Sizes());
  EXPECT_EQ(chiplet_groups(scattered(private_cache_bytes() / 45, 3, 1000, 1)), Sizes(32, 2));
}

TEST(Topologies, GroupsMustMakeSense) {
  const auto f = pearce(1).first;
  EXPECT_EQ(plan_multiply(f, f, {.groups = {2, 3}}).threads, 5);
  EXPECT_ERROR(InputError, "have 5 threads", multiply(f, f, {.threads = 4, .groups = {2, 3}}));
  EXPECT_ERROR(InputError, "at least one", multiply(f, f, {.groups = {2, 0}}));
  EXPECT_ERROR(InputError, "'chiplet'", multiply(f, f, {.engine = Engine::trip, .groups = {2}}));
}

}  // namespace
}  // namespace sumset::test
