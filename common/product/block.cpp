#include "common/product/block.hpp"

#include "common/base/isa.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

/// Calls `body` with the number of limbs, as a constant if it is small.
template <class Body>
auto with_limbs(size_t limbs, Body body) {
  if (limbs == 1) return body(std::integral_constant<size_t, 1>());
  if (limbs == 2) return body(std::integral_constant<size_t, 2>());
  if (limbs == 3) return body(std::integral_constant<size_t, 3>());
  return body(limbs);
}

void reduce(const Residues residues, u64* sums, size_t count, size_t sum_limbs) {
  with_limbs(sum_limbs, [=](auto limbs) {
    vectorised([=] {
      for (size_t i = 0; i < count; ++i) sums[i] = residues.to_balanced(residues.reduce_flat(sums + i * limbs, limbs));
    });
  });
}

template <class K, class Limbs>
size_t remove_zeros(K kind, u64* keys, u64* sums, size_t count, Limbs limbs) {
  const size_t zeros = vectorised([=] {
    size_t found = 0;
    for (size_t i = 0; i < count; ++i) found += is_zero(sums + i * limbs, limbs);
    return found;
  });
  if (zeros == 0) return count;
  size_t kept = 0;
  for (size_t i = 0; i < count; ++i) {
    const bool zero = is_zero(sums + i * limbs, limbs);
    kind.copy(kind.at(keys, kept), kind.at(keys, i));
    for (size_t k = 0; k < limbs; ++k) sums[kept * limbs + k] = sums[i * limbs + k];
    kept += !zero;
  }
  return kept;
}

}  // namespace

void check_doubles(u64* sums, size_t count) {
  constexpr u64 kInfinity = u64{0x7ff} << 53;  // with the sign shifted out
  const u64 greatest = vectorised([=] {
    u64 magnitude = 0;
    for (size_t i = 0; i < count; ++i) {
      magnitude = std::max(magnitude, sums[i] << 1);
      sums[i] = sums[i] << 1 == 0 ? 0 : sums[i];
    }
    return magnitude;
  });
  if (greatest >= kInfinity) throw_double_overflow();
}

void finish_block(const Product& product, Block& block) {
  const size_t words = product.layout().words;
  size_t count = block.keys.size() / words;
  u64* const sums = block.sums.data();
  if (product.arithmetic().modular()) reduce(product.arithmetic().residues(), sums, count, product.sum_limbs());
  if (product.arithmetic().real()) check_doubles(sums, count);
  count = with_unrolled_keys(words, [&](auto kind) {
    return with_limbs(product.result_limbs(),
                      [&](auto limbs) { return remove_zeros(kind, block.keys.data(), sums, count, limbs); });
  });
  block.keys.resize(count * words);
  block.sums.resize(count * product.result_limbs());
}

Terms terms_of(const Product& product, Block block) {
  Terms result(product.layout(), product.result_limbs());
  result.keys = std::move(block.keys);
  result.coefficients.flat = std::move(block.sums);
  result.keys.trim();
  result.coefficients.flat.trim();
  return result;
}

}  // namespace sumset::detail
