#include "algebra/compose/specialise.hpp"

#include "algebra/core/monomial_map.hpp"
#include "common/base/isa.hpp"

namespace sumset::detail {

// Horner's rule needs no table, and so is left the numbers whose powers are long.
bool has_short_powers(const PolynomialRing& ring, const Value& term, u64 degree) {
  constexpr double kMostBits = 2048;
  if (!ring.arithmetic.grows()) return true;
  const size_t most = widest_bits(term.coefficients) + term.denominator().bits();
  if (u128{most} * degree <= static_cast<u64>(kMostBits)) return true;
  const double bits = log2_magnitude(term.coefficients.integer(0)) + log2_magnitude(term.denominator());
  return bits * static_cast<double>(degree) <= kMostBits;
}

Buffer<u64> exponents_of(const PolynomialRing& ring, const Value& f, size_t variable) {
  const VariableReader reader(ring.order, f.layout, variable);
  Buffer<u64> all(f.size());
  in_columns(all.size(), [&](size_t begin, size_t count) { reader.read(&all[begin], f.key(begin), count); });
  return all;
}

void scale_by_powers(const PolynomialRing& ring, Value& f, Buffer<u64> exponents, u64 degree, const Number& base) {
  if (base.is_one()) return;
  const Arithmetic& k = ring.arithmetic;
  // Whole powers that fit a word need no numbers.
  const bool is_whole = k.exact && base.exact.denominator() == 1 && base.exact.sign() > 0;
  if (is_whole && u128{base.exact.numerator().bits()} * degree < 63) {
    std::array<u64, 64> powers;
    powers[0] = 1;
    for (size_t e = 1; e <= degree; ++e) powers[e] = powers[e - 1] * residue_of(base);
    for (u64& e : exponents) e = powers[e];
    return k.multiply_each(f, exponents.data());
  }
  // The table has every power up to the degree, or else one for each term.
  const bool dense = degree < (k.exact ? 4 : 1) * exponents.size();
  std::vector<Number> powers;
  powers.reserve(dense ? degree + 1 : exponents.size());
  for (size_t i = 0; i < (dense ? degree + 1 : exponents.size()); ++i) {
    poll_stop(i);
    powers.push_back(dense && i != 0 && k.exact
                         ? k.multiply(powers.back(), base)
                         : k.power(base, static_cast<i64>(dense ? i : std::exchange(exponents[i], i))));
  }
  k.scale_each(f, powers, exponents.data());
}

std::optional<Value> specialise_terms(const PolynomialRing& ring, const Value& f, std::span<const Value*> values) {
  std::optional<Value> scaled;
  for (size_t v = 0; v < values.size(); ++v) {
    if (values[v] == nullptr || values[v]->size() != 1 || !is_constant(*values[v])) continue;
    const Value& now = scaled ? *scaled : f;
    if (now.empty()) break;
    Buffer<u64> exponents = exponents_of(ring, now, v);
    const u64 degree = range_of(exponents.data(), exponents.size()).greatest;
    if (!has_short_powers(ring, *values[v], degree)) continue;
    const Number base = coefficient_at(ring, *std::exchange(values[v], nullptr), 0);
    if (degree == 0) continue;
    if (!scaled) scaled = f.clone();
    Scratch unit(f.layout.words);
    write_unit_key(unit.data(), ring.order, f.layout, v);
    with_keys(f.layout.words, [&, keys = scaled->keys.data()](auto key_ops) {
      for (size_t w = 0; w < key_ops.words(); ++w) {
        vectorised_if_long(exponents.size(), [=, step = unit[w], each = exponents.data(), size = exponents.size()] {
          for (size_t i = 0; i < size && step != 0; ++i) key_ops.at(keys, i)[w] -= each[i] * step;
        });
      }
    });
    scale_by_powers(ring, *scaled, std::move(exponents), degree, base);
  }
  if (!scaled || keys_descend(*scaled)) return scaled;
  return scaled->part(collect(ring.arithmetic, *scaled, scaled->coefficients));
}

}  // namespace sumset::detail
