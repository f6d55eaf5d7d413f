#pragma once

#include <functional>
#include <sumset/operations.hpp>

// Polynomials and numbers as keys of `std::unordered_map`. Hashes may differ from one release to the next.
namespace sumset::detail {

constexpr std::size_t mix_hash(std::size_t hash, std::uint64_t word) noexcept {
  return std::rotl((hash ^ word) * 0x9e3779b97f4a7c15, 29);
}

}  // namespace sumset::detail

template <>
struct std::hash<sumset::Integer> {
  std::size_t operator()(const sumset::Integer& a) const noexcept {
    std::size_t mixed = a.sign() < 0;
    for (const std::uint64_t limb : a.limbs()) mixed = sumset::detail::mix_hash(mixed, limb);
    return mixed;
  }
};

template <>
struct std::hash<sumset::Rational> {
  std::size_t operator()(const sumset::Rational& a) const noexcept {
    const hash<sumset::Integer> of;
    return sumset::detail::mix_hash(31 * of(a.numerator()), of(a.denominator()));
  }
};

/// The keys of one table must all have a modulus, or all have none.
template <>
struct std::hash<sumset::Modular> {
  std::size_t operator()(const sumset::Modular& a) const noexcept { return hash<sumset::Integer>()(a.value()); }
};

template <>
struct std::hash<sumset::Quad> {
  std::size_t operator()(sumset::Quad a) const noexcept {
    return a == 0 ? 0 : sumset::detail::mix_hash(a.bits()[0], a.bits()[1]);
  }
};

template <sumset::Coefficient C>
struct std::hash<sumset::Polynomial<C>> {
  std::size_t operator()(const sumset::Polynomial<C>& f) const {
    using sumset::detail::mix_hash;
    std::size_t mixed = f.size();
    for (const auto& term : f) {
      if constexpr (std::same_as<C, std::complex<double>>) {
        mixed = mix_hash(mix_hash(mixed, hash<double>()(term.coefficient().real())),
                         hash<double>()(term.coefficient().imag()));
      } else {
        mixed = mix_hash(mixed, hash<C>()(term.coefficient()));
      }
      // A constant equals that of a ring without variables.
      for (std::size_t v = 0; v < f.ring().variables().size(); ++v) {
        if (const std::int64_t exponent = term.exponent(v); exponent != 0)
          mixed = mix_hash(mixed + v, static_cast<std::uint64_t>(exponent));
      }
    }
    return mixed;
  }
};
