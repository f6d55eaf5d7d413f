#pragma once

#include <array>
#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>
#include <sumset/elementary.hpp>
#include <sumset/export.hpp>
#include <sumset/rational.hpp>

namespace sumset {

/// An IEEE binary128 number: 113 bits, about 34 digits, up to 1.2e4932. It rounds and overflows as a double does.
class SUMSET_API Quad {
 public:
  /// The low word first.
  using Bits = std::array<std::uint64_t, 2>;

  constexpr Quad() noexcept = default;
  Quad(double value) noexcept;
  Quad(long double value) noexcept;
  template <std::integral T>
  Quad(T value) noexcept : Quad(from_word(static_cast<std::uint64_t>(value), std::signed_integral<T>)) {}
  /// The nearest, which may be infinite.
  explicit Quad(const Rational& value);
  explicit Quad(const Integer& value) : Quad(Rational(value)) {}
  /// Reads a decimal such as "-1.5e-300". Throws InputError if it is none, or lies outside the range.
  explicit Quad(std::string_view decimal);

  static constexpr Quad from_bits(Bits bits) noexcept {
    Quad value;
    value.bits_ = bits;
    return value;
  }
  [[nodiscard]] constexpr Bits bits() const noexcept { return bits_; }

  explicit operator double() const noexcept;
  /// The exact value. Throws InputError unless it is finite.
  [[nodiscard]] Rational to_rational() const;
  /// The shortest text that reads back to the same bits, always with a point or an exponent.
  [[nodiscard]] std::string to_string() const;

  friend constexpr Quad operator+(Quad a) noexcept { return a; }
  friend constexpr Quad operator-(Quad a) noexcept { return from_bits({a.bits_[0], a.bits_[1] ^ kSign}); }
  friend SUMSET_API Quad operator+(Quad a, Quad b) noexcept;
  friend SUMSET_API Quad operator-(Quad a, Quad b) noexcept;
  friend SUMSET_API Quad operator*(Quad a, Quad b) noexcept;
  friend SUMSET_API Quad operator/(Quad a, Quad b) noexcept;
  Quad& operator+=(Quad b) noexcept { return *this = *this + b; }
  Quad& operator-=(Quad b) noexcept { return *this = *this - b; }
  Quad& operator*=(Quad b) noexcept { return *this = *this * b; }
  Quad& operator/=(Quad b) noexcept { return *this = *this / b; }

  friend SUMSET_API std::partial_ordering operator<=>(Quad a, Quad b) noexcept;
  friend bool operator==(Quad a, Quad b) noexcept { return std::is_eq(a <=> b); }

  // Generic code finds these by their arguments, beside those of <cmath> after `using std::exp`.
  friend constexpr Quad abs(Quad a) noexcept { return from_bits({a.bits_[0], a.bits_[1] & ~kSign}); }
  friend constexpr bool isfinite(Quad a) noexcept { return (~a.bits_[1] & ~kSign) >> 48 != 0; }
#define SUMSET_FUNCTION(name, description) friend SUMSET_API Quad name(Quad a) noexcept;
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_FUNCTION)
#undef SUMSET_FUNCTION
  friend SUMSET_API Quad pow(Quad base, Quad exponent) noexcept;
  friend SUMSET_API Quad atan2(Quad y, Quad x) noexcept;
  friend SUMSET_API Quad hypot(Quad x, Quad y) noexcept;

  friend SUMSET_API std::ostream& operator<<(std::ostream& out, Quad a);

 private:
  static constexpr std::uint64_t kSign = std::uint64_t{1} << 63;

  static Quad from_word(std::uint64_t word, bool is_signed) noexcept;

  Bits bits_{};
};

// These let a qualified call such as `sumset::exp(q)` find the friends above. No double converts to their argument.
#define SUMSET_FUNCTION(name, description) \
  template <std::same_as<Quad> T>          \
  Quad name(T a) noexcept {                \
    return name(a);                        \
  }
SUMSET_FOR_EACH_ELEMENTARY(SUMSET_FUNCTION)
SUMSET_FUNCTION(abs, "")
#undef SUMSET_FUNCTION

}  // namespace sumset
