#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <ostream>
#include <sumset/integer.hpp>

#include "common/base/binary_power.hpp"
#include "common/base/guard.hpp"
#include "common/base/limits.hpp"
#include "common/numbers/decimal.hpp"
#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset {
using namespace detail;

namespace {

mp_size_t length(std::span<const u64> limbs) { return static_cast<mp_size_t>(limbs.size()); }

u64* allocate(size_t limbs) {
  return allocating([&] { return new u64[limbs]; });
}

int compare_magnitudes(std::span<const u64> a, std::span<const u64> b) {
  if (a.size() != b.size()) return a.size() < b.size() ? -1 : 1;
  return a.empty() ? 0 : mpn_cmp(a.data(), b.data(), length(a));
}

i64 small_value(const Integer& a) { return a.sign() * static_cast<i64>(a.limbs()[0]); }

Integer add(const Integer& a, const Integer& b, bool subtract) {
  if (b.sign() == 0) return a;
  if (a.sign() == 0) return subtract ? -b : b;
  if (a.bits() < 63 && b.bits() < 63) return small_value(a) + (subtract ? -small_value(b) : small_value(b));
  auto large = a.limbs();
  auto small = b.limbs();
  bool negative = a.sign() < 0;
  const bool opposite = (a.sign() != b.sign()) != subtract;
  if (compare_magnitudes(large, small) < 0) {
    std::swap(large, small);
    negative = negative != opposite;
  }
  Scratch sum(large.size() + 1);
  sum[large.size()] = opposite ? mpn_sub(sum.data(), large.data(), length(large), small.data(), length(small))
                               : mpn_add(sum.data(), large.data(), length(large), small.data(), length(small));
  return Integer::from_limbs(sum.limbs(), negative);
}

Integer divide(const Integer& a, const Integer& b, bool want_remainder) {
  if (b.sign() == 0) throw DivisionByZero();
  const auto top = a.limbs();
  const auto bottom = b.limbs();
  if (top.size() < bottom.size()) return want_remainder ? a : Integer();
  if (top.size() == 1) {
    const Integer size = want_remainder ? top[0] % bottom[0] : top[0] / bottom[0];
    return (want_remainder ? a.sign() < 0 : a.sign() != b.sign()) ? -size : size;
  }
  if (bottom.size() == 1 && want_remainder) {
    const Integer size = mpn_mod_1(top.data(), length(top), bottom[0]);
    return a.sign() < 0 ? -size : size;
  }
  Integer remainder;
  Integer quotient = divide_leaving_remainder(a, b, remainder);
  return std::move(want_remainder ? remainder : quotient);
}

}  // namespace

Integer detail::divide_leaving_remainder(const Integer& a, const Integer& b, Integer& remainder) {
  const auto top = a.limbs();
  const auto bottom = b.limbs();
  if (top.size() < bottom.size()) {
    remainder = a;
    return {};
  }
  Scratch whole(top.size() - bottom.size() + 1);
  Scratch rest(bottom.size());
  mpn_tdiv_qr(whole.data(), rest.data(), 0, top.data(), length(top), bottom.data(), length(bottom));
  Integer quotient = Integer::from_limbs(whole.limbs(), a.sign() != b.sign());
  remainder = Integer::from_limbs(rest.limbs(), a.sign() < 0);
  return quotient;
}

Integer::Integer(std::string_view decimal) {
  std::string_view digits = decimal;
  const bool negative = digits.starts_with('-');
  if (negative || digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) {
    throw InputError("'" + std::string(decimal.substr(0, 40)) + "' is not an integer");
  }
  *this = guarded([&] { return parse_digits(digits); });
  if (negative) size_ = -size_;
}

Integer Integer::from_limbs(std::span<const u64> magnitude, bool negative) {
  size_t size = magnitude.size();
  while (size != 0 && magnitude[size - 1] == 0) --size;
  Integer result;
  if (size > 2) {
    result.storage_.remote = allocate(size);
    std::copy_n(magnitude.data(), size, result.storage_.remote);
  } else {
    result.storage_.local[0] = size > 0 ? magnitude[0] : 0;
    result.storage_.local[1] = size > 1 ? magnitude[1] : 0;
  }
  result.size_ = negative ? -static_cast<i64>(size) : static_cast<i64>(size);
  return result;
}

void Integer::duplicate() {
  const auto shared = limbs();
  storage_.remote = allocate(shared.size());
  std::copy(shared.begin(), shared.end(), storage_.remote);
}

