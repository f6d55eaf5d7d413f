#pragma once

#include <bit>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <sumset/export.hpp>
#include <utility>

namespace sumset {
namespace detail {
// These name GMP's classes without its header.
template <class T>
concept GmpInteger = requires(const T& value) {
  value.get_mpz_t();
};
template <class T>
concept GmpRational = requires(const T& value) {
  value.get_mpq_t();
};
}  // namespace detail

/// An integer of any size. Values below 2^128 need no allocation.
class SUMSET_API Integer {
 public:
  Integer() noexcept = default;

  template <std::integral T>
  requires(sizeof(T) <= sizeof(std::uint64_t)) Integer(T value)
  noexcept : size_(value != 0) {
    storage_.local[0] = static_cast<std::uint64_t>(value);
    if constexpr (std::signed_integral<T>) {
      if (value < 0) {
        size_ = -1;
        storage_.local[0] = -storage_.local[0];
      }
    }
  }

  /// Reads an optional sign and decimal digits.
  explicit Integer(std::string_view decimal);

  /// From GMP's `mpz_class`. `mpz_class(n.to_string())` is the way back.
  template <detail::GmpInteger Mpz>
  Integer(const Mpz& value) {
    const auto* const own = value.get_mpz_t();
    const std::span<const std::uint64_t> magnitude(own->_mp_d, static_cast<std::size_t>(std::abs(own->_mp_size)));
    *this = from_limbs(magnitude, own->_mp_size < 0);
  }

  /// From a magnitude in base 2^64, least significant limb first.
  static Integer from_limbs(std::span<const std::uint64_t> magnitude, bool negative = false);

  Integer(const Integer& other) : size_(other.size_), storage_(other.storage_) {
    if (allocated()) duplicate();
  }
  Integer(Integer&& other) noexcept : size_(std::exchange(other.size_, 0)), storage_(other.storage_) {}
  Integer& operator=(Integer other) noexcept {
    std::swap(size_, other.size_);
    std::swap(storage_, other.storage_);
    return *this;
  }
  ~Integer() {
    if (allocated()) delete[] storage_.remote;
  }

  /// The magnitude in base 2^64, least significant limb first; empty for zero.
  [[nodiscard]] std::span<const std::uint64_t> limbs() const noexcept {
    return {allocated() ? storage_.remote : storage_.local, static_cast<std::size_t>(size_ < 0 ? -size_ : size_)};
  }
  [[nodiscard]] int sign() const noexcept { return (size_ > 0) - (size_ < 0); }
  /// The length of the magnitude in bits.
  [[nodiscard]] std::size_t bits() const noexcept {
    return size_ == 0 ? 0 : 64 * limbs().size() - static_cast<std::size_t>(std::countl_zero(limbs().back()));
  }

  [[nodiscard]] std::optional<std::int64_t> to_int64() const noexcept;
  /// The nearest double, which may be infinite.
  [[nodiscard]] double to_double() const noexcept;
  [[nodiscard]] std::string to_string() const;

  friend Integer operator-(Integer a) noexcept {
    a.size_ = -a.size_;
    return a;
  }
  friend SUMSET_API Integer operator+(const Integer& a, const Integer& b);
  friend SUMSET_API Integer operator-(const Integer& a, const Integer& b);
  friend SUMSET_API Integer operator*(const Integer& a, const Integer& b);
  /// Division rounds towards zero, as it does for built-in integers.
  friend SUMSET_API Integer operator/(const Integer& a, const Integer& b);
  friend SUMSET_API Integer operator%(const Integer& a, const Integer& b);
  Integer& operator+=(const Integer& b) { return *this = *this + b; }
  Integer& operator-=(const Integer& b) { return *this = *this - b; }
  Integer& operator*=(const Integer& b) { return *this = *this * b; }
  Integer& operator/=(const Integer& b) { return *this = *this / b; }
  Integer& operator%=(const Integer& b) { return *this = *this % b; }

  friend SUMSET_API std::strong_ordering operator<=>(const Integer& a, const Integer& b) noexcept;
  friend bool operator==(const Integer& a, const Integer& b) noexcept {
    if (a.size_ != b.size_) return false;
    return a.size_ == 1 ? a.storage_.local[0] == b.storage_.local[0] : std::is_eq(a <=> b);
  }

  /// Never negative.
  friend SUMSET_API Integer gcd(const Integer& a, const Integer& b);
  friend SUMSET_API Integer pow(const Integer& base, std::int64_t exponent);
  friend Integer abs(Integer a) noexcept { return a.sign() < 0 ? -std::move(a) : std::move(a); }
  friend SUMSET_API std::ostream& operator<<(std::ostream& out, const Integer& a);
  /// Reads one word. If that is no number, the stream fails and the value stays.
  friend SUMSET_API std::istream& operator>>(std::istream& in, Integer& a);

 private:
  [[nodiscard]] bool allocated() const noexcept { return size_ > 2 || size_ < -2; }
  void duplicate();

  std::int64_t size_ = 0;  // the number of limbs, with the value's sign
  union Storage {
    std::uint64_t local[2];
    std::uint64_t* remote;
  } storage_{};
};

Integer abs(Integer a) noexcept;
SUMSET_API Integer gcd(const Integer& a, const Integer& b);
SUMSET_API Integer pow(const Integer& base, std::int64_t exponent);
/// A float would be cut to a whole number.
template <std::same_as<Integer> Base, std::floating_point Real>
void pow(const Base& base, Real exponent) = delete;

}  // namespace sumset
