#include "cpu/dense/grid_transform.hpp"

#include <numeric>

namespace sumset::detail {
namespace {

// A slab should stay in the second cache, and a task near the first.
constexpr size_t kCellsInSlab = size_t{1} << 15;
constexpr size_t kCellsInTask = size_t{1} << 13;

size_t cells_of_rows(const Staircase& staircase, size_t begin, size_t end) {
  const auto rows = staircase.rows();
  return (end == rows.size() ? staircase.cells() : rows[end].start) - rows[begin].start;
}

/// Drops the pieces that a step leaves as they are, sorts the others by length, and runs the kernel on them.
template <class Kernel>
void run_by_length(const Buffer<LinePiece>& pieces, Kernel kernel) {
  const auto matters = [](const LinePiece& piece) { return piece.length > 1; };
  u32 longest = 0;
  for (const LinePiece& piece : pieces) longest = std::max(longest, matters(piece) ? piece.length : 0);
  if (longest == 0) return;
  Buffer<u32> places(longest + size_t{2}, 0);
  for (const LinePiece& piece : pieces) {
    if (matters(piece)) ++places[longest - piece.length + 1];
  }
  std::partial_sum(places.begin(), places.end(), places.begin());
  Buffer<LinePiece> sorted(places[longest]);
  for (const LinePiece& piece : pieces) {
    if (matters(piece)) sorted[places[longest - piece.length]++] = piece;
  }
  kernel(std::span(sorted.data(), sorted.size()), AlignedWords(batch_words(longest)).data());
}

}  // namespace

GridLinks::GridLinks(const Staircase& staircase)
    : staircase_(staircase), axes_(staircase.extents().size() - 1), slabs_{0} {
  share_out(axes_.size(), [&](size_t a) { axes_[a] = link(a); });
  const size_t rows = staircase.rows().size();
  for (size_t row = 0, value = 1; row != rows; ++value) {
    const u64 end = axes_.empty() ? 1 : value * staircase.weight(0);
    row = first_failing(row, rows, [&](size_t r) { return staircase.code(r) < end; });
    const bool is_enough =
        row - slabs_.back() >= kBatchLanes && 2 * cells_of_rows(staircase, slabs_.back(), row) >= kCellsInSlab;
    if (is_enough || row == rows) slabs_.push_back(row);
  }
}

GridLinks::Axis GridLinks::link(size_t axis) const {
  const auto rows = staircase_.rows();
  const u64 weight = staircase_.weight(axis);
  const u64 span = weight * staircase_.extents()[axis];
  Axis links;
  Buffer<u32> line_of(rows.size());
  links.starts.assign(2, 0);
  u64 first_code = 0;
  // A row's neighbour below always exists, and these ascend with the rows.
  for (size_t row = 0, below = 0; row < rows.size(); ++row) {
    const u64 code = staircase_.code(row);
    if (code - first_code >= span) first_code = code - code % span;
    if (code - first_code < weight) {
      line_of[row] = static_cast<u32>(links.heads.size());
      links.heads.push_back(static_cast<u32>(row));
      links.starts.push_back(0);
    } else {
      while (staircase_.code(below) != code - weight) ++below;
      line_of[row] = line_of[below];
    }
    ++links.starts[line_of[row] + 2];
  }
  // A counting sort, after which each start has moved down to its place.
  std::partial_sum(links.starts.begin(), links.starts.end(), links.starts.begin());
  links.rows.resize(rows.size());
  links.numbers.resize(rows.size());
  for (u32 row = 0; row < rows.size(); ++row) {
    const u32 place = links.starts[line_of[row] + 1]++;
    links.rows[place] = rows[row];
    links.numbers[place] = row;
  }
  size_t in_heads = 0;
  for (const u32 head : links.heads) in_heads += rows[head].length;
  links.is_free = in_heads * staircase_.extents()[axis] == staircase_.cells();
  return links;
}

GridTransform::GridTransform(const GridLinks& links, const Prime& prime)
    : links_(links), prime_(prime), roots_(prime, root_order_for(links.staircase().extents())) {}

/// One evaluation or interpolation.
class GridTransform::Pass {
 public:
  /// A factor fills a small part of the staircase, so an evaluation follows how far each row has words that are not
  /// zero. An interpolation has no such `reach`.
  Pass(const GridTransform& transform, u64* data, u32* reach)
      : transform_(transform),
        staircase_(transform.links_.staircase()),
        data_(data),
        reach_(reach),
        forward_(reach != nullptr) {}

