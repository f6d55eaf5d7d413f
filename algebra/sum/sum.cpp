#include "algebra/sum/sum.hpp"

#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

/// Numerators times a positive integer. One that fits a word is applied during the merge.
class Expanded {
 public:
  Expanded(const Numerators& f, const Integer& factor) : multiple(f) {
    if (factor.bits() >= 64) {
      copy_ = f.with_coefficients(rescale(f.coefficients, factor, 1));
      multiple.terms = &copy_;
    } else if (factor != 1) {
      multiple.factor = factor.limbs().data();
    }
  }

  Multiple multiple;

 private:
  Numerators copy_;
};

Value combine(const PolynomialRing& ring, const Value& f, const Value& g, bool subtract, const Execution* execution) {
  if (f.is_shifted() || g.is_shifted()) {
    const Shift shift = common_shift(std::array{&f, &g});
    return lowered(ring, combine(ring, raised(ring, f, shift), raised(ring, g, shift), subtract, execution), shift);
  }
  const auto add = [&](const Multiple& a, const Multiple& b) {
    return add_multiples(ring.arithmetic, a, subtract ? -b : b, execution);
  };
  if (f.denominator() == 1 && g.denominator() == 1) return Value(add(Multiple(f), Multiple(g)));
  const Integer shared = gcd(f.denominator(), g.denominator());
  const Integer f_factor = g.denominator() / shared;
  const Integer g_factor = f.denominator() / shared;
  // Only a factor of both denominators can cancel.
  return Value::cancelling(add(Expanded(f, f_factor).multiple, Expanded(g, g_factor).multiple),
                           f.denominator() * f_factor, shared);
}

}  // namespace

Value add_terms(const PolynomialRing& ring, const Value& f, const Value& g, const Execution* execution) {
  return combine(ring, f, g, false, execution);
}

Value subtract_terms(const PolynomialRing& ring, const Value& f, const Value& g, const Execution* execution) {
  return combine(ring, f, g, true, execution);
}

Value negate_terms(const PolynomialRing& ring, const Value& f, const Execution* execution) {
  Value negative =
      Value::uncancelled(add_multiples(ring.arithmetic, -Multiple(f), Multiple(f, 0, 0), execution), f.denominator());
  negative.shift = f.shift;
  return negative;
}

std::optional<Value> concatenate_terms(const PolynomialRing& ring, std::span<const Value* const> parts) {
  const Shift shift = common_shift(parts);
  std::vector<Value> shifted;
  shifted.reserve(parts.size());
  std::vector<const Value*> ascending;
  for (size_t k = parts.size(); k-- != 0;) {
    const Value* part = parts[k];
    if (part->empty()) continue;
    if (!shift.empty()) part = &shifted.emplace_back(raised(ring, *part, shift));
    if (!ascending.empty()) {
      const Value& below = *ascending.back();
      const Layout& layout = wider(below.layout, part->layout);
      if (!AnyKeys(layout.words)
               .less(repack(below.key(0), 1, below.layout, layout).data(),
                     repack(part->key(part->size() - 1), 1, part->layout, layout).data()))
        return std::nullopt;
    }
    ascending.push_back(part);
  }
  return ascending.empty() ? zero_terms(ring) : lowered(ring, join_disjoint(ascending), shift);
}

bool add_terms_in_place(const PolynomialRing& ring, Value& f, const Value& g, bool subtract) {
  // Adding whole numbers changes no numerator modulo the denominator, so nothing new cancels.
  if (g.denominator() != 1 || f.size() <= g.size() || f.is_shifted() || g.is_shifted()) return false;
  const Expanded addend(g, f.denominator());
  return add_in_place(ring.arithmetic, f, subtract ? -addend.multiple : addend.multiple);
}

Value scale_terms(const PolynomialRing& ring, const Value& f, const Number& factor) {
  if (factor.is_zero() || f.empty()) return zero_terms(ring);
  if (ring.arithmetic.grows() && f.denominator() == 1 && factor.exact.denominator() == 1) {
    Value whole(f.with_coefficients(rescale(f.coefficients, factor.exact.numerator(), 1)));
    whole.shift = f.shift;
    return whole;
  }
  Value multiple = f.clone();
  ring.arithmetic.scale(multiple, factor);
  if (multiple.is_shifted()) reduce_shift(ring, multiple);
  return multiple;
}

Value divide_terms(const PolynomialRing& ring, const Value& f, const Number& divisor) {
  // This throws if there is no dividing by it.
  if (f.empty() || divisor.is_zero()) return constant_terms(ring, ring.arithmetic.divide(Number(), divisor));
  Value quotient = f.clone();
  ring.arithmetic.divide(quotient, divisor);
  reduce_shift(ring, quotient);
  return quotient;
}

void BalancedSum::absorb(Partial& f) {
  f = {add_terms(*ring_, *partial_.back(), *f, execution_), nullptr};
  partial_.pop_back();
}

void BalancedSum::push(Partial f) {
  while (!partial_.empty() && (*partial_.back()).size() <= 2 * (*f).size()) absorb(f);
  if (!(*f).empty()) partial_.push_back(std::move(f));
}

Value BalancedSum::finish() {
  if (partial_.empty()) return zero_terms(*ring_);
  Partial sum = std::move(partial_.back());
  for (partial_.pop_back(); !partial_.empty();) absorb(sum);
  return sum.borrowed != nullptr ? sum.borrowed->clone() : std::move(sum.own);
}

}  // namespace sumset::detail
