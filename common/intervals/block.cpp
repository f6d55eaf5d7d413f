#include "common/intervals/block.hpp"

#include "common/numbers/limbs.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {
void finish_block(const TermFormat& format, Block& block) {
  const size_t words = format.layout().words;
  size_t count = block.keys.size() / words;
  u64* const sums = block.sums.data();
  SUMSET_ASSERT(block.sums.size() == count * format.sum_limbs());
  format.arithmetic().normalise(sums, count, format.sum_limbs());
  count = drop_zeros(block.keys.data(), words, sums, format.result_limbs(), count);
  block.keys.resize(count * words);
  block.sums.resize(count * format.result_limbs());
}

Block sort_and_combine(const TermFormat& format, const Terms& terms) {
  const size_t words = format.layout().words;
  const size_t count = terms.size();
  size_t ordered = 1;
  while (ordered < count && !AnyKeys(words).less(terms.key(ordered - 1), terms.key(ordered))) ++ordered;
  KeySorter sorter;
  const u64* const order = ordered >= count ? nullptr : sorter.sort(terms.keys, count, words).data();

  Block block;
  u64* const keys = block.keys.renew(count * words);
  u64* const sums = block.sums.renew(count * format.sum_limbs());
  Scratch scratch(format.sum_limbs());
  size_t size = 0;
  with_keys(words, [&, word_format = format.arithmetic().format, addend = scratch.data()](auto key_ops) {
    with_limbs(format.sum_limbs(), [&](auto limbs) {
      for (size_t k = 0; k < count; ++k) {
        poll_stop(k);
        const size_t i = order != nullptr ? order[k] : k;
        const u64* const key = key_ops.at(terms.keys, i);
        if (size != 0 && key_ops.equal(key, key_ops.at(keys, size - 1))) {
          start_sum(word_format, addend, limbs, terms.coefficient(i), terms.limbs);
          add_sum(word_format, sums + (size - 1) * limbs, addend, limbs);
        } else {
          key_ops.copy(key_ops.at(keys, size), key);
          start_sum(word_format, sums + size++ * limbs, limbs, terms.coefficient(i), terms.limbs);
        }
      }
    });
  });
  block.keys.resize(size * words);
  block.sums.resize(size * format.sum_limbs());
  return block;
}

void truncate_block(const TermFormat& format, const Cutoff& cutoff, Block& block) {
  const Buffer<u64> degrees =
      cutoff.degrees({format.layout(), block.keys.data(), block.keys.size() / format.layout().words});
  Buffer<u32> kept(degrees.size());
  size_t count = 0;
  for (u32 i = 0; i < degrees.size(); ++i) {
    kept[count] = i;
    count += degrees[i] <= cutoff.limit();
  }
  if (count == degrees.size()) return;
  kept.resize(count);
  const Buffer<u64> keys = std::move(block.keys);
  const Buffer<u64> sums = std::move(block.sums);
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
