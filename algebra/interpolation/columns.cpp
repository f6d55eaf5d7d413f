#include "algebra/interpolation/columns.hpp"

#include <numeric>

#include "algebra/core/monomial_map.hpp"
#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/execution/passes.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

WeightRange joined(const WeightRange& a, const WeightRange& b) {
  const i64 least = std::min(a.least, b.least);
  const i64 greatest = std::max(a.greatest, b.greatest);
  return {least, greatest, a.lightest * (a.least == least) + b.lightest * (b.least == least),
          a.heaviest * (a.greatest == greatest) + b.heaviest * (b.greatest == greatest)};
}

}  // namespace

u64 unpack_column(TermColumns& f, size_t place, Order order, size_t variable, u64 divisor, u64 stride) {
  const Value& terms = *f.terms;
  const VariableReader reader(order, terms.layout, variable);
  u32* const out = f.exponents.data() + place * f.padded;
  std::fill(out + terms.size(), out + f.padded, 0);
  const auto of_piece = [&](size_t first, size_t end) {
    Column exponents;
    u64 common = stride;
    const auto read = [&](size_t begin, size_t count) {
      reader.read(exponents.data(), terms.key(begin), count);
      for (size_t i = 0; i < count && common != 1; ++i)
        common = exponents[i] % common == 0 ? common : std::gcd(common, exponents[i]);
      for (size_t i = 0; i < count && divisor != 1; ++i) exponents[i] /= divisor;
      std::copy_n(exponents.begin(), count, out + begin);
    };
    in_columns(end, read, first);
    return common;
  };
  return join_pieces(terms.size(), of_piece, std::gcd<u64, u64>);
}

WeightRange weigh_terms(TermColumns& f, const std::vector<i64>& weights) {
  f.buckets.resize(f.padded);
  std::fill(f.buckets.begin() + f.terms->size(), f.buckets.end(), 0);
  const auto of_piece = [&](size_t begin, size_t end) {
    const size_t size = end - begin;
    return vectorised_if_long(size, [&, size, sums = reinterpret_cast<std::int32_t*>(&f.buckets[begin])] {
      std::fill_n(sums, size, 0);
      for (size_t v = 0; v < weights.size(); ++v) {
        if (weights[v] == 0) continue;
        const auto weight = static_cast<std::int32_t>(weights[v]);
        const u32* const exponents = f.column(v) + begin;
        for (size_t i = 0; i < size; ++i) sums[i] += weight * static_cast<std::int32_t>(exponents[i]);
      }
      std::int32_t least = sums[0];
      std::int32_t greatest = sums[0];
      for (size_t i = 0; i < size; ++i) {
        least = std::min(least, sums[i]);
        greatest = std::max(greatest, sums[i]);
      }
      u32 lows = 0;
      u32 highs = 0;
      for (size_t i = 0; i < size; ++i) {
        lows += sums[i] == least;
        highs += sums[i] == greatest;
      }
      return WeightRange{least, greatest, lows, highs};
    });
  };
  return join_pieces(f.terms->size(), of_piece, joined);
}

void number_buckets(TermColumns& f, const WeightRange& range, bool negate) {
  f.top_weight = negate ? -range.least : range.greatest;
  f.span = static_cast<size_t>(range.greatest - range.least);
  in_pieces(f.terms->size(), [=, buckets = f.buckets.data()](size_t begin, size_t end) {
    for (u32& bucket : std::span(buckets + begin, buckets + end))
      bucket = negate ? static_cast<u32>(range.greatest) - bucket : bucket - static_cast<u32>(range.least);
  });
}

Buffer<u64> coefficients_in(const FiniteField& field, const TermColumns& f, size_t begin, size_t end) {
  Buffer<u64> values(end - begin);
  const size_t count = std::min(end, f.terms->size()) - begin;
  std::fill(values.begin() + count, values.end(), 0);
  reduce_coefficients(field.residues(), values.data(), f.terms->coefficients, begin, begin + count);
  for (size_t i = 0; i < count && field.zech() != nullptr; ++i) values[i] = field.from_residue(values[i]);
  return values;
}

