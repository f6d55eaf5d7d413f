// The measurements behind bench/planner/fit.py, as lines of JSON.
//
//     sumset-fit models POINTS [NAME=VALUE...]   each candidate's time, and how its estimate depends on each constant
//     sumset-fit search ROLE [NAME=VALUE...]     better values for the thresholds of a role
#include <cstdio>

#include "algebra/product/power.hpp"
#include "api/access.hpp"
#include "bench/planner/fit_inputs.hpp"
#include "bench/support/timing.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/models/dense_model.hpp"
#include "dispatch/models/host_model.hpp"

namespace {

using namespace sumset;
using namespace sumset::detail;

struct Constant {
  std::string_view name;
  std::string_view role;
  double Costs::*member;
};
constexpr Constant kConstants[] = {
#define SUMSET_COST(name, role, scalar, avx2, avx512) {#name, #role, &Costs::name},
#include "dispatch/analysis/cost_table.inc"
#undef SUMSET_COST
};

/// Whatever is expected to take this many times as long as the best is not run.
constexpr double kHopeless = 6;
/// The machine's speed drifts, so everything is timed in rounds that lie far apart.
constexpr int kRounds = 3;

/// One way to compute one result.
struct Way {
  std::string name;
  std::function<void()> run;
  double nanoseconds;
};
/// Gives the same ways on each call, with the estimates of the constants that are in use.
using Problem = std::function<std::vector<Way>()>;

Options alone(Engine engine = Engine::automatic) {
  return {
      .engine = engine, .threads = 1, .gpu = Gpu::off, .memory = size_t{1} << (engine == Engine::automatic ? 30 : 27)};
}

template <class C>
class ProductWays {
 public:
  ProductWays(Polynomial<C> f, Polynomial<C> g, const Truncation& truncation)
      : f_(truncate(f, truncation)),
        g_(truncate(g, truncation)),
        cutoff_(Access::context(f_), truncation),
        product_(Access::context(f_), Access::terms(f_).flat(), Access::terms(g_).flat(), cutoff_),
        analysis_(product_, execution_) {
    // The error of sampling is not the models' fault.
    analysis_.terms = static_cast<double>(multiply(f_, g_, truncation, options_).size() + 1);
    Candidates found;
    add_host_candidates(analysis_, execution_, found);
    double least = HUGE_VAL;
    for (const auto& candidate : found) least = std::min(least, candidate->nanoseconds);
    for (const Engine engine : {Engine::karatsuba, Engine::ntt, Engine::grid, Engine::deflation}) {
      if (!product_.arithmetic().exact || (engine == Engine::deflation && !product_.matrix().truncated())) continue;
      try {
        if (dense_candidate(engine)->nanoseconds < kHopeless * least) dense_.push_back(engine);
      } catch (const Error&) {
        continue;  // it does not apply
      }
    }
  }

  std::vector<Way> operator()() {
    analysis_.product_cost = product_cost_of(product_);
    Candidates found;
    add_host_candidates(analysis_, execution_, found);
    for (const Engine engine : dense_) found.push_back(dense_candidate(engine));
    std::vector<Way> ways;
    for (auto& owned : found) {
      const std::shared_ptr<Candidate> candidate = std::move(owned);
      Analysis spare = analysis_;
      candidate->prepare(spare);
      ways.push_back({candidate->describe(analysis_.box),
                      [this, candidate] { (void)candidate->multiply(product_, execution_); }, candidate->nanoseconds});
    }
    return ways;
  }

