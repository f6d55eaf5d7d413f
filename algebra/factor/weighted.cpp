#include "algebra/factor/weighted.hpp"

#include <cmath>
#include <numeric>

#include "common/base/limits.hpp"
#include "common/numbers/gmp.hpp"

namespace sumset::detail {
namespace {

/// Multiplies a magnitude by many small powers, of which it first gathers as many as fit a word.
class PowerProduct {
 public:
  explicit PowerProduct(size_t room) : limbs_(room) {}

  void start(const Integer& c) {
    size_ = c.limbs().size();
    std::ranges::copy(c.limbs(), limbs_.data());
  }
  /// `powers` has those of one base from the zeroth on.
  void multiply(std::span<const u64> powers, u64 exponent) {
    const size_t most = powers.size() - 1;
    for (; exponent > most; exponent -= most) gather(powers[most]);
    gather(powers[exponent]);
  }
  void add_to(u64* sum, size_t size) {
    flush();
    mpn_add(sum, sum, static_cast<mp_size_t>(size), limbs_.data(), static_cast<mp_size_t>(size_));
  }

 private:
  void gather(u64 factor) {
    if (u128{word_} * factor >> 64 != 0) flush();
    word_ *= factor;
  }
  void flush() {
    u64 carry = 0;
    for (size_t k = 0; k < size_; ++k) limbs_[k] = multiply_add(limbs_[k], word_, carry);
    if (carry != 0) limbs_[size_++] = carry;
    word_ = 1;
  }

