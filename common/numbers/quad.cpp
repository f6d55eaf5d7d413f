#include <bit>
#include <cfenv>
#include <ostream>
#include <sumset/error.hpp>
#include <sumset/quad.hpp>

#include "common/base/guard.hpp"
#include "common/base/messages.hpp"
#include "common/numbers/decimal.hpp"
#include "common/numbers/families.hpp"
#include "common/numbers/quad_sum.hpp"
#include "common/numbers/rounding.hpp"

// The functions come from the C library. Its headers show those of _Float128 to GCC alone, so they are declared here,
// under names of their own.
#if __LDBL_MANT_DIG__ == 113
using NativeQuad = long double;
#else
using NativeQuad = __float128;
#endif
extern "C" {
#define SUMSET_DECLARE(name, description) NativeQuad native_##name(NativeQuad) __asm__(#name "f128");
SUMSET_FOR_EACH_ELEMENTARY(SUMSET_DECLARE)
#undef SUMSET_DECLARE
NativeQuad native_jn(int, NativeQuad) __asm__("jnf128");
NativeQuad native_pow(NativeQuad, NativeQuad) __asm__("powf128");
NativeQuad native_atan2(NativeQuad, NativeQuad) __asm__("atan2f128");
NativeQuad native_hypot(NativeQuad, NativeQuad) __asm__("hypotf128");
NativeQuad native_from_text(const char*, char**) __asm__("strtof128");
int native_to_text(char*, std::size_t, const char*, NativeQuad) __asm__("strfromf128");
}

