#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <sumset/export.hpp>
#include <vector>

namespace sumset {

/// Which terms an operation keeps: those within a degree, within the caps on groups of variables, and outside a
/// monomial ideal.
class SUMSET_API Truncation {
 public:
  using Monomials = std::vector<std::vector<std::int64_t>>;

  /// Variables, by their positions, and the greatest degree in all of them together.
  struct Group {
    std::vector<std::size_t> variables;
    std::int64_t limit;

    friend bool operator==(const Group&, const Group&) = default;
  };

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
  /// Drops as well the terms whose degree in these variables together is above `limit`. Groups may overlap.
  [[nodiscard]] Truncation with_group(std::vector<std::size_t> variables, std::int64_t limit) const;

  [[nodiscard]] std::optional<std::int64_t> max_degree() const noexcept { return max_degree_; }
  [[nodiscard]] const std::vector<std::int64_t>& weights() const noexcept { return weights_; }
  [[nodiscard]] const Monomials& generators() const noexcept { return generators_; }
  [[nodiscard]] const std::vector<Group>& groups() const noexcept { return groups_; }

  friend bool operator==(const Truncation&, const Truncation&) = default;

 private:
  Truncation(std::optional<std::int64_t> limit, std::vector<std::int64_t> weights) noexcept
      : max_degree_(limit), weights_(std::move(weights)) {}

  std::optional<std::int64_t> max_degree_;
  std::vector<std::int64_t> weights_;
  Monomials generators_;
  std::vector<Group> groups_;
};

}  // namespace sumset