  Buffer<u64> limbs_;
  size_t size_ = 0;
  u64 word_ = 1;
};

}  // namespace

WeightedCore::WeightedCore(const Call& call, const Value& f) : TermColumns(f), call_(call) {
  const std::vector<u64> all = partial_degrees(call.ring, f);
  for (size_t v = 0; v < all.size(); ++v) {
    if (all[v] == 0) continue;
    if (all[v] >> 32 != 0) require_room_to_factor(call.execution, all[v]);
    variables.push_back(v);
    degrees.push_back(all[v]);
  }
  require_memory(static_cast<double>(padded * (4 * variables.size() + 48)), call.execution.memory(), "this factoring");
  exponents.resize(padded * variables.size());
  for (size_t place = 0; place < variables.size(); ++place)
    unpack_column(*this, place, call.ring.order, variables[place]);
}

void WeightedCore::choose_weights(Random& random, int attempt) {
  const size_t n = variables.size();
  lifted.resize(n);
  std::iota(lifted.begin(), lifted.end(), 0);
  std::ranges::sort(lifted, {}, [&](size_t v) { return std::pair(~degrees[v], v); });
  const auto least_degree = static_cast<double>(degrees[lifted.back()]);
  // A longer span spreads a factor's terms over more buckets. So it needs fewer slices, but each takes longer to lift.
  const auto usual_degree = static_cast<double>(degrees[lifted[n / 2]]);
  const double least_span =
      std::sqrt(static_cast<double>(terms->size()) / (20 + usual_degree * (0.5 + usual_degree / 32))) / 2;
  std::vector<i64> drawn(n);
  u64 best = ~u64{0};
  size_t suitable = 0;
  const auto consider = [&](size_t unit) {
    const WeightRange range = weigh_terms(*this, drawn);
    if ((range.lightest != 1 && range.heaviest != 1) || static_cast<double>(range.greatest - range.least) < least_span)
      return;
    ++suitable;
    if (static_cast<u64>(range.greatest - range.least) >= best) return;
    best = range.greatest - range.least;
    weights = drawn;
    implied = unit;
  };
  for (size_t k = n; k-- != 0 && attempt == 0 && suitable == 0 && degrees[lifted[k]] <= kMaxFactoredDegree;) {
    if (static_cast<double>(degrees[lifted[k]]) < least_span) continue;
    drawn[lifted[k]] = 1;
    consider(lifted[k]);
    drawn[lifted[k]] = 0;
  }
  // Each variable gets a like share of the span, so one of a huge degree mostly has no weight.
  const bool is_settled = static_cast<double>(best) <= 2 * least_degree;
  const size_t enough = is_settled ? 0 : attempt == 0 ? 4 : 1;
  for (double share = std::max(least_degree, least_span / 2) * (0.6 + 0.3 * attempt);
       suitable < enough && share < kGreatestWeight; share *= 1.07) {
    poll_stop();
    for (size_t v = 0; v < n; ++v)
      drawn[v] = std::lround(share / static_cast<double>(degrees[v]) * random.signed_fraction());
    const size_t unit = below(random(), n);
    drawn[unit] = drawn[unit] < 0 ? -1 : 1;
    double reach = 0;
    for (size_t v = 0; v < n; ++v) reach += static_cast<double>(degrees[v]) * std::abs(static_cast<double>(drawn[v]));
    if (reach <= kGreatestWeight) consider(unit);
    if (suitable != 0 && share > static_cast<double>(best)) break;
  }
  require_room_to_factor(call_.execution, best);
  for (size_t v = 0; v < n; ++v) implied = std::abs(weights[v]) == 1 && degrees[v] > degrees[implied] ? v : implied;
  std::erase(lifted, implied);
  const WeightRange range = weigh_terms(*this, weights);
  const bool negate = range.heaviest != 1;
  for (i64& weight : weights) weight = negate ? -weight : weight;
  number_buckets(*this, range, negate);
  top = std::ranges::find(buckets, span) - buckets.begin();
}

IntegerPolynomial WeightedCore::image_at(const std::vector<i64>& point) const {
  double for_point = 0;
  std::vector<std::vector<u64>> powers(point.size());
  for (size_t v = 0; v < point.size(); ++v) {
    const u64 base = std::abs(point[v]);
    if (base == 1) continue;
    for_point += static_cast<double>(degrees[v]) * std::log2(static_cast<double>(base));
    powers[v].reserve(std::min<u64>(degrees[v], 64) + 1);
    for (powers[v].push_back(1); powers[v].size() <= degrees[v] && u128{powers[v].back()} * base >> 64 == 0;)
      powers[v].push_back(powers[v].back() * base);
  }
  if (for_point > 16.0 * kMaxFactoredDegree) require_room_to_factor(call_.execution, ~u64{0});
  const size_t limbs = (static_cast<size_t>(for_point) + widest_bits(terms->coefficients)) / 64 + 2;
  require_memory(static_cast<double>(32 * limbs * (span + 1)), call_.execution.memory(), "this factoring");
  // The positive terms of each bucket, and then its negative ones.
  Buffer<u64> sums(2 * limbs * (span + 1), 0);
  PowerProduct product(limbs);
  for (size_t i = 0; i < terms->size(); ++i) {
    limbs > 64 ? poll_stop() : poll_stop(i);
    const Integer c = terms->coefficients.integer(i);
    product.start(c);
    u32 is_negative = c.sign() < 0;
    for (size_t v = 0; v < point.size(); ++v) {
      const u32 e = column(v)[i];
      is_negative ^= e & u32{point[v] < 0};
      if (!powers[v].empty()) product.multiply(powers[v], e);
    }
    product.add_to(&sums[(2 * buckets[i] + is_negative) * limbs], limbs);
  }
  IntegerPolynomial image(span + 1);
  for (size_t b = 0; b <= span; ++b)
    image[b] =
        Integer::from_limbs({&sums[2 * b * limbs], limbs}) - Integer::from_limbs({&sums[(2 * b + 1) * limbs], limbs});
  return image;
}

Value WeightedCore::weighted_derivative() const {
  const PolynomialRing& ring = call_.ring;
  std::vector<Number> factors;
  for (size_t b = 0; b <= span; ++b) factors.push_back(ring.arithmetic.from(span - b));
  const std::vector<u64> which(buckets.begin(), buckets.end());
  Value derived = terms->clone();
  ring.arithmetic.scale_each(derived, factors, which.data());
  return derived;
}

}  // namespace sumset::detail
