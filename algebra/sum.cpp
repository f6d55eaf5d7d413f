#include "algebra/sum.hpp"

#include <cmath>

#include "common/numbers/limbs.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kAbsent = ~size_t{0};

/// The terms from `begin` up to `end`, with coefficients that may have been rescaled.
struct Summand {
  const Terms& terms;
  const Coefficients& coefficients;
  size_t begin;
  size_t end;

  [[nodiscard]] size_t size() const { return end - begin; }
};

Summand whole(const Terms& f) { return {f, f.coefficients, 0, f.size()}; }

/// Walks both key lists in order. `combine(i, j)` appends the coefficient for terms i of `f` and j of `g`, one of
/// which may be absent, and returns false if they cancel.
template <class Combine>
void merge_keys(Terms& sum, const Summand& f, const Summand& g, Combine combine) {
  const auto widened = [&](const Terms& h) {
    return h.layout == sum.layout ? Buffer<u64>() : repack(h.keys.data(), h.size(), h.layout, sum.layout);
  };
  const Buffer<u64> wide_f = widened(f.terms);
  const Buffer<u64> wide_g = widened(g.terms);
  const u64* const a = (wide_f.empty() ? f.terms.keys : wide_f).data();
  const u64* const b = (wide_g.empty() ? g.terms.keys : wide_g).data();
  u64* const first = sum.keys.renew((f.size() + g.size()) * sum.layout.words);
  sum.coefficients.flat.reserve((f.size() + g.size()) * sum.coefficients.limbs);
  const u64* const last = with_keys(
      sum.layout.words, [=, a_end = f.end, b_end = g.end, i = f.begin, j = g.begin, out = first](auto key_ops) mutable {
        size_t steps = 0;
        const auto emit = [&](const u64* key, size_t from_a, size_t from_b) {
          poll_stop(++steps);
          if (!combine(from_a, from_b)) return;
          key_ops.copy(out, key);
          out += key_ops.words();
        };
        while (i < a_end && j < b_end) {
          const u64* const x = key_ops.at(a, i);
          const u64* const y = key_ops.at(b, j);
          if (key_ops.equal(x, y)) {
            emit(x, i++, j++);
          } else if (key_ops.less(y, x)) {
            emit(x, i++, kAbsent);
          } else {
            emit(y, kAbsent, j++);
          }
        }
        for (; i < a_end; ++i) emit(key_ops.at(a, i), i, kAbsent);
        for (; j < b_end; ++j) emit(key_ops.at(b, j), kAbsent, j);
        return out;
      });
  sum.keys.resize(last - first);
  sum.keys.trim();
  sum.coefficients.flat.trim();
}

/// `operation` maps the words of doubles or residues; the zero word is zero in both.
template <class Operation>
void merge_words(Terms& sum, const Summand& f, const Summand& g, Operation operation) {
  merge_keys(sum, f, g, [&, a = f.coefficients.flat.data(), b = g.coefficients.flat.data()](size_t i, size_t j) {
    const u64 word = operation(i == kAbsent ? 0 : a[i], j == kAbsent ? 0 : b[j]);
    if (word != 0) sum.coefficients.flat.push_back(word);
    return word != 0;
  });
}

/// For coefficients without outliers. A sum that needs one limb more becomes one.
template <class Limbs>
void merge_flat(Terms& sum, const Summand& f, const Summand& g, u64 sign, Limbs limbs) {
  Coefficients& out = sum.coefficients;
  Scratch scratch(limbs + 1);
  merge_keys(
      sum, f, g,
      [&out, &scratch, limbs, sign, a = f.coefficients.flat.data(), a_limbs = f.coefficients.limbs,
       b = g.coefficients.flat.data(), b_limbs = g.coefficients.limbs](size_t i, size_t j) {
        const auto limb = [](const u64* all, size_t width, size_t index, size_t k) -> u64 {
          return index == kAbsent ? 0 : k < width ? all[index * width + k] : sign_mask(all[index * width + width - 1]);
        };
        if (sign != 0 && i != kAbsent && j != kAbsent) {  // in a division nearly everything cancels
          u64 difference = 0;
          for (size_t k = 0; k < limbs; ++k) difference |= limb(a, a_limbs, i, k) ^ limb(b, b_limbs, j, k);
          if (difference == 0) return false;
        }
        u64* const value = scratch.data();
        u128 carry = sign & 1;
        for (size_t k = 0; k <= limbs; ++k, carry >>= 64)
          value[k] = static_cast<u64>(carry += u128{limb(a, a_limbs, i, k)} + (limb(b, b_limbs, j, k) ^ sign));
        if (value[limbs] != sign_mask(value[limbs - 1])) {
          out.push_back(load_integer(value, limbs + 1));
        } else if (is_zero(value, limbs)) {
          return false;
        } else {
          u64* const to = out.flat.extend(limbs);
          for (size_t k = 0; k < limbs; ++k) to[k] = value[k];
        }
        return true;
      });
}