  // Steps along different axes commute if both are upper or both lower. So the last axis takes its two as one, and
  // everything between the first axis's two steps stays inside one slab.
  void run() const {
    const size_t axes = transform_.links_.axes().size();
    const auto inside = [&](RowRange slab) {
      if (forward_ && std::all_of(reach_ + slab.begin, reach_ + slab.end, std::logical_not())) return;
      for (size_t a = 1; a < axes; ++a) along_axis(a, forward_, slab);
      along_rows(slab);
      for (size_t a = axes; a-- > 1;) along_axis(a, !forward_, slab);
    };
    const RowRange all{0, staircase_.rows().size()};
    const std::vector<size_t>& slabs = transform_.links_.slabs();
    if (axes != 0) along_axis(0, forward_, all);
    // With more threads than that, the greatest slab would keep the others waiting.
    if (threads_at_hand() == 1 || 3 * threads_at_hand() * cells_in({0, slabs[1]}) <= staircase_.cells()) {
      share_out(slabs.size() - 1, [&](size_t k) { inside({slabs[k], slabs[k + 1]}); });
    } else {
      inside(all);
    }
    if (axes != 0) along_axis(0, !forward_, all);
  }

 private:
  struct RowRange {
    size_t begin;
    size_t end;
  };
  struct Line {
    const GridRow* rows;
    const u32* numbers;
    u32 length;
  };

  [[nodiscard]] size_t cells_in(RowRange range) const { return cells_of_rows(staircase_, range.begin, range.end); }

  /// A line's rows lie far apart, which the processor does not foresee.
  void fetch(const Line& line, size_t rows, size_t begin, size_t end) const {
    for (size_t j = 0; j < rows; ++j) {
      const u64* const row = data_ + line.rows[j].start;
      for (size_t column = begin, last = std::min<size_t>(end, line.rows[j].length); column < last;
           column += kDensePadding)
        __builtin_prefetch(row + column, 0, 2);
    }
  }

  void add_pieces(const Line& line, LineStep step, size_t begin, size_t end, bool far,
                  Buffer<LinePiece>& pieces) const {
    if (line.length == 1) return;
    u32 length = line.length;
    u32 used = length;
    end = std::min<size_t>(end, line.rows[1].length);
    for (size_t column = begin; column < end; column += lanes_) {
      while (line.rows[length - 1].length <= column) --length;
      for (used = std::min(used, length); forward_ && used != 0 && reach_[line.numbers[used - 1]] <= column;) --used;
      if (used == 0) return;
      pieces.push_back({line.rows, static_cast<u32>(column), used, step == LineStep::to_newton ? used : length});
      if (far && column == begin) fetch(line, step == LineStep::to_newton ? used : length, begin, end);
    }
  }

  /// An upper step spreads words down their line, and a lower one up too.
  void spread_reach(const Line& line, bool upper) const {
    u32 most = 0;
    for (size_t j = line.length; j-- != 0;) reach_[line.numbers[j]] = most = std::max(most, reach_[line.numbers[j]]);
    for (size_t j = 0; j < line.length && !upper && most != 0; ++j)
      reach_[line.numbers[j]] = std::min(most, line.rows[j].length);
  }

