#include "cpu/merge/tile.hpp"

#include "common/product/edge.hpp"
#include "cpu/merge/sort.hpp"
#include "cpu/merge/tile_scan.hpp"

namespace sumset::detail {
namespace {

// Cells are read out in slices, which are still in the first-level cache when their sums are taken.
constexpr size_t kSlice = 2048;
constexpr size_t kMarkedSlice = kLongestScan;
// Marking costs a product about as much as scanning this many words.
constexpr u64 kWordsPerMark = 2;
// Rectangles are carried out when this many have gathered, and split if they hold more products than this.
constexpr size_t kMaxRectangles = 4096;
constexpr u64 kMaxRectangleArea = 16 * WorkCounter::kPeriod;

/// The offsets from `begin` up to `end`.
struct Window {
  u64 begin;
  u64 end;
};

class TileMerger final : public Merger {
 public:
  TileMerger(const ProductMatrix& matrix, const Tiling& tiling, WorkCounter& counter)
      : matrix_(matrix),
        tiling_(tiling),
        rows_(tiling.rows()),
        columns_(tiling.columns()),
        counter_(counter),
        key_ops_(matrix.words()),
        limbs_(tiling.accumulator().limbs()),
        capacity_(std::min<u64>(tiling.cells(), tile_capacity(limbs_))),
        found_(kMarkedSlice + kScanGroup),
        scratch_keys_(3 * matrix.words()) {
    constexpr size_t kLine = 64 / sizeof(u64);
    const size_t padding = limbs_ <= kMaxScannedLimbs ? kScanGroup : 0;
    storage_.assign((capacity_ + padding) * limbs_ + kLine, 0);
    sums_ = storage_.data() + -reinterpret_cast<std::uintptr_t>(storage_.data()) / sizeof(u64) % kLine;
    marks_.assign(capacity_ + kScanGroup, 0);
  }

  void merge(Interval interval, Block& block) override {
    // A bound inside a group makes that group part of the interval, but only up to the bound's offset.
    const u64* const upper_group = outer_part(interval.upper, key_ops_.at(scratch_keys_.data(), 0));
    const u64* const lower_group = outer_part(interval.lower, key_ops_.at(scratch_keys_.data(), 1));
    entries_.generate(tiling_.chunk_matrix(), {interval.upper, lower_group});
    const auto order = entries_.order();
    for (size_t next = 0; next < order.size();) {
      const u64* const group = key_ops_.at(entries_.keys(), order[next]);
      pairs_.clear();
      for (; next < order.size() && key_ops_.equal(group, key_ops_.at(entries_.keys(), order[next])); ++next) {
        const Pair pair = entries_.pairs()[order[next]];
        // A chunk times itself is taken whole, and so not doubled.
        const auto copy = static_cast<u32>(matrix_.triangular() && pair.row == pair.column ? rows_.terms : 0);
        pairs_.push_back({copy + rows_.chunks.starts[pair.row], copy + rows_.chunks.starts[pair.row + 1],
                          columns_.chunks.starts[pair.column], columns_.chunks.starts[pair.column + 1]});
      }
      Window bounds{0, tiling_.cells()};
      if (upper_group && key_ops_.equal(group, upper_group)) bounds.begin = tiling_.offset_of(interval.upper) + 1;
      if (lower_group && key_ops_.equal(group, lower_group) && !key_ops_.equal(group, interval.lower)) {
        bounds.end = tiling_.offset_of(interval.lower) + 1;
      }
      merge_group(bounds, block);
    }
  }

 private:
  const u64* outer_part(const u64* key, u64* out) const {
    if (key == nullptr) return nullptr;
    for (size_t w = 0; w < key_ops_.words(); ++w) out[w] = key[w] & tiling_.outer_mask()[w];
    return out;
  }

  [[nodiscard]] Window reach(const Rectangle& pair) const {
    return {u64{rows_.offsets[pair.row_begin]} + columns_.offsets[pair.column_begin],
            u64{rows_.offsets[pair.row_end - 1]} + columns_.offsets[pair.column_end - 1] + 1};
  }

  void merge_group(Window bounds, Block& block) {
    Window all{tiling_.cells(), 0};
    u64 products = 0;
    for (const Rectangle& pair : pairs_) {
      const Window own = reach(pair);
      all = {std::min(all.begin, own.begin), std::max(all.end, own.end)};
      products += u64{pair.row_end - pair.row_begin} * (pair.column_end - pair.column_begin);
    }
    const bool mark = limbs_ > kMaxScannedLimbs || (all.end - all.begin) * limbs_ > kWordsPerMark * products;
    bounds = {std::max(bounds.begin, all.begin), std::min(bounds.end, all.end)};
    const bool whole = bounds.begin == all.begin && bounds.end == all.end && all.end - all.begin <= capacity_;
    cells_ = {sums_, mark ? marks_.data() : nullptr, rows_.offsets.data(), columns_.offsets.data(), bounds.begin};
    for (; cells_.origin < bounds.end; cells_.origin += capacity_) {
      const Window window{cells_.origin, std::min(bounds.end, cells_.origin + capacity_)};
      if (whole && !matrix_.truncated() && products <= kMaxRectangleArea) {
        tiling_.accumulator().add(pairs_, cells_, counter_);
      } else {
        for (const Rectangle& pair : pairs_) add_pair(pair, window);
        flush();
        poll_stop();
      }
      read_out(window, block);
    }
  }

