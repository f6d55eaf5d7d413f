#include "series/jets/unpacked.hpp"

#include "common/numbers/gmp.hpp"
#include "common/numbers/quad_sum.hpp"

namespace sumset::detail {
namespace {

struct QuadProducts {
  QuadProducts& operator+=(const QuadProducts& other) { return sum.add(other.sum), *this; }
  friend void add_product(QuadProducts& to, const QuadParts& a, const QuadParts& b) {
    if (a.tag != 0 && b.tag != 0) to.sum.add(a * b);
  }

  QuadSum sum{};
};

/// A numerator of one word, and a sum of products of such in two's complement.
struct alignas(8) ShortNumerator {
  explicit ShortNumerator(const Integer& value) : word(value.to_int64().value_or(0)) {}
  i64 word;
};
struct ShortProducts {
  ShortProducts& operator+=(const ShortProducts& other) {
    high += other.high + __builtin_add_overflow(low, other.low, &low);
    return *this;
  }
  friend void add_product(ShortProducts& to, ShortNumerator a, ShortNumerator b) {
    const i128 product = i128{a.word} * b.word;
    to += {static_cast<u128>(product), static_cast<u64>(product >> 127)};
  }
  [[nodiscard]] Integer value() const {
    return load_integer(std::array{static_cast<u64>(low), static_cast<u64>(low >> 64), high}.data(), 3);
  }

  u128 low = 0;
  u64 high = 0;
};

/// The positive and the negative products have a sum each, so that carries do not run far.
struct LongProducts {
  LongProducts& operator+=(const LongProducts& other) {
    for (const bool is_negative : {false, true})
      add(is_negative, other.sums[is_negative].data(), other.sums[is_negative].size());
    return *this;
  }
  friend void add_product(LongProducts& to, const Integer& a, const Integer& b) {
    if (a.sign() == 0 || b.sign() == 0) return;
    const std::span<const u64> x = a.limbs();
    const std::span<const u64> y = b.limbs();
    SmallArray<u64, 256> product;
    multiply_limbs(product.renew(x.size() + y.size()), x.data(), x.size(), y.data(), y.size());
    to.add(a.sign() != b.sign(), product.data(), product.size());
  }
  void add(bool is_negative, const u64* limbs, size_t size) {
    if (size == 0) return;
    SmallArray<u64, 256>& sum = sums[is_negative];
    // One limb beyond the longest summand holds all carries.
    if (sum.size() <= size) {
      const SmallArray<u64, 256> before = sum;
      std::fill_n(sum.renew(size + 1), size + 1, 0);
      std::copy_n(before.data(), before.size(), sum.data());
    }
    u64 carry = mpn_add_n(sum.data(), sum.data(), limbs, static_cast<mp_size_t>(size));
    for (size_t k = size; carry != 0; ++k) carry = ++sum[k] == 0;
  }
  [[nodiscard]] Integer value() const {
    return Integer::from_limbs({sums[0].data(), sums[0].size()}, false) -
           Integer::from_limbs({sums[1].data(), sums[1].size()}, false);
  }

