#include "common/numbers/limbs.hpp"
#include "common/numbers/product_sum.hpp"
#include "common/terms/key_sort.hpp"
#include "cpu/power/powers.hpp"

namespace sumset::detail {

// With both series counted down from their leading terms: k f_0 g_k = sum over i > 0 of ((n + 1) i - k) f_i g_(k - i).
Block expand_by_recurrence(const TermFormat& format, const Embedding& embedding, size_t most_terms,
                           WorkCounter& counter) {
  const Embedding::Factor& base = embedding.factors[0];
  std::vector<std::pair<u64, Integer>> terms(base.size);
  for (size_t i = 0; i < base.size; ++i) {
    for (size_t a = 0; a < embedding.axes(); ++a)
      terms[i].first = terms[i].first * embedding.extents[a] + base.along(a)[i];
    terms[i].second = load_integer(base.operand.coefficients + i * base.operand.limbs, base.operand.limbs);
  }
  std::sort(terms.begin(), terms.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
  const u64 top = terms[0].first;
  const u64 span = top - terms.back().first;

  const size_t words = format.layout().words;
  const size_t limbs = format.sum_limbs();
  Block found;
  found.sums.reserve(std::min<u64>(span * base.power + 1, most_terms) * limbs);
  ProductSum sum;
  std::vector<Integer> recent(std::bit_ceil(span + 1));  // g_k lies at k modulo the size
  const u64 mask = recent.size() - 1;
  // A base that reads the same from both ends, up to its sign, has such powers too. Half of their terms then do.
  const bool negated = terms[0].second == -terms.back().second;
  const bool mirrored = std::equal(terms.begin(), terms.end(), terms.rbegin(), [&](const auto& a, const auto& b) {
    return top - a.first == b.first - terms.back().first && a.second == (negated ? -b.second : b.second);
  });
  const u64 last = span * base.power;
  Buffer<u64> places;
  for (u64 k = 0; k <= (mirrored ? last / 2 : last); ++k) {
    bool any = false;
    for (size_t t = 1; t < terms.size() && top - terms[t].first <= k; ++t) {
      const u64 i = top - terms[t].first;
      const Integer& earlier = recent[(k - i) & mask];
      any = any || earlier.sign() != 0;
      if (earlier.sign() != 0) sum.add(terms[t].second * static_cast<i64>((base.power + 1) * i - k), earlier);
    }
    counter.tick(terms.size() * limbs);
    Integer& value = recent[k & mask];
    value = k == 0 ? pow(terms[0].second, static_cast<i64>(base.power))
            : !any ? Integer()
                   : sum.take_quotient(terms[0].second * k);
    if (value.sign() == 0) continue;
    store_integer(found.sums.extend(limbs), limbs, value);
    embedding.key_at(found.keys.extend(words), top * base.power - k);
    if (mirrored && 2 * k != last) places.push_back(k);
  }
  for (size_t i = places.size(); i-- != 0;) {
    counter.tick(limbs);
    u64* const image = found.sums.extend(limbs);
    negate_if(-u64{negated && base.power % 2 != 0}, image, &found.sums[i * limbs], limbs);
    embedding.key_at(found.keys.extend(words), top * base.power - (last - places[i]));
  }
  if (embedding.order == Order::lex) return found;
  Block block;
  KeySorter sorter;
  gather_block(found.keys.data(), words, found.sums.data(), limbs,
               sorter.sort(found.keys.data(), found.keys.size() / words, words), block);
  return block;
}

}  // namespace sumset::detail
