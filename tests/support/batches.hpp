#pragma once

#include <gtest/gtest.h>

#include "tests/support/jets.hpp"

namespace sumset::test {

/// Runs on the host, in the emulation and on a device.
class OnEachDevice : public testing::TestWithParam<Variant> {
 protected:
  void SetUp() override {
    if (const std::string why = absence(GetParam().options); !why.empty()) GTEST_SKIP() << why;
  }

  static const Options& options() { return GetParam().options; }
  static Device device() {
    return options().gpu == Gpu::off ? Device::cpu : options().gpu == Gpu::on ? Device::cuda : Device::emulated;
  }
  /// With SUMSET_FULL_SIZE a real device gets enough work to fill it.
  static std::size_t filling(std::size_t small) {
    return std::getenv("SUMSET_FULL_SIZE") != nullptr && device() == Device::cuda ? 200'003 : small;
  }
};

inline std::vector<Variant> each_device() {
  return {{"host_isa", {.gpu = Gpu::off}}, {"emulated", {.gpu = Gpu::emulate}}, {"device_cuda", {.gpu = Gpu::on}}};
}

inline JetSpace<double> real_space(std::size_t variables, std::int64_t order) {
  std::vector<std::string> names;
  while (names.size() < variables) names.push_back("x" + std::to_string(names.size()));
  return {Ring<double>(names), Truncation::degree(order)};
}

/// Seeded numbers between two bounds.
inline std::vector<double> uniform_numbers(std::size_t count, double low, double high, std::uint64_t seed = 1) {
  Generator random(seed);
  std::vector<double> numbers(count);
  for (double& x : numbers) x = low + (high - low) * static_cast<double>(random.below(1 << 20)) / (1 << 20);
  return numbers;
}

}  // namespace sumset::test