void times_monomials(const FiniteField& field, const TermColumns& f, const std::vector<u64>& point, Buffer<u64>& values,
                     size_t begin) {
  const auto is_tabled = [&](size_t v) { return f.degrees[v] < 8 * values.size(); };
  size_t room = 0;
  for (size_t v = 0; v < point.size(); ++v) room += is_tabled(v) ? f.degrees[v] + 1 : 0;
  Scratch tables(room);
  u64* powers = tables.data();
  std::vector<PowerColumn> columns;
  columns.reserve(point.size());
  for (size_t v = 0; v < point.size(); ++v) {
    const u32* const exponents = f.column(v) + begin;
    if (f.degrees[v] == 0 || point[v] == 1) continue;
    if (!is_tabled(v)) {
      for (size_t i = 0; i < values.size(); ++i)
        values[i] = field.multiply(values[i], field.power(point[v], exponents[i]));
      continue;
    }
    powers[0] = 1;
    powers[1] = point[v];
    for (size_t e = 2; e <= f.degrees[v]; ++e) powers[e] = field.multiply(powers[e / 2], powers[e - e / 2]);
    columns.push_back({exponents, std::exchange(powers, powers + f.degrees[v] + 1)});
  }
  gcd_kernels(field).times_monomials(field, {values.data(), values.size()}, columns);
}

std::vector<u64> monomials_at(const FiniteField& field, const std::vector<u64>& exponents,
                              const std::vector<u64>& point) {
  const size_t terms = exponents.size() / point.size();
  const size_t n = point.size();
  std::vector<u64> values(terms, 1);
  std::vector<u64> powers;
  for (size_t v = 0; v < n; ++v) {
    poll_stop_before(terms);
    powers.assign(1, 1);
    for (size_t i = 0; i < terms; ++i) {
      const u64 e = exponents[i * n + v];
      while (powers.size() <= e && e < 8 * terms) powers.push_back(field.multiply(powers.back(), point[v]));
      if (e != 0) values[i] = field.multiply(values[i], e < powers.size() ? powers[e] : field.power(point[v], e));
    }
  }
  return values;
}

Value terms_from_exponents(const PolynomialRing& ring, const std::vector<size_t>& variables,
                           const std::vector<u64>& exponents, const std::vector<Integer>& values) {
  const size_t n = variables.size();
  const auto exponent = [&](size_t i, size_t v) { return exponents[i * n + v]; };
  u64 largest = 0;
  Coefficients coefficients = ring.arithmetic.no_coefficients();
  for (size_t i = 0; i < values.size(); ++i) {
    u128 degree = 0;
    for (size_t v = 0; v < n; ++v) {
      degree += exponent(i, v);
      largest |= ring.order == Order::lex ? exponent(i, v) : static_cast<u64>(degree);
    }
    if (degree > kMaxDegree || values[i].sign() == 0) return zero_terms(ring);
    if (ring.arithmetic.grows()) coefficients.limbs = std::max(coefficients.limbs, needed_limbs(values[i]));
  }
  coefficients.flat.reserve(values.size() * coefficients.limbs);
  for (const Integer& value : values) coefficients.push_back(value);
  const Layout layout = Layout::fitting(ring.size(), largest);
  Buffer<u64> keys(values.size() * layout.words, 0);
  Scratch unit(layout.words);
  for (size_t v = 0; v < n; ++v) {
    write_unit_key(unit.data(), ring.order, layout, variables[v]);
    for (size_t w = 0; w < layout.words; ++w) {
      for (size_t i = 0; i < values.size() && unit[w] != 0; ++i) keys[i * layout.words + w] += exponent(i, v) * unit[w];
    }
  }
  Value terms(collect(ring.arithmetic, {layout, keys.data(), values.size()}, coefficients));
  terms.coefficients.narrow_if_wasteful();
  return terms;
}

}  // namespace sumset::detail
