#include "algebra/compose/calculus.hpp"

#include "algebra/product/dot.hpp"
#include "algebra/sum/sum.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {

namespace {

/// The derivative or, if `up`, the integral, in a variable that has negative exponents.
Value signed_calculus(const PolynomialRing& ring, const Value& f, size_t variable, bool up) {
  const VariableReader reader(ring.order, f.layout, variable);
  const auto factor = [&](const Numerators& g, size_t i) { return reader(g.key(i)) + up - f.shift[variable]; };
  Value result(select_terms(f, [&](size_t i) { return factor(f, i) != 0; }), f.denominator());
  if (up && result.size() != f.size())
    throw MathError("the integral of " + ring.variables[variable] + "^-1 is a logarithm, not a Laurent polynomial");
  Buffer<u64> words(result.size());
  for (size_t i = 0; i < words.size(); ++i) words[i] = factor(result, i) >> 63;
  const Arithmetic& k = ring.arithmetic;
  k.scale_each(result, std::array{k.one(), k.negate(k.one())}, words.data());
  for (size_t i = 0; i < words.size(); ++i) words[i] = std::abs(static_cast<i64>(factor(result, i)));
  up ? k.divide_each(result, words.data()) : k.multiply_each(result, words.data());
  Shift shift = f.shift;
  up ? --shift[variable] : ++shift[variable];
  return lowered(ring, std::move(result), shift);
}

}  // namespace

// Dividing by a variable keeps the order of the monomials that have it, so one pass does.
Value derivative_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  if (shift_of(f, variable) != 0) return signed_calculus(ring, f, variable, false);
  const Coefficients& c = f.coefficients;
  const VariableReader reader(ring.order, f.layout, variable);
  Scratch unit(f.layout.words);
  write_unit_key(unit.data(), ring.order, f.layout, variable);

  Value result = Value::uncancelled(f.empty_like(), f.denominator());
  Buffer<u64> factors(f.size());
  u64* const keys = result.keys.renew(f.keys.size());
  u64* const values = result.coefficients.flat.renew(c.flat.size());
  size_t size = 0;
  Column exponents;
  auto outlier = c.outliers.begin();
  in_columns(f.size(), [&](size_t begin, size_t count) {
    reader.read(exponents.data(), f.key(begin), count);
    for (; outlier != c.outliers.end() && outlier->index < begin + count; ++outlier) {
      const auto own = exponents.begin() + static_cast<i64>(outlier->index - begin);
      const size_t before = std::count_if(exponents.begin(), own, [](u64 e) { return e != 0; });
      if (*own != 0) result.coefficients.outliers.push_back({size + before, outlier->value});
    }
    size = with_keys(f.layout.words, [&](auto key_ops) {
      return with_limbs(c.limbs, [=, &exponents, from_keys = f.key(begin), from = c.at(begin), step = unit.data(),
                                  kept = factors.data()](auto limbs) {
        size_t next = size;
        for (size_t i = 0; i < count; ++i) {
          const u64 exponent = exponents[i];
          for (size_t w = 0; w < key_ops.words(); ++w)
            key_ops.at(keys, next)[w] = key_ops.at(from_keys, i)[w] - step[w];
          for (size_t k = 0; k < limbs; ++k) values[next * limbs + k] = from[i * limbs + k];
          kept[next] = exponent;
          next += exponent != 0;
        }
        return next;
      });
    });
  });
  result.keys.resize(size * f.layout.words);
  result.coefficients.flat.resize(size * c.limbs);
  result.keys.trim();
  result.coefficients.flat.trim();
  ring.arithmetic.multiply_each(result, factors.data());
  if (f.is_shifted()) result = lowered(ring, std::move(result), f.shift);
  return result;
}

Value integral_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  if (shift_of(f, variable) != 0) return signed_calculus(ring, f, variable, true);
  if (f.is_shifted()) return lowered(ring, integral_terms(ring, without_shift(f), variable), f.shift);
  const Cutoff none(ring, Truncation::none());
  Value result = multiply_terms({ring, none, Execution().on_threads(1)}, f, variable_terms(ring, variable));
  const VariableReader reader(ring.order, result.layout, variable);
  Buffer<u64> divisors(result.size());
  in_columns(result.size(),
             [&](size_t begin, size_t count) { reader.read(&divisors[begin], result.key(begin), count); });
  ring.arithmetic.divide_each(result, divisors.data());
  return result;
}

Value poisson_terms(const Call& call, const Value& f, const Value& g,
                    std::span<const std::pair<size_t, size_t>> pairs) {
  const Value minus_f = negate_terms(call.ring, f);
  std::vector<Value> left;
  std::vector<Value> right;
  for (const auto& [q, p] : pairs) {
    left.push_back(derivative_terms(call.ring, f, q));
    right.push_back(derivative_terms(call.ring, g, p));
    left.push_back(derivative_terms(call.ring, minus_f, p));
    right.push_back(derivative_terms(call.ring, g, q));
  }
  return dot_terms(call, pointers_to(left), pointers_to(right));
}

}  // namespace sumset::detail
