#include "algebra/checksum.hpp"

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
