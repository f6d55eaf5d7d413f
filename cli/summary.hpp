#pragma once

#include <chrono>
#include <limits>
#include <ostream>

#include "cli/values.hpp"

namespace sumset::cli {

/// What `--summary` tells of a result. Those of its parts add up.
struct Summary {
  std::uint64_t terms = 0;
  std::int64_t degree = -1;
  std::uint64_t modulus = 0;  // of the checksum; zero if there is none
  std::uint64_t checksum = 0;

  static Summary of(const AnyPolynomial& f) {
    const auto sum = sumset::checksum(f);
    const std::uint64_t modulus = f.ring().modulus().value_or(Modulus{(std::uint64_t{1} << 61) - 1}).value;
    return {f.size(), f.degree(), sum ? modulus : 0, sum.value_or(0)};
  }

  Summary& operator+=(const Summary& part);
  void print(std::ostream& out, const Plan& plan, double seconds) const;
};

/// Runs an operation as often as asked, each time from scratch, and lowers `seconds` to the least time.
template <class Operation>
auto run_timed(std::size_t repeat, double& seconds, Operation operation) {
  std::optional<decltype(operation())> result;
  for (std::size_t k = 0; k < repeat || !result; ++k) {
    result.reset();
    const auto start = std::chrono::steady_clock::now();
    result.emplace(operation());
    seconds = std::min(seconds, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return *std::move(result);
}

}  // namespace sumset::cli