std::optional<i64> Integer::to_int64() const noexcept {
  if (size_ == 0) return 0;
  const u64 magnitude = limbs()[0];
  if (limbs().size() > 1 || magnitude > (u64{1} << 63) - (size_ > 0)) return std::nullopt;
  return static_cast<i64>(size_ < 0 ? -magnitude : magnitude);
}

double Integer::to_double() const noexcept {
  return guarded([all = limbs(), sign = sign()] {
    if (all.size() <= 1) return all.empty() ? 0.0 : sign * static_cast<double>(all[0]);
    if (all.size() > 17) return sign * HUGE_VAL;
    // Two limbs hold more than a double's precision, so the rest only decides ties.
    const size_t rest = all.size() - 2;
    const bool sticky = std::any_of(all.data(), all.data() + rest, [](u64 limb) { return limb != 0; });
    const u128 top = u128{all[rest + 1]} << 64 | all[rest] | static_cast<u64>(sticky);
    return sign * std::ldexp(static_cast<double>(top), static_cast<int>(64 * rest));
  });
}

std::string Integer::to_string() const {
  return guarded([&] {
    std::string text(max_digits(limbs().size()) + 1, '-');
    text.resize(write_digits(text.data() + (size_ < 0), limbs()) - text.data());
    return text;
  });
}

Integer operator+(const Integer& a, const Integer& b) { return add(a, b, false); }
Integer operator-(const Integer& a, const Integer& b) { return add(a, b, true); }
Integer operator/(const Integer& a, const Integer& b) { return divide(a, b, false); }
Integer operator%(const Integer& a, const Integer& b) { return divide(a, b, true); }

Integer operator*(const Integer& a, const Integer& b) {
  const auto x = a.limbs();
  const auto y = b.limbs();
  if (x.empty() || y.empty()) return {};
  const bool negative = a.sign() != b.sign();
  if (x.size() + y.size() == 2) {
    const u128 product = u128{x[0]} * y[0];
    return Integer::from_limbs(std::array{static_cast<u64>(product), static_cast<u64>(product >> 64)}, negative);
  }
  if (const size_t bits = a.bits() + b.bits() - 1; bits > kMaxCoefficientBits)
    guarded([&] { require_coefficient_bits(static_cast<double>(bits)); });
  Scratch product(x.size() + y.size());
  multiply_limbs(product.data(), x.data(), x.size(), y.data(), y.size());
  return Integer::from_limbs(product.limbs(), negative);
}

std::strong_ordering operator<=>(const Integer& a, const Integer& b) noexcept {
  if (a.size_ != b.size_) return a.size_ <=> b.size_;
  return a.sign() * compare_magnitudes(a.limbs(), b.limbs()) <=> 0;
}

Integer gcd(const Integer& a, const Integer& b) {
  const auto x = a.limbs();
  const auto y = b.limbs();
  if (x.empty() || y.empty()) return abs(x.empty() ? b : a);
  if (a.bits() == 1 || b.bits() == 1) return 1;
  if (y.size() == 1) return mpn_gcd_1(x.data(), length(x), y[0]);
  if (x.size() == 1) return mpn_gcd_1(y.data(), length(y), x[0]);
  Scratch limbs(std::min(x.size(), y.size()) + 2);
  __mpz_struct result = room_in(limbs.limbs());
  const __mpz_struct first = view_of(a);
  const __mpz_struct second = view_of(b);
  mpz_gcd(&result, &first, &second);
  return integer_of(result);
}

std::optional<Integer> detail::exact_root(const Integer& value, u64 degree) {
  Scratch limbs(value.limbs().size() + 2);
  __mpz_struct root = room_in(limbs.limbs());
  __mpz_struct power = view_of(value);
  power._mp_size = std::abs(power._mp_size);
  if (mpz_root(&root, &power, degree) == 0) return std::nullopt;
  return integer_of(root);
}

Integer pow(const Integer& base, i64 exponent) {
  if (base.bits() == 1) return exponent % 2 != 0 ? base : 1;
  if (exponent < 0 && base == 0) throw DivisionByZero();
  if (exponent < 0) throw MathError("a negative power of this integer is no integer");
  if (exponent == 0 || base == 0) return exponent == 0 ? 1 : 0;
  guarded([&] { require_coefficient_bits(log2_magnitude(base) * static_cast<double>(exponent)); });
  return binary_power(base, exponent, std::multiplies());
}

std::ostream& operator<<(std::ostream& out, const Integer& a) { return out << a.to_string(); }

}  // namespace sumset
