#pragma once

#include <sumset/integer.hpp>

namespace sumset {

/// Any number from 2 to 2^64 - 1, prime or not.
struct Modulus {
  std::uint64_t value;
  friend bool operator==(Modulus, Modulus) = default;
};

/// A residue. One made from a bare integer has no modulus yet and takes that of whatever it meets, so `f + 1` works.
class SUMSET_API Modular {
 public:
  Modular() noexcept = default;
  template <std::integral T>
  Modular(T value) noexcept : value_(value) {}
  Modular(Integer value) noexcept : value_(std::move(value)) {}
  Modular(const Integer& value, Modulus modulus);

  /// From 0 to M - 1; without a modulus, the integer as it was given.
  [[nodiscard]] const Integer& value() const noexcept { return value_; }
  [[nodiscard]] std::optional<Modulus> modulus() const noexcept {
    return modulus_ != 0 ? std::optional(Modulus{modulus_}) : std::nullopt;
  }

  friend Modular operator-(const Modular& a) { return Modular() - a; }
  friend SUMSET_API Modular operator+(const Modular& a, const Modular& b);
  friend SUMSET_API Modular operator-(const Modular& a, const Modular& b);
  friend SUMSET_API Modular operator*(const Modular& a, const Modular& b);
  /// Throws MathError if `b` has no inverse.
  friend SUMSET_API Modular operator/(const Modular& a, const Modular& b);
  Modular& operator+=(const Modular& b) { return *this = *this + b; }
  Modular& operator-=(const Modular& b) { return *this = *this - b; }
  Modular& operator*=(const Modular& b) { return *this = *this * b; }
  Modular& operator/=(const Modular& b) { return *this = *this / b; }

  friend SUMSET_API bool operator==(const Modular& a, const Modular& b);
  friend SUMSET_API std::ostream& operator<<(std::ostream& out, const Modular& a);

 private:
  Integer value_;
  std::uint64_t modulus_ = 0;
};

}  // namespace sumset
