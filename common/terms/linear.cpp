#include "common/terms/linear.hpp"

#include <cmath>

#include "common/numbers/limbs.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kAbsent = ~size_t{0};

/// Walks both key lists in order. `combine(i, j)` appends the coefficient for terms i of `f` and j of `g`, one of
/// which may be absent, and returns false if they cancel.
template <class Combine>
void merge_keys(Terms& sum, const Terms& f, const Terms& g, Combine combine) {
  const auto widened = [&](const Terms& h) {
    return h.layout == sum.layout ? Buffer<u64>() : repack(h.keys.data(), h.size(), h.layout, sum.layout);
  };
  const Buffer<u64> wide_f = widened(f);
  const Buffer<u64> wide_g = widened(g);
  const u64* const a = (wide_f.empty() ? f.keys : wide_f).data();
  const u64* const b = (wide_g.empty() ? g.keys : wide_g).data();
  const size_t a_size = f.size();
  const size_t b_size = g.size();
  u64* out = sum.keys.renew((a_size + b_size) * sum.layout.words);
  sum.coefficients.flat.reserve((a_size + b_size) * sum.coefficients.limbs);
  with_keys(sum.layout.words, [&](auto kind) {
    for (size_t i = 0, j = 0; i < a_size || j < b_size;) {
      const bool take_a = j == b_size || (i < a_size && !kind.less(kind.at(a, i), kind.at(b, j)));
      const bool take_b = i == a_size || (j < b_size && !kind.less(kind.at(b, j), kind.at(a, i)));
      kind.copy(out, take_a ? kind.at(a, i) : kind.at(b, j));
      if (combine(take_a ? i++ : kAbsent, take_b ? j++ : kAbsent)) out += kind.words();
    }
  });
  sum.keys.resize(out - sum.keys.data());
  sum.keys.trim();
  sum.coefficients.flat.trim();
}

/// `operation` maps the words of doubles or residues; the zero word is zero in both.
template <class Operation>
void merge_words(Terms& sum, const Terms& f, const Terms& g, Operation operation) {
  merge_keys(sum, f, g, [&](size_t i, size_t j) {
    const u64 word = operation(i == kAbsent ? 0 : f.coefficients.flat[i], j == kAbsent ? 0 : g.coefficients.flat[j]);
    if (word != 0) sum.coefficients.flat.push_back(word);
    return word != 0;
  });
}

void merge_integers(Terms& sum, const Terms& f, const Terms& g, bool subtract) {
  const Integer shared = gcd(f.denominator, g.denominator);
  const Integer f_factor = g.denominator / shared;
  const Integer g_factor = f.denominator / shared;
  const Coefficients scaled_f = f_factor == 1 ? Coefficients() : rescale(f.coefficients, f_factor, 1);
  const Coefficients scaled_g = g_factor == 1 ? Coefficients() : rescale(g.coefficients, g_factor, 1);
  const Coefficients& a = f_factor == 1 ? f.coefficients : scaled_f;
  const Coefficients& b = g_factor == 1 ? g.coefficients : scaled_g;

  Coefficients& out = sum.coefficients;
  const size_t widest = std::max(a.limbs, b.limbs);
  const bool frugal = flat_is_frugal(f.size() + g.size(), widest, static_cast<double>(a.flat.size() + b.flat.size()));
  out.limbs = frugal ? widest : std::min(a.limbs, b.limbs);
  const bool flat = frugal && a.outliers.empty() && b.outliers.empty();
  Scratch left(widest + 1);
  Scratch right(widest + 1);
  merge_keys(sum, f, g, [&](size_t i, size_t j) {
    if (j == kAbsent || (i == kAbsent && !subtract)) {
      out.push_back(j == kAbsent ? a : b, j == kAbsent ? i : j);
      return true;
    }
    if (!flat) {
      const Integer value = (i == kAbsent ? 0 : a.integer(i)) + (subtract ? -b.integer(j) : b.integer(j));
      if (value != 0) out.push_back(value);
      return value != 0;
    }
    u64* value = right.data();
    resize_limbs(value, widest + 1, b.at(j), b.limbs);
    if (subtract) negate_if(~u64{0}, value, value, widest + 1);
    if (i != kAbsent) {
      resize_limbs(left.data(), widest + 1, a.at(i), a.limbs);
      add_limbs(value, left.data(), widest + 1);
    }
    if (is_zero(value, widest + 1)) return false;
    if (needed_limbs(value, widest + 1) > widest) {
      out.push_back(load_integer(value, widest + 1));
    } else {
      out.flat.append(value, widest);
    }
    return true;
  });
  if (!out.outliers.empty() || !flat_is_frugal(f.size() + g.size(), out.limbs, 0)) out.rebalance();
  sum.denominator = f.denominator * f_factor;
  if (shared != 1) cancel_denominator(sum);
}

u64 finite_word(double value) {
  if (!std::isfinite(value)) throw_double_overflow();
  return value == 0 ? 0 : std::bit_cast<u64>(value);
}

Terms merge_terms(const Context& ring, const Terms& f, const Terms& g, bool subtract) {
  Terms sum(f.layout.bits >= g.layout.bits ? f.layout : g.layout);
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
Terms map_words(const Context& ring, const Terms& f, Operation operation) {
  Terms image(f.layout);
  merge_words(image, f, zero_terms(ring), [&](u64 word, u64) { return operation(word); });
  return image;
}

}  // namespace

Terms add_terms(const Context& ring, const Terms& f, const Terms& g) { return merge_terms(ring, f, g, false); }
Terms subtract_terms(const Context& ring, const Terms& f, const Terms& g) { return merge_terms(ring, f, g, true); }
Terms negate_terms(const Context& ring, const Terms& f) { return merge_terms(ring, zero_terms(ring), f, true); }

Terms scale_terms(const Context& ring, const Terms& f, const Number& factor) {
  if (factor.is_zero() || f.empty()) return zero_terms(ring);
  if (ring.arithmetic.real()) {
    return map_words(ring, f, [&](u64 word) { return finite_word(std::bit_cast<double>(word) * factor.real); });
  }
  if (!ring.arithmetic.modular()) return scale_fraction(f, factor.exact);
  const Residues& m = ring.arithmetic.residues();
  return map_words(
      ring, f, [&](u64 word) -> u64 { return m.to_balanced(m.multiply(m.from_balanced(word), residue_of(factor))); });
}

Terms divide_terms(const Context& ring, const Terms& f, const Number& divisor) {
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
