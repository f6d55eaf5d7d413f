#pragma once

#include <functional>
#include <random>
#include <sumset/sumset.hpp>

// Work that stays on a device: tracking, and programs on batches of jets. All of it is in six variables.
namespace resident {

using namespace sumset;

/// `run` gives some of the results, which every device must agree on.
struct Workload {
  std::string name;
  /// The steps of a map or the term products that it takes, where those are nearly all of its time.
  double steps;
  std::function<std::vector<double>(const Options&)> run;
};

inline JetSpace<double> space_of(std::int64_t order) {
  return {Ring<double>({"a", "b", "c", "d", "e", "f"}), Truncation::degree(order)};
}

inline std::vector<double> points_near(double centre, std::size_t count) {
  std::mt19937_64 random(count);
  std::vector<double> points(6 * count);
  for (double& x : points) x = centre + std::uniform_real_distribution(-0.01, 0.01)(random);
  return points;
}

/// It has every monomial.
template <class T>
T dense(const std::vector<T>& variables) {
  T sum = 0;
  for (std::size_t v = 0; v < variables.size(); ++v) sum += variables[v] / static_cast<double>(v + 2);
  return exp(sum);
}

inline Workload tracking(std::int64_t order, std::size_t particles, std::int64_t turns) {
  const auto x = space_of(order).variables();
  std::vector<Jet<double>> map;
  for (std::size_t v = 0; v < 6; ++v)
    map.push_back(0.6 * x[v] + (v % 2 == 0 ? 0.8 : -0.8) * x[v ^ 1] + (dense(x) - 1) / 1e6);
  const auto run = [=, turn = Evaluator(map), starts = points_near(0, particles)](const Options& options) {
    const Array<double> ends = turn.track({starts.data(), particles, 6}, turns, 1, options).points;
    return std::vector{ends(0), ends(particles / 2, 3), ends(particles - 1, 5)};
  };
  return {"track-order-" + std::to_string(order),
          static_cast<double>(x[0].space().dimension() * particles) * static_cast<double>(turns), run};
}

inline Workload products(std::size_t members, int count) {
  constexpr double kTermProducts = 6188;  // the monomials in twelve variables up to that order
  const auto run = [=, starts = points_near(0, members)](const Options& options) {
    const JetBatch factor = dense(JetBatch::variables(space_of(5), {starts.data(), members, 6}, options));
    JetBatch product = factor + 1;
    for (int k = 0; k < count; ++k) product *= factor;
    return product.coefficient({1, 1, 0, 2, 0, 1});
  };
  return {"products-order-5", kTermProducts * static_cast<double>(members) * count, run};
}

inline Workload orbits(std::int64_t order, std::size_t members, int steps) {
  const auto run = [=, starts = points_near(0.6, members)](const Options& options) {
    auto s = JetBatch::variables(space_of(order), {starts.data(), members, 6}, options);
    for (int k = 0; k < steps; ++k) {
      const JetBatch pull = -0.01 * pow(s[0] * s[0] + s[1] * s[1] + s[2] * s[2], -1.5);
      for (std::size_t v = 0; v < 3; ++v) {
        s[v + 3] += pull * s[v];
        s[v] += 0.01 * s[v + 3];
      }
    }
    return s[0].coefficient({0, 0, 0, 1, 0, 0});
  };
  return {"orbits-order-" + std::to_string(order), 0, run};
}

}  // namespace resident
