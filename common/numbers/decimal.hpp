#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <sumset/integer.hpp>
#include <sumset/quad.hpp>

#include "common/base/words.hpp"

// Numbers to and from decimal digits.
namespace sumset::detail {

/// The room that `write_digits` needs.
constexpr size_t max_digits(size_t limbs) { return 20 * limbs + 2; }
constexpr size_t kMaxDoubleLength = 32;

/// Writes a magnitude, which may have leading zero limbs, and returns the end.
char* write_digits(char* out, std::span<const u64> magnitude);

/// Writes the shortest text that reads back to the same bits, always with a point or an exponent.
char* write_double(char* out, double value);
std::string shortest_text(double value);

/// Both take a decimal without a sign, and are empty if it lies outside the range.
std::optional<double> parse_double(std::string_view decimal);
std::optional<Quad> parse_quad(std::string_view decimal);

/// `digits` holds nothing but 0 to 9.
Integer parse_digits(std::string_view digits);

}  // namespace sumset::detail
