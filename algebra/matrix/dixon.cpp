#include "algebra/matrix/dixon.hpp"

#include <numeric>

#include "algebra/matrix/residues.hpp"
#include "common/execution/execution.hpp"
#include "common/modular/primes.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

/// The fraction with this residue whose parts have at most so many bits. The modulus is long enough for it to be alone.
LiftedEntry short_fraction(Integer residue, Integer modulus, size_t bits) {
  Integer before = 0;
  Integer factor = 1;
  while (residue.bits() > bits) {
    poll_stop();
    const Integer quotient = modulus / residue;
    modulus = std::exchange(residue, modulus - quotient * residue);
    before = std::exchange(factor, before - quotient * factor);
  }
  return {factor.sign() < 0 ? -std::move(residue) : std::move(residue), abs(std::move(factor))};
}

u64 residue_of_word(const Residues& m, u64 word) { return m.from_balanced(static_cast<i64>(word) % i64(m.modulus())); }

}  // namespace

std::vector<LiftedEntry> solve_by_lifting(const PaddedRows& rows, size_t n, double minor_bits, size_t wanted,
                                          FunctionRef<void(double)> progress) {
  constexpr unsigned kDigitBits = 26;
  const Residues m = RisingPrimes(kDigitBits).next();
  const FiniteField field(m);
  const auto prime = static_cast<i64>(m.modulus());
  // It is transposed, so the right half becomes the columns of the inverse.
  PaddedRows both(n, 2 * n);
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j < n; ++j) both[i][j] = residue_of_word(m, rows[j][i]);
    both[i][n + i] = 1;
  }
  if (solve_densely(field, both, n) == 0) return {};
  enter_method(Method::dixon);
  const Rows inverse{both[0] + n, n, both.up_from(0).stride};
  // With the inverse of the prime modulo 2^64, exact quotients come from sums that wrap around.
  const u64 reciprocal = inverse_of_odd(prime);

  const auto bits = static_cast<size_t>(minor_bits) + 1;
  const size_t count = ceil_div(2 * bits + 2, size_t{2} * kDigitBits) * 2;
  const Integer modulus = pow(Integer(prime), static_cast<i64>(count));
  const size_t sides = rows.width() - n;
  std::vector<LiftedEntry> x;
  Integer denominator = 1;
  PaddedRows digits(count, n);
  std::vector<u64> rest(n);
  std::vector<u64> residues(n);
  for (size_t side = 0; side < sides; ++side) {
    for (size_t i = 0; i < n; ++i) rest[i] = rows[i][n + side];
    for (size_t k = 0; k < count; ++k) {
      for (size_t i = 0; i < n; ++i) residues[i] = residue_of_word(m, rest[i]);
      combine_rows(field, digits[k], residues, inverse);
      for (size_t i = 0; i < n; ++i)
        rest[i] = (rest[i] - std::inner_product(rows[i], rows[i] + n, digits[k], u64{0})) * reciprocal;
      progress(static_cast<double>(side * count + k) / static_cast<double>(sides * count));
    }
    for (size_t i = 0; i < wanted; ++i) {
      poll_stop();
      Integer value;
      for (size_t k = count; k != 0; k -= 2)
        value = value * (prime * prime) + (digits[k - 1][i] * prime + digits[k - 2][i]);
      LiftedEntry entry = short_fraction(value * denominator % modulus, modulus, bits);
      x.push_back({std::move(entry.numerator), denominator *= entry.denominator});
    }
  }
  return x;
}

}  // namespace sumset::detail
