#include "algebra/interpolation/logarithms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/base/lazy.hpp"
#include "common/base/stop.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {

PowerIndex::PowerIndex(const FiniteField& field, u64 base, size_t count) : slots_(std::bit_ceil(2 * count)) {
  for (u64 exponent = 0, power = 1; exponent < count; ++exponent, power = field.multiply(power, base)) {
    if (auto& slot = slots_[place_of(power)]; slot.first == 0) slot = {power, exponent};
  }
}

size_t PowerIndex::place_of(u64 power) const {
  size_t place = below(power * 0x9e3779b97f4a7c15, slots_.size());
  while (slots_[place].first != 0 && slots_[place].first != power) place = (place + 1) & (slots_.size() - 1);
  return place;
}

std::optional<u64> PowerIndex::find(u64 power) const {
  const auto& slot = slots_[place_of(power)];
  return slot.first == 0 ? std::nullopt : std::optional(slot.second);
}

/// Pohlig and Hellman's method. The group's order is cut into a few radices, and the logarithm is found digit by digit,
/// each by a look into a table of the subgroup of that order.
class SmoothGroup {
 public:
  explicit SmoothGroup(u64 prime) : field_(prime) {
    constexpr u64 kLargestRadix = 2048;
    std::vector<u64> factors;
    for (u64 rest = prime - 1, factor = 2; rest != 1; ++factor) {
      for (; rest % factor == 0; rest /= factor) factors.push_back(factor);
    }
    const auto is_a_power = [&](u64 factor) { return field_.power(generator, (prime - 1) / factor) == 1; };
    while (std::any_of(factors.begin(), factors.end(), is_a_power)) ++generator;
    for (const u64 factor : factors) {
      if (digits_.empty() || digits_.back().radix * factor > kLargestRadix) digits_.emplace_back();
      digits_.back().radix *= factor;
    }
    // Digit k is read from a power of the element that leaves only the digits up to k. Each earlier digit is then
    // divided out by one factor from a table.
    u64 reach = 1;
    for (Digit& digit : digits_) {
      reach *= digit.radix;
      digit.index = PowerIndex(field_, field_.power(generator, (prime - 1) / digit.radix), digit.radix);
      u64 undo = field_.inverse(field_.power(generator, (prime - 1) / reach));
      for (const Digit* earlier = digits_.data(); earlier != &digit; undo = field_.power(undo, earlier++->radix)) {
        std::vector<u64>& table = digit.undo.emplace_back(earlier->radix, 1);
        for (size_t d = 1; d < table.size(); ++d) table[d] = field_.multiply(table[d - 1], undo);
      }
    }
  }

  [[nodiscard]] u64 logarithm(u64 element) const {
    std::array<u64, 16> powers{};
    std::array<u64, 16> found{};
    for (size_t k = digits_.size(); k-- != 0;)
      powers[k] = k + 1 == digits_.size() ? element : field_.power(powers[k + 1], digits_[k + 1].radix);
    u64 sum = 0;
    u64 place = 1;
    for (size_t k = 0; k < digits_.size(); place *= digits_[k++].radix) {
      for (size_t j = 0; j < k; ++j) powers[k] = field_.multiply(powers[k], digits_[k].undo[j][found[j]]);
      sum += place * (found[k] = digits_[k].index.find(powers[k]).value_or(0));
    }
    return sum;
  }

  u64 generator = 2;

 private:
  struct Digit {
    u64 radix = 1;
    PowerIndex index;
    std::vector<std::vector<u64>> undo;
  };

  FiniteField field_;
  std::vector<Digit> digits_;
};

Logarithms::Logarithms(const FiniteField& field, Random& random) : field_(field), base_(field.unit(random())) {
  const auto* const prime = std::find(kSmoothPrimes.begin(), kSmoothPrimes.end(), field.size());
  if (prime == kSmoothPrimes.end()) return;
  static const auto* const groups = new std::array<Lazy<SmoothGroup>, kSmoothPrimes.size()>;
  smooth_ = &(*groups)[prime - kSmoothPrimes.begin()].get([&] { return SmoothGroup(*prime); });
  base_ = smooth_->generator;
}

u64 Logarithms::capacity() const {
  return smooth_ != nullptr ? field_.size() - 1 : std::min<u64>(field_.size() / 16, 1 << 22);
}

bool Logarithms::take(std::span<u64> powers, u64 bound) const {
  if (std::find(powers.begin(), powers.end(), 0) != powers.end()) return false;
  if (smooth_ != nullptr) {
    constexpr size_t kStep = 128;
    constexpr double kNanosecondsEach = 300;
    share_out(ceil_div(powers.size(), kStep), kNanosecondsEach * static_cast<double>(powers.size()), [&](size_t k) {
      for (size_t i = k * kStep; i < std::min(powers.size(), (k + 1) * kStep); ++i)
        powers[i] = smooth_->logarithm(powers[i]);
    });
    return std::all_of(powers.begin(), powers.end(), [&](u64 logarithm) { return logarithm < bound; });
  }
  const auto steps = std::min<u64>(
      {bound, 1 << 20,
       static_cast<u64>(std::sqrt(static_cast<double>(bound) * static_cast<double>(powers.size()) / 2)) + 1});
  const PowerIndex index(field_, base_, steps);
  const u64 stride = field_.inverse(field_.power(base_, steps));
  for (u64& power : powers) {
    poll_stop();
    u64 passed = 0;
    for (; passed < bound && !index.find(power); passed += steps) power = field_.multiply(power, stride);
    power = passed + index.find(power).value_or(0);
    if (power >= bound) return false;
  }
  return true;
}

}  // namespace sumset::detail
