#include "common/product/shares.hpp"

namespace sumset::detail {

// With this many intervals each, rounding to a whole one changes a share by about a hundredth.
constexpr size_t kIntervalsPerShare = 128;
constexpr size_t kMostSharedIntervals = 1 << 20;

Shares::Shares(const ProductMatrix& matrix, size_t count)
    : matrix_(matrix),
      count_(count),
      cuts_(matrix, kIntervalsPerShare * std::min(count, kMostSharedIntervals / kIntervalsPerShare)) {}

size_t Shares::start(size_t index) const {
  if (index == 0 || index == count_) return index == 0 ? 0 : cuts_.size();
  const u128 due = u128{count_entries(matrix_, {})} * index / count_;
  return first_failing(0, cuts_.size(), [&](size_t k) {
    return count_entries(matrix_, {nullptr, cuts_[k].lower}) <= due;
  });
}

std::optional<Interval> Shares::operator[](size_t index) const {
  const size_t begin = start(index);
  const size_t end = start(index + 1);
  return begin < end ? std::optional(Interval{cuts_[begin].upper, cuts_[end - 1].lower}) : std::nullopt;
}

u64 count_entries(const ProductMatrix& matrix, Interval interval) {
  Buffer<Strip> strips;
  matrix.find_edges(interval, strips);
  u64 entries = 0;
  for (const Strip& strip : strips) matrix.for_each_kept(strip, [&](Strip kept) { entries += kept.end - kept.begin; });
  return entries;
}

}  // namespace sumset::detail