void merge_integers(Terms& sum, const Summand& f, const Summand& g, bool subtract) {
  const Coefficients& a = f.coefficients;
  const Coefficients& b = g.coefficients;
  Coefficients& out = sum.coefficients;
  const size_t widest = std::max(a.limbs, b.limbs);
  const bool one_width =
      one_width_suffices(f.size() + g.size(), widest, static_cast<double>(f.size() * a.limbs + g.size() * b.limbs));
  out.limbs = one_width ? widest : std::min(a.limbs, b.limbs);
  if (one_width && a.outliers.empty() && b.outliers.empty()) {
    with_limbs(widest, [&](auto limbs) { merge_flat(sum, f, g, -static_cast<u64>(subtract), limbs); });
  } else {
    merge_keys(sum, f, g, [&](size_t i, size_t j) {
      const Integer value = (i == kAbsent ? 0 : a.integer(i)) + (j == kAbsent ? 0
                                                                 : subtract   ? -b.integer(j)
                                                                              : b.integer(j));
      if (value != 0) out.push_back(value);
      return value != 0;
    });
  }
  if (!out.outliers.empty() || !one_width_suffices(f.size() + g.size(), out.limbs, 0)) out.rebalance();
}

u64 finite_word(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return value == 0 ? 0 : std::bit_cast<u64>(value);
}

Terms merge_numerators(const PolynomialRing& ring, const Summand& f, const Summand& g, bool subtract) {
  Terms sum(f.terms.layout.bits >= g.terms.layout.bits ? f.terms.layout : g.terms.layout);
  if (ring.arithmetic.real()) {
    const double sign = subtract ? -1 : 1;
    merge_words(sum, f, g,
                [&](u64 a, u64 b) { return finite_word(std::bit_cast<double>(a) + sign * std::bit_cast<double>(b)); });
  } else if (ring.arithmetic.modular()) {
    const Residues& m = ring.arithmetic.residues();
    merge_words(sum, f, g, [&](u64 a, u64 b) -> u64 {
      return m.to_balanced(m.add(m.from_balanced(a), m.from_balanced(subtract ? -b : b)));
    });
  } else {
    merge_integers(sum, f, g, subtract);
  }
  return sum;
}

Terms merge_terms(const PolynomialRing& ring, const Terms& f, const Terms& g, bool subtract) {
  const Integer shared = gcd(f.denominator, g.denominator);
  const Integer f_factor = g.denominator / shared;
  const Integer g_factor = f.denominator / shared;
  const Coefficients scaled_f = f_factor == 1 ? Coefficients() : rescale(f.coefficients, f_factor, 1);
  const Coefficients scaled_g = g_factor == 1 ? Coefficients() : rescale(g.coefficients, g_factor, 1);
  Terms sum = merge_numerators(ring, {f, f_factor == 1 ? f.coefficients : scaled_f, 0, f.size()},
                               {g, g_factor == 1 ? g.coefficients : scaled_g, 0, g.size()}, subtract);
  sum.denominator = f.denominator * f_factor;
  if (shared != 1) cancel_denominator(sum);
  return sum;
}

