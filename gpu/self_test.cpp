#include "gpu/self_test.hpp"

#include <map>

#include "gpu/device_product.hpp"

namespace sumset::detail::gpu {
namespace {

/// Terms in one variable with coefficients of a whole word. The low ones pile up in the product, and the others do not.
Numerators test_factor(u64 seed) {
  constexpr u64 kTerms = 32;
  Numerators f(Layout::fitting(1, 0));
  for (u64 k = kTerms; k-- != 0;) {
    f.keys.push_back(k < kTerms / 2 ? k : (k << 24) + scramble(seed + k) % 1000);
    f.coefficients.flat.push_back(scramble(seed + kTerms + k) | 1);
  }
  return f;
}

bool multiplies_correctly(Context& device, Merge merge) {
  const PolynomialRing ring({"x"}, Order::lex, integer_arithmetic());
  const Cutoff none(ring, Truncation::none());
  const Numerators f = test_factor(0);
  const Numerators g = test_factor(1000);
  std::map<u64, Integer, std::greater<>> expected;
  for (size_t i = 0; i < f.size(); ++i) {
    for (size_t j = 0; j < g.size(); ++j)
      expected[f.keys[i] + g.keys[j]] += f.coefficients.integer(i) * g.coefficients.integer(j);
  }

  const Product product(ring, f.flat(), g.flat(), none);
  const Execution unwatched;
  Monitor monitor(unwatched, 0);
  WorkCounter counter(monitor);
  Block block;
  const Box box = find_box(product);
  DeviceProduct({.merge = merge, .device = device, .tests_first = false}, product, box, expected.size())
      .open_lane(counter)
      ->merge({}, block);
  const size_t limbs = product.result_limbs();
  if (block.keys.size() != expected.size() || block.sums.size() != expected.size() * limbs) return false;
  size_t index = 0;
  return std::all_of(expected.begin(), expected.end(), [&](const auto& term) {
    const size_t i = index++;
    return block.keys[i] == term.first && load_integer(&block.sums[i * limbs], limbs) == term.second;
  });
}

}  // namespace

// Calls that start together may each run the test, which is rare and harmless.
void require_self_test(Context& device, Merge merge, GpuReport* report) {
  if (device.is_tested(merge)) return;
  const Stopwatch time(report, &GpuReport::start);
  if (!multiplies_correctly(device, merge)) device.reject("a wrong result in its self-test");
  device.set_tested(merge);
}

}  // namespace sumset::detail::gpu
