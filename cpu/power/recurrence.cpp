#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/key_sort.hpp"
#include "cpu/power/powers.hpp"

namespace sumset::detail {

namespace {

/// A sum of products of a long integer and a short one, which allocates nothing for each.
class WeightedSum {
 public:
  void add(const Integer& weight, const Integer& value) {
    const auto x = value.limbs();
    const auto w = weight.limbs();
    if (const size_t needed = x.size() + w.size() + 1; sum_.size() < needed) {
      const u64 sign = sum_.empty() ? 0 : sign_mask(sum_.end()[-1]);
      while (sum_.size() < needed) sum_.push_back(sign);
    }
    const bool negative = weight.sign() != value.sign();
    for (size_t k = 0; k < w.size(); ++k) {
      const u64 carry =
          (negative ? mpn_submul_1 : mpn_addmul_1)(&sum_[k], x.data(), static_cast<mp_size_t>(x.size()), w[k]);
      u64* const rest = &sum_[k + x.size()];
      const mp_size_t size = sum_.end() - rest;
      negative ? mpn_sub_1(rest, rest, size, carry) : mpn_add_1(rest, rest, size, carry);
    }
  }

  /// The sum over a divisor of it. It leaves zero.
  Integer take_quotient(const Integer& divisor) {
    const bool negative = magnitude(sum_.data(), sum_.data(), sum_.size());
    const bool one_limb = divisor.limbs().size() == 1;
    if (one_limb) mpn_divexact_1(sum_.data(), sum_.data(), static_cast<mp_size_t>(sum_.size()), divisor.limbs()[0]);
    Integer value = Integer::from_limbs({sum_.data(), sum_.size()}, negative != (one_limb && divisor.sign() < 0));
    sum_.clear();
    return one_limb ? std::move(value) : value / divisor;
  }

  [[nodiscard]] bool empty() const { return sum_.empty(); }

 private:
  Buffer<u64> sum_;
};

}  // namespace

// With both series counted down from their leading terms: k f_0 g_k = sum over i > 0 of ((n + 1) i - k) f_i g_(k - i).
Block expand_by_recurrence(const Format& format, const Embedding& embedding, size_t most_terms, Pulse& pulse) {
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
  WeightedSum sum;
  std::vector<Integer> recent(std::bit_ceil(span + 1));  // g_k lies at k modulo the size
  const u64 mask = recent.size() - 1;
  for (u64 k = 0; k <= span * base.power; ++k) {
    for (size_t t = 1; t < terms.size() && top - terms[t].first <= k; ++t) {
      const u64 i = top - terms[t].first;
      const Integer& earlier = recent[(k - i) & mask];
      if (earlier.sign() != 0) sum.add(terms[t].second * static_cast<i64>((base.power + 1) * i - k), earlier);
    }
    pulse.tick(terms.size() * limbs);
    Integer& value = recent[k & mask];
    value = k == 0        ? pow(terms[0].second, static_cast<i64>(base.power))
            : sum.empty() ? Integer()
                          : sum.take_quotient(terms[0].second * k);
    if (value.sign() == 0) continue;
    store_integer(found.sums.extend(limbs), limbs, value);
    embedding.key_at(found.keys.extend(words), top * base.power - k);
  }
  if (embedding.order == Order::lex) return found;
  Block block;
  KeySorter sorter;
  gather_block(found.keys.data(), words, found.sums.data(), limbs,
               sorter.sort(found.keys.data(), found.keys.size() / words, words), block);
  return block;
}

}  // namespace sumset::detail
