#include "common/intervals/block.hpp"

#include "common/base/isa.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

void reduce(const Residues residues, u64* sums, size_t count, size_t sum_limbs) {
  with_limbs(sum_limbs, [=](auto limbs) {
    vectorised([=] {
      for (size_t i = 0; i < count; ++i) sums[i] = residues.to_balanced(residues.reduce_flat(sums + i * limbs, limbs));
    });
  });
}

template <class K, class Limbs>
size_t remove_zeros(K key_ops, u64* keys, u64* sums, size_t count, Limbs limbs) {
  constexpr size_t kStep = size_t{1} << 16;
  size_t kept = 0;
  for (size_t end = 0; kept < count; kept = end) {
    if (kept != 0) poll_stop();
    end = std::min(count, kept + kStep);
    const size_t zeros = vectorised([=] {
      size_t found = 0;
      for (size_t i = kept; i < end; ++i) found += is_zero(sums + i * limbs, limbs);
      return found;
    });
    if (zeros != 0) break;
  }
  for (size_t i = kept; i < count; ++i) {
    const bool zero = is_zero(sums + i * limbs, limbs);
    key_ops.copy(key_ops.at(keys, kept), key_ops.at(keys, i));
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

void finish_block(const TermFormat& format, Block& block) {
  const size_t words = format.layout().words;
  size_t count = block.keys.size() / words;
  u64* const sums = block.sums.data();
  if (format.arithmetic().modular()) reduce(format.arithmetic().residues(), sums, count, format.sum_limbs());
  if (format.arithmetic().real()) check_doubles(sums, count);
  count = with_unrolled_keys(words, [&](auto key_ops) {
    return with_limbs(format.result_limbs(),
                      [&](auto limbs) { return remove_zeros(key_ops, block.keys.data(), sums, count, limbs); });
  });
  block.keys.resize(count * words);
  block.sums.resize(count * format.result_limbs());
}

void truncate_block(const TermFormat& format, const Cutoff& cutoff, Block& block) {
  Terms terms(format.layout(), format.result_limbs());
  terms.keys = std::move(block.keys);
  const Buffer<u64> sums = std::move(block.sums);
  const Buffer<u64> degrees = cutoff.degrees(terms);
  Buffer<u32> kept;
  for (u32 i = 0; i < degrees.size(); ++i) {
    if (degrees[i] <= cutoff.limit()) kept.push_back(i);
  }
  gather_block(terms.keys.data(), format.layout().words, sums.data(), format.result_limbs(), kept, block);
}

Terms terms_of(const TermFormat& format, Block block) {
  Terms result(format.layout(), format.result_limbs());
  result.keys = std::move(block.keys);
  result.coefficients.flat = std::move(block.sums);
  result.keys.trim();
  result.coefficients.flat.trim();
  return result;
}

}  // namespace sumset::detail