Terms scale_fraction(const Terms& f, const Rational& factor) {
  const Integer top = gcd(factor.numerator(), f.denominator);
  const Integer bottom = content(f, factor.denominator());
  Terms scaled(f.layout);
  scaled.keys = f.keys.clone();
  scaled.coefficients = rescale(f.coefficients, factor.numerator() / top, bottom);
  scaled.denominator = f.denominator / top * (factor.denominator() / bottom);
  return scaled;
}

/// Maps each word of doubles or residues, and drops those that become zero.
template <class Operation>
Terms map_words(const PolynomialRing& ring, const Terms& f, Operation operation) {
  Terms image(f.layout);
  merge_words(image, whole(f), whole(zero_terms(ring)), [&](u64 word, u64) { return operation(word); });
  return image;
}

}  // namespace

Terms add_terms(const PolynomialRing& ring, const Terms& f, const Terms& g) { return merge_terms(ring, f, g, false); }
Terms subtract_terms(const PolynomialRing& ring, const Terms& f, const Terms& g) {
  return merge_terms(ring, f, g, true);
}
Terms subtract_numerators(const PolynomialRing& ring, const Terms& f, size_t begin, size_t end, const Terms& g) {
  return merge_numerators(ring, {f, f.coefficients, begin, end}, whole(g), true);
}
Terms negate_terms(const PolynomialRing& ring, const Terms& f) { return merge_terms(ring, zero_terms(ring), f, true); }

Terms scale_terms(const PolynomialRing& ring, const Terms& f, const Number& factor) {
  if (factor.is_zero() || f.empty()) return zero_terms(ring);
  if (ring.arithmetic.real()) {
    return map_words(ring, f, [&](u64 word) { return finite_word(std::bit_cast<double>(word) * factor.real); });
  }
  if (!ring.arithmetic.modular()) return scale_fraction(f, factor.exact);
  const Residues& m = ring.arithmetic.residues();
  return map_words(
      ring, f, [&](u64 word) -> u64 { return m.to_balanced(m.multiply(m.from_balanced(word), residue_of(factor))); });
}

Terms divide_terms(const PolynomialRing& ring, const Terms& f, const Number& divisor) {
  if (!ring.arithmetic.real() || divisor.is_zero()) {
    return scale_terms(ring, f, ring.arithmetic.divide(ring.arithmetic.one(), divisor));
  }
  // Multiplying by the reciprocal would round twice.
  return map_words(ring, f, [&](u64 word) { return finite_word(std::bit_cast<double>(word) / divisor.real); });
}

Integer content(const Terms& f, Integer start) {
  for (size_t i = 0, size = f.size(); i < size && start != 1; ++i) start = gcd(f.coefficients.integer(i), start);
  return start;
}

Coefficients rescale(const Coefficients& coefficients, const Integer& factor, const Integer& divisor) {
  if (factor == 1 && divisor == 1) return coefficients.clone();
  Coefficients scaled;
  scaled.limbs = coefficients.limbs + needed_limbs(factor) - 1;
  scaled.flat.reserve(coefficients.size() * scaled.limbs);
  for (size_t i = 0, size = coefficients.size(); i < size; ++i) {
    const Integer value = divisor == 1 ? coefficients.integer(i) : coefficients.integer(i) / divisor;
    scaled.push_back(factor == 1 ? value : value * factor);
  }
  scaled.rebalance();
  return scaled;
}

void cancel_denominator(Terms& f) {
  const Integer common = content(f, f.denominator);
  if (common == 1) return;
  f.coefficients = rescale(f.coefficients, 1, common);
  f.denominator /= common;
}

void BalancedSum::add(Terms f) {
  for (; !partial_.empty() && partial_.back().size() <= 2 * f.size(); partial_.pop_back()) {
    f = add_terms(*ring_, partial_.back(), f);
  }
  if (!f.empty()) partial_.push_back(std::move(f));
}

Terms BalancedSum::finish() {
  if (partial_.empty()) return zero_terms(*ring_);
  Terms sum = std::move(partial_.back());
  for (partial_.pop_back(); !partial_.empty(); partial_.pop_back()) sum = add_terms(*ring_, partial_.back(), sum);
  return sum;
}

}  // namespace sumset::detail
