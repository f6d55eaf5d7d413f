#include "common/rings/floating.hpp"

#include "common/numbers/rounding.hpp"

namespace sumset::detail {

void normalise_doubles(u64* words, size_t count) {
  constexpr u64 kInfinity = u64{0x7ff} << 53;  // with the sign shifted out
  const u64 greatest = vectorised([=] {
    u64 magnitude = 0;
    for (size_t i = 0; i < count; ++i) {
      magnitude = std::max(magnitude, words[i] << 1);
      words[i] = words[i] << 1 == 0 ? 0 : words[i];
    }
    return magnitude;
  });
  if (greatest >= kInfinity) throw_overflow();
}

std::pair<i128, int> split_double(double value) {
  int exponent = 0;
  const auto whole = static_cast<i64>(std::ldexp(std::frexp(value, &exponent), 53));
  return {whole, exponent - 53};
}

// Each float is an odd integer times a power of two, and the least of those powers gives the denominator.
void floats_to_fractions(Value& f, const std::function<std::pair<i128, int>(size_t)>& split) {
  struct Odd {
    u128 size;
    int twos;
    int top;  // the magnitude is below 2^top
    bool negative;
  };
  Buffer<Odd> odds(f.size());
  int least = 0;
  int top = 0;
  for (size_t i = 0; i < odds.size(); ++i) {
    poll_stop(i);
    const auto [whole, twos] = split(i);
    const auto size = static_cast<u128>(whole < 0 ? -whole : whole);
    const auto low = static_cast<u64>(size);
    const auto high = static_cast<u64>(size >> 64);
    const int zeros = low != 0 ? std::countr_zero(low) : 64 + std::countr_zero(high);
    odds[i] = {size >> zeros, twos + zeros,
               twos + static_cast<int>(high != 0 ? 64 + bit_length(high) : bit_length(low)), whole < 0};
    least = std::min(least, odds[i].twos);
    top = i == 0 ? odds[i].top : std::max(top, odds[i].top);
  }
  Coefficients whole{.limbs = static_cast<size_t>(top - least) / 64 + 1};
  whole.flat.assign(odds.size() * whole.limbs, 0);
  for (size_t i = 0; i < odds.size(); ++i) {
    poll_stop(i);
    const Odd& odd = odds[i];
    const size_t skipped = (odd.twos - least) / 64;
    const unsigned bits = (odd.twos - least) % 64;
    const std::array<u64, 4> moved{static_cast<u64>(odd.size << bits), static_cast<u64>(odd.size << bits >> 64),
                                   static_cast<u64>(odd.size >> 1 >> (127 - bits)), 0};
    multiply_by_word(&whole.flat[i * whole.limbs + skipped], whole.limbs - skipped, moved.data(), moved.size(),
                     odd.negative ? -1 : 1);
  }
  whole.narrow_if_wasteful();
  f.coefficients = std::move(whole);
  f.set_denominator(pow(Integer(2), -least));
}

void fractions_to_doubles(Value& f, size_t limbs) {
  const Coefficients& c = f.coefficients;
  // A quotient of two doubles that are exact is rounded correctly.
  const bool fit = f.is_flat() && f.denominator().bits() <= 53 && magnitude_bits(c) <= 53;
  encode_all(f, limbs, [&, denominator = f.denominator().to_double()](size_t i, u64* out) {
    out[limbs - 1] = 0;
    store_scalar(out, checked(fit ? static_cast<double>(static_cast<i64>(*c.at(i))) / denominator
                                  : nearest_double(c.integer(i), f.denominator())));
  });
}

}  // namespace sumset::detail
