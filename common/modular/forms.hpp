#pragma once

#include <cmath>

#include "common/modular/finite_field.hpp"
#include "common/modular/montgomery.hpp"
#include "common/modular/wide_words.hpp"

// The forms in which arrays of a field's elements are multiplied by constants. Each is the narrowest for its moduli, so
// that a vector holds as many elements as it can. A form has
//
//     Word, kBlock                  loops over an array run on to a multiple of the block
//     encode, decode                between words and elements; zero is all bits clear
//     multiplier(element)           prepares a constant
//     times(word, multiplier), add(x, y), settle(x)      a sum of up to three such products, and then its word
namespace sumset::detail {

/// Shoup's product, which knows the constant's share of the modulus. The modulus leaves the word a spare bit.
template <class Unsigned, class Twice>
struct ShoupForm {
  using Word = Unsigned;
  static constexpr unsigned kBits = 8 * sizeof(Word);
  static constexpr size_t kBlock = sizeof(Word) == 2 ? 32 : 1;
  struct Multiplier {
    Word value;
    Word share;
  };

  explicit ShoupForm(const Residues& residues) : m(residues), p(static_cast<Word>(residues.modulus())) {}

  static Word encode(u64 element) { return static_cast<Word>(element); }
  static u64 decode(Word x) { return x; }
  [[nodiscard]] Multiplier multiplier(u64 c) const { return {encode(c), encode(m.fraction_of(c) >> (64 - kBits))}; }
  [[nodiscard]] Word times(Word x, Multiplier c) const {
    const auto quotient = static_cast<Word>(Twice{x} * c.share >> kBits);
    return folded(static_cast<Word>(Twice{x} * c.value - Twice{quotient} * p));
  }
  [[nodiscard]] Word add(Word x, Word y) const { return folded(static_cast<Word>(x + y)); }
  static Word settle(Word x) { return x; }
  [[nodiscard]] Word folded(Word x) const { return std::min(x, static_cast<Word>(x - p)); }

  const Residues& m;
  Word p;
};
using ShortForm = ShoupForm<std::uint16_t, u32>;
using WordForm = ShoupForm<u64, u128>;

/// Whole doubles of either sign, for a modulus below 2^50. A fused product gives the exact error of a rounded one.
struct DoubleForm {
  using Word = double;
  static constexpr size_t kBlock = 8;
  static constexpr unsigned kMostBits = 50;
  /// Adding it rounds to a whole number, which then stands in the low bits.
  static constexpr double kBias = 0x1.8p52;
  struct Multiplier {
    double value;
    double share;
  };

  explicit DoubleForm(const Residues& m) : modulus(m.modulus()), p(encode(modulus)), reciprocal(1 / p) {}

  // These two take and give signed words. AVX2 has no other conversion for them.
  static double encode(u64 element) { return std::bit_cast<double>(element + std::bit_cast<u64>(kBias)) - kBias; }
  static u64 signed_word(double x) { return std::bit_cast<u64>(x + kBias) - std::bit_cast<u64>(kBias); }
  [[nodiscard]] u64 decode(double x) const { return signed_word(x) + (modulus & sign_mask(signed_word(x))); }
  [[nodiscard]] Multiplier multiplier(u64 c) const { return {encode(c), encode(c) * reciprocal}; }
  [[nodiscard]] double times(double x, Multiplier c) const {
    const double rounded = x * c.value;
    return std::fma(kBias - std::fma(x, c.share, kBias), p, rounded) + std::fma(x, c.value, -rounded);
  }
  static double add(double x, double y) { return x + y; }
  [[nodiscard]] double settle(double x) const { return std::fma(kBias - std::fma(x, reciprocal, kBias), p, x); }

  u64 modulus;
  double p;
  double reciprocal;
};

/// For an odd modulus that fills the word. Only the multiplier is in Montgomery's form, so the products are not.
struct FullForm {
  using Word = u64;
  using Multiplier = u64;
  static constexpr size_t kBlock = 1;

  explicit FullForm(const Residues& residues) : m(residues), montgomery(residues) {}

