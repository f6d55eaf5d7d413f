#include "common/terms/coefficients.hpp"

#include <algorithm>
#include <map>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// What an outlier takes besides its limbs: its index, its Integer and the allocator's header.
constexpr double kOutlierLimbs = 6;

/// How many coefficients need each number of limbs.
std::map<size_t, size_t> census(const Coefficients& c) {
  std::array<size_t, 8> narrow{};
  std::map<size_t, size_t> counts;
  for (size_t i = 0, size = c.size(); i < size; ++i) {
    poll_stop(i);
    const size_t limbs = needed_limbs(c.at(i), c.limbs);
    ++(limbs < narrow.size() ? narrow[limbs] : counts[limbs]);
  }
  narrow[1] -= c.outliers.size();
  for (const auto& outlier : c.outliers) ++counts[needed_limbs(outlier.value)];
  for (size_t limbs = 1; limbs < narrow.size(); ++limbs) {
    if (narrow[limbs] != 0) counts[limbs] += narrow[limbs];
  }
  return counts;
}

/// The widest size, unless some narrower width with outliers is much smaller.
size_t best_width(const std::map<size_t, size_t>& counts, size_t size) {
  const size_t widest = counts.rbegin()->first;
  size_t best = widest;
  double least = static_cast<double>(size) * static_cast<double>(widest);
  double aside = 0;
  for (auto count = counts.rbegin(); count != counts.rend(); ++count) {
    const auto limbs = static_cast<double>(count->first);
    if (const double total = static_cast<double>(size) * limbs + aside; total < least) {
      least = total;
      best = count->first;
    }
    aside += static_cast<double>(count->second) * (limbs + kOutlierLimbs);
  }
  return one_width_suffices(size, widest, least) ? widest : best;
}

}  // namespace

// Outliers turn one product into several, so they have to save a lot.
bool one_width_suffices(size_t count, size_t limbs, double needed) {
  return limbs <= 4 || static_cast<double>(count) * static_cast<double>(limbs) <= 3 * needed + 256;
}

Integer Coefficients::integer(size_t index) const {
  poll_stop(index);
  if (outliers.empty() || !is_zero(at(index), limbs)) return load_integer(at(index), limbs);
  return std::partition_point(outliers.begin(), outliers.end(), [&](const Outlier& o) { return o.index < index; })
      ->value;
}

void Coefficients::push_back(const Integer& value) {
  const bool fits = needed_limbs(value) <= limbs;
  if (!fits) outliers.push_back({size(), value});
  if (fits) {
    store_integer(flat.extend(limbs), limbs, value);
  } else {
    std::fill_n(flat.extend(limbs), limbs, 0);
  }
}

void Coefficients::push_back(const Coefficients& from, size_t index) {
  poll_stop(index);
  const u64* value = from.at(index);
  const bool aside = !from.outliers.empty() && is_zero(value, from.limbs);
  if (aside || (from.limbs > limbs && needed_limbs(value, from.limbs) > limbs)) return push_back(from.integer(index));
  resize_limbs(flat.extend(limbs), limbs, value, from.limbs);
}

void Coefficients::narrow_if_wasteful() {
  const size_t count = size();
  if (one_width_suffices(count, limbs, 0)) return;
  // Mostly a few samples show that the width is well used.
  constexpr size_t kSamples = 24;
  size_t sampled = 0;
  for (size_t k = 0; k < kSamples; ++k) sampled += needed_limbs(at(below(scramble(k), count)), limbs);
  if (2 * sampled >= kSamples * limbs) return;
  double needed = 0;
  for (size_t i = 0; i < count; ++i) {
    poll_stop(i);
    needed += static_cast<double>(needed_limbs(at(i), limbs));
  }
  if (!one_width_suffices(count, limbs, needed)) rebalance();
}

void Coefficients::rebalance() {
  if (fixed_width) return;
  if (flat.empty()) limbs = 1;
  if (limbs == 1 && outliers.empty()) return;
  const size_t count = size();
  Coefficients balanced;
  balanced.limbs = best_width(census(*this), count);
  const auto fits = [&](const Outlier& outlier) { return needed_limbs(outlier.value) <= limbs; };
  if (balanced.limbs == limbs && std::none_of(outliers.begin(), outliers.end(), fits)) return;
  balanced.flat.reserve(count * balanced.limbs);
  for (size_t i = 0; i < count; ++i) balanced.push_back(*this, i);
  *this = std::move(balanced);
}

size_t widest_bits(const Coefficients& c) {
  size_t bits = magnitude_bits(c);
  for (const auto& outlier : c.outliers) bits = std::max(bits, outlier.value.bits());
  return bits;
}

size_t magnitude_bits(const u64* values, size_t count, size_t limbs) {
  if (count > kPieceLength) {
    return join_pieces(
        count, [=](size_t begin, size_t end) { return magnitude_bits(values + begin * limbs, end - begin, limbs); },
        [](size_t a, size_t b) { return std::max(a, b); });
  }
  for (size_t top = limbs; top-- != 0;) {
    const u64 any = with_limbs(limbs, [=](auto stride) {
      return vectorised_if_long(count, [=] {
        u64 bits = 0;
        for (size_t i = 0; i < count; ++i)
          bits |= values[i * stride + top] ^ sign_mask(values[i * stride + stride - 1]);
        return bits;
      });
    });
    if (any != 0) return 64 * top + bit_length(any);
  }
  return 0;
}

}  // namespace sumset::detail
