#pragma once

#include <cstdint>
#include <optional>
#include <sumset/export.hpp>
#include <vector>

namespace sumset {

/// Which terms an operation keeps: those within a degree, and outside a monomial ideal.
class SUMSET_API Truncation {
 public:
  using Monomials = std::vector<std::vector<std::int64_t>>;

  /// Keeps every term.
  static Truncation none() noexcept { return {std::nullopt, {}}; }
  /// Keeps the terms of degree at most `limit`. There is one weight for each variable, or none if all are 1.
  static Truncation degree(std::int64_t limit, std::vector<std::int64_t> weights = {});
  /// Keeps the terms whose exponents are at most these. A variable without a value has no cap.
  static Truncation caps(const std::vector<std::optional<std::int64_t>>& limits);
  /// Drops the multiples of these monomials, each given by its exponents.
  static Truncation ideal(const Monomials& generators) { return none().with_ideal(generators); }

  /// Drops the multiples of these monomials as well.
  [[nodiscard]] Truncation with_ideal(const Monomials& generators) const;

  [[nodiscard]] std::optional<std::int64_t> max_degree() const noexcept { return max_degree_; }
  [[nodiscard]] const std::vector<std::int64_t>& weights() const noexcept { return weights_; }
  [[nodiscard]] const Monomials& generators() const noexcept { return generators_; }

  friend bool operator==(const Truncation&, const Truncation&) = default;

 private:
  Truncation(std::optional<std::int64_t> limit, std::vector<std::int64_t> weights) noexcept
      : max_degree_(limit), weights_(std::move(weights)) {}

  std::optional<std::int64_t> max_degree_;
  std::vector<std::int64_t> weights_;
  Monomials generators_;
};

}  // namespace sumset
