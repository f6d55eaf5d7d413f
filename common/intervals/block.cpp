#include "common/intervals/block.hpp"

#include "common/base/isa.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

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

void finish_block(const TermFormat& format, Block& block) {
  const size_t words = format.layout().words;
  size_t count = block.keys.size() / words;
  u64* const sums = block.sums.data();
  SUMSET_ASSERT(block.sums.size() == count * format.sum_limbs());
  format.arithmetic().normalise(sums, count, format.sum_limbs());
  count = with_unrolled_keys(words, [&](auto key_ops) {
    return with_limbs(format.result_limbs(),
                      [&](auto limbs) { return remove_zeros(key_ops, block.keys.data(), sums, count, limbs); });
  });
  block.keys.resize(count * words);
  block.sums.resize(count * format.result_limbs());
}

void truncate_block(const TermFormat& format, const Cutoff& cutoff, Block& block) {
  const Buffer<u64> keys = std::move(block.keys);
  const Buffer<u64> sums = std::move(block.sums);
  const Buffer<u64> degrees = cutoff.degrees({format.layout(), keys.data(), keys.size() / format.layout().words});
  Buffer<u32> kept;
  for (u32 i = 0; i < degrees.size(); ++i) {
    if (degrees[i] <= cutoff.limit()) kept.push_back(i);
  }
  gather_block(keys.data(), format.layout().words, sums.data(), format.result_limbs(), kept, block);
}

Numerators terms_of(const TermFormat& format, Block block) {
  Numerators result = format.no_terms();
  result.keys = std::move(block.keys);
  result.coefficients.flat = std::move(block.sums);
  result.keys.trim();
  result.coefficients.flat.trim();
  return result;
}

}  // namespace sumset::detail
