#pragma once

#include <array>

#include "common/polynomials/cutoff.hpp"

namespace sumset::detail {

/// The factors without the terms that have no product below the cutoff.
class TruncatedFactors {
 public:
  TruncatedFactors(const Cutoff& cutoff, const Numerators& f, const Numerators& g) : factors_{&f, &g} {
    if (!cutoff.active() || empty()) return;
    const std::array degrees{cutoff.degrees(f), cutoff.degrees(g)};
    const std::array ranges{range_of(degrees[0]), range_of(degrees[1])};
    for (size_t k = 0; k < 2; ++k) {
      const auto relevant = [&](u64 degree) { return u128{degree} + ranges[1 - k].least <= cutoff.limit(); };
      if (relevant(ranges[k].greatest)) continue;
      copies_[k].emplace(select_terms(*factors_[k], [&](size_t i) { return relevant(degrees[k][i]); }));
    }
  }

  [[nodiscard]] bool empty() const { return (*this)[0].empty() || (*this)[1].empty(); }
  [[nodiscard]] bool are_flat() const { return (*this)[0].is_flat() && (*this)[1].is_flat(); }
  const Numerators& operator[](size_t k) const {
    const auto& copy = copies_[k];
    return copy ? *copy : *factors_[k];
  }

 private:
  std::array<const Numerators*, 2> factors_;
  std::array<std::optional<Numerators>, 2> copies_;
};

}  // namespace sumset::detail
