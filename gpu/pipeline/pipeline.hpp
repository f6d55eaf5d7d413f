#pragma once

#include "common/base/monitor.hpp"
#include "common/intervals/block.hpp"
#include "common/product/cuts.hpp"
#include "gpu/pipeline/job.hpp"

namespace sumset::detail::gpu {

/// Where finished terms go, in order: to a block on the host, or else to pieces on the device.
struct Destination {
  Block* block = nullptr;
  std::vector<DeviceTerms> pieces{};
};

/// What the GPU engines share. The host cuts a product into windows, and hands the device as many consecutive ones at a
/// time as its memory takes. It waits only to learn how many terms a batch has, and to fetch them.
class Pipeline {
 public:
  Pipeline(Lane& lane, const Job& job, WorkCounter& counter)
      : lane_(lane), stream_(lane.stream()), job_(job), shape_(job.shape()), in_(job.operands()), counter_(counter) {}
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  virtual ~Pipeline() = default;

  /// Appends the interval's terms.
  void multiply(Interval interval, Destination& destination);

 protected:
  /// Consecutive windows, as `WindowPlan` describes them.
  struct Batch {
    std::vector<u64> bounds;
    std::vector<u64> cells;
    bool open_above;

    [[nodiscard]] size_t size() const { return cells.size() - 1; }
  };

  /// How many windows the whole product should be cut into.
  [[nodiscard]] virtual double windows_wanted() const = 0;
  /// The workspace that would take this share of the product at once.
  [[nodiscard]] virtual double bytes_wanted(double share) const = 0;
  /// Finishes some of the first windows, and returns their number. That may be zero, or it may throw DeviceFull.
  virtual size_t run(const Batch& batch, Destination& destination) = 0;

  /// The part of the product's entries that so many windows should have.
  [[nodiscard]] double share_of(size_t windows) const {
    return static_cast<double>(windows) / static_cast<double>(cuts_->size());
  }

  template <class T>
  T* upload(std::span<const T> values) {
    T* const copy = arena_.take<T>(values.size());
    lane_.upload(copy, values.data(), values.size_bytes());
    return copy;
  }
  DeviceTerms new_piece(size_t terms) { return allocate_terms(lane_, terms, in_.packing.words, in_.result_limbs); }

  Lane& lane_;
  Stream& stream_;
  const Job& job_;
  const ProductShape& shape_;
  const Operands& in_;
  Arena arena_;

 private:
  void cut(double windows);
  /// The window in which the keys just below a bound lie.
  [[nodiscard]] size_t window_below(const u64* bound) const;
  [[nodiscard]] size_t last_window(const u64* lower) const;
  void open_arena(double share, bool results_stay);

  WorkCounter& counter_;
  std::unique_ptr<Cuts> cuts_;
  double windows_ = 0;
  size_t batch_windows_ = ~size_t{0};
  Allocation workspace_;
};

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter);
std::unique_ptr<Pipeline> make_window_pipeline(bool tree, Lane& lane, const Job& job, WorkCounter& counter);

inline std::unique_ptr<Pipeline> make_pipeline(Engine engine, Lane& lane, const Job& job, WorkCounter& counter) {
  return engine == Engine::gpu_sort ? make_sort_pipeline(lane, job, counter)
                                    : make_window_pipeline(engine == Engine::gpu_tree, lane, job, counter);
}

}  // namespace sumset::detail::gpu
