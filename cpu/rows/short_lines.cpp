#include "cpu/rows/short_lines.hpp"

#include "common/base/limits.hpp"
#include "cpu/rows/rows.hpp"

namespace sumset::detail {
namespace {

u64 lowest(const Numerators& f) { return f.keys[f.size() - 1]; }
u64 length_of(const Numerators& f) { return f.keys[0] - lowest(f) + 1; }

}  // namespace

bool are_short_lines(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g) {
  // Below the first a list of the products is as fast, and above the others a transform is.
  constexpr size_t kLeastProducts = 24;
  constexpr size_t kMostCellsInVectors = 1 << 17;
  constexpr size_t kMostCells = 1 << 14;
  const size_t products = f.size() * g.size();
  const auto suits = [](const Numerators& h) {
    return h.layout.fields == 1 && h.layout.bits == 64 && h.is_flat() && h.coefficients.limbs == 1;
  };
  if (products < kLeastProducts || !arithmetic.has_integer_words() || !suits(f) || !suits(g) ||
      f.keys[0] + g.keys[0] > kMaxDegree)
    return false;
  const bool in_vectors = arithmetic.characteristic() >> 32 == 0;
  const u128 cells = u128{length_of(f)} * length_of(g);
  if (cells > (in_vectors ? std::min(kMostCellsInVectors, 12 * products) : std::min(kMostCells, 3 * products)) ||
      length_of(f) + length_of(g) > products)
    return false;
  if (arithmetic.residues) return true;
  const std::array bits{magnitude_bits(f.coefficients), magnitude_bits(g.coefficients)};
  return std::max(bits[0], bits[1]) < 32 && bits[0] + bits[1] + bit_length(std::min(f.size(), g.size())) < 63;
}

Numerators multiply_short_lines(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g) {
  const std::optional<Residues> m = arithmetic.residues;
  const u64 modulus = arithmetic.characteristic();
  const size_t length = length_of(f) + length_of(g) - 1;
  // Like the terms, the arrays begin with the highest power.
  PaddedRows rows(3, length);
  for (size_t k = 0; k < 2; ++k) {
    const Numerators& h = k == 0 ? f : g;
    u64* const row = rows[k];
    const u64* const keys = h.keys.data();
    const u64* const words = h.coefficients.flat.data();
    for (size_t i = 0, size = h.size(), top = keys[0]; i < size; ++i)
      row[top - keys[i]] = words[i] + (modulus & sign_mask(words[i]));
  }
  const RowProducts products{{rows[0], length_of(f)}, {rows[1], length_of(g)}, 0, length};
  u64* const row = rows[2];
  m ? convolve_rows(FiniteField(*m), row, products) : convolve_integers(row, products);
  Numerators product(f.layout, arithmetic.no_coefficients());
  u64* const keys = product.keys.renew(length);
  u64* const words = product.coefficients.flat.renew(length);
  size_t size = 0;
  for (size_t k = 0, top = f.keys[0] + g.keys[0]; k < length; ++k) {
    keys[size] = top - k;
    words[size] = m ? m->to_balanced(row[k]) : row[k];
    size += row[k] != 0;
  }
  product.keys.resize(size);
  product.coefficients.flat.resize(size);
  return product;
}

}  // namespace sumset::detail
