// Measures the planner's constants for a GPU, and writes them to a file for SUMSET_GPU_COSTS.
//
// The model's time for each phase is linear in that phase's constants. So evaluating it with one constant at a time
// gives a product's row of a least-squares problem, whose right-hand side is the time of that phase in the report.

#include <fstream>
#include <iostream>

#include "api/access.hpp"
#include "bench/gpu/resident.hpp"
#include "bench/planner/fit_inputs.hpp"
#include "bench/planner/least_squares.hpp"
#include "bench/support/timing.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/models/gpu_model.hpp"
#include "dispatch/planner.hpp"
#include "gpu/check/checks.hpp"

namespace {

using namespace sumset;
using namespace sumset::detail;
using Factors = std::array<Polynomial<Integer>, 2>;

struct Sample {
  GpuReport measured;
  /// For each constant, the phases that the model gives if that one is a nanosecond and the others are zero.
  std::vector<GpuReport> units;
  double seconds;
};

/// Empty if the product would take too much of the time. It runs on one lane, so that no phase waits for another's.
std::optional<Sample> measure(const Factors& factors, Engine engine, unsigned threads, int calls) {
  const Cutoff none(Access::context(factors[0]), Truncation::none());
  if (!Access::terms(factors[0]).is_flat() || !Access::terms(factors[1]).is_flat()) return std::nullopt;
  const Product product(none.ring(), Access::terms(factors[0]).flat(), Access::terms(factors[1]).flat(), none);
  Plan ran;
  const Options options{.engine = engine, .threads = threads, .gpu = Gpu::on, .report = &ran, .gpu_device = 0};
  const auto chosen = choose_candidate(product, CallScope(options));
  auto& candidate = dynamic_cast<IntervalCandidate&>(*chosen);
  constexpr double kMostNanoseconds = 1e9;
  const gpu::Context& device = *candidate.offload.devices[0];
  if (candidate.nanoseconds - start_time(device, gpu_costs()) > kMostNanoseconds) return std::nullopt;
  candidate.offload.lanes = 1;
  candidate.offload.is_checked = true;

  Sample sample{{}, {}, HUGE_VAL};
  size_t terms = 0;
  for (int call = 0; call < calls; ++call) {
    sample.seconds =
        std::min(sample.seconds, seconds_of([&] { terms = candidate.multiply(product, CallScope(options)).size(); }));
    for (const auto& [name, phase] : kGpuPhases)
      sample.measured.*phase = call == 0 ? ran.gpu.*phase : std::min(sample.measured.*phase, ran.gpu.*phase);
  }
  const gpu::ProductShape shape = gpu::shape_of(product, candidate.box, static_cast<double>(terms));
  const GpuUse use{1, device.description().multiprocessors, threads, ran.intervals, 1};
  for (const GpuConstant& one : kGpuConstants) {
    GpuCosts unit;
    for (const GpuConstant& other : kGpuConstants) unit.*other.value = &other == &one ? 1 : 0;
    sample.units.push_back(expect_phases(shape, gpu_merge_of(engine), use, unit));
  }
  return sample;
}

/// Fits the constants of one phase to its relative errors, and returns the median of those.
double fit_phase(GpuPhase phase, const std::vector<Sample>& samples, GpuCosts& costs) {
  std::vector<std::vector<double>> rows;
  for (const Sample& sample : samples) {
    if (sample.measured.*phase <= 0) continue;
    std::vector<double>& row = rows.emplace_back();
    for (const GpuReport& unit : sample.units) row.push_back(unit.*phase / sample.measured.*phase);
  }
  std::vector<double> values;
  values.reserve(kGpuConstants.size());
  for (const GpuConstant& constant : kGpuConstants) values.push_back(costs.*constant.value);
  const double error = fit_to_ones(rows, values);
  for (size_t k = 0; k < values.size(); ++k) costs.*kGpuConstants[k].value = values[k];
  return error;
}

/// The first call pays for the start, and a tiny product shows what any call costs beside its phases.
void measure_overheads(GpuCosts& costs) {
  const auto x = Ring<Integer>({"x"}).variable(0);
  const Factors tiny{x + 1, x - 1};
  const double first = seconds_of([&] { (void)multiply(tiny[0], tiny[1], {.gpu = Gpu::on, .gpu_device = 0}); });
  if (gpu_devices()[0].has_machine_code) {
    costs.start = 1e9 * first;
  } else {
    costs.compilation = std::max(0.0, 1e9 * first - costs.start);
  }
  const Sample warm = measure(tiny, Engine::gpu_tile, 1, 20).value();
  costs.call = 1e9 * std::max(0.0, warm.seconds - warm.measured.allocation);
}

std::vector<Sample> measure_products(bool small) {
  constexpr double kBudget = 45;
  const unsigned cores = machine().cores;
  InputDraws draws(1);
  std::vector<Sample> samples;
  double spent = 0;
  for (size_t k = 0; k < (small ? 6 : 90) && spent < kBudget; ++k) {
    spent += seconds_of([&] {
      const Factors factors = draws.factors(small ? draws.between(2e3, 1e4) : draws.between(3e6, 1e9));
      const unsigned threads = std::min(cores, draws.pick({1U, 2U, 4U, cores, cores}));
      for (const Merge merge : kGpuMerges) {
        if (auto sample = measure(factors, gpu_engine_with(merge), threads, small ? 1 : 2))
          samples.push_back(*std::move(sample));
      }
    });
  }
  return samples;
}

/// The time of a step on one multiprocessor.
double step_time(const resident::Workload& workload) {
  const double seconds = least_seconds([&] { return workload.run({.gpu = Gpu::on, .gpu_device = 0}); }, 0, 2);
  return 1e9 * seconds / workload.steps * gpu_devices()[0].multiprocessors;
}

void calibrate(const char* path, bool small) {
  GpuCosts costs;
  measure_overheads(costs);
  costs.map_step = step_time(small ? resident::tracking(5, 300, 2) : resident::tracking(5, 500'000, 1000));
  costs.batch_product = step_time(small ? resident::products(20, 2) : resident::products(50'000, 200));
  const std::vector<Sample> samples = measure_products(small);
  std::ostringstream text;
  text << "# " << (small ? "A REHEARSAL, not to be used," : "Measured") << " on " << gpu_devices()[0].name << " and "
       << machine().cores << " cores, from " << samples.size() << " products. In nanoseconds.\n";
  for (const auto& [name, phase] : kGpuPhases) {
    text << "# " << name;
    if (phase != &GpuReport::start) {
      const double error = fit_phase(phase, samples, costs);
      text << (std::isnan(error) ? ": no times, so these are the built-in values"
                                 : ": the median error is " + std::to_string(std::lround(100 * error)) + "%");
    }
    text << '\n';
    for (const GpuConstant& constant : kGpuConstants) {
      if (constant.phase == phase) text << constant.name << ' ' << costs.*constant.value << '\n';
    }
  }
  std::cout << text.str();
  if (!(std::ofstream(path) << text.str() << std::flush)) throw ResourceError(std::string("cannot write ") + path);
}

}  // namespace

int main(int count, char** arguments) {
  const bool small = count == 3 && arguments[2] == std::string_view("--small");
  try {
    if (count != 2 && !small) throw InputError("usage: sumset-calibrate FILE [--small]");
    calibrate(arguments[1], small);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
