#pragma once

#include "common/numbers/limbs.hpp"
#include "cpu/merge/runs.hpp"

// A source reads the coefficients of one run, times its factor. `put` writes one of them. `put_sum` writes the sum of
// those that are taken, and returns whether to keep it.
namespace sumset::detail {

inline i64 integer_factor(const Run& run) {
  const i64 factor = run.factor != nullptr ? static_cast<i64>(*run.factor) : 1;
  return run.negated ? -factor : factor;
}

/// Integers, for sums of one limb or two. `Packed` says that the coefficients have one.
template <class Word, bool Packed = false>
class NarrowSource {
 public:
  NarrowSource(const Run& run, size_t /*limbs*/)
      : coefficients_(run.coefficients), stride_(run.limbs), factor_(integer_factor(run)) {}
  static constexpr size_t limbs() { return std::is_same_v<Word, u64> ? 1 : 2; }

  void put(u64* out, size_t i) const { store(out, times(i, factor_)); }
  [[gnu::always_inline]] bool put_sum(u64* out, size_t i, bool taken, const NarrowSource& other, size_t j,
                                      bool other_taken) const {
    const Word sum = times(i, factor_ & -i64{taken}) + other.times(j, other.factor_ & -i64{other_taken});
    store(out, sum);
    return sum != 0;
  }

 private:
  [[nodiscard]] Word times(size_t i, i64 factor) const {
    const u64* const value = coefficients_ + (Packed ? i : i * stride_);
    if constexpr (limbs() == 1) {
      return *value * static_cast<u64>(factor);
    } else {
      const auto low = static_cast<Word>(i128{static_cast<i64>(*value)} * factor);
      return stride_ == 1 ? low : low + (Word{(value[1] - sign_mask(*value)) * static_cast<u64>(factor)} << 64);
    }
  }
  static void store(u64* out, Word value) {
    out[0] = static_cast<u64>(value);
    if constexpr (limbs() == 2) out[1] = static_cast<u64>(value >> 64);
  }

  const u64* coefficients_;
  size_t stride_;
  i64 factor_;
};

/// Integers of one limb that are only added or subtracted.
class PlainSource {
 public:
  PlainSource(const Run& run, size_t /*limbs*/) : coefficients_(run.coefficients), flip_(-u64{run.negated}) {}
  static constexpr size_t limbs() { return 1; }

  void put(u64* out, size_t i) const { *out = (coefficients_[i] ^ flip_) - flip_; }
  /// This run is not negated.
  bool put_sum(u64* out, size_t i, bool taken, const PlainSource& other, size_t j, bool other_taken) const {
    const u64 second = (other.coefficients_[j] ^ other.flip_) - other.flip_;
    return (*out = (coefficients_[i] & -u64{taken}) + (second & -u64{other_taken})) != 0;
  }

 private:
  const u64* coefficients_;
  u64 flip_;
};

/// Whether both the coefficients and their sums are integers of one limb.
template <class Source>
inline constexpr bool kReadsWords =
    std::is_same_v<Source, PlainSource> || std::is_same_v<Source, NarrowSource<u64, true>>;

/// Integers, for sums of three limbs, which those of residues modulo a large word have.
class TripleSource {
 public:
  TripleSource(const Run& run, size_t /*limbs*/)
      : coefficients_(run.coefficients), stride_(run.limbs), factor_(integer_factor(run)) {}
  static constexpr size_t limbs() { return 3; }

  void put(u64* out, size_t i) const { store(out, at(i)); }
  [[gnu::always_inline]] bool put_sum(u64* out, size_t i, bool taken, const TripleSource& other, size_t j,
                                      bool other_taken) const {
    const Triple a = at(i).masked(-u64{taken});
    const Triple b = other.at(j).masked(-u64{other_taken});
    const u128 low = a.low() + b.low();
    const Triple sum{static_cast<u64>(low), static_cast<u64>(low >> 64), a.third + b.third + (low < a.low())};
    store(out, sum);
    return (sum.first | sum.second | sum.third) != 0;
  }

 private:
  struct Triple {
    u64 first;
    u64 second;
    u64 third;

    [[nodiscard]] u128 low() const { return u128{second} << 64 | first; }
    [[nodiscard]] Triple masked(u64 mask) const { return {first & mask, second & mask, third & mask}; }
  };

  // Each run takes the same branch for all of its terms.
  [[nodiscard, gnu::always_inline]] Triple at(size_t i) const {
    const u64* const value = coefficients_ + i * stride_;
    if (stride_ == 1) {
      const i128 product = i128{static_cast<i64>(*value)} * factor_;
      const auto high = static_cast<u64>(product >> 64);
      return {static_cast<u64>(product), high, sign_mask(high)};
    }
    const Triple plain{value[0], value[1], stride_ == 2 ? sign_mask(value[1]) : value[2]};
    if (factor_ == 1) return plain;
    std::array words{plain.first, plain.second, plain.third};
    multiply_by_word(words.data(), 3, words.data(), 3, factor_);
    return {words[0], words[1], words[2]};
  }
  static void store(u64* out, const Triple& value) {
    out[0] = value.first;
    out[1] = value.second;
    out[2] = value.third;
  }

