#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"
#include "cpu/power/powers.hpp"

namespace sumset::detail {
namespace {

/// Works on magnitudes of `limbs` limbs, which the format's bound says that every partial product fits.
template <class Limbs>
class Multinomial {
 public:
  Multinomial(Limbs limbs, size_t words, const PoweredFactor& base, WorkCounter& counter)
      : limbs_(limbs),
        words_(words),
        base_(base),
        n_(base.power),
        counter_(counter),
        binomials_(n_ + 1),
        wide_(2 * limbs) {
    powers_.assign(base.keys.size * (n_ + 1) * limbs, 0);
    for (size_t term = 0; term < base.keys.size; ++term) {
      power(term, 0)[0] = 1;
      resize_limbs(power(term, 1), limbs, base.operand.coefficients + term * base.operand.limbs, base.operand.limbs);
      negative_.push_back(magnitude(power(term, 1), power(term, 1), limbs));
      for (u64 k = 2; k <= n_; ++k) multiply(power(term, k), power(term, k - 1), power(term, 1));
    }
    const size_t depth = std::min<u64>(n_, base.keys.size) + 1;
    values_.assign(2 * depth * limbs, 0);
    keys_.assign(depth * words, 0);
    values_[0] = 1;
  }

  /// Shares out `left` factors among the terms from `first` on.
  void choose(size_t depth, size_t first, u64 left, bool negative, Block& out) {
    const u64* const value = &values_[2 * depth * limbs_];
    const u64* const key = &keys_[depth * words_];
    if (left == 0) {
      out.keys.append(key, words_);
      negate_if(-static_cast<u64>(negative), out.sums.extend(limbs_), value, limbs_);
      return counter_.tick(limbs_ * limbs_);
    }
    u64* const partial = &values_[(2 * depth + 1) * limbs_];
    u64* const next_value = partial + limbs_;
    u64* const next_key = &keys_[(depth + 1) * words_];
    for (size_t term = first; term < base_.keys.size; ++term) {
      const u64 least = term + 1 == base_.keys.size ? left : 1;
      for (u64 k = left; k >= least; --k) {
        if (k != left) multiply(partial, value, binomials(left) + k * limbs_);
        multiply(next_value, k == left ? value : partial, power(term, k));
        for (size_t w = 0; w < words_; ++w) next_key[w] = key[w] + k * base_.keys.keys[term * words_ + w];
        choose(depth + 1, term + 1, left - k, negative != (negative_[term] != 0 && k % 2 != 0), out);
      }
    }
  }

 private:
  u64* power(size_t term, u64 k) { return &powers_[(term * (n_ + 1) + k) * limbs_]; }

  const u64* binomials(u64 n) {
    Buffer<u64>& row = binomials_[n];
    if (!row.empty()) return row.data();
    Integer value = 1;
    for (u64 k = 0; k <= n; ++k) {
      store_integer(row.extend(limbs_), limbs_, value);
      value = value * (n - k) / (k + 1);
    }
    return row.data();
  }

  void multiply(u64* out, const u64* a, const u64* b) {
    if constexpr (std::is_same_v<Limbs, size_t>) {
      const auto length = [&](const u64* x) { return needed_limbs(x, limbs_); };
      const size_t size = length(a) + length(b);
      multiply_limbs(wide_.data(), a, length(a), b, size - length(a));
      for (size_t k = 0; k < limbs_; ++k) out[k] = k < size ? wide_[k] : 0;
    } else {
      std::array<u64, Limbs::value> product{};
      for (size_t i = 0; i < limbs_; ++i) {
        u128 carry = 0;
        for (size_t j = 0; i + j < limbs_; ++j, carry >>= 64)
          product[i + j] = static_cast<u64>(carry += u128{a[i]} * b[j] + product[i + j]);
      }
      std::copy(product.begin(), product.end(), out);
    }
  }

  Limbs limbs_;
  size_t words_;
  const PoweredFactor& base_;
  u64 n_;
  WorkCounter& counter_;
  std::vector<u8> negative_;
  Buffer<u64> powers_;
  std::vector<Buffer<u64>> binomials_;
  Buffer<u64> values_;  // two for each depth
  Buffer<u64> keys_;
  Buffer<u64> wide_;
};

}  // namespace

Block expand_multinomial(const TermFormat& format, const PoweredFactor& base, size_t choices, WorkCounter& counter) {
  Block raw;
  raw.keys.reserve(choices * format.layout().words);
  raw.sums.reserve(choices * format.sum_limbs());
  with_limbs(format.sum_limbs(), [&](auto limbs) {
    Multinomial(limbs, format.layout().words, base, counter).choose(0, 0, base.power, false, raw);
  });
  const Terms terms{
      {format.layout(), raw.keys.data(), raw.keys.size() / format.layout().words}, raw.sums.data(), format.sum_limbs()};
  if (keys_descend(terms)) return raw;
  return sort_and_combine(format, terms);
}

}  // namespace sumset::detail
