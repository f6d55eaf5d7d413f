#include <cfloat>
#include <numeric>
#include <sumset/integrate.hpp>

#include "api/jet_access.hpp"
#include "common/base/messages.hpp"

namespace sumset::detail {
namespace {

// The pair 8(5,3) of Dormand and Prince, from Hairer, Norsett and Wanner, "Solving Ordinary Differential Equations I".
// Row k weighs the first k + 1 slopes. The last row is the step itself, and its slope begins the next step.
constexpr size_t kStages = 12;
using Weights = std::array<double, kStages>;
constexpr std::array<Weights, kStages> kRows{
    {{0.05260015195876773},
     {0.0197250569845379, 0.0591751709536137},
     {0.02958758547680685, 0, 0.08876275643042054},
     {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
     {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
     {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
     {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402, 0.008273789163814023},
     {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894,
      -43.48988418106996},
     {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193, 15.279233632882423,
      -33.28821096898486, -0.020331201708508627},
     {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696,
      22.739487099350505, 2.4936055526796523, -3.0467644718982196},
     {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996,
      -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636},
     {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585, 0.3111643669578199,
      -0.1521609496625161, 0.20136540080403034, 0.04471061572777259}}};
constexpr Weights kNodes{0.05260015195876773,
                         0.0789002279381516,
                         0.1183503419072274,
                         0.2816496580927726,
                         0.3333333333333333,
                         0.25,
                         0.3076923076923077,
                         0.6512820512820513,
                         0.6,
                         0.8571428571428571,
                         1.0,
                         1.0};
// The differences from the embedded steps of the orders 5 and 3.
constexpr Weights kFifth{0.01312004499419488,
                         0,
                         0,
                         0,
                         0,
                         -1.2251564463762044,
                         -0.4957589496572502,
                         1.6643771824549864,
                         -0.35032884874997366,
                         0.3341791187130175,
                         0.08192320648511571,
                         -0.022355307863886294};
constexpr Weights kThird{-0.18980075407240762,
                         0,
                         0,
                         0,
                         0,
                         4.450312892752409,
                         1.8915178993145003,
                         -5.801203960010585,
                         -0.4226823213237919,
                         -0.1521609496625161,
                         0.20136540080403034,
                         0.02265179219836082};

Weights times_step(Weights weights, double step) {
  for (double& weight : weights) weight *= step;
  return weights;
}

/// The greatest ratio of a size to what is tolerated there. It is infinite if anything is not finite.
double greatest_ratio(const Stages::Sizes& sizes, const Stages::Sizes& before, const Stages::Sizes& after,
                      Tolerance tolerance) {
  double greatest = 0;
  for (size_t c = 0; c < sizes.size(); ++c) {
    // A plain number that has become a jet or a batch has no sizes to compare with.
    const auto size_in = [&](const Stages::Sizes& state, size_t k) {
      return state[c].size() == sizes[c].size() ? state[c][k] : 0;
    };
    for (size_t k = 0; k < sizes[c].size(); ++k) {
      if (!std::isfinite(sizes[c][k] + size_in(after, k))) return HUGE_VAL;
      const double allowed = tolerance.absolute + tolerance.relative * std::max(size_in(before, k), size_in(after, k));
      if (sizes[c][k] != 0) greatest = std::max(greatest, sizes[c][k] / allowed);
    }
  }
  return greatest;
}

/// A hundredth of the time in which the state would change by its own size.
double first_step(const Stages::Sizes& state, const Stages::Sizes& slope, double span) {
  const auto greatest = [](const Stages::Sizes& sizes) {
    double size = 0;
    for (const std::vector<double>& own : sizes) size = std::accumulate(own.begin(), own.end(), size, std::ranges::max);
    return size;
  };
  const double time = greatest(state) / greatest(slope);
  return std::copysign(0.01 * std::clamp(time > 0 ? time : 0, 1e-6 * std::abs(span), 10 * std::abs(span)), span);
}

}  // namespace

std::vector<double> controlled_sizes(const JetBatch& f) {
  return guarded([&] {
    const Basis& basis = JetAccess::tables(f.space()).whole;
    const Array<double> all = f.copy_to_host();
    std::vector<double> sizes;
    for (size_t member = 0; member < all.rows; ++member) {
      for (size_t n = 0; n <= basis.top_degree(); ++n) {
        double& size = sizes.emplace_back();
        for (size_t k = basis.start(n); k < basis.start(n + 1); ++k) {
          const double own = std::abs(all(member, k));
          size = own > size || std::isnan(own) ? own : size;
        }
      }
    }
    return sizes;
  });
}

// The user's function runs in the user's own state, so this is no call with a scope of its own.
void run_integration(Stages& stages, std::pair<double, double> times, Tolerance tolerance, const Options& options) {
  const auto [begin, end] = times;
  if (!std::isfinite(end - begin)) throw InputError("the times of an integration must be finite");
  if (!(tolerance.relative >= 0 && tolerance.absolute >= 0 && tolerance.relative + tolerance.absolute > 0))
    throw InputError("a tolerance must not be negative, and one of the two must be positive");
  // Shorter steps would only add rounding errors.
  tolerance.relative = std::max(tolerance.relative, DBL_EPSILON);
  if (begin == end) return;
  stages.try_stage(begin, {});
  Stages::Sizes before = stages.sizes_of_trial();
  double step = first_step(before, stages.sizes_of_combination(std::array{1.0}), end - begin);
  double most_growth = 6;
  for (double time = begin; time != end;) {
    if (options.stop.stop_requested()) throw Cancelled();
    const bool is_last = std::abs(end - time) <= 1.01 * std::abs(step);
    if (!is_last && std::abs(step) <= 16 * DBL_EPSILON * std::abs(time) + 1e-30 * std::abs(end - begin))
      fail<MathError>("the steps have become too short at t = {}; the solution may be singular there", time);
    const double next = is_last ? end : time + step;
    step = next - time;
    for (size_t k = 0; k < kStages; ++k)
      stages.try_stage(kNodes[k] == 1 ? next : time + kNodes[k] * step,
                       std::span<const double>(times_step(kRows[k], step)).first(k + 1));
    Stages::Sizes after = stages.sizes_of_trial();
    const double fifth =
        greatest_ratio(stages.sizes_of_combination(times_step(kFifth, step)), before, after, tolerance);
    const double third =
        greatest_ratio(stages.sizes_of_combination(times_step(kThird, step)), before, after, tolerance);
    // Together the two fall as the eighth power of the step.
    const double error = fifth == 0 || std::isinf(fifth) ? fifth : fifth * (fifth / std::hypot(fifth, 0.1 * third));
    step *= std::clamp(0.9 * std::pow(error + DBL_MIN, -1.0 / 8), 0.2, most_growth);
    most_growth = error <= 1 ? 6 : 1;
    if (error > 1) continue;
    stages.accept();
    before = std::move(after);
    time = next;
    if (options.progress) options.progress((time - begin) / (end - begin));
  }
}

}  // namespace sumset::detail
