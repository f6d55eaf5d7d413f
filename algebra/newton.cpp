#include "algebra/newton.hpp"

#include "algebra/sum.hpp"
#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

/// With one variable a key is its exponent. A precision is a number of coefficients.
class Newton {
 public:
  explicit Newton(const Call& call) : call_(call), ring_(call.ring), precision_(call.cutoff.limit() + 1) {
    require_memory(static_cast<double>(precision_) * 64, call.options.memory, "this series");
  }

  [[nodiscard]] Value inverse(const Value& f) const { return inverse(f, precision_); }

  // One block after another, each from the inverse to a block's length. There are two, or as many as are no shorter
  // than the divisor. Either way only the block before has products that reach into a block.
  [[nodiscard]] Value quotient(const Value& f, const Value& g) const {
    constexpr u64 kLeastBlock = 2048;
    const u64 degree = *g.key(0);
    const u64 length = std::min(ceil_div(precision_, 2), std::max(degree, kLeastBlock));
    const Value reciprocal = inverse(g, length);
    BalancedSum sum(ring_);
    Value reaching = zero_terms(ring_);
    for (u64 from = 0; from < precision_; from += length) {
      const u64 to = std::min(from + length, precision_);
      Value block =
          product(reciprocal, subtract_terms(ring_, range(f, from, to), product(g, reaching, from, to)), from, to);
      reaching = range(block, to - std::min(to, degree), to);
      sum.add(std::move(block));
    }
    return sum.finish();
  }

  [[nodiscard]] Value inverse(const Value& f, u64 precision) const {
    Value g = constant_terms(ring_, ring_.arithmetic.divide(ring_.arithmetic.one(), constant_term(ring_, f)));
    for_each_doubling(precision, [&](u64 from, u64 to) { improve_inverse(g, f, from, to); });
    return g;
  }

  [[nodiscard]] Value log(const Value& f) const {
    return integrate(product(derive(f), inverse(f), 0, precision_), reciprocals());
  }

  // With h = 1/g to half the precision, the error f - log g has the derivation h (g df - dg), and g df - dg begins
  // where g ends.
  [[nodiscard]] Value exp(const Value& f) const {
    const Buffer<u64> table = reciprocals();
    const Value derived = derive(f);
    Value g = constant_terms(ring_, ring_.arithmetic.one());
    Value h = g.clone();
    u64 h_precision = 1;
    for_each_doubling(precision_, [&](u64 from, u64 to) {
      improve_inverse(h, g, std::exchange(h_precision, from), from);
      const Value error = integrate(product(h, product(g, derived, from, to), from, to), table);
      g = add_terms(ring_, product(g, error, from, to), g);
    });
    return g;
  }

 private:
  template <class Step>
  static void for_each_doubling(u64 precision, Step step) {
    std::vector<u64> precisions{precision};
    while (precisions.back() > 1) precisions.push_back(ceil_div(precisions.back(), 2));
    for (size_t k = precisions.size(); --k != 0;) step(precisions[k], precisions[k - 1]);
  }

  void improve_inverse(Value& g, const Value& f, u64 from, u64 to) const {
    if (from != to) g = subtract_terms(ring_, g, product(g, product(f, g, from, to), from, to));
  }

  /// The terms with exponents from `from` up to `to`.
  [[nodiscard]] static Value range(const Value& f, u64 from, u64 to) {
    return f.slice(first_below(f, 0, f.size(), &to), first_below(f, 0, f.size(), &from));
  }

  // A dense engine computes the whole product anyway, so the cutoff would only add passes over the terms.
  [[nodiscard]] Value product(const Value& f, const Value& g, u64 from, u64 to) const {
    if (f.empty() || g.empty()) return zero_terms(ring_);
    const auto relevant = [&](const Value& own, const Value& other) {
      return range(own, 0, to - std::min(to, *other.key(other.size() - 1)));
    };
    const Cutoff all(ring_, Truncation::none());
    return range(multiply_terms({ring_, all, call_.options}, relevant(f, g), relevant(g, f)), from, to);
  }

  /// Multiplies each residue by a factor for its exponent.
  template <class Factor>
  [[nodiscard]] Value weighted(const Value& f, Factor factor) const {
    const Residues m = ring_.arithmetic.residues.value();
    Value image(f.empty_like());
    for (size_t i = 0; i < f.size(); ++i) {
      const u64 value = m.multiply(m.from_balanced(f.coefficients.flat[i]), factor(f.keys[i]));
      if (value == 0) continue;
      image.keys.push_back(f.keys[i]);
      image.coefficients.flat.push_back(m.to_balanced(value));
    }
    return image;
  }

  [[nodiscard]] Value derive(const Value& f) const {
    return weighted(f, [&](u64 exponent) { return ring_.arithmetic.residues->reduce(0, exponent); });
  }
  [[nodiscard]] Value integrate(const Value& f, const Buffer<u64>& table) const {
    return weighted(f, [&](u64 exponent) { return table[exponent]; });
  }

  /// Of all exponents, from one inversion.
  [[nodiscard]] Buffer<u64> reciprocals() const {
    const Residues m = ring_.arithmetic.residues.value();
    Buffer<u64> table(precision_, 1);
    for (u64 k = 2; k < precision_; ++k) table[k] = m.multiply(table[k - 1], m.reduce(0, k));
    if (!m.inverse(table[precision_ - 1])) {
      for (u64 k = 2;; ++k) (void)m.require_inverse(m.reduce(0, k));  // names the culprit
    }
    u64 inverse = m.require_inverse(table[precision_ - 1]);
    for (u64 k = precision_ - 1; k != 0; inverse = m.multiply(inverse, k--))
      table[k] = m.multiply(inverse, table[k - 1]);
    return table;
  }

  const Call& call_;
  const PolynomialRing& ring_;
  u64 precision_;
};

}  // namespace

Value newton_inverse(const Call& call, const Value& f) { return Newton(call).inverse(f); }
Value newton_quotient(const Call& call, const Value& f, const Value& g) { return Newton(call).quotient(f, g); }
Value newton_log(const Call& call, const Value& f) { return Newton(call).log(f); }
Value newton_exp(const Call& call, const Value& f) { return Newton(call).exp(f); }

}  // namespace sumset::detail
