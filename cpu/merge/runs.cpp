#include "cpu/merge/runs.hpp"

#include <cstring>

#include "common/base/isa.hpp"
#include "common/base/stop.hpp"
#include "common/terms/keys.hpp"
#include "cpu/merge/run_sources.hpp"
#include "cpu/merge/word_runs/kernels.hpp"

namespace sumset::detail {
namespace {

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

/// Null if there is none for this instruction set.
WordMerge word_merge() {
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return word_runs_avx512::merge;
  if (active_isa() == Isa::avx2) return word_runs_avx2::merge;
#endif
  return nullptr;
}

template <class K, class Source>
class RunMerge {
 public:
  RunMerge(K key_ops, const Run& a, const Run& b, const RunOutput& out)
      : key_ops_(key_ops), a_{a, {key_ops, a}, {a, out.limbs}}, b_{b, {key_ops, b}, {b, out.limbs}}, out_(out) {}

  size_t run() {
    if (b_.run.size == 0) {
      copy(a_, a_.run.size);
      return size_;
    }
    constexpr size_t kStep = 256;
    static const bool has_wide_merge = K::kWords == 1 && kReadsWords<Source> && active_isa() == Isa::avx512;
    const size_t lopsided = has_wide_merge ? 48 : 16;
    if (a_.run.size > lopsided * b_.run.size) {
      insert(a_, b_);
    } else if (b_.run.size > lopsided * a_.run.size) {
      insert(b_, a_);
    }
    // Where nearly all keys are in both runs, a branch on that is predicted, and then the steps overlap.
    [[maybe_unused]] bool alike = false;
    for (size_t turn = 0; a_.next < a_.run.size && b_.next < b_.run.size; ++turn) {
      poll_stop(turn);
      const size_t taken = a_.next + b_.next;
      const size_t written = size_;
      const size_t step = turn == 0 ? kStep / 4 : kStep;
      const size_t a_end = std::min(a_.run.size, a_.next + step);
      const size_t b_end = std::min(b_.run.size, b_.next + step);
      if constexpr (K::kWords == 1) {
        if (alike) {
          interleave<true>(a_end, b_end);
        } else if (!interleave_vectors(a_end, b_end)) {
          interleave<false>(a_end, b_end);
        }
      } else {
        interleave<false>(a_end, b_end);
      }
      const size_t sums = size_ - written;
      const size_t terms = a_.next + b_.next - taken;
      alike = 10 * terms >= (has_wide_merge ? 18 : 16) * sums && terms <= 2 * sums;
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
  [[gnu::always_inline]] std::pair<bool, bool> compare(const ShiftedKeys<K>& a, size_t i, const ShiftedKeys<K>& b,
                                                       size_t j) const {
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

  /// Returns whether it took any terms. It leaves the last few of a run.
  bool interleave_vectors(size_t a_end, size_t b_end) {
    constexpr size_t kLeast = 8;
    if (!kReadsWords<Source> || std::min(a_end - a_.next, b_end - b_.next) < kLeast) return false;
    static const WordMerge merge = word_merge();
    if (merge == nullptr) return false;
    const auto words_of = [](const Side& side, size_t end) {
      const Run& run = side.run;
      return WordRun{run.keys, run.coefficients, run.shift != nullptr ? *run.shift : 0, integer_factor(run), side.next,
                     end};
    };
    WordRun a = words_of(a_, a_end);
    WordRun b = words_of(b_, b_end);
    size_ += merge(a, b, out_.keys + size_, out_.sums + size_);
    a_.next = a.next;
    b_.next = b.next;
    return true;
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

  /// Finds the place of each of a few terms by doubling steps and bisection, and copies what lies between them.
  void insert(Side& many, const Side& few) {
    const auto comes_first = [&](size_t i) { return !compare(many.keys, i, few.keys, few.next).second; };
    while (few.next < few.run.size) {
      size_t begin = many.next;
      size_t step = 16;
      for (; begin + step < many.run.size && comes_first(begin + step - 1); step *= 2) begin += step;
      copy(many, first_failing(begin, std::min(begin + step, many.run.size), comes_first));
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
      const auto put_all = [=] {
        for (size_t k = 0; k < count; ++k) shifted.put(key_ops.at(keys, k), first + k);
        for (size_t k = 0; k < count && !plain; ++k) source.put(sums + k * source.limbs(), first + k);
      };
      if constexpr (K::kWords == 1 && kReadsWords<Source>) {
        vectorised_if_long(count, put_all);
      } else {
        put_all();
      }
      if (plain) std::memcpy(sums, run.coefficients + first * run.limbs, count * run.limbs * sizeof(u64));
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
      if (out.limbs == 2) return merge_from<NarrowSource<u128>>(a, b, out);
      return out.limbs == 3 ? merge_from<TripleSource>(a, b, out) : merge_from<WideSource>(a, b, out);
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