  const u64* coefficients_;
  size_t stride_;
  i64 factor_;
};

/// Integers of any width. Beside their arithmetic a branch costs little.
class WideSource {
 public:
  WideSource(const Run& run, size_t limbs)
      : coefficients_(run.coefficients), stride_(run.limbs), limbs_(limbs), factor_(integer_factor(run)) {}
  [[nodiscard]] size_t limbs() const { return limbs_; }

  void put(u64* out, size_t i) const {
    const u64* const value = coefficients_ + i * stride_;
    factor_ == 1 ? resize_limbs(out, limbs_, value, stride_) : multiply_by_word(out, limbs_, value, stride_, factor_);
  }
  bool put_sum(u64* out, size_t i, bool taken, const WideSource& other, size_t j, bool other_taken) const {
    if (taken != other_taken) {
      taken ? put(out, i) : other.put(out, j);
      return true;
    }
    // As in `multiply_by_word`. Both factors are below 2^63, so the carries of the two products fit one word.
    const u64* const a = coefficients_ + i * stride_;
    const u64* const b = other.coefficients_ + j * other.stride_;
    const u64 a_flip = sign_mask(factor_);
    const u64 b_flip = sign_mask(other.factor_);
    const u64 a_size = std::abs(factor_);
    const u64 b_size = std::abs(other.factor_);
    u64 carry = (a_size & a_flip) + (b_size & b_flip);
    const auto step = [&](u64 x, u64 y) {
      u64 high = 0;
      u64 low = multiply_add(x ^ a_flip, a_size, high);
      const u64 partial = multiply_add(y ^ b_flip, b_size, low);
      const u64 limb = partial + carry;
      carry = high + low + (limb < partial);
      return limb;
    };
    size_t k = 0;
    for (const size_t common = std::min({limbs_, stride_, other.stride_}); k < common; ++k) out[k] = step(a[k], b[k]);
    for (; k < limbs_; ++k) {
      out[k] = step(k < stride_ ? a[k] : sign_mask(a[stride_ - 1]),
                    k < other.stride_ ? b[k] : sign_mask(b[other.stride_ - 1]));
    }
    return *out != 0 || !is_zero(out, limbs_);
  }

 private:
  const u64* coefficients_;
  size_t stride_;
  size_t limbs_;
  i64 factor_;
};

class DoubleSource {
 public:
  DoubleSource(const Run& run, size_t /*limbs*/)
      : coefficients_(run.coefficients),
        factor_((run.negated ? -1 : 1) * (run.factor != nullptr ? Binary64::value(*run.factor) : 1)) {}
  static constexpr size_t limbs() { return 1; }

  void put(u64* out, size_t i) const { *out = times(i); }
  bool put_sum(u64* out, size_t i, bool taken, const DoubleSource& other, size_t j, bool other_taken) const {
    *out = Binary64::add(times(i) & -u64{taken}, other.times(j) & -u64{other_taken});
    return true;
  }

 private:
  [[nodiscard]] u64 times(size_t i) const { return Binary64::word(Binary64::value(coefficients_[i]) * factor_); }

  const u64* coefficients_;
  double factor_;
};

/// Floats of two words. Their arithmetic costs more than a branch, so one class serves both formats.
class TwoWordFloatSource {
 public:
  TwoWordFloatSource(const Run& run, size_t limbs)
      : coefficients_(run.coefficients),
        stride_(run.limbs),
        limbs_(limbs),
        factor_(run.factor),
        sign_(u64{run.negated} << 63) {}

  [[nodiscard]] size_t limbs() const { return limbs_; }
  void put(u64* out, size_t i) const {
    const u64* const value = coefficients_ + i * stride_;
    if (is_complex()) {
      const std::array<u64, 2> product =
          factor_ != nullptr ? multiply_complex(value, factor_) : std::array{value[0], value[1]};
      out[0] = product[0] ^ sign_;
      out[1] = product[1] ^ sign_;
    } else {
      put_quad(out, value);
    }
  }
  bool put_sum(u64* out, size_t i, bool taken, const TwoWordFloatSource& other, size_t j, bool other_taken) const {
    taken ? put(out, i) : other.put(out, j);
    if (taken && other_taken) {
      std::array<u64, QuadSum::kWords> addend{};
      other.put(addend.data(), j);
      is_complex() ? add_sum(WordFormat::complex, out, addend.data(), 2) : add_quad(out, addend.data());
    }
    return true;
  }

 private:
  [[nodiscard]] bool is_complex() const { return limbs_ == 2; }

  /// A run of raw sums has neither a factor nor a sign.
  [[gnu::noinline]] void put_quad(u64* out, const u64* value) const {
    if (stride_ == QuadSum::kWords) return QuadSum::load(value).store(out);
    QuadParts term =
        factor_ != nullptr ? QuadParts::of(value) * QuadParts::of(factor_) : QuadParts::of(value).times_one();
    term.tag ^= sign_;
    QuadSum::of(term).store(out);
  }
  [[gnu::noinline]] static void add_quad(u64* sum, const u64* addend) {
    add_sum(WordFormat::binary128, sum, addend, QuadSum::kWords);
  }

  const u64* coefficients_;
  size_t stride_;
  size_t limbs_;
  const u64* factor_;
  u64 sign_;
};

}  // namespace sumset::detail
