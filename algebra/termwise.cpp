#include "algebra/termwise.hpp"

#include <sumset/error.hpp>

#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

/// The powers of one residue: the low ones from a table.
class Powers {
 public:
  Powers(const Residues& residues, u64 base, size_t tabled) : residues_(residues), base_(base), table_(tabled, 1) {
    for (size_t e = 1; e < tabled; ++e) table_[e] = residues.multiply(table_[e - 1], base);
  }
  u64 operator()(u64 exponent) const {
    return exponent < table_.size() ? table_[exponent] : residues_.power(base_, exponent);
  }

 private:
  const Residues& residues_;
  u64 base_;
  std::vector<u64> table_;
};

}  // namespace

Value derivative_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  TermList list(ring);
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    if (term[variable] == 0) continue;
    const Number factor = ring.arithmetic.from(term[variable]--);
    list.add(term, ring.arithmetic.multiply(coefficient_at(ring, f, i), factor));
  }
  return list.finish();
}

Value integral_terms(const PolynomialRing& ring, const Value& f, size_t variable) {
  TermList list(ring);
  ExponentReader exponents(ring, f);
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    const Number divisor = ring.arithmetic.from(++term[variable]);
    list.add(term, ring.arithmetic.divide(coefficient_at(ring, f, i), divisor));
  }
  return list.finish();
}

Value convert_terms(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  if (from == to) return f.clone();
  if (from.arithmetic.characteristic() != 0 && to.arithmetic.characteristic() != 0 &&
      from.arithmetic.characteristic() % to.arithmetic.characteristic() != 0) {
    throw MathError("there is no map from " + from.describe() + " to " + to.describe() +
                    "; convert to the integers first to choose representatives");
  }
  const std::vector<u64> degrees = partial_degrees(from, f);
  std::vector<std::pair<size_t, size_t>> moves;
  for (size_t v = 0; v < from.size(); ++v) {
    if (degrees[v] != 0) moves.emplace_back(v, to.index(from.variables[v]));
  }
  TermList list(to);
  ExponentReader exponents(from, f);
  std::vector<u64> image(to.size());
  const bool same_scalars = from.arithmetic.name == to.arithmetic.name;
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const auto term = exponents(i);
    for (const auto& [source, target] : moves) image[target] = term[source];
    Number value = coefficient_at(from, f, i);
    if (!same_scalars) value = to.arithmetic.from(from.arithmetic.to_rational(std::move(value)));
    list.add(image, std::move(value));
  }
  return list.finish();
}

std::optional<u64> checksum_terms(const PolynomialRing& ring, const Value& f) {
  if (!ring.arithmetic.has_integer_words()) return std::nullopt;
  const Residues m = ring.arithmetic.residues.value_or(Residues(low_bits(61)));
  const auto scale = m.inverse(m.reduce(f.denominator()));
  if (!scale) return std::nullopt;

  constexpr u64 kFirstPoint = 1'000'000'000;
  const size_t size = f.size();
  const size_t tabled = std::min<size_t>(size / (ring.size() + 1), 1 << 16);
  std::vector<Powers> powers;
  powers.reserve(ring.size());
  for (size_t v = 0; v < ring.size(); ++v) powers.emplace_back(m, m.reduce(0, kFirstPoint + v), tabled);

  // Neighbouring terms share their first exponents, and with them the first factors of their monomials.
  std::vector<u64> previous(ring.size());
  std::vector<u64> prefix(ring.size() + 1, 1);
  ExponentReader exponents(ring, f);
  const Coefficients& c = f.coefficients;
  u64 sum = 0;
  for (size_t i = 0; i < size; ++i) {
    const auto term = exponents(i);
    size_t v = 0;
    while (v < term.size() && term[v] == previous[v]) ++v;
    for (; v < term.size(); ++v) {
      previous[v] = term[v];
      prefix[v + 1] = term[v] == 0 ? prefix[v] : m.multiply(prefix[v], powers[v](term[v]));
    }
    const u64 value = f.is_flat() ? m.reduce_flat(c.at(i), c.limbs) : m.reduce(c.integer(i));
    sum = m.add(sum, m.multiply(value, prefix.back()));
  }
  return m.multiply(sum, *scale);
}

}  // namespace sumset::detail
