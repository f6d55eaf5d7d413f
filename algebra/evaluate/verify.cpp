#include "algebra/evaluate/verify.hpp"

#include <random>

#include "algebra/evaluate/checksum.hpp"
#include "common/base/binary_power.hpp"
#include "common/polynomials/queries.hpp"

namespace sumset::detail {
namespace {

/// A random map from polynomials to (Z/M)[t] / (t^length - 1).
///
/// Mostly the length is one, and the map is the value at a random point modulo a large prime. A small or composite
/// modulus has too few points: x^2 - x vanishes at all of them modulo 2. There each variable goes to a random power of
/// t, for a prime length. One wrong term then always shows, and several hide each other with a chance near 1 / length.
class RandomMap {
 public:
  using Image = std::vector<u64>;

  RandomMap(const PolynomialRing& ring, std::mt19937_64& random)
      : ring_(ring),
        m_(ring.arithmetic.residues ? *ring.arithmetic.residues : random_prime(random, 62)),
        length_(has_enough_points(ring) ? 1 : random_prime(random, 10).modulus()),
        point_(ring.size()) {
    for (u64& x : point_) x = 1 + random() % ((length_ == 1 ? m_.modulus() : length_) - 1);
  }

  static bool has_enough_points(const PolynomialRing& ring) {
    return !ring.arithmetic.residues ||
           (!ring.arithmetic.has_zero_divisors && ring.arithmetic.characteristic() >> 48 != 0);
  }

  /// Empty if the prime divides the denominator.
  [[nodiscard]] Image operator()(const Value& f) const {
    if (length_ == 1) {
      const auto value = value_modulo(ring_, f, m_, point_);
      return value ? Image{*value} : Image();
    }
    Image image(length_);
    ExponentReader reader(ring_, f);
    for (size_t i = 0, size = f.size(); i < size; ++i) {
      const auto exponents = reader(i);
      u128 place = 0;
      for (size_t v = 0; v < exponents.size(); ++v) place += u128{exponents[v]} * point_[v];
      u64& sum = image[place % length_];
      sum = m_.add(sum, m_.from_balanced(f.coefficients.flat[i]));
    }
    return image;
  }

  [[nodiscard]] Image multiply_add(const Image& a, const Image& b, Image sum) const {
    if (a.empty() || b.empty() || sum.empty()) return {};
    for (size_t i = 0; i < length_; ++i) {
      for (size_t j = 0, k = i; j < length_ && a[i] != 0; ++j, k = k + 1 == length_ ? 0 : k + 1)
        sum[k] = m_.add(sum[k], m_.multiply(a[i], b[j]));
    }
    return sum;
  }
  [[nodiscard]] Image zero() const { return Image(length_); }

 private:
  const PolynomialRing& ring_;
  Residues m_;
  u64 length_;
  std::vector<u64> point_;
};

/// `expected(map)` gives the image that the result should have.
template <class Expected>
void verify(const Call& call, const Value& result, Expected expected) {
  require_verifiable(call);
  std::mt19937_64 random(std::random_device{}());
  for (int rounds = RandomMap::has_enough_points(call.ring) ? 1 : 4; rounds != 0;) {
    const RandomMap map(call.ring, random);
    const RandomMap::Image found = map(result);
    const RandomMap::Image wanted = expected(map);
    if (found.empty() || wanted.empty()) continue;
    if (found != wanted)
      throw ResourceError("verification failed: the result is wrong, by a fault of sumset or of the hardware");
    --rounds;
  }
}

}  // namespace

void require_verifiable(const Call& call) {
  if (!call.ring.arithmetic.exact) throw InputError("only exact results can be verified, and doubles round");
  if (call.cutoff.active()) throw InputError("a truncated result cannot be verified at a point");
}

void verify_chain(const Call& call, const Value& first, std::span<const Value* const> factors, const Value& result) {
  verify(call, result, [&](const RandomMap& map) {
    RandomMap::Image product = map(first);
    for (const Value* factor : factors)
      product = map.multiply_add(product, factor != nullptr ? map(*factor) : product, map.zero());
    return product;
  });
}

void verify_products(const Call& call, std::span<const Value* const> f, std::span<const Value* const> g,
                     const Value& result, const Value* rest) {
  verify(call, result, [&](const RandomMap& map) {
    RandomMap::Image sum = rest != nullptr ? map(*rest) : map.zero();
    for (size_t k = 0; k < f.size(); ++k) sum = map.multiply_add(map(*f[k]), map(*g[k]), std::move(sum));
    return sum;
  });
}

void verify_power(const Call& call, const Value& f, u64 exponent, const Value& result) {
  verify(call, result, [&](const RandomMap& map) {
    return binary_power(map(f), exponent,
                        [&](const auto& a, const auto& b) { return map.multiply_add(a, b, map.zero()); });
  });
}

}  // namespace sumset::detail
