#include "series/functions/newton.hpp"

#include "algebra/sum.hpp"
#include "common/base/limits.hpp"
#include "series/functions/parts.hpp"

namespace sumset::detail {
namespace {

/// With one variable a key is its exponent. A precision is a number of coefficients.
class Newton {
 public:
  explicit Newton(const Call& call) : call_(call), ring_(call.ring), precision_(call.cutoff.limit() + 1) {
    require_memory(static_cast<double>(precision_) * 64, call.options.memory, "this series");
  }

  [[nodiscard]] Terms inverse(const Terms& f) const {
    Terms g = constant_terms(ring_, ring_.arithmetic.divide(ring_.arithmetic.one(), constant_term(ring_, f)));
    for_each_doubling([&](u64 from, u64 to) { improve_inverse(g, f, from, to); });
    return g;
  }

  [[nodiscard]] Terms log(const Terms& f) const {
    return integrate(product(derive(f), inverse(f), 0, precision_), reciprocals());
  }

  // With h = 1/g to half the precision, the error f - log g has the derivation h (g df - dg), and g df - dg begins
  // where g ends.
  [[nodiscard]] Terms exp(const Terms& f) const {
    const Buffer<u64> table = reciprocals();
    const Terms derived = derive(f);
    Terms g = constant_terms(ring_, ring_.arithmetic.one());
    Terms h = g.clone();
    u64 h_precision = 1;
    for_each_doubling([&](u64 from, u64 to) {
      improve_inverse(h, g, std::exchange(h_precision, from), from);
      const Terms error = integrate(product(h, product(g, derived, from, to), from, to), table);
      g = add_terms(ring_, product(g, error, from, to), g);
    });
    return g;
  }

 private:
  template <class Step>
  void for_each_doubling(Step step) const {
    std::vector<u64> precisions{precision_};
    while (precisions.back() > 1) precisions.push_back(ceil_div(precisions.back(), 2));
    for (size_t k = precisions.size(); --k != 0;) step(precisions[k], precisions[k - 1]);
  }

  void improve_inverse(Terms& g, const Terms& f, u64 from, u64 to) const {
    if (from != to) g = subtract_terms(ring_, g, product(g, product(f, g, from, to), from, to));
  }

  /// The terms with exponents from `from` up to `to`.
  [[nodiscard]] static Terms range(const Terms& f, u64 from, u64 to) {
    Terms some = slice_terms(f, first_below(f, 0, f.size(), &to), first_below(f, 0, f.size(), &from));
    some.denominator = f.denominator;
    cancel_denominator(some);
    return some;
  }

  // A dense engine computes the whole product anyway, so the cutoff would only add passes over the terms.
  [[nodiscard]] Terms product(const Terms& f, const Terms& g, u64 from, u64 to) const {
    if (f.empty() || g.empty()) return zero_terms(ring_);
    const auto relevant = [&](const Terms& own, const Terms& other) {
      return range(own, 0, to - std::min(to, *other.key(other.size() - 1)));
    };
    const Cutoff all(ring_, Truncation::none());
    return range(multiply_terms({ring_, all, call_.options}, relevant(f, g), relevant(g, f)), from, to);
  }

  /// Multiplies each residue by a factor for its exponent.
  template <class Factor>
  [[nodiscard]] Terms weighted(const Terms& f, Factor factor) const {
    const Residues m = ring_.arithmetic.residues();
    Terms image(f.layout);
    for (size_t i = 0; i < f.size(); ++i) {
      const u64 value = m.multiply(m.from_balanced(f.coefficients.flat[i]), factor(f.keys[i]));
      if (value == 0) continue;
      image.keys.push_back(f.keys[i]);
      image.coefficients.flat.push_back(m.to_balanced(value));
    }
    return image;
  }

  [[nodiscard]] Terms derive(const Terms& f) const {
    return weighted(f, [&](u64 exponent) { return ring_.arithmetic.residues().reduce(0, exponent); });
  }
  [[nodiscard]] Terms integrate(const Terms& f, const Buffer<u64>& table) const {
    return weighted(f, [&](u64 exponent) { return table[exponent]; });
  }

  /// Of all exponents, from one inversion.
  [[nodiscard]] Buffer<u64> reciprocals() const {
    const Residues m = ring_.arithmetic.residues();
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

Terms newton_inverse(const Call& call, const Terms& f) { return Newton(call).inverse(f); }
Terms newton_log(const Call& call, const Terms& f) { return Newton(call).log(f); }
Terms newton_exp(const Call& call, const Terms& f) { return Newton(call).exp(f); }

}  // namespace sumset::detail