 private:
  [[nodiscard]] std::unique_ptr<Candidate> dense_candidate(Engine engine) const {
    Candidates found;
    add_dense_candidates(analysis_, CallScope(alone(engine)), found);
    return std::move(found.at(0));
  }
  Options options_ = alone();
  Execution execution_{options_};
  Polynomial<C> f_;
  Polynomial<C> g_;
  Cutoff cutoff_;
  Product product_;
  Analysis analysis_;
  std::vector<Engine> dense_;
};

Problem draw_product(InputDraws& draws) {
  const bool is_large = draws.below(4) == 0;
  const auto factors = is_large ? draws.factors(draws.between(1e7, 2e9), 0.3) : draws.factors(draws.between(2e3, 4e6));
  const auto& [f, g] = factors;
  if (f.is_zero() || g.is_zero()) return {};
  const Truncation truncation = draws.below(5) == 0 ? Truncation::degree(g.degree()) : Truncation::none();
  const auto in = [&]<class C>(const Ring<C>& ring) -> Problem {
    const auto a = ring.convert(factors[0]) + 1;
    const auto b = ring.convert(factors[1]) + 1;
    if (a.is_zero() || b.is_zero() || !Access::terms(a).is_flat() || !Access::terms(b).is_flat()) return {};
    if (plan_multiply(a, b, truncation, alone()).terms > 3'000'000 || truncate(a, truncation).is_zero()) return {};
    return [ways = std::make_shared<ProductWays<C>>(a, b, truncation)] { return (*ways)(); };
  };
  const auto& names = f.ring().variables();
  const Order order = f.ring().order();
  const size_t kind = draws.below(10);
  if (kind < 2)
    return in(Ring<Modular>(names, Modulus{draws.pick<u64>({3, 32003, low_bits(31), low_bits(61)})}, order));
  if (kind > 4 || is_large || Access::terms(f).coefficients.limbs > 4) return in(f.ring());
  return kind == 2   ? in(Ring<double>(names, order))
         : kind == 3 ? in(Ring<std::complex<double>>(names, order))
                     : in(Ring<Quad>(names, order));
}

Problem draw_power(InputDraws& draws) {
  const size_t variables = 1 + draws.below(4);
  const double terms = draws.between(3, 60);
  const auto f = draws.scattered(draws.ring(variables),
                                 draws.shape(variables, terms * draws.between(0.5, 10), draws.pick({2, 8, 30})), terms);
  if (f.size() < 2) return {};
  const auto exponent = static_cast<u64>(draws.between(3, 60));
  return [f, exponent] {
    const Value& base = Access::terms(f);
    const Options options = alone();
    const CallScope execution(options);
    const auto plan = std::make_shared<PowerPlan>(Access::context(f), base.flat(), exponent,
                                                  affine_rank(base.layout, {base.keys.data(), base.size()}), execution);
    std::vector<Way> ways;
    for (const char* name : {"multinomial", "recurrence", "evaluation", "multiplication", "squaring"}) {
      const auto method = static_cast<PowerMethod>(ways.size());
      const auto run = [f, plan, method, options] {
        const Cutoff none(Access::context(f), Truncation::none());
        (void)power_by(method, {Access::context(f), none, CallScope(options)}, Access::terms(f), *plan, plan->dense());
      };
      ways.push_back({std::string("power by ") + name, run, plan->nanoseconds(method)});
    }
    return ways;
  };
}

/// The ways that are worth timing, each with the part of its estimate that each constant accounts for.
struct Measured {
  size_t point;
  Way way;
  std::string parts{};
  double seconds = HUGE_VAL;
};

void add_ways(const Problem& problem, size_t point, Costs& in_use, std::vector<Measured>& all) {
  constexpr double kLongest = 40e6;
  constexpr double kChange = 0.1;
  const std::vector<Way> ways = problem();
  double least = HUGE_VAL;
  for (const Way& way : ways) least = std::min(least, way.nanoseconds);
  if (least > kLongest) return;
  std::vector<std::string> parts(ways.size());
  for (const Constant& constant : kConstants) {
    if (constant.role != "time") continue;
    const double value = std::exchange(in_use.*constant.member, in_use.*constant.member * (1 + kChange));
    const std::vector<Way> changed = problem();
    in_use.*constant.member = value;
    for (size_t k = 0; k < ways.size(); ++k) {
      const double part = (changed.at(k).nanoseconds - ways[k].nanoseconds) / kChange * 1e-9;
      if (!(part > 0 && part < HUGE_VAL)) continue;
      parts[k] +=
          (parts[k].empty() ? "\"" : ", \"") + std::string(constant.name) + "\": " + std::to_string(part * 1e9) + "e-9";
    }
  }
  for (size_t k = 0; k < ways.size(); ++k) {
    if (ways[k].nanoseconds < std::min(kHopeless * least, 2 * kLongest)) all.push_back({point, ways[k], parts[k]});
  }
}

void measure_models(size_t points, Costs& in_use) {
  InputDraws draws(1);
  std::vector<Problem> problems;
  std::vector<Measured> all;
  while (problems.size() < points) {
    const size_t before = all.size();
    const Problem problem = problems.size() % 6 == 5 ? draw_power(draws) : draw_product(draws);
    if (problem) add_ways(problem, problems.size(), in_use, all);
    if (all.size() != before) problems.push_back(problem);
  }
  for (int round = 0; round < kRounds; ++round) {
    for (Measured& one : all) one.seconds = std::min(one.seconds, least_seconds(one.way.run, 0.002, 2));
  }
  for (const Measured& one : all) {
    std::printf("{\"point\": %zu, \"way\": \"%s\", \"seconds\": %g, \"expected\": %g, \"parts\": {%s}}\n", one.point,
                one.way.name.c_str(), one.seconds, one.way.nanoseconds * 1e-9, one.parts.c_str());
  }
}

/// Whole operations, as a user calls them, on which a role's thresholds matter.
std::vector<std::function<void()>> draw_jobs(std::string_view role) {
  const size_t count = role == "division" ? 90 : 36;
  InputDraws draws(2);
  std::vector<std::function<void()>> jobs;
  while (jobs.size() < count) {
    const double products = role == "small"       ? draws.between(200, 5000)
                            : role == "intervals" ? draws.between(1e5, 3e6)
                            : role == "threads"   ? draws.between(2e4, 2e6)
                                                  : draws.between(1e3, 1e8);
    const auto [f, g] = draws.factors(products, products > 3e6 ? 0.3 : 1e-5);
    const Options options{.threads = role == "threads" ? 0U : 1U, .gpu = Gpu::off};
    if (f.is_zero() || g.is_zero() || plan_multiply(f, g, options).terms > 1'000'000) continue;
    std::function<void()> job = [f = f, g = g, options] { (void)multiply(f, g, options); };
    if (role == "division" || (role == "threads" && jobs.size() % 3 == 0)) {
      const auto division_in = [&, &f = f, &g = g](const auto& ring) -> std::function<void()> {
        const auto a = ring.convert(f) + 1;
        const auto b = ring.convert(g) + 1;
        return [h = a * b, divisor = draws.below(3) == 0 ? b : a, options] { (void)divide_exact(h, divisor, options); };
      };
      const Modulus modulus{draws.pick<u64>({32003, low_bits(31), low_bits(61)})};
      job = draws.below(3) == 0 ? division_in(Ring<Modular>(f.ring().variables(), modulus, f.ring().order()))
                                : division_in(f.ring());
    }
    if (least_seconds(job, 0, 1) < 0.03) jobs.push_back(job);
  }
  return jobs;
}

// A threshold is halved or doubled for as long as that pays. Each job is timed with both values in turn.
void search(std::string_view role, Costs& in_use) {
  constexpr double kLeastGain = 0.015;
  constexpr int kMostSteps = 3;
  const auto jobs = draw_jobs(role);
  for (const Constant& constant : kConstants) {
    if (constant.role != role) continue;
    double& value = in_use.*constant.member;
    const auto gain = [&](double factor) {
      double sum = 0;
      for (const auto& job : jobs) {
        std::array<double, 2> seconds{HUGE_VAL, HUGE_VAL};
        for (int turn = 0; turn < 2 * kRounds; ++turn) {
          const double kept = std::exchange(value, turn % 2 == 0 ? value : value * factor);
          seconds[turn % 2] = std::min(seconds[turn % 2], least_seconds(job, 0.001, 1));
          value = kept;
        }
        sum += std::log(seconds[0] / seconds[1]);
      }
      return sum / static_cast<double>(jobs.size());
    };
    const double start = value;
    for (const double factor : {2.0, 0.5}) {
      if (value != start) break;
      for (int step = 0; step < kMostSteps && gain(factor) > kLeastGain && gain(factor) > kLeastGain; ++step)
        value *= factor;
    }
    std::printf("{\"name\": \"%s\", \"value\": %g}\n", constant.name.data(), value);
  }
}

}  // namespace

int main(int count, char** arguments) {
  try {
    const std::vector<std::string> words(arguments + 1, arguments + count);
    Costs in_use = costs();
    for (const std::string& word : words) {
      for (const Constant& constant : kConstants) {
        if (word.starts_with(std::string(constant.name) + "="))
          in_use.*constant.member = std::stod(word.substr(constant.name.size() + 1));
      }
    }
    std::printf("{\"set\": \"%s\"}\n", has_ifma() ? "avx512" : active_isa() == Isa::scalar ? "scalar" : "avx2");
    use_costs(&in_use);
    words.at(0) == "models" ? measure_models(std::stoul(words.at(1)), in_use) : search(words.at(1), in_use);
    use_costs(nullptr);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