namespace sumset {
namespace {

static_assert(std::endian::native == std::endian::little);

NativeQuad native(Quad a) { return std::bit_cast<NativeQuad>(a.bits()); }
Quad from_native(NativeQuad a) { return Quad::from_bits(std::bit_cast<Quad::Bits>(a)); }

/// Conversions to and from text ask for the rounding mode in a register that `FloatScope` leaves alone.
class NearestText {
 public:
  NearestText() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  NearestText(const NearestText&) = delete;
  NearestText& operator=(const NearestText&) = delete;
  ~NearestText() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

/// Whole digits times a power of ten. Without a point, no locale can change how it is read.
Quad read_scaled(const std::string& digits, std::int64_t tens) {
  return from_native(native_from_text((fmt::format("{}{}{}", digits, 'e', tens)).c_str(), nullptr));
}

/// The fewest digits that read back as a positive number, and the power of ten of the first.
std::pair<std::string, int> shortest_digits(Quad size) {
  const NearestText nearest;
  // Every decimal of 33 digits comes back from a normal number, so fewer show as trailing zeros. 36 always suffice.
  for (int count = size.bits()[1] >> 48 != 0 ? 33 : 1;; ++count) {
    std::array<char, 64> text{};
    native_to_text(text.data(), text.size(), (fmt::format("%.{}{}", count - 1, 'e')).c_str(), native(size));
    std::string digits = text.data();
    const int tens = std::stoi(digits.substr(digits.rfind('e') + 1));
    digits.erase(digits.rfind('e'));
    std::erase_if(digits, [](char c) { return c < '0' || c > '9'; });
    if (count == 36 || read_scaled(digits, tens - count + 1) == size)
      return {digits.erase(digits.find_last_not_of('0') + 1), tens};
  }
}

}  // namespace

std::optional<Quad> detail::parse_quad(std::string_view decimal) {
  const size_t marker = std::min(decimal.find_first_of("eE"), decimal.size());
  std::string digits(decimal.substr(0, marker));
  std::string_view exponent = marker == decimal.size() ? "0" : decimal.substr(marker + 1);
  const bool down = exponent.starts_with('-');
  exponent.remove_prefix(down || exponent.starts_with('+'));
  i64 tens = 0;
  if (const size_t point = digits.find('.'); point != std::string::npos)
    tens = static_cast<i64>(point) - static_cast<i64>(digits.erase(point, 1).size());
  const auto is_whole = [](std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
  };
  if (!is_whole(digits) || !is_whole(exponent)) return std::nullopt;
  if (digits.find_first_not_of('0') == std::string::npos) return Quad();
  const Integer given = parse_digits(exponent);
  if (given.bits() > 60) return std::nullopt;
  const NearestText nearest;
  const Quad value = read_scaled(digits, tens + (down ? -given : given).to_int64().value_or(0));
  return isfinite(value) && value != 0 ? std::optional(value) : std::nullopt;
}

Quad::Quad(double value) noexcept : Quad(from_native(value)) {}
Quad::Quad(long double value) noexcept : Quad(from_native(value)) {}
Quad::Quad(const Rational& value)
    : Quad(detail::allocating([&] { return detail::nearest_quad(value.numerator(), value.denominator()); })) {}

Quad::Quad(std::string_view decimal) {
  const bool negative = decimal.starts_with('-');
  const auto size =
      detail::allocating([&] { return detail::parse_quad(decimal.substr(negative || decimal.starts_with('+'))); });
  if (!size)
    throw InputError("'" + std::string(decimal.substr(0, 60)) + "' is not a decimal in the range of binary128");
  *this = negative ? -*size : *size;
}

Quad Quad::from_word(std::uint64_t word, bool is_signed) noexcept {
  return is_signed ? from_native(static_cast<std::int64_t>(word)) : from_native(word);
}

Quad::operator double() const noexcept { return static_cast<double>(native(*this)); }

Rational Quad::to_rational() const {
  if (!isfinite(*this)) throw InputError(to_string() + " is not a rational number");
  if (*this == 0) return {};
  const auto parts = detail::QuadParts::of(bits_.data());
  const std::array limbs{static_cast<std::uint64_t>(parts.mantissa), static_cast<std::uint64_t>(parts.mantissa >> 64)};
  const Integer mantissa = Integer::from_limbs(limbs, bits_[1] >= kSign);
  const std::int64_t twos = std::int64_t{parts.exponent()} - detail::QuadParts::kFactorBias;
  const Integer scale = pow(Integer(2), std::abs(twos));
  return twos >= 0 ? Rational(mantissa * scale) : Rational(mantissa, scale);
}

// The switch to an exponent is where doubles make it.
std::string Quad::to_string() const {
  const std::string sign = bits_[1] >= kSign ? "-" : "";
  if (!isfinite(*this)) return (bits_[0] | bits_[1] << 16) != 0 ? "nan" : sign + "inf";
  if (*this == 0) return sign + "0.0";
  auto [digits, tens] = shortest_digits(abs(*this));
  if (tens < -4 || tens >= 16) {
    if (digits.size() > 1) digits.insert(digits.begin() + 1, '.');
    return fmt::format("{}{}{}{}{}", sign, digits, (tens < 0 ? "e-" : "e+"), (std::abs(tens) < 10 ? "0" : ""),
                       std::abs(tens));
  }
  if (tens < 0) return sign + "0." + std::string(-tens - 1, '0') + digits;
  digits.resize(std::max<std::size_t>(digits.size(), tens + 2), '0');
  digits.insert(digits.begin() + tens + 1, '.');
  return sign + digits;
}

Quad operator+(Quad a, Quad b) noexcept { return from_native(native(a) + native(b)); }
Quad operator-(Quad a, Quad b) noexcept { return from_native(native(a) - native(b)); }
Quad operator*(Quad a, Quad b) noexcept { return from_native(native(a) * native(b)); }
Quad operator/(Quad a, Quad b) noexcept { return from_native(native(a) / native(b)); }

std::partial_ordering operator<=>(Quad a, Quad b) noexcept {
  if (native(a) == native(b)) return std::partial_ordering::equivalent;
  if (native(a) < native(b)) return std::partial_ordering::less;
  return native(a) > native(b) ? std::partial_ordering::greater : std::partial_ordering::unordered;
}

#define SUMSET_DEFINE(name, description) \
  Quad name(Quad a) noexcept { return from_native(native_##name(native(a))); }
SUMSET_FOR_EACH_ELEMENTARY(SUMSET_DEFINE)
#undef SUMSET_DEFINE
Quad detail::scalar::bessel_j(int order, Quad x) { return from_native(native_jn(order, native(x))); }
Quad pow(Quad base, Quad exponent) noexcept { return from_native(native_pow(native(base), native(exponent))); }
Quad atan2(Quad y, Quad x) noexcept { return from_native(native_atan2(native(y), native(x))); }
Quad hypot(Quad x, Quad y) noexcept { return from_native(native_hypot(native(x), native(y))); }

std::ostream& operator<<(std::ostream& out, Quad a) { return out << a.to_string(); }

}  // namespace sumset
