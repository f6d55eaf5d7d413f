#pragma once

#include <deque>

#include "common/execution/monitor.hpp"
#include "gpu/pipeline/output.hpp"

namespace sumset::detail::gpu {

/// The least windows in a launch that keep a device busy: twice those that it runs at once, to even out their ends.
constexpr size_t filling_windows(unsigned multiprocessors) {
  return size_t{2} * WindowPlan::kResidentBlocks * multiprocessors;
}

/// How many windows a product is cut into, if the kernels see `rows` and a lane has `room` bytes.
size_t count_windows(Merge merge, const ProductShape& shape, size_t rows, unsigned multiprocessors, size_t room);

/// What the GPU engines share. The host hands the device as many windows at a time as its memory takes, and waits only
/// to learn which of them are finished and how many terms they have.
class Pipeline {
 public:
  Pipeline(Lane& lane, const Job& job, WorkCounter& counter)
      : lane_(lane), job_(job), shape_(job.shape()), in_(job.operands()), counter_(counter), zero_(in_.packing.words) {}
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  virtual ~Pipeline() = default;

  /// Gives the interval's terms to an empty output, which must not outlive this object.
  void multiply(Interval interval, Output& output);

 protected:
  struct Window {
    Interval bounds;  // the lower one is never null
    u64 first_cell;   // no compact key of its entries lies outside these two
    u64 last_cell;
    double share;  // of the product's entries, as expected
    bool finished = false;
  };
  /// Descending windows. They are consecutive for an engine that finishes all of a batch or none.
  using Batch = std::span<Window>;

  /// The device memory that a batch of so many windows should take, with this share of the product.
  [[nodiscard]] virtual double bytes_wanted(size_t windows, double share) const = 0;
  /// Marks the windows that it finishes, and gives their terms to the output. It may finish none, or throw DeviceFull.
  virtual void run(Batch batch, Output& output) = 0;

  Lane& lane_;
  const Job& job_;
  const ProductShape& shape_;
  const Operands& in_;

 private:
  /// The parts into which cuts divide a window.
  [[nodiscard]] std::vector<Window> divide(const Window& whole, const Cuts& cuts) const;
  /// At least two parts, or else none.
  std::vector<Window> divide_finely(const Window& whole);
  [[nodiscard]] size_t batch_size(Batch waiting) const;

  WorkCounter& counter_;
  std::vector<u64> zero_;
  size_t most_windows_ = ~size_t{0};  // in a batch: halved when one finishes none, and doubled when one finishes all
  std::deque<Cuts> finer_cuts_;       // for windows that are too large even alone
  size_t finest_windows_ = 0;
};

double count_sort_windows(const ProductShape& shape, size_t room);
double count_block_windows(bool tree, const ProductShape& shape, size_t rows, unsigned multiprocessors);

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter);
std::unique_ptr<Pipeline> make_window_pipeline(Lane& lane, const Job& job, WorkCounter& counter);

inline std::unique_ptr<Pipeline> make_pipeline(Lane& lane, const Job& job, WorkCounter& counter) {
  return (job.merge() == Merge::sort ? make_sort_pipeline : make_window_pipeline)(lane, job, counter);
}

}  // namespace sumset::detail::gpu
