// Z/M for a modulus of one word. A residue is stored as its representative in (-M/2, M/2], so the kernels for integers
// multiply it, and `normalise` reduces each sum once.

#include "common/base/isa.hpp"
#include "common/base/messages.hpp"
#include "common/modular/forms.hpp"
#include "common/numbers/limbs.hpp"
#include "common/rings/exact.hpp"
#include "common/rings/word_arrays.hpp"

namespace sumset::detail {
namespace {

class WordResidues final : public ExactArithmetic {
 public:
  explicit WordResidues(const Residues& m)
      : ExactArithmetic({.domain = Domain::modular,
                         .name = fmt::format("Z/{}", m.modulus()),
                         .format = WordFormat::integer,
                         .words = 1,
                         .exact = true,
                         .has_denominators = false,
                         .has_zero_divisors = !is_prime(m),
                         .residues = m}),
        m_(m) {}
  using ExactArithmetic::divide;

  [[nodiscard]] Number from(Rational value) const override {
    const Number numerator{m_.reduce(value.numerator())};
    return value.denominator() == 1 ? numerator : divide(numerator, {m_.reduce(value.denominator())});
  }
  [[nodiscard]] Number negate(Number a) const override { return {m_.negate(residue_of(a))}; }
  [[nodiscard]] Number add(const Number& a, const Number& b) const override {
    return {m_.add(residue_of(a), residue_of(b))};
  }
  [[nodiscard]] Number multiply(const Number& a, const Number& b) const override {
    return {m_.multiply(residue_of(a), residue_of(b))};
  }
  [[nodiscard]] Number divide(const Number& a, const Number& b) const override {
    return multiply(a, {m_.require_inverse(residue_of(b))});
  }

  [[nodiscard]] Number coefficient(const Value& f, size_t index) const override {
    return {m_.from_balanced(f.coefficients.flat[index])};
  }
  [[nodiscard]] Value store(Numerators keys, const NumberList& values) const override {
    return store_words(std::move(keys), values,
                       [&](const Number& a, u64* word) { *word = m_.to_balanced(residue_of(a)); });
  }

  void set_single(Value& key, const Number& value) const override {
    key.coefficients.flat.push_back(m_.to_balanced(residue_of(value)));
  }

  void scale(Value& f, const Number& factor) const override {
    in_stoppable_steps(f.size(), [&](size_t begin, size_t end) {
      scale_balanced(m_, &f.coefficients.flat[begin], end - begin, residue_of(factor));
    });
    if (has_zero_divisors) drop_zeros(f);
  }

  void multiply_each(Value& f, const u64* factors) const override {
    // A double finds the quotient of a product by a short factor, and the low words then give the rest.
    constexpr size_t kShortFactor = 40;
    const size_t bits = magnitude_bits(factors, f.size(), 1);
    if (m_.modulus() >> 63 != 0 || bits > kShortFactor)
      return multiply_by(f, [factors](size_t i) { return factors[i]; });
    const auto m = static_cast<i64>(m_.modulus());
    in_stoppable_steps(f.size(), [=, words = f.coefficients.flat.data()](size_t begin, size_t end) {
      vectorised_if_long(end - begin, [=, reciprocal = 1 / static_cast<double>(m)] {
        for (size_t i = begin; i < end; ++i) {
          const double share = static_cast<double>(static_cast<i64>(words[i])) * reciprocal;
          const u64 quotient = DoubleForm::signed_word(share * DoubleForm::encode(factors[i]));
          words[i] = folded(static_cast<i64>(words[i] * factors[i] - quotient * m), m);
        }
      });
    });
    if (has_zero_divisors || bits >= bit_length(m_.modulus())) drop_zeros(f);
  }

  void divide_each(Value& f, const u64* divisors) const override {
    Buffer<u64> inverses(std::span(divisors, f.size()));
    m_.require_inverses(inverses);
    multiply_by(f, [each = inverses.data()](size_t i) { return each[i]; });
  }

  void scale_each(Value& f, std::span<const Number> factors, const u64* which) const override {
    multiply_by(f, [=](size_t i) { return residue_of(factors[which[i]]); });
  }

  void to_fractions(Value& f) const override {
    Coefficients lifted{.limbs = m_.modulus() >> 63 != 0 ? size_t{2} : 1};
    lifted.flat.assign(f.size() * lifted.limbs, 0);
    for (size_t i = 0, size = f.size(); i < size; ++i)
      lifted.flat[i * lifted.limbs] = m_.from_balanced(f.coefficients.flat[i]);
    f.coefficients = std::move(lifted);
  }

  void from_fractions(Value& f) const override {
    const Coefficients& c = f.coefficients;
    const auto inverse = m_.inverse(m_.reduce(f.denominator()));
    // Some term's own denominator has no inverse then, and is the one to name.
    for (size_t i = 0; !inverse; ++i) (void)from({c.integer(i), f.denominator()});
    encode_all(f, 1, [&, by = inverse.value_or(1), flat = f.is_flat()](size_t i, u64* word) {
      const u64 residue = flat ? m_.reduce_flat(c.at(i), c.limbs) : m_.reduce(c.integer(i));
      *word = m_.to_balanced(by == 1 ? residue : m_.multiply(residue, by));
    });
  }

