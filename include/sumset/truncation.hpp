#pragma once

#include <cstdint>
#include <optional>
#include <sumset/export.hpp>
#include <vector>

namespace sumset {

/// Which terms an operation keeps.
class SUMSET_API Truncation {
 public:
  /// Keeps every term.
  static Truncation none() noexcept { return {std::nullopt, {}}; }
  /// Keeps the terms of degree at most `limit`. There is one weight for each variable, or none if all are 1.
  static Truncation degree(std::int64_t limit, std::vector<std::int64_t> weights = {});

  [[nodiscard]] std::optional<std::int64_t> max_degree() const noexcept { return max_degree_; }
  [[nodiscard]] const std::vector<std::int64_t>& weights() const noexcept { return weights_; }

  friend bool operator==(const Truncation&, const Truncation&) = default;

 private:
  Truncation(std::optional<std::int64_t> limit, std::vector<std::int64_t> weights) noexcept
      : max_degree_(limit), weights_(std::move(weights)) {}

  std::optional<std::int64_t> max_degree_;
  std::vector<std::int64_t> weights_;
};

}  // namespace sumset
