#pragma once

#include <array>
#include <optional>
#include <vector>

#include "common/base/random.hpp"
#include "common/modular/finite_field.hpp"

namespace sumset::detail {

/// Primes p just below 2^50 for which p - 1 has only small factors, so that any logarithm is a few hundred products.
constexpr std::array<u64, 3> kSmoothPrimes{1125811457359873, 1125892793303041, 1125844072267777};

/// The exponents of the first powers of an element.
class PowerIndex {
 public:
  PowerIndex() = default;
  PowerIndex(const FiniteField& field, u64 base, size_t count);
  [[nodiscard]] std::optional<u64> find(u64 power) const;

 private:
  [[nodiscard]] size_t place_of(u64 power) const;

  std::vector<std::pair<u64, u64>> slots_;
};

class SmoothGroup;

/// Discrete logarithms to one base. Outside the smooth primes they are found by baby steps and giant steps, and the
/// base is a random element, whose order may by bad luck be too small to tell them apart.
class Logarithms {
 public:
  Logarithms(const FiniteField& field, Random& random);

  [[nodiscard]] u64 base() const { return base_; }
  /// The greatest bound that is worth asking for.
  [[nodiscard]] u64 capacity() const;
  /// Replaces each by its logarithm. False if one has none below the bound.
  bool take(std::span<u64> powers, u64 bound) const;

 private:
  const FiniteField& field_;
  const SmoothGroup* smooth_ = nullptr;
  u64 base_;
};

}  // namespace sumset::detail