  void normalise(u64* sums, size_t count, size_t sum_limbs) const override {
    if (sum_limbs == 1 && (fold_once(sums, count) || reduce_in_doubles(sums, count))) return;
    if (sum_limbs == 2 && count >= kLeastPairs && reduce_pairs(sums, count)) return;
    with_limbs(sum_limbs, [=, m = m_](auto limbs) {
      vectorised([=] {
        for (size_t i = 0; i < count; ++i) sums[i] = m.to_balanced(m.reduce_flat(sums + i * limbs, limbs));
      });
    });
  }

  [[nodiscard]] bool holds(const Coefficients& c) const override {
    return std::all_of(c.flat.begin(), c.flat.end(), [&](u64 word) {
      const u64 residue = m_.from_balanced(word);
      return residue < m_.modulus() && static_cast<u64>(m_.to_balanced(residue)) == word;
    });
  }

  bool print(Buffer<char>& text, const Value& f, size_t index) const override {
    const u64 residue = m_.from_balanced(f.coefficients.flat[index]);
    append_digits(text, {&residue, 1});
    return false;
  }

 private:
  /// The factors may be any words.
  template <class Factor>
  void multiply_by(Value& f, Factor factor) const {
    map_words(f, [m = m_, factor](u64 word, size_t i) -> u64 {
      return m.to_balanced(m.multiply(m.from_balanced(word), factor(i)));
    });
  }

  /// One modulus nearer to the stored range, if it lies outside.
  static i64 folded(i64 value, i64 m) { return value + (value <= m / 2 - m ? m : 0) - (value > m / 2 ? m : 0); }

  /// Returns false unless all sums are short enough for doubles, in which the quotients are found on vectors.
  bool reduce_in_doubles(u64* sums, size_t count) const {
    constexpr unsigned kMostBits = 50;
    if (m_.modulus() >> kMostBits != 0 || magnitude_bits(sums, count, 1) > kMostBits) return false;
    // Beside this bias a double's last place is one, and its bits are those of the bias plus the integer.
    constexpr double kBias = 0x1.8p52;
    const auto m = static_cast<double>(m_.modulus());
    vectorised_if_long(count, [=, reciprocal = 1 / m, whole = static_cast<i64>(m_.modulus())] {
      for (size_t i = 0; i < count; ++i) {
        const double sum = Binary64::value(sums[i] + Binary64::word(kBias)) - kBias;
        const double rest = sum - (sum * reciprocal + kBias - kBias) * m;
        sums[i] = folded(static_cast<i64>(Binary64::word(rest + kBias) - Binary64::word(kBias)), whole);
      }
    });
    return true;
  }

  static constexpr size_t kLeastPairs = 32;

  /// The same for sums of two limbs. A double still finds the quotient, and the low limbs then give the rest.
  bool reduce_pairs(u64* sums, size_t count) const {
    constexpr unsigned kQuotientBits = 48;
    const u64 m = m_.modulus();
    if (m >> 62 != 0 || magnitude_bits(sums, count, 2) >= bit_length(m) + kQuotientBits) return false;
    constexpr double kBias = 0x1.8p52;
    constexpr size_t kStep = 256;
    vectorised([=, reciprocal = 1 / static_cast<double>(m)] {
      const auto value = [](u64 small) { return Binary64::value(small + Binary64::word(kBias)) - kBias; };
      std::array<u64, kStep> rests;
      for (size_t first = 0; first < count; first += kStep) {
        const size_t step = std::min(kStep, count - first);
        const u64* const pairs = sums + 2 * first;
        for (size_t i = 0; i < step; ++i) {
          const u64 low = pairs[2 * i];
          const double sum = (value(pairs[2 * i + 1]) * 0x1p32 + value(low >> 32)) * 0x1p32 + value(low & low_bits(32));
          const u64 quotient = Binary64::word(sum * reciprocal + kBias) - Binary64::word(kBias);
          rests[i] = folded(static_cast<i64>(low - quotient * m), static_cast<i64>(m));
        }
        std::copy_n(rests.data(), step, sums + first);
      }
    });
    return true;
  }

  /// Adds or subtracts the modulus once, which is all that a sum of two residues needs. Returns whether that has done.
  bool fold_once(u64* sums, size_t count) const {
    if (m_.modulus() >> 63 != 0) return false;
    const auto m = static_cast<i64>(m_.modulus());
    if (count != 0 && (sums[count / 2] ^ sign_mask(sums[count / 2])) > 2 * m_.modulus()) return false;
    return vectorised_if_long(count, [=, greatest = m / 2, least = m / 2 + 1 - m] {
      i64 outside = 0;
      for (size_t i = 0; i < count; ++i) {
        const i64 sum = folded(static_cast<i64>(sums[i]), m);
        outside |= (sum < least) | (sum > greatest);
        sums[i] = sum;
      }
      return outside == 0;
    });
  }
  [[nodiscard]] Number whole_power(const Number& base, i64 exponent) const override {
    return {m_.power(exponent < 0 ? m_.require_inverse(residue_of(base)) : residue_of(base), std::abs(exponent))};
  }

  Residues m_;
};

}  // namespace

std::shared_ptr<const Arithmetic> modular_arithmetic(u64 modulus) {
  require_modulus(modulus);
  return std::make_shared<WordResidues>(Residues(modulus));
}

}  // namespace sumset::detail
