#include "cpu/merge/runs.hpp"

#include <cstring>

#include "common/base/stop.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {
namespace {

// A source reads the coefficients of one run, times its factor. `put` writes one of them. `put_sum` writes the sum of
// those that are taken, and returns whether to keep it.

i64 integer_factor(const Run& run) {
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

/// The keys of a run, times its monomial. A short monomial is a member, so that it stays in registers.
template <class K>
class ShiftedKeys {
 public:
  ShiftedKeys(K key_ops, const Run& run) : key_ops_(key_ops), keys_(run.keys), long_shift_(run.shift) {
    for (size_t w = 0; w < K::kWords && run.shift != nullptr; ++w) shift_[w] = run.shift[w];
  }
  [[nodiscard]] u64 word(size_t i, size_t w) const {
    const u64 own = key_ops_.at(keys_, i)[w];
    return K::kWords != 0 ? own + shift_[w] : long_shift_ != nullptr ? own + long_shift_[w] : own;
  }
  void put(u64* out, size_t i) const {
    for (size_t w = 0; w < key_ops_.words(); ++w) out[w] = word(i, w);
  }

 private:
  K key_ops_;
  const u64* keys_;
  const u64* long_shift_;
  std::array<u64, std::max<size_t>(K::kWords, 1)> shift_{};
};

/// `own < other ? own : next`, which a compiler would turn into a branch.
u64 next_unless_less(u64 own, u64 other, u64 next) {
#ifdef __x86_64__
  asm("cmp %2, %1; cmovb %1, %0" : "+r"(next) : "r"(own), "r"(other) : "cc");
  return next;
#else
  return next ^ ((next ^ own) & -u64{own < other});
#endif
}

/// Arrays with room for the terms of both runs.
struct RunOutput {
  u64* keys;
  size_t words;
  u64* sums;
  size_t limbs;
};

template <class K, class Source>
class RunMerge {
 public:
  RunMerge(K key_ops, const Run& a, const Run& b, const RunOutput& out)
      : key_ops_(key_ops), a_{a, {key_ops, a}, {a, out.limbs}}, b_{b, {key_ops, b}, {b, out.limbs}}, out_(out) {}

  size_t run() {
    constexpr size_t kLopsided = 16;
    if (b_.run.size == 0) {
      copy(a_, a_.run.size);
      return size_;
    }
    constexpr size_t kStep = 256;
    if (a_.run.size > kLopsided * b_.run.size) {
      insert(a_, b_);
    } else if (b_.run.size > kLopsided * a_.run.size) {
      insert(b_, a_);
    }
    // Where nearly all keys are in both runs, a branch on that is predicted, and then the steps overlap.
    [[maybe_unused]] bool alike = false;
    for (size_t turn = 0; a_.next < a_.run.size && b_.next < b_.run.size; ++turn) {
      poll_stop(turn);
      const size_t taken = a_.next + b_.next;
      const size_t written = size_;
      const size_t step = turn == 0 ? kStep / 8 : kStep;
      const size_t a_end = std::min(a_.run.size, a_.next + step);
      const size_t b_end = std::min(b_.run.size, b_.next + step);
      if constexpr (K::kWords == 1) {
        alike ? interleave<true>(a_end, b_end) : interleave<false>(a_end, b_end);
      } else {
        interleave<false>(a_end, b_end);
      }
      const size_t sums = size_ - written;
      const size_t terms = a_.next + b_.next - taken;
      alike = 10 * terms >= 18 * sums && terms <= 2 * sums;
      if (sums == 0) skip_cancelling();
    }
    copy(a_, a_.run.size);
    copy(b_, b_.run.size);
    return size_;
  }

 private:
  struct Side {
    const Run& run;
    ShiftedKeys<K> keys;
    Source source;
    size_t next = 0;
  };

  /// Whether each key is at least the other.
  std::pair<bool, bool> compare(const ShiftedKeys<K>& a, size_t i, const ShiftedKeys<K>& b, size_t j) const {
    if constexpr (K::kWords == 2) {
      const u128 x = u128{a.word(i, 0)} << 64 | a.word(i, 1);
      const u128 y = u128{b.word(j, 0)} << 64 | b.word(j, 1);
      return {x >= y, y >= x};
    }
    size_t w = 0;
    while (w + 1 < key_ops_.words() && a.word(i, w) == b.word(j, w)) ++w;
    return {a.word(i, w) >= b.word(j, w), b.word(j, w) >= a.word(i, w)};
  }

  /// Adds terms for as long as their keys are equal and they do not cancel, and returns their number. With one index
  /// for all arrays, this loop fits the registers.
  [[nodiscard, gnu::noinline]] size_t add_alike(size_t i, size_t j, size_t size, size_t most) const {
    const ShiftedKeys<K> a_keys = a_.keys;
    const ShiftedKeys<K> b_keys = b_.keys;
    const Source a = a_.source;
    const Source b = b_.source;
    u64* const keys = out_.keys + size;
    u64* const sums = out_.sums + size * a.limbs();
    size_t k = 0;
    for (; k < most; ++k) {
      const u64 key = a_keys.word(i + k, 0);
      if (key != b_keys.word(j + k, 0) || !a.put_sum(sums + k * a.limbs(), i + k, true, b, j + k, true)) break;
      keys[k] = key;
    }
    return k;
  }

  /// Passes terms for as long as they cancel, as nearly all do in a division that leaves no remainder.
  [[gnu::noinline, gnu::flatten]] void skip_cancelling() {
    const Side a = a_;
    const Side b = b_;
    u64* const unused = out_.sums + size_ * a.source.limbs();
    const size_t most = std::min({a.run.size - a.next, b.run.size - b.next, size_t{1} << 16});
    size_t k = 0;
    for (; k < most; ++k) {
      const auto [from_a, from_b] = compare(a.keys, a.next + k, b.keys, b.next + k);
      if (from_a != from_b || a.source.put_sum(unused, a.next + k, true, b.source, b.next + k, true)) break;
    }
    a_.next += k;
    b_.next += k;
  }

  template <bool Alike>
  void interleave(size_t a_end, size_t b_end) {
    // Copies cannot alias the output.
    const Side a = a_;
    const Side b = b_;
    u64* const keys = out_.keys;
    u64* const sums = out_.sums;
    const K key_ops = key_ops_;
    size_t i = a.next;
    size_t j = b.next;
    size_t size = size_;
    if constexpr (K::kWords == 1 && !Alike) {
      // Each step waits for the comparison before it. With the next keys at hand, it does not wait for a load as well.
      u64 x = a.keys.word(i, 0);
      u64 y = b.keys.word(j, 0);
      while (i + 1 < a_end && j + 1 < b_end) {
        const u64 next_x = a.keys.word(i + 1, 0);
        const u64 next_y = b.keys.word(j + 1, 0);
        const bool from_a = x >= y;
        const bool from_b = y >= x;
        keys[size] = std::max(x, y);
        size += a.source.put_sum(sums + size * a.source.limbs(), i, from_a, b.source, j, from_b);
        i += from_a;
        j += from_b;
        const u64 old_x = x;
        x = next_unless_less(old_x, y, next_x);
        y = next_unless_less(y, old_x, next_y);
      }
    }
    while (i < a_end && j < b_end) {
      if constexpr (Alike) {
        if (const size_t alike = add_alike(i, j, size, std::min(a_end - i, b_end - j)); alike != 0) {
          i += alike;
          j += alike;
          size += alike;
          if (i == a_end || j == b_end) break;
        }
      }
      const auto [from_a, from_b] = compare(a.keys, i, b.keys, j);
      if constexpr (K::kWords == 1) {
        keys[size] = std::max(a.keys.word(i, 0), b.keys.word(j, 0));
      } else {
        for (size_t w = 0; w < key_ops.words(); ++w) {
          const u64 other = b.keys.word(j, w);
          key_ops.at(keys, size)[w] = other ^ ((other ^ a.keys.word(i, w)) & -u64{from_a});
        }
      }

      size += a.source.put_sum(sums + size * a.source.limbs(), i, from_a, b.source, j, from_b);
      i += from_a;
      j += from_b;
    }
    a_.next = i;
    b_.next = j;
    size_ = size;
  }

  /// Finds the place of each of a few terms by bisection, and copies what lies between them.
  void insert(Side& many, const Side& few) {
    while (few.next < few.run.size) {
      copy(many, first_failing(many.next, many.run.size,
                               [&](size_t i) { return !compare(many.keys, i, few.keys, few.next).second; }));
      if (many.next == many.run.size) return;
      interleave<false>(a_.next + 1, b_.next + 1);
    }
  }

  void copy(Side& side, size_t end) {
    if (end == side.next) return;
    const Run& run = side.run;
    const bool plain = run.factor == nullptr && !run.negated && run.limbs == out_.limbs;
    in_stoppable_steps(end - side.next, [&, from = side](size_t begin, size_t stop) {
      const size_t first = from.next + begin;
      const size_t count = stop - begin;
      const K key_ops = key_ops_;
      u64* const keys = key_ops.at(out_.keys, size_);
      u64* const sums = out_.sums + size_ * out_.limbs;
      const ShiftedKeys<K> shifted = from.keys;
      const Source source = from.source;
      for (size_t k = 0; k < count; ++k) shifted.put(key_ops.at(keys, k), first + k);
      if (plain) std::memcpy(sums, run.coefficients + first * run.limbs, count * run.limbs * sizeof(u64));
      for (size_t k = 0; k < count && !plain; ++k) source.put(sums + k * source.limbs(), first + k);
      size_ += count;
    });
    side.next = end;
  }

  K key_ops_;
  Side a_;
  Side b_;
  const RunOutput& out_;
  size_t size_ = 0;
};

template <class Source>
size_t merge_from(const Run& a, const Run& b, const RunOutput& out) {
  return with_keys(out.words,
                   [&](auto key_ops) { return RunMerge<decltype(key_ops), Source>(key_ops, a, b, out).run(); });
}

size_t merge_as(WordFormat format, const Run& a, const Run& b, const RunOutput& out) {
  switch (format) {
    case WordFormat::integer:
      if (out.limbs == 1 && a.limbs == 1 && b.limbs == 1) {
        const bool plain = a.factor == nullptr && b.factor == nullptr && !a.negated;
        return plain ? merge_from<PlainSource>(a, b, out) : merge_from<NarrowSource<u64, true>>(a, b, out);
      }
      if (out.limbs == 1) return merge_from<NarrowSource<u64>>(a, b, out);
      return out.limbs == 2 ? merge_from<NarrowSource<u128>>(a, b, out) : merge_from<WideSource>(a, b, out);
    case WordFormat::binary64: return merge_from<DoubleSource>(a, b, out);
    case WordFormat::complex:
    case WordFormat::binary128: return merge_from<TwoWordFloatSource>(a, b, out);
  }
  return 0;
}

}  // namespace

bool is_run_factor(WordFormat format, const u64* coefficient, size_t limbs) {
  switch (format) {
    case WordFormat::integer: return needed_limbs(coefficient, limbs) == 1 && *coefficient != u64{1} << 63;
    case WordFormat::binary64:
    case WordFormat::complex:
    case WordFormat::binary128: return true;
  }
  return false;
}

Run merge_runs(const TermFormat& format, const Run& a, const Run& b, Block& block) {
  const size_t words = format.layout().words;
  const size_t limbs = format.sum_limbs();
  const size_t most = a.size + b.size;
  const size_t size = merge_as(format.arithmetic().format, a, b,
                               {block.keys.renew(most * words), words, block.sums.renew(most * limbs), limbs});
  block.keys.resize(size * words);
  block.sums.resize(size * limbs);
  return {block.keys.data(), block.sums.data(), size, limbs};
}

}  // namespace sumset::detail
