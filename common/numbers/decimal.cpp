#include "common/numbers/decimal.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <vector>

#include "common/base/limits.hpp"
#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

char* write_digits(char* out, std::span<const u64> magnitude) {
  size_t size = magnitude.size();
  while (size != 0 && magnitude[size - 1] == 0) --size;
  if (size <= 1) return std::to_chars(out, out + 20, size == 0 ? 0 : magnitude[0]).ptr;
  Scratch clobbered(size + 1);
  std::copy_n(magnitude.data(), size, clobbered.data());
  auto* digits = reinterpret_cast<unsigned char*>(out);
  auto* end = digits + mpn_get_str(digits, 10, clobbered.data(), static_cast<mp_size_t>(size));
  auto* first = std::find_if(digits, end, [](unsigned char digit) { return digit != 0; });
  return std::transform(first, end, out, [](unsigned char digit) { return static_cast<char>('0' + digit); });
}

char* write_double(char* out, double value) {
  // The switch to an exponent is where Python makes it, so users of both see the same text.
  const double size = std::abs(value);
  const bool plain = size == 0 || (size >= 1e-4 && size < 1e16);
  const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
  char* end = std::to_chars(out, out + kMaxDoubleLength, value, format).ptr;
  if (plain && std::find(out, end, '.') == end) end = std::copy_n(".0", 2, end);
  return end;
}

std::string shortest_text(double value) {
  std::array<char, kMaxDoubleLength> text{};
  return {text.data(), write_double(text.data(), value)};
}

std::optional<double> parse_double(std::string_view decimal) {
  double value = 0;
  if (std::from_chars(decimal.data(), decimal.data() + decimal.size(), value).ec != std::errc()) return std::nullopt;
  return value;
}

Integer parse_digits(std::string_view digits) {
  if (digits.size() <= 38) {
    u128 value = 0;
    for (const char digit : digits) value = value * 10 + (digit - '0');
    return Integer::from_limbs(std::array{static_cast<u64>(value), static_cast<u64>(value >> 64)});
  }
  require_coefficient_bits(static_cast<double>(digits.size()) * std::log2(10.0));
  std::vector<unsigned char> values(digits.size());
  std::transform(digits.begin(), digits.end(), values.begin(), [](char digit) { return digit - '0'; });
  Scratch limbs(digits.size() / 19 + 2);
  const mp_size_t size = mpn_set_str(limbs.data(), values.data(), values.size(), 10);
  return Integer::from_limbs(limbs.limbs().first(size));
}

}  // namespace sumset::detail