  void add_pair(const Rectangle& pair, Window window) {
    const Window own = reach(pair);
    if (own.end <= window.begin || own.begin >= window.end) return;
    if (own.begin < window.begin || own.end > window.end || matrix_.has_ideal()) return add_clipped(pair, window);
    return matrix_.truncated() ? add_truncated(pair) : add(pair);
  }

  /// Adds the products of two chunks that fall into the window. Offsets ascend where keys descend.
  void add_clipped(const Rectangle& pair, Window window) {
    Edge entering(pair.row_end - pair.row_begin, pair.column_begin, pair.column_end);
    Edge leaving = entering;
    const u32* const columns = columns_.offsets.data();
    for (u32 row = pair.row_begin; row < pair.row_end; ++row) {
      const u64 offset = rows_.offsets[row];
      const auto end = static_cast<u32>(leaving.advance([&](size_t j) { return offset + columns[j] >= window.end; }));
      if (end == pair.column_begin) return;
      const auto begin =
          static_cast<u32>(entering.advance([&](size_t j) { return offset + columns[j] >= window.begin; }));
      if (begin == end) continue;
      matrix_.for_each_kept({row, begin, end}, [&](Strip kept) { add({row, row + 1, kept.begin, kept.end}); });
    }
  }

  /// Each run of rows of one degree takes a prefix of the columns, which only shrinks.
  void add_truncated(const Rectangle& pair) {
    const auto rows = static_cast<u32>(rows_.terms);
    const auto columns = static_cast<u32>(columns_.terms);
    const u64 limit = matrix_.limit().value_or(0);
    u32 end = pair.column_end;
    for (u32 row = pair.row_begin; row < pair.row_end; row = rows_.run_ends[row]) {
      const u64 budget = limit - rows_.degrees[row];
      end = static_cast<u32>(
          first_failing(pair.column_begin, end, [&](size_t j) { return columns_.degrees[j] <= budget; }));
      if (end == pair.column_begin) return;
      add({rows + row, rows + rows_.run_ends[row], columns + pair.column_begin, columns + end});
    }
  }

  void add(Rectangle area) {
    const u64 width = area.column_end - area.column_begin;
    while (area.row_end - area.row_begin > 4 && (area.row_end - area.row_begin) * width > kMaxRectangleArea) {
      const auto rows = static_cast<u32>(std::max<u64>(kMaxRectangleArea / width, 4));
      rectangles_.push_back({area.row_begin, area.row_begin + rows, area.column_begin, area.column_end});
      area.row_begin += rows;
    }
    rectangles_.push_back(area);
    if (rectangles_.size() >= kMaxRectangles) flush();
  }

  void flush() {
    tiling_.accumulator().add(rectangles_, cells_, counter_);
    rectangles_.clear();
  }

  void read_out(Window window, Block& block) {
    const Pair known{pairs_[0].row_begin % static_cast<u32>(rows_.terms), pairs_[0].column_begin};
    u64* const known_key = key_ops_.at(scratch_keys_.data(), 2);
    matrix_.key(known_key, known);
    const auto origin = static_cast<u32>(window.begin);
    const size_t slice = cells_.marks ? kMarkedSlice : kSlice;
    for (size_t first = 0, size = window.end - window.begin; first < size; first += slice) {
      const size_t count = std::min(slice, size - first);
      const u32 base = origin + static_cast<u32>(first);
      const size_t hits = cells_.marks ? find_marked(cells_.marks + first, count, base, found_.data())
                                       : find_nonzero(sums_ + first * limbs_, limbs_, count, base, found_.data());
      if (hits == 0) continue;
      take_sums(block.sums.extend(hits * limbs_), sums_, limbs_, found_.data(), hits, origin);
      tiling_.decode(block.keys.extend(hits * key_ops_.words()), found_.data(), hits, known_key,
                     rows_.offsets[known.row] + columns_.offsets[known.column]);
    }
  }

  const ProductMatrix& matrix_;
  const Tiling& tiling_;
  const Tiling::Side& rows_;
  const Tiling::Side& columns_;
  WorkCounter& counter_;
  AnyKeys key_ops_;
  size_t limbs_;
  size_t capacity_;
  Buffer<u64> storage_;  // all zero between windows, as are the marks
  u64* sums_;            // the storage, from its first cache line on
  Buffer<u8> marks_;
  Buffer<u32> found_;
  Buffer<u64> scratch_keys_;
  Cells cells_{};
  SortedEntries entries_;
  Buffer<Rectangle> pairs_;  // the chunk pairs of the current group, as ranges of terms
  Buffer<Rectangle> rectangles_;
};

}  // namespace

std::unique_ptr<Merger> make_tile_merger(const ProductMatrix& matrix, const Tiling& tiling, WorkCounter& counter) {
  counter.record().host_merge = Merge::tile;
  return std::make_unique<TileMerger>(matrix, tiling, counter);
}

}  // namespace sumset::detail