  static u64 encode(u64 element) { return element; }
  static u64 decode(u64 x) { return x; }
  [[nodiscard]] u64 multiplier(u64 c) const { return m.reduce(c, 0); }
  [[nodiscard]] u64 times(u64 x, u64 c) const { return montgomery.multiply(x, c); }
  [[nodiscard]] u64 add(u64 x, u64 y) const { return m.subtract(x, m.modulus() - y); }
  static u64 settle(u64 x) { return x; }

  Residues m;
  Montgomery montgomery;
};

/// The elements themselves, of any field.
struct PlainForm {
  using Word = u64;
  using Multiplier = u64;
  static constexpr size_t kBlock = 1;

  static u64 encode(u64 element) { return element; }
  static u64 decode(u64 x) { return x; }
  static u64 multiplier(u64 c) { return c; }
  [[nodiscard]] u64 times(u64 x, u64 c) const { return field.multiply(x, c); }
  [[nodiscard]] u64 add(u64 x, u64 y) const { return field.add(x, y); }
  static u64 settle(u64 x) { return x; }

  FiniteField field;
};

/// a += c b
template <class Form, class Word>
void add_multiple(const Form& form, Word* __restrict a, const Word* __restrict b, u64 c, size_t count) {
  const auto by = form.multiplier(c);
  for (size_t i = 0, end = ceil_div(count, Form::kBlock) * Form::kBlock; i < end; ++i)
    a[i] = form.settle(form.add(a[i], form.times(b[i], by)));
}

/// a = c[0] a + (c[1] + c[2] x) b, where a zero lies before b.
template <class Form, class Word>
void add_linear_multiple(const Form& form, Word* __restrict a, const Word* __restrict b,
                         const std::array<typename Form::Multiplier, 3> c, size_t count) {
  const Word* __restrict const lower = b - 1;
  for (size_t i = 0, end = ceil_div(count, Form::kBlock) * Form::kBlock; i < end; ++i)
    a[i] = form.settle(form.add(form.add(form.times(a[i], c[0]), form.times(b[i], c[1])), form.times(lower[i], c[2])));
}

#ifdef __x86_64__
/// `WordForm` in AVX-512, where no compiler finds the vectors by itself.
struct WideForm : WordForm {
  using WordForm::WordForm;
  static constexpr size_t kBlock = 8;

  [[nodiscard]] SUMSET_AVX512 wide::Words folded(wide::Words x) const { return wide::least(x, x - wide::all(p)); }
  [[nodiscard]] SUMSET_AVX512 wide::Words times(wide::Words x, Multiplier c) const {
    return folded(x * wide::all(c.value) - wide::high_product(x, wide::all(c.share)) * wide::all(p));
  }
};

SUMSET_AVX512 inline void add_multiple(const WideForm form, u64* a, const u64* b, u64 c, size_t count) {
  const auto by = form.multiplier(c);
  for (size_t i = 0; i < count; i += WideForm::kBlock)
    wide::store(a + i, form.folded(wide::load(a + i) + form.times(wide::load(b + i), by)));
}

SUMSET_AVX512 inline void add_linear_multiple(const WideForm form, u64* a, const u64* b,
                                              const std::array<WideForm::Multiplier, 3> c, size_t count) {
  for (size_t i = 0; i < count; i += WideForm::kBlock) {
    const wide::Words two = form.folded(form.times(wide::load(a + i), c[0]) + form.times(wide::load(b + i), c[1]));
    wide::store(a + i, form.folded(two + form.times(wide::load(b + i - 1), c[2])));
  }
}
#endif

/// Calls `body` with the best form for a field, compiled for the processor's vectors.
template <class Body>
void with_form(const FiniteField& field, const Body& body) {
  const Residues& m = field.residues();
  const unsigned bits = bit_length(m.modulus());
  if (field.degree() != 1) return body(PlainForm{field});
  if (bits == 64) return body(FullForm(m));
  if (bits < ShortForm::kBits) return vectorised([&] { body(ShortForm(m)); });
  if (bits <= DoubleForm::kMostBits && active_isa() != Isa::scalar) return vectorised([&] { body(DoubleForm(m)); });
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return run_avx512([&] { body(WideForm(m)); });
#endif
  body(WordForm(m));
}

/// Multiplies residues in (-M/2, M/2] by a constant, and leaves them so.
void scale_balanced(const Residues& m, u64* words, size_t count, u64 factor);

}  // namespace sumset::detail
