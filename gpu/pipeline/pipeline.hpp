#pragma once

#include <list>
#include <sumset/options.hpp>

#include "common/base/monitor.hpp"
#include "common/intervals/block.hpp"
#include "gpu/pipeline/job.hpp"

namespace sumset::detail::gpu {

/// An interval whose bounds lie on the host. An empty one is no bound.
struct Bounds {
  std::vector<u64> upper;
  std::vector<u64> lower;
};

/// Consecutive finished terms, on the host or on the device.
struct Piece {
  Block on_host;
  DeviceTerms on_device;
};

/// What both GPU engines share: cutting an interval into batches that fit the device, and finishing their terms.
/// The host sees only counts and a few sampled keys on the way.
class Pipeline {
 public:
  Pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  virtual ~Pipeline() = default;

  /// The interval's terms, in order.
  std::list<Piece> multiply(const Bounds& bounds);

 protected:
  /// A part of the interval: still to do while it has bounds and no piece.
  struct Part {
    Bounds bounds;
    u64 entries;  // a guess
    std::optional<Piece> piece{};
  };
  using Parts = std::list<Part>;

  /// The strips of an interval, in the arena.
  struct Edges {
    const u32* begins;
    const u64* starts;
    u64 entries;
  };

  /// Finishes or splits `first`, and perhaps parts after it. After DeviceFull it is called again, for a smaller batch.
  virtual void advance(Parts::iterator first) = 0;
  /// The arena's size that would do for that many entries at once.
  [[nodiscard]] virtual size_t bytes_wanted(u64 entries) const = 0;

  /// The part of the arena that a batch should plan for.
  [[nodiscard]] size_t room() const { return arena_.room() / batch_divisor_; }
  Interval upload(const Bounds& bounds);
  Edges find_edges(const Bounds& bounds);
  /// Replaces a part by about `count` parts, and at least two. The first of them stays at `part`.
  void split(Parts::iterator part, const Edges& edges, size_t count);
  Piece finish(const RawTerms& terms);

  Lane& lane_;
  Stream& stream_;
  const Job& job_;
  const Operands& in_;
  WorkCounter& counter_;
  Arena arena_;
  Parts parts_;

 private:
  std::vector<std::vector<u64>> sample_splitters(const Edges& edges, size_t count);
  void open_arena();

  bool results_stay_;
  Allocation workspace_;
  size_t batch_divisor_ = 1;
};

std::unique_ptr<Pipeline> make_sort_pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay);
std::unique_ptr<Pipeline> make_tree_pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay);

inline std::unique_ptr<Pipeline> make_pipeline(Engine engine, Lane& lane, const Job& job, WorkCounter& counter,
                                               bool results_stay) {
  return (engine == Engine::gpu_sort ? make_sort_pipeline : make_tree_pipeline)(lane, job, counter, results_stay);
}

}  // namespace sumset::detail::gpu