  std::array<SmallArray<u64, 256>, 2> sums;
};

/// The entries of one factor that the parts of a product need. A recurrence has not written the others.
template <class Entry>
std::span<const Entry> needed_entries(const Subspace& subspace, Degrees parts, const Factor<Entry>& own,
                                      const Factor<Entry>& other) {
  return {own.entries + subspace.start(own.degrees.least),
          own.entries + subspace.start(std::min(own.degrees.greatest, parts.greatest - other.degrees.least) + 1)};
}

/// `a` and `b` are the unpacked entries of x and y, and `finish(sum, entry)` adds a sum to an entry of the result.
template <class Sum, class Entry, class Unpacked, class Finish>
void add_sums(const Subspace& subspace, Degrees parts, const Factor<Entry>& x, const std::vector<Unpacked>& a,
              const Factor<Entry>& y, const std::vector<Unpacked>& b, Entry* out, Finish finish) {
  for (size_t n = parts.least; n <= parts.greatest; ++n) {
    inner_product<Sum>(subspace.products(n), a.data(), x.degrees, b.data(), y.degrees,
                       [&, part = out + subspace.start(n)](size_t row, const Sum& sum) {
                         poll_stop();
                         finish(sum, part[row]);
                       });
  }
}

// The last denominators are mostly multiples of the others.
Integer common_denominator(std::span<const Rational> entries) {
  Integer denominator = 1;
  for (auto c = entries.rbegin(); c != entries.rend(); ++c) {
    poll_stop(c - entries.rbegin());
    if (const Integer& below = c->denominator(); below != 1 && denominator % below != 0)
      denominator *= below / gcd(denominator, below);
  }
  return denominator;
}

Integer numerator_over(const Rational& c, const Integer& denominator) {
  return c.denominator() == denominator ? c.numerator() : denominator / c.denominator() * c.numerator();
}

/// Numerators over one denominator. Those that are not needed are zero.
struct CommonFraction {
  CommonFraction(const Subspace& subspace, Degrees parts, const Factor<Rational>& own, const Factor<Rational>& other) {
    const std::span<const Rational> needed = needed_entries(subspace, parts, own, other);
    denominator = common_denominator(needed);
    numerators.resize(needed.data() - own.entries);
    numerators.reserve(numerators.size() + needed.size());
    for (const Rational& c : needed) {
      poll_stop(numerators.size());
      numerators.push_back(numerator_over(c, denominator));
      bits = std::max(bits, numerators.back().bits());
    }
  }

  Integer denominator = 1;
  std::vector<Integer> numerators;
  size_t bits = 0;
};

}  // namespace

Integer clear_denominators(const JetTerms<Rational>& f, JetTerms<Rational>& whole) {
  Integer denominator = common_denominator(f.entries);
  if (denominator == 1) return denominator;
  whole.mask = f.mask;
  whole.greatest = f.greatest;
  whole.entries.reserve(f.entries.size());
  for (const Rational& c : f.entries) {
    poll_stop(whole.entries.size());
    whole.entries.emplace_back(numerator_over(c, denominator));
  }
  return denominator;
}

void add_unpacked_inner(const Subspace& subspace, Degrees parts, const Factor<Quad>& x, const Factor<Quad>& y,
                        const Quad& factor, Quad* out) {
  const auto unpacked = [&](const Factor<Quad>& own, const Factor<Quad>& other) {
    const std::span<const Quad> needed = needed_entries(subspace, parts, own, other);
    std::vector<QuadParts> all(needed.data() + needed.size() - own.entries);
    for (const Quad& c : needed) {
      if (const Quad::Bits bits = c.bits(); (bits[0] | bits[1] << 1) != 0)
        all[&c - own.entries] = QuadParts::of(bits.data());
    }
    return all;
  };
  add_sums<QuadProducts>(subspace, parts, x, unpacked(x, y), y, unpacked(y, x), out,
                         [&, is_one = factor == 1](const QuadProducts& products, Quad& entry) {
                           const Quad sum = Quad::from_bits(products.sum.rounded());
                           entry += is_one ? sum : factor * sum;
                         });
}

void add_unpacked_inner(const Subspace& subspace, Degrees parts, const Factor<Rational>& x, const Factor<Rational>& y,
                        const Rational& factor, Rational* out) {
  const CommonFraction a(subspace, parts, x, y);
  const CommonFraction b(subspace, parts, y, x);
  const Integer below = a.denominator * b.denominator * factor.denominator();
  const auto finish = [&](const auto& products, Rational& entry) {
    Integer sum = products.value();
    if (sum.sign() == 0) return;
    if (factor.numerator() != 1) sum *= factor.numerator();
    entry = entry.sign() == 0
                ? Rational(std::move(sum), below)
                : Rational(sum * entry.denominator() + entry.numerator() * below, below * entry.denominator());
  };
  if (std::max(a.bits, b.bits) > 63)
    return add_sums<LongProducts>(subspace, parts, x, a.numerators, y, b.numerators, out, finish);
  const auto words = [](const CommonFraction& f) {
    return std::vector<ShortNumerator>(f.numerators.begin(), f.numerators.end());
  };
  add_sums<ShortProducts>(subspace, parts, x, words(a), y, words(b), out, finish);
}

}  // namespace sumset::detail
