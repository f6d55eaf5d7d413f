#include "cpu/division/early_rejection.hpp"

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kPoints = 2;

/// Fields are sums of exponents, so the parity of any of them is a point's sign too. The first point is all ones.
/// The divisor's size makes the second as good as random, and the outcome repeatable.
Buffer<u64> negative_fields(const Numerators& divisor) {
  const Layout& layout = divisor.layout;
  const u64 seed = 31 * divisor.size();
  Buffer<u64> mask(layout.words, 0);
  for (size_t field = 0; field < layout.fields; ++field)
    mask[layout.word_of(field)] |= (scramble(seed + field) & 1) << layout.shift_of(field);
  return mask;
}

/// All ones for each term that is negative at the second point.
void find_odd(u64* odd, const u64* keys, size_t count, const Buffer<u64>& mask) {
  with_keys(mask.size(), [=, bits = mask.data()](auto key_ops) {
    vectorised([=] {
      for (size_t i = 0; i < count; ++i) {
        u64 parity = 0;
        for (size_t w = 0; w < key_ops.words(); ++w) parity ^= key_ops.at(keys, i)[w] & bits[w];
        for (unsigned shift = 32; shift != 0; shift /= 2) parity ^= parity << shift;
        odd[i] = sign_mask(parity);
      }
    });
  });
}

// Each half of each limb is added up on its own, which needs no carries, and so runs on vectors.
void add_values(Survey& survey, const Numerators& f, size_t begin, size_t end, const Buffer<u64>& mask) {
  const Coefficients& c = f.coefficients;
  Buffer<u64> odd(end - begin);
  find_odd(odd.data(), f.key(begin), odd.size(), mask);
  std::array totals{Buffer<u64>(c.limbs + 1), Buffer<u64>(c.limbs + 1)};  // of all terms, and of the odd ones
  std::array<i128, 2> carries{};
  for (size_t limb = 0; limb < c.limbs; ++limb) {
    poll_stop(limb);
    const std::array<u64, 4> sums = with_limbs(c.limbs, [&](auto limbs) {
      return vectorised([limbs, words = c.at(begin) + limb, flags = odd.data(), count = odd.size(),
                         top = -static_cast<u64>(limb + 1 == c.limbs)] {
        std::array<u64, 4> halves{};
        for (size_t i = 0; i < count; ++i) {
          const u64 word = words[i * limbs];
          const u64 high = word >> 32 | (sign_mask(word) & top) << 32;
          halves[0] += high;
          halves[1] += word & low_bits(32);
          halves[2] += high & flags[i];
          halves[3] += word & low_bits(32) & flags[i];
        }
        return halves;
      });
    });
    for (size_t k = 0; k < 2; ++k) {
      carries[k] += i128{static_cast<i64>(sums[2 * k])} * (i64{1} << 32) + sums[2 * k + 1];
      totals[k][limb] = static_cast<u64>(carries[k]);
      totals[k][limb + 1] = static_cast<u64>(carries[k] >>= 64);
    }
  }
  Integer all = load_integer(totals[0].data(), c.limbs + 1);
  Integer odd_ones = load_integer(totals[1].data(), c.limbs + 1);
  for (const auto& outlier : c.outliers) {
    if (outlier.index < begin || outlier.index >= end) continue;
    all += outlier.value;
    if (odd[outlier.index - begin] != 0) odd_ones += outlier.value;
  }
  survey.values = {all, all - 2 * odd_ones};
}

Survey survey_terms(const Numerators& f, const Buffer<u64>* mask) {
  constexpr double kNanosecondsEach = 4;
  constexpr size_t kStep = size_t{1} << 14;
  std::vector<Survey> pieces(ceil_div(f.size(), kStep));
  share_out(pieces.size(), kNanosecondsEach * static_cast<double>(f.size()), [&](size_t k) {
    const size_t end = std::min(f.size(), (k + 1) * kStep);
    for (size_t field = 0; field < f.layout.fields; ++field)
      pieces[k].ranges.push_back(field_range(f.layout, {f.key(k * kStep), end - k * kStep}, field));
    if (mask != nullptr) add_values(pieces[k], f, k * kStep, end, *mask);
  });
  Survey& all = pieces[0];
  for (size_t k = 1; k < pieces.size(); ++k) {
    for (size_t field = 0; field < all.ranges.size(); ++field) {
      const FieldRange& range = pieces[k].ranges[field];
      all.ranges[field] = {std::min(all.ranges[field].least, range.least),
                           std::max(all.ranges[field].greatest, range.greatest)};
    }
    for (size_t point = 0; point < kPoints; ++point) all.values[point] += pieces[k].values[point];
  }
  return std::move(all);
}

bool divides(const Integer& divisor, const Integer& value) {
  return divisor.sign() == 0 ? value.sign() == 0 : (value % divisor).sign() == 0;
}

}  // namespace

Survey survey_divisor(const Numerators& divisor) {
  const Buffer<u64> mask = negative_fields(divisor);
  return survey_terms(divisor, &mask);
}

bool ends_divide(const Division& division) {
  const Numerators& a = division.dividend;
  const Numerators& b = division.divisor;
  const bool integers = division.ring.arithmetic.grows();
  for (const auto& [i, j] : {std::pair<size_t, size_t>(0, 0), {a.size() - 1, b.size() - 1}}) {
    if (integers && !divides(b.coefficients.integer(j), a.coefficients.integer(i))) return false;
    for (size_t field = 0; field < a.layout.fields; ++field) {
      if (a.layout.field(a.key(i), field) < a.layout.field(b.key(j), field)) return false;
    }
  }
  return true;
}

bool passes_survey(Division& division, const Survey& divisor, bool with_values) {
  const Numerators& a = division.dividend;
  const Numerators& b = division.divisor;
  const Layout& layout = a.layout;
  const u64* const a_last = a.key(a.size() - 1);
  const u64* const b_last = b.key(b.size() - 1);
  const Buffer<u64> mask = negative_fields(b);
  const Survey top = survey_terms(a, with_values ? &mask : nullptr);
  for (size_t k = 0; k < kPoints; ++k) {
    // In a field only zero fails to divide, so the modulus joins in: the gcd is one or the modulus.
    const u64 modulus = division.ring.arithmetic.characteristic();
    if (!divides(gcd(divisor.values[k], modulus), top.values[k])) return false;
  }
  for (size_t field = 0; field < layout.fields; ++field) {
    const FieldRange& x = top.ranges[field];
    const FieldRange& y = divisor.ranges[field];
    if (x.least < y.least || x.greatest - x.least < y.greatest - y.least) return false;
    const FieldRange range = division.ranges[field] = {x.least - y.least, x.greatest - y.greatest};
    const u64 last = layout.field(a_last, field) - layout.field(b_last, field);
    if (last < range.least || last > range.greatest) return false;
  }
  division.ranges_are_proven = true;
  for (size_t w = 0; w < layout.words; ++w) division.floor[w] = a_last[w] - b_last[w] + b.key(0)[w];
  return true;
}

}  // namespace sumset::detail
