#include "algebra/univariate/line.hpp"

#include <numeric>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

bool has_only(const PolynomialRing& ring, const Value& f, size_t variable) {
  if (ring.size() == 1) return true;
  const size_t words = f.layout.words;
  Scratch unit(words);
  write_unit_key(unit.data(), ring.order, f.layout, variable);
  const VariableReader exponent(ring.order, f.layout, variable);
  for (size_t i = 0; i < f.size(); ++i) {
    poll_stop(i);
    const u64 e = exponent(f.key(i));
    for (size_t w = 0; w < words; ++w) {
      if (f.key(i)[w] != e * unit[w]) return false;
    }
  }
  return true;
}

}  // namespace

std::optional<size_t> sole_variable(const PolynomialRing& ring, const Value& f) {
  if (is_constant(Support(f))) return std::nullopt;
  size_t v = 0;
  while (VariableReader(ring.order, f.layout, v)(f.key(0)) == 0) ++v;
  return has_only(ring, f, v) ? std::optional(v) : std::nullopt;
}

std::optional<size_t> sole_variable(const PolynomialRing& ring, const Value& f, const Value& g) {
  const auto variable = sole_variable(ring, f);
  return variable && !is_constant(Support(g)) && has_only(ring, g, *variable) ? variable : std::nullopt;
}

Line::Line(const Call& call, size_t variable, const Value& f, const Value& g) : Line(call, variable, 0) {
  for (const Value* h : {&f, &g}) {
    const VariableReader exponent(call.ring.order, h->layout, variable);
    for (size_t i = h->size(); i-- != 0 && stride_ != 1;) stride_ = std::gcd(stride_, exponent(h->key(i)));
  }
}

void Line::require_room(u64 degree, size_t arrays, const char* what) const {
  if (degree >> 30 != 0)
    throw ResourceError(std::string("the degree is too high for ") + what + ", which works on dense polynomials");
  require_memory(static_cast<double>(degree * arrays * sizeof(u64)), call_.execution.memory(), what);
}

DensePolynomial Line::modulo(const Residues& m, const Value& f) const {
  DensePolynomial dense(place(f) + 1, 0);
  const VariableReader reader(call_.ring.order, f.layout, variable_);
  Column residues;
  in_columns(f.size(), [&, out = dense.data(), stride = stride_](size_t begin, size_t count) {
    reduce_coefficients(m, residues.data(), f.coefficients, begin, begin + count);
    for (size_t i = 0; i < count; ++i) {
      const u64 exponent = reader(f.key(begin + i));
      out[stride == 1 ? exponent : exponent / stride] = residues[i];
    }
  });
  trim_zeros(dense);
  return dense;
}

std::vector<Integer> Line::integers(const Value& f) const {
  std::vector<Integer> dense(place(f) + 1);
  for (size_t i = 0; i < f.size(); ++i) {
    poll_stop(i);
    dense[place(f, i)] = f.coefficients.integer(i);
  }
  return dense;
}

template <class Predicate>
Value Line::keys_of(size_t places, Predicate has_term) const {
  const PolynomialRing& ring = call_.ring;
  const Layout layout = Layout::fitting(ring.size(), places == 0 ? 0 : (places - 1) * stride_);
  Value f(Numerators(layout, ring.arithmetic.no_coefficients()));
  Scratch unit(layout.words);
  write_unit_key(unit.data(), ring.order, layout, variable_);
  u64* key = f.keys.renew(places * layout.words);
  for (size_t k = places; k-- != 0;) {
    poll_stop(k);
    if (!has_term(k)) continue;
    for (size_t w = 0; w < layout.words; ++w) *key++ = k * stride_ * unit[w];
  }
  f.keys.resize(key - f.keys.data());
  f.keys.trim();
  return f;
}

Value Line::terms(const Residues& m, DenseView residues) const {
  Value f = keys_of(residues.size(), [&](size_t k) { return residues[k] != 0; });
  u64* out = f.coefficients.flat.renew(f.size());
  for (size_t k = residues.size(); k-- != 0;) {
    if (residues[k] != 0) *out++ = m.to_balanced(residues[k]);
  }
  return f;
}

Value Line::terms(std::span<const i64> words) const {
  Value f = keys_of(words.size(), [&](size_t k) { return words[k] != 0; });
  std::copy_if(words.rbegin(), words.rend(), f.coefficients.flat.renew(f.size()), [](i64 word) { return word != 0; });
  return f;
}

Value Line::terms(std::span<const Integer> coefficients) const {
  Value f = keys_of(coefficients.size(), [&](size_t k) { return coefficients[k].sign() != 0; });
  size_t limbs = 0;
  for (const Integer& c : coefficients) limbs += c.sign() != 0 ? needed_limbs(c) : 0;
  f.coefficients.limbs = f.empty() ? 1 : ceil_div(limbs, f.size());
  f.coefficients.flat.reserve(f.size() * f.coefficients.limbs);
  for (size_t k = coefficients.size(); k-- != 0;) {
    poll_stop(k);
    if (coefficients[k].sign() != 0) f.coefficients.push_back(coefficients[k]);
  }
  if (!f.is_flat()) f.coefficients.rebalance();
  return f;
}

}  // namespace sumset::detail
