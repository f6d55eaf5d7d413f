#include "algebra/evaluate/exact.hpp"

#include <cmath>
#include <unordered_map>

#include "common/numbers/product_sum.hpp"
#include "common/polynomials/exponents.hpp"

namespace sumset::detail {
namespace {

/// The powers of one integer. Those that are short are kept.
class IntegerPowers {
 public:
  explicit IntegerPowers(const Integer& base) : base_(base) {}

  void multiply(Integer& value, u64 exponent) {
    constexpr u64 kMostKeptBits = 1 << 14;
    if (exponent == 0 || base_ == 1 || value.sign() == 0) return;
    if (u128{exponent} * base_.bits() > kMostKeptBits) {
      value *= pow(base_, static_cast<i64>(exponent));
      return;
    }
    const auto [power, fresh] = kept_.try_emplace(exponent);
    if (fresh) power->second = pow(base_, static_cast<i64>(exponent));
    value *= power->second;
  }

 private:
  const Integer& base_;
  std::unordered_map<u64, Integer> kept_;
};

class ExactEvaluation {
 public:
  ExactEvaluation(const PolynomialRing& ring, const Value& f, std::span<const Number> point) : f_(f) {
    coordinates_.reserve(point.size());
    for (size_t v = 0; v < point.size(); ++v) {
      const Rational& x = point[v].exact;
      if (x == 1) continue;
      const double bits =
          std::max({1.0, x.sign() == 0 ? 0 : log2_magnitude(x.numerator()), log2_magnitude(x.denominator())});
      coordinates_.push_back(
          {x, {ring.order, f.layout, v}, bits, IntegerPowers(x.numerator()), IntegerPowers(x.denominator())});
    }
  }

  Rational value() {
    Stretch all = sum(0, f_.size());
    Integer denominator = f_.denominator();
    for (size_t k = 0; k < coordinates_.size() && all.value.sign() != 0; ++k) {
      coordinates_[k].tops.multiply(all.value, all.ranges[k].least);
      coordinates_[k].bottoms.multiply(denominator, all.ranges[k].greatest);
    }
    return {std::move(all.value), std::move(denominator)};
  }

 private:
  static constexpr double kWordBits = 62.9;

  struct Coordinate {
    const Rational& x;
    VariableReader reader;
    double bits;  // of the longer of its two parts
    IntegerPowers tops;
    IntegerPowers bottoms;
  };
  /// A sum of terms in which x^e stands for p^(e - least) q^(greatest - e).
  struct Stretch {
    Integer value;
    std::vector<FieldRange> ranges;
  };

  Stretch sum(size_t begin, size_t end) {
    constexpr double kMostDirectBits = 2048;
    const size_t count = end - begin;
    Stretch stretch{0, std::vector<FieldRange>(coordinates_.size())};
    if (count <= kColumnLength) {
      if (begin != 0) poll_stop();
      double bits = 0;
      u64* const exponents = exponents_.renew(count * coordinates_.size());
      for (size_t k = 0; k < coordinates_.size(); ++k) {
        coordinates_[k].reader.read(exponents + k * count, f_.key(begin), count);
        const FieldRange range = stretch.ranges[k] = range_of(exponents + k * count, count);
        bits += coordinates_[k].bits * static_cast<double>(range.greatest - range.least);
      }
      // Halving soon brings the powers of a dense polynomial in one variable down to words.
      const bool is_worth_halving =
          coordinates_.size() == 1 && bits > kWordBits && bits < 8 * static_cast<double>(count);
      if (bits <= kMostDirectBits && !is_worth_halving) {
        stretch.value = sum_directly(begin, count, stretch.ranges);
        return stretch;
      }
    }
    std::array halves{sum(begin, begin + count / 2), sum(begin + count / 2, end)};
    for (size_t k = 0; k < coordinates_.size(); ++k) {
      const FieldRange range =
          stretch.ranges[k] = {std::min(halves[0].ranges[k].least, halves[1].ranges[k].least),
                               std::max(halves[0].ranges[k].greatest, halves[1].ranges[k].greatest)};
      for (Stretch& half : halves) {
        coordinates_[k].tops.multiply(half.value, half.ranges[k].least - range.least);
        coordinates_[k].bottoms.multiply(half.value, range.greatest - half.ranges[k].greatest);
      }
    }
    stretch.value = halves[0].value + halves[1].value;
    return stretch;
  }

  /// Each term is an Integer times a word. Powers go into the word until it is full, and then it goes into the Integer.
  Integer sum_directly(size_t begin, size_t count, const std::vector<FieldRange>& ranges) {
    const Coefficients& c = f_.coefficients;
    std::array<i64, kColumnLength> words;
    double bits = 0;
    wide_.resize(count);
    const bool narrow = c.limbs == 1 && f_.is_flat();
    if (narrow) bits = static_cast<double>(magnitude_bits(c.at(begin), count, 1));
    for (size_t i = 0; i < count; ++i) {
      words[i] = narrow ? static_cast<i64>(c.flat[begin + i]) : 1;
      wide_[i] = narrow ? 1 : c.integer(begin + i);
    }
    for (size_t k = 0; k < coordinates_.size(); ++k) {
      const auto [least, greatest] = ranges[k];
      if (least == greatest) continue;
      Coordinate& coordinate = coordinates_[k];
      const u64* const exponents = &exponents_[k * count];
      const double more = coordinate.bits * static_cast<double>(greatest - least);
      if (more > kWordBits) {
        for (size_t i = 0; i < count; ++i) {
          coordinate.tops.multiply(wide_[i], exponents[i] - least);
          coordinate.bottoms.multiply(wide_[i], greatest - exponents[i]);
        }
        continue;
      }
      if (bits + more > kWordBits) {
        for (size_t i = 0; i < count; ++i) wide_[i] *= std::exchange(words[i], 1);
        bits = 0;
      }
      bits += more;
      const std::array<i64, 64> powers = word_powers(coordinate.x, greatest - least);
      for (size_t i = 0; i < count; ++i) words[i] *= powers[exponents[i] - least];
    }
    for (size_t i = 0; i < count; ++i) total_.add(wide_[i], words[i]);
    return total_.take();
  }

  /// p^e q^(last - e), all of which fit a word.
  static std::array<i64, 64> word_powers(const Rational& x, u64 last) {
    std::array<i64, 64> powers;
    const i64 top = x.numerator().to_int64().value_or(0);
    const i64 bottom = x.denominator().to_int64().value_or(0);
    powers[0] = 1;
    for (u64 e = 1; e <= last; ++e) powers[e] = powers[e - 1] * top;
    i64 scale = 1;
    for (u64 e = last; e-- != 0;) powers[e] *= scale *= bottom;
    return powers;
  }

  const Value& f_;
  std::vector<Coordinate> coordinates_;  // those that are not one
  Buffer<u64> exponents_;                // of the current stretch, by coordinate
  std::vector<Integer> wide_;
  ProductSum total_;
};

}  // namespace

Rational evaluate_exactly(const PolynomialRing& ring, const Value& f, std::span<const Number> point) {
  return f.empty() ? Rational() : ExactEvaluation(ring, f, point).value();
}

}  // namespace sumset::detail
