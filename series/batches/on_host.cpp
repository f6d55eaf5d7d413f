#include "series/batches/on_host.hpp"

#include "common/base/limits.hpp"
#include "gpu/kernels/instructions.cuh"
#include "series/jets/packs.hpp"

namespace sumset::detail {
namespace {

/// The rows of the members that go through a program together. Lanes beyond the last member repeat it.
template <class AnyPack>
struct PackArena {
  static constexpr size_t kLanes = AnyPack::kLanes;
  using Vector = typename AnyPack::Vector;

  [[nodiscard]] AnyPack all(double x) const { return AnyPack::all(x); }
  [[nodiscard]] AnyPack get(size_t row) const { return AnyPack::load(rows + row * kLanes); }
  void set(size_t row, const AnyPack& value) const { value.store(rows + row * kLanes); }
  [[nodiscard]] AnyPack factor(size_t row, size_t scaled) const {
    return AnyPack::load(rows + row * kLanes + scaled * (kLanes / gpu::MonomialPair::kScale));
  }

  [[nodiscard]] AnyPack load(const gpu::Strided& array, u32 r) const {
    if (array.member_step == 1 && used == kLanes)
      return AnyPack::by_parts([&](Vector& part, size_t p) { part = vector_in(array, p, r); });
    std::array<double, kLanes> lanes;
    for (size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = array.at(first + std::min(lane, used - 1), r);
    return AnyPack::load(lanes.data());
  }
  void store(const gpu::Strided& array, u32 r, const AnyPack& value) const {
    if (array.member_step == 1 && used == kLanes) {
      for (size_t p = 0; p < std::size(value.parts); ++p) vector_in(array, p, r) = value.parts[p];
      return;
    }
    const auto lanes = lanes_of(value);
    for (size_t lane = 0; lane < used; ++lane) array.at(first + lane, r) = lanes[lane];
  }

  template <class Function>
  [[nodiscard]] AnyPack each(const AnyPack& a, const AnyPack& b, Function function) const {
    auto results = lanes_of(a);
    const auto seconds = lanes_of(b);
    for (size_t lane = 0; lane < kLanes; ++lane) results[lane] = function(results[lane], seconds[lane]);
    return AnyPack::load(results.data());
  }
  template <class Holds>
  void require(const AnyPack& value, Holds holds, u32 check) const {
    const auto lanes = lanes_of(value);
    u64 failing = 0;
    for (const double lane : lanes) failing += !holds(lane);
    if (failing == 0) return;
    const size_t lane = std::ranges::find_if_not(lanes, holds) - lanes.begin();
    *failure = std::max(*failure, gpu::failure_word(first + lane, check));
  }

  [[nodiscard]] Vector& vector_in(const gpu::Strided& array, size_t part, u32 r) const {
    return reinterpret_cast<Vector&>(array.at(first + part * (sizeof(Vector) / sizeof(double)), r));
  }
  static std::array<double, kLanes> lanes_of(const AnyPack& value) {
    std::array<double, kLanes> lanes;
    value.store(lanes.data());
    return lanes;
  }

  double* rows;
  size_t first;
  size_t used;
  u64* failure;
};

constexpr size_t kMostLanes = 32;
constexpr size_t kCacheLine = 64;

/// `rows` has room for the widest such pack.
template <size_t kParts>
u64 run_members(const gpu::BatchProgram& program, double* rows, size_t begin, size_t end, bool polls) {
  u64 failure = 0;
  with_widest_vectors([&](auto width) {
    using Arena = PackArena<Pack<width, kParts>>;
    for (size_t first = begin; first < end; first += Arena::kLanes) {
      const Arena arena{rows, first, std::min(Arena::kLanes, end - first), &failure};
      for (const gpu::Instruction& instruction : std::span(program.instructions, program.length)) {
        if (polls) poll_stop();
        gpu::on_host::perform(program, instruction, arena, 0, 1);
      }
    }
  });
  return failure;
}

}  // namespace

u64 run_on_host(const Program& program, const Subspace& basis, size_t members, const Execution& execution) {
  std::vector<gpu::PairTable> tables(program.top_degree() + 1);
  for (size_t degree = 2; degree < tables.size(); ++degree) tables[degree] = pair_table(basis.products(degree));
  gpu::BatchProgram view = program.view();
  view.tables = tables.data();

  // Wide packs spread the cost of reading an instruction, but small ones keep a large jet in the cache.
  const bool is_wide = view.rows * kMostLanes * sizeof(double) <= (size_t{40} << 10);
  const size_t arena_bytes = view.rows * (is_wide ? kMostLanes : kMostLanes / 2) * sizeof(double) + kCacheLine;
  const double each = program.work() * kBatchWorkNanoseconds;
  const size_t step = kMostLanes * (1 + static_cast<size_t>(kWorkPerThread / 2 / kMostLanes / each));
  unsigned threads = execution.worthwhile_threads(each * static_cast<double>(members));
  while (threads > 1 && !fits_memory(static_cast<double>(threads * arena_bytes), execution.memory())) threads /= 2;
  require_memory(static_cast<double>(arena_bytes), execution.memory(), "an operation on this batch");

  const ThreadLimit limit(threads);
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  u64 failure = 0;
  share_among(ceil_div(members, step), [&](Member& member) {
    Buffer<char> room(arena_bytes);
    auto* const rows =
        reinterpret_cast<double*>(room.data() + -reinterpret_cast<std::uintptr_t>(room.data()) % kCacheLine);
    for (size_t begin = 0;
         !member.should_leave() && (begin = next.fetch_add(step, std::memory_order_relaxed)) < members;) {
      poll_stop();
      const auto run = is_wide ? run_members<4> : run_members<2>;
      gpu::on_host::atomic_max(failure, run(view, rows, begin, std::min(begin + step, members), each > kWorkPerThread));
    }
  });
  return failure;
}

}  // namespace sumset::detail
