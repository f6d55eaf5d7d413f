#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

// A larger workspace would not be faster, and its batches would keep a stop request waiting.
constexpr double kLargestWorkspace = 2e9;
constexpr double kWorkspacePerMultiprocessor = 64e6;
constexpr double kMostWindows = 1 << 22;

}  // namespace

void Pipeline::cut(double windows) {
  windows_ = std::clamp(windows, 1.0, kMostWindows);
  cuts_ = std::make_unique<Cuts>(shape_.sample, static_cast<size_t>(windows_));
}

size_t Pipeline::window_below(const u64* bound) const {
  const AnyKeys key_ops(shape_.layout.words);
  return bound == nullptr
             ? 0
             : first_failing(0, cuts_->size() - 1, [&](size_t k) { return !key_ops.less((*cuts_)[k].lower, bound); });
}

size_t Pipeline::last_window(const u64* lower) const {
  const AnyKeys key_ops(shape_.layout.words);
  return first_failing(0, cuts_->size() - 1, [&](size_t k) { return key_ops.less(lower, (*cuts_)[k].lower); });
}

void Pipeline::open_arena(double share, bool results_stay) {
  const double most = std::min(kLargestWorkspace, kWorkspacePerMultiprocessor * lane_.multiprocessors());
  // Every row may have an entry with one key, and those cannot be split.
  const double least = bytes_wanted(std::min(1.0, 2.0 * in_.rows.size / shape_.entries));
  const auto wanted = static_cast<size_t>(std::ceil(std::max(std::min(bytes_wanted(share), most), least)));
  workspace_ = lane_.allocate_up_to(results_stay ? std::min(wanted, lane_.room() / 3) : wanted);
  arena_ = Arena(workspace_.as<void>(), workspace_.bytes(), stream_.is_cuda());
}

void Pipeline::multiply(Interval interval, Destination& destination) {
  const size_t words = shape_.layout.words;
  const auto key_or_zero = [&](const u64* key) {
    return key != nullptr ? std::vector(key, key + words) : std::vector<u64>(words);
  };
  std::vector<u64> upper = key_or_zero(interval.upper);
  const std::vector<u64> lower = key_or_zero(interval.lower);
  bool open_above = interval.upper == nullptr;
  if (!cuts_) cut(windows_wanted());
  while (open_above || upper > lower) {
    counter_.check();
    const size_t first = window_below(open_above ? nullptr : upper.data());
    const size_t left = last_window(lower.data()) - first + 1;
    if (workspace_.bytes() == 0) open_arena(share_of(left), destination.block == nullptr);
    const auto fits = [&](size_t count) { return bytes_wanted(share_of(count)) <= static_cast<double>(arena_.room()); };
    const size_t count = std::max<size_t>(first_failing(1, std::min(left, batch_windows_) + 1, fits) - 1, 1);

    Batch batch{upper, {first == 0 ? 0 : job_.cell_of((*cuts_)[first].upper)}, open_above};
    for (size_t k = 0; k < count; ++k) {
      const u64* const splitter = (*cuts_)[first + k].lower;
      const u64* const bound = k + 1 == left ? lower.data() : splitter;
      batch.bounds.insert(batch.bounds.end(), bound, bound + words);
      batch.cells.push_back(splitter != nullptr ? job_.cell_of(splitter) : job_.last_cell());
    }
    size_t done = 0;
    size_t missing = Arena::kAlignment;
    try {
      const Arena::Scope scope(arena_);
      done = run(batch, destination);
    } catch (const DeviceFull& full) {
      // Samples can be far off, and the libraries' scratch space is not known in advance.
      missing = full.missing();
    }
    if (done != 0) {
      upper.assign(&batch.bounds[done * words], &batch.bounds[done * words] + words);
      open_above = false;
      counter_.tick(static_cast<u64>(share_of(done) * shape_.entries));
    } else if (count > 1) {
      batch_windows_ = count / 2;
    } else if (windows_ < std::min(kMostWindows, static_cast<double>(shape_.sample.count()))) {
      cut(4 * windows_);
      batch_windows_ = 2;
    } else {
      throw DeviceFull(missing);
    }
  }
}

}  // namespace sumset::detail::gpu