  /// On the lines that begin in some rows.
  void along_axis(size_t axis, bool upper, RowRange range) const {
    const GridLinks::Axis& links = transform_.links_.axes()[axis];
    // A free axis commutes with all others, and goes between monomials and values in one step.
    if (links.is_free && upper) return;
    const LineStep step = upper           ? (forward_ ? LineStep::to_newton : LineStep::from_newton)
                          : links.is_free ? (forward_ ? LineStep::to_values : LineStep::from_values)
                                          : (forward_ ? LineStep::newton_to_values : LineStep::values_to_newton);
    const auto line_from = [&](size_t row) -> size_t {
      return std::lower_bound(links.heads.begin(), links.heads.end(), row) - links.heads.begin();
    };
    const size_t lines = line_from(range.end) - line_from(range.begin);
    const auto line_at = [&, starts = &links.starts[line_from(range.begin)]](size_t l) {
      return Line{&links.rows[starts[l]], &links.numbers[starts[l]], starts[l + 1] - starts[l]};
    };
    // Tasks have some lines each; or where those are few, some columns of one.
    const size_t tasks = ceil_div(cells_in(range), kCellsInTask);
    const size_t line_step = ceil_div(lines, tasks);
    const size_t columns = staircase_.rows()[range.begin].length;
    const size_t column_step = ceil_div(columns, kBatchLanes * ceil_div(tasks, lines)) * kBatchLanes;
    const size_t column_parts = ceil_div(columns, column_step);
    share_out(ceil_div(lines, line_step) * column_parts, [&](size_t task) {
      const size_t column = task % column_parts * column_step;
      Buffer<LinePiece> pieces;
      for (size_t l = task / column_parts * line_step, end = std::min(lines, l + line_step); l < end; ++l) {
        add_pieces(line_at(l), step, column, column + column_step, cells_in(range) > kCellsInSlab || upper == forward_,
                   pieces);
        if (forward_ && column_parts == 1) spread_reach(line_at(l), upper);
      }
      run_by_length(pieces, [&](std::span<const LinePiece> sorted, u64* scratch) {
        dense_kernels().transform_lines(transform_.prime_, transform_.roots_.table(), step, data_, sorted, scratch);
      });
    });
    for (size_t l = 0; forward_ && column_parts != 1 && l < lines; ++l) spread_reach(line_at(l), upper);
  }

  void along_rows(RowRange range) const {
    const size_t rows = range.end - range.begin;
    const size_t step = ceil_div(rows, ceil_div(cells_in(range), 2 * kCellsInSlab) * kBatchLanes) * kBatchLanes;
    share_out(ceil_div(rows, step), [&](size_t task) {
      Buffer<LinePiece> pieces;
      for (size_t r = range.begin + task * step, end = std::min(range.end, r + step); r < end; ++r) {
        const GridRow& row = staircase_.rows()[r];
        if (!forward_ || reach_[r] != 0)
          pieces.push_back({&row, 0, forward_ ? std::exchange(reach_[r], row.length) : row.length, row.length});
      }
      run_by_length(pieces, [&](std::span<const LinePiece> sorted, u64* scratch) {
        dense_kernels().transform_rows(transform_.prime_, transform_.roots_.table(),
                                       forward_ ? LineStep::to_values : LineStep::from_values, data_, sorted, scratch);
      });
    });
  }

  const GridTransform& transform_;
  const Staircase& staircase_;
  u64* data_;
  u32* reach_;
  bool forward_;
  size_t lanes_ = dense_kernels().lanes;
};

void GridTransform::evaluate(u64* data) const {
  const auto rows = links_.staircase().rows();
  Buffer<u32> reach(rows.size());
  constexpr size_t kRows = 256;
  share_out(ceil_div(rows.size(), kRows), [&](size_t part) {
    const size_t first = part * kRows;
    // From the last cell down, so that long stretches of zeros are passed whatever rows they span.
    size_t r = std::min(rows.size(), first + kRows);
    const u64* const begin = data + rows[first].start;
    const u64* end = data + rows[r - 1].start + rows[r - 1].length;
    while (r != first) {
      while (end - begin >= 8 && is_zero(end - 8, 8)) end -= 8;
      while (end != begin && end[-1] == 0) --end;
      while (r != first && data + rows[r - 1].start >= end) reach[--r] = 0;
      if (r == first) break;
      --r;
      reach[r] = static_cast<u32>(end - data - rows[r].start);
      end = data + rows[r].start;
    }
  });
  Pass(*this, data, reach.data()).run();
}

void GridTransform::interpolate(u64* data) const { Pass(*this, data, nullptr).run(); }

}  // namespace sumset::detail
