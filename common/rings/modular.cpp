// Z/M for a modulus of one word. A residue is stored as its representative in (-M/2, M/2], so the kernels for integers
// multiply it, and `normalise` reduces each sum once.

#include "common/base/isa.hpp"
#include "common/rings/exact.hpp"
#include "common/rings/merge_terms.hpp"

namespace sumset::detail {
namespace {

class WordResidues final : public ExactArithmetic {
 public:
  explicit WordResidues(const Residues& m)
      : ExactArithmetic({.domain = Domain::modular,
                         .name = "Z/" + std::to_string(m.modulus()),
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
  [[nodiscard]] Number negate(Number a) const override { return {a.is_zero() ? 0 : m_.modulus() - residue_of(a)}; }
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
    return store_words(std::move(keys), values, [&](const Number& a) -> u64 { return m_.to_balanced(residue_of(a)); });
  }

  [[nodiscard]] Numerators add(const Summand& f, const Summand& g, bool subtract) const override {
    return merge_words(f, g, [&](u64 a, u64 b) -> u64 {
      return m_.to_balanced(m_.add(m_.from_balanced(a), m_.from_balanced(subtract ? -b : b)));
    });
  }
  [[nodiscard]] Value scale(const Value& f, const Number& factor) const override {
    return map_words(f, [m = m_, by = residue_of(factor)](u64 word) -> u64 {
      return m.to_balanced(m.multiply(m.from_balanced(word), by));
    });
  }

  void normalise(u64* sums, size_t count, size_t sum_limbs) const override {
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
