#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

// A larger batch would not be faster, and would keep a stop request waiting.
constexpr double kMostBatchBytes = 2e9;
constexpr double kBatchBytesPerMultiprocessor = 64e6;
constexpr double kBatchEntriesPerMultiprocessor = 1 << 26;
constexpr size_t kMostWindows = 1 << 22;

}  // namespace

size_t count_windows(Merge merge, const ProductShape& shape, size_t rows, unsigned multiprocessors, size_t room) {
  const double wanted = merge == Merge::sort ? count_sort_windows(shape, room)
                                             : count_block_windows(merge == Merge::tree, shape, rows, multiprocessors);
  return static_cast<size_t>(std::clamp<double>(wanted, 1, kMostWindows));
}

std::vector<Pipeline::Window> Pipeline::divide(const Window& whole, const Cuts& cuts) const {
  const AnyKeys key_ops(shape_.layout.words);
  const auto* upper = whole.bounds.upper;
  const auto* lower = whole.bounds.lower;
  const size_t first = upper == nullptr ? 0 : first_failing(0, cuts.size() - 1, [&](size_t k) {
    return !key_ops.less(cuts[k].lower, upper);
  });
  const size_t last =
      first_failing(first, cuts.size() - 1, [&](size_t k) { return key_ops.less(lower, cuts[k].lower); });
  // An interval's own bounds may be no keys of the product, and then have no cells. Splitters always are.
  const auto cell_above = [&](size_t k) { return k == 0 ? 0 : job_.cell_of(cuts[k].upper); };
  std::vector<Window> parts;
  parts.reserve(last - first + 1);
  for (size_t k = first; k <= last; ++k) {
    parts.push_back({{k == first ? upper : cuts[k].upper, k == last ? lower : cuts[k].lower},
                     k == first ? std::max(whole.first_cell, cell_above(k)) : parts.back().last_cell,
                     k + 1 == cuts.size() ? whole.last_cell : std::min(whole.last_cell, cell_above(k + 1)),
                     std::min(whole.share, 1 / static_cast<double>(cuts.size()))});
  }
  return parts;
}

std::vector<Pipeline::Window> Pipeline::divide_finely(const Window& whole) {
  const Stopwatch time(lane_.report(), &GpuReport::cutting);
  for (size_t level = 0;; ++level) {
    if (level == finer_cuts_.size()) {
      const size_t windows = level == 0 ? job_.windows().size() : finest_windows_;
      if (windows >= std::min<u64>(kMostWindows, shape_.sample.count())) return {};
      finer_cuts_.emplace_back(shape_.sample, finest_windows_ = std::min(4 * windows, kMostWindows));
    }
    if (std::vector<Window> parts = divide(whole, finer_cuts_[level]); parts.size() > 1) return parts;
  }
}

size_t Pipeline::batch_size(Batch waiting) const {
  const unsigned multiprocessors = lane_.multiprocessors();
  const double room =
      std::min({kMostBatchBytes, kBatchBytesPerMultiprocessor * multiprocessors, static_cast<double>(lane_.room())});
  const double most_share = kBatchEntriesPerMultiprocessor * multiprocessors / shape_.entries;
  size_t count = 1;
  for (double share = waiting[0].share; count < std::min(waiting.size(), most_windows_); ++count) {
    share += waiting[count].share;
    if (bytes_wanted(count + 1, share) > room || (share > most_share && count >= filling_windows(multiprocessors)))
      break;
  }
  return count;
}

void Pipeline::multiply(Interval interval, Output& output) {
  if (interval.lower == nullptr) interval.lower = zero_.data();
  if (interval.upper != nullptr && !AnyKeys(zero_.size()).less(interval.lower, interval.upper)) return;
  std::vector<Window> windows = divide({interval, 0, job_.last_cell(), 1}, job_.windows());
  for (Batch waiting = windows; !waiting.empty();) {
    poll_stop();
    if (output.device_bytes() > lane_.room()) output.make_room();
    const Batch batch = waiting.first(batch_size(waiting));
    std::exception_ptr full;
    try {
      run(batch, output);
    } catch (const DeviceFull&) {
      // Samples can be far off, and other programs may have taken memory since the call began.
      if (output.make_room()) continue;
      full = std::current_exception();
    }
    const auto finished = static_cast<size_t>(
        std::stable_partition(batch.begin(), batch.end(), std::mem_fn(&Window::finished)) - batch.begin());
    double share = 0;
    for (const Window& window : batch.first(finished)) share += window.share;
    counter_.tick(static_cast<u64>(share * shape_.entries));
    waiting = waiting.subspan(finished);
    if (finished == batch.size()) most_windows_ = std::max(most_windows_, 2 * finished);
    if (finished != 0) continue;
    if (batch.size() > 1) {
      most_windows_ = batch.size() / 2;
      continue;
    }
    std::vector<Window> parts = divide_finely(batch[0]);
    if (parts.empty() && full) std::rethrow_exception(full);
    if (parts.empty()) throw DeviceFull("out of GPU memory: the terms of one window do not fit");
    parts.insert(parts.end(), waiting.begin() + 1, waiting.end());
    waiting = windows = std::move(parts);
  }
}

}  // namespace sumset::detail::gpu
