#include "series/functions/parts.hpp"

#include <numeric>

#include "algebra/sum.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/key_sort.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

void split_by_degree(const PolynomialRing& ring, const Terms& f, u64 least,
                     const std::function<void(u64, Terms)>& take) {
  Buffer<u64> degrees(f.size());
  ExponentReader exponents(ring, f);
  for (size_t i = 0; i < degrees.size(); ++i) {
    const auto term = exponents(i);
    degrees[i] = std::accumulate(term.begin(), term.end(), u64{0});
  }
  KeySorter sorter;
  const bool sorted = std::is_sorted(degrees.begin(), degrees.end(), std::greater());
  const auto order = sorter.sort(degrees.data(), sorted ? 0 : degrees.size(), 1);
  const auto index = [&](size_t place) { return sorted ? place : order[place]; };
  for (size_t end = degrees.size(), begin = end; end != 0; end = begin) {
    const u64 degree = degrees[index(end - 1)];
    while (begin != 0 && degrees[index(begin - 1)] == degree) --begin;
    if (degree < least) continue;
    Terms part(f.layout, f.coefficients.limbs);
    for (size_t place = begin; place < end; ++place) {
      part.keys.append(f.key(index(place)), f.layout.words);
      part.coefficients.push_back(f.coefficients, index(place));
    }
    part.coefficients.rebalance();
    part.denominator = f.denominator;
    if (f.denominator != 1) cancel_denominator(part);
    take(degree, std::move(part));
  }
}

Terms join_disjoint(const PolynomialRing& ring, std::span<const Terms* const> parts) {
  Terms all = zero_terms(ring);
  size_t count = 0;
  size_t widest = 1;
  double needed = 0;
  for (const Terms* part : parts) {
    if (part->layout.bits > all.layout.bits) all.layout = part->layout;
    if (part->denominator != 1) all.denominator *= part->denominator / gcd(all.denominator, part->denominator);
    count += part->size();
    widest = std::max(widest, part->coefficients.limbs);
    needed += static_cast<double>(part->coefficients.flat.size());
  }
  all.coefficients.limbs = one_width_suffices(count, widest, needed) ? widest : 1;
  all.keys.reserve(count * all.layout.words);
  all.coefficients.flat.reserve(count * all.coefficients.limbs);
  // Parts usually come by ascending degree, and in a graded order that leaves nothing to sort.
  for (auto at = parts.rbegin(); at != parts.rend(); ++at) {
    const Terms& part = **at;
    const Buffer<u64> widened =
        part.layout == all.layout ? Buffer<u64>() : repack(part.keys.data(), part.size(), part.layout, all.layout);
    all.keys.append((widened.empty() ? part.keys : widened).data(), part.size() * all.layout.words);
    const bool scales = part.denominator != all.denominator;
    const Coefficients scaled =
        scales ? rescale(part.coefficients, all.denominator / part.denominator, 1) : Coefficients();
    for (size_t i = 0, size = part.size(); i < size; ++i)
      all.coefficients.push_back(scales ? scaled : part.coefficients, i);
  }
  all.coefficients.rebalance();
  const AnyKeys key_ops(all.layout.words);
  size_t ordered = 1;
  while (ordered < count && key_ops.less(all.key(ordered), all.key(ordered - 1))) ++ordered;
  if (ordered >= count) return all;
  Terms sorted(all.layout, all.coefficients.limbs);
  sorted.denominator = all.denominator;
  KeySorter sorter;
  for (const u64 i : sorter.sort(all.keys.data(), count, key_ops.words())) {
    sorted.keys.append(all.key(i), key_ops.words());
    sorted.coefficients.push_back(all.coefficients, i);
  }
  return sorted;
}

Number constant_term(const PolynomialRing& ring, const Terms& f) {
  return !f.empty() && is_zero(f.key(f.size() - 1), f.layout.words) ? coefficient_at(ring, f, f.size() - 1) : Number();
}

}  // namespace sumset::detail
