#include "algebra/gcd/at_sight.hpp"

#include <numeric>

#include "algebra/univariate/line.hpp"

namespace sumset::detail {
namespace {

/// The method of heuristic.hpp, in the processor's own integers.
class WordHeuristic {
 public:
  static constexpr unsigned kValueBits = 126;

  explicit WordHeuristic(unsigned width) : width_(width) {}

  /// The gcd of the primitive parts of two polynomials, from the magnitudes of their values. False if it is not proved.
  bool find(u128 f, u128 g) {
    u128 common = f;
    u128 other = g;
    while (other != 0 && (common | other) >> 64 != 0) common = std::exchange(other, common % other);
    if (other != 0) common = std::gcd(static_cast<u64>(common), static_cast<u64>(other));
    size = write_digits(digits.data(), common);
    i64 spurious = 0;
    for (size_t k = size; k-- != 0 && spurious != 1;) spurious = std::gcd(spurious, digits[k]);
    for (size_t k = 0; k < size && spurious != 1; ++k) digits[k] /= spurious;
    if (size == 1) return true;
    if (spurious != 1) common /= spurious;
    const auto is_a_factor_of = [&](u128 value) {
      Digits cofactor;
      const size_t own = write_digits(cofactor.data(), value / common);
      return bits_of(digits, size) + bits_of(cofactor, own) + bit_length(std::min(size, own) - 1) + 1 < width_;
    };
    return is_a_factor_of(f) && is_a_factor_of(g);
  }

  using Digits = std::array<i64, 32>;
  Digits digits;
  size_t size = 0;

 private:
  size_t write_digits(i64* out, u128 value) const {
    size_t count = 0;
    for (; value != 0; ++count) {
      out[count] = static_cast<i64>(static_cast<u64>(value) << (64 - width_)) >> (64 - width_);
      value = (value - out[count]) >> width_;
    }
    return count;
  }
  static size_t bits_of(const Digits& all, size_t count) {
    return magnitude_bits(reinterpret_cast<const u64*>(all.data()), count, 1);
  }

  unsigned width_;
};

std::optional<Value> gcd_in_words(const Call& call, const Value& f, const Value& g) {
  constexpr size_t kMostTerms = 12;
  const auto is_narrow = [](const Value& h) {
    return h.size() <= kMostTerms && h.coefficients.limbs == 1 && h.is_flat();
  };
  const auto variable = is_narrow(f) && is_narrow(g) ? sole_variable(call.ring, f, g) : std::nullopt;
  if (!variable) return std::nullopt;
  const Line line(call, *variable);
  const u64 places = std::max(line.place(f), line.place(g)) + 1;
  const size_t least =
      std::max(magnitude_bits(f.coefficients), magnitude_bits(g.coefficients)) + bit_length(places) + 6;
  if (u128{places} * least > WordHeuristic::kValueBits) return std::nullopt;
  const auto width = static_cast<unsigned>(std::max<size_t>(least, 63 / places));
  const auto value_of = [&](const Value& h) {
    const VariableReader exponent(call.ring.order, h.layout, *variable);
    u128 sum = 0;
    for (size_t i = 0; i < h.size(); ++i)
      sum += static_cast<u128>(i128{static_cast<i64>(h.coefficients.flat[i])}) << exponent(h.key(i)) * width;
    return static_cast<i128>(sum) < 0 ? -sum : sum;
  };
  WordHeuristic heuristic(width);
  if (!heuristic.find(value_of(f), value_of(g))) return std::nullopt;
  return line.terms(std::span<const i64>(heuristic.digits.data(), heuristic.size));
}

/// Whether one is a constant, or is linear and cannot divide the other: the first and the last term of a multiple are
/// multiples of its own.
bool are_plainly_coprime(const PolynomialRing& ring, const Value& f, const Value& g) {
  if (is_constant(f) || is_constant(g)) return true;
  const auto refutes = [&](const Value& linear, const Value& other) {
    if (!is_linear(ring, linear)) return false;
    const auto divides_term = [&](size_t own, size_t index) {
      for (size_t v = 0; v < ring.size(); ++v) {
        if (VariableReader(ring.order, linear.layout, v)(linear.key(own)) != 0)
          return VariableReader(ring.order, other.layout, v)(other.key(index)) != 0;
      }
      return true;
    };
    return !divides_term(0, 0) || !divides_term(linear.size() - 1, other.size() - 1);
  };
  return refutes(f, g) || refutes(g, f);
}

}  // namespace

bool is_linear(const PolynomialRing& ring, const Value& f) {
  if (f.size() > ring.size() + 1) return false;
  if (ring.order != Order::lex) return f.layout.field(f.key(0), 0) == 1;
  const u64 ones = f.layout.top_bits() >> (f.layout.bits - 1);
  for (size_t i = 0; i < f.size(); ++i) {
    int degree = 0;
    for (const u64 word : std::span(f.key(i), f.layout.words)) degree += (word & ~ones) != 0 ? 2 : std::popcount(word);
    if (degree > 1) return false;
  }
  return true;
}

std::optional<Value> gcd_at_sight(const Call& call, const Value& f, const Value& g) {
  const Arithmetic& k = call.ring.arithmetic;
  if (f.empty() || g.empty() || call.ring.laurent) return std::nullopt;
  const bool is_plain = are_plainly_coprime(call.ring, f, g);
  std::optional<Value> found = is_plain    ? constant_terms(call.ring, k.one())
                               : k.grows() ? gcd_in_words(call, f, g)
                                           : std::nullopt;
  if (!found) return found;
  if (k.grows() && !k.has_denominators) {
    const Integer common = content(g.coefficients, content(f.coefficients, 0));
    if (common != 1) rescale_in_place(found->coefficients, common, 1);
  } else if (k.grows()) {
    found->set_denominator(found->coefficients.integer(0));
  }
  call.execution.record(is_plain ? Method::inspection : Method::heuristic_gcd,
                        [&] { return Plan{.terms = found->size()}; });
  call.execution.progress(1);
  return found;
}

}  // namespace sumset::detail
