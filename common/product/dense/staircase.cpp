#include "common/product/dense/staircase.hpp"

#include <cmath>
#include <numeric>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {
namespace {

// With more axes than this, only the bounds on all of them together are tried.
constexpr size_t kMostAxesForRanges = 8;

/// The greatest weighted degree in the result.
u64 greatest_degree(const Embedding& embedding, const std::vector<u64>& weights) {
  u64 limit = 0;
  for (const Embedding::Factor& factor : embedding.factors) {
    const auto of_piece = [&](size_t begin, size_t end) {
      return vectorised([&] {
        constexpr size_t kStep = 256;
        i64 greatest = 0;  // vectors compare signed words
        for (size_t first = begin; first < end; first += kStep) {
          const size_t count = std::min(kStep, end - first);
          std::array<u64, kStep> degrees{};
          for (size_t a = 0; a < weights.size(); ++a) {
            const u32* along = factor.along(a) + first;
            const auto weight = static_cast<u32>(weights[a]);
            if (weight == 0) continue;
            for (size_t i = 0; i < count; ++i) degrees[i] += u64{along[i]} * weight;
          }
          for (const u64 degree : degrees) greatest = std::max(greatest, static_cast<i64>(degree));
        }
        return greatest;
      });
    };
    limit += factor.power * join_pieces(factor.size, of_piece, [](i64 a, i64 b) { return std::max(a, b); });
  }
  return limit;
}

/// The weights under which the far ends of all axes have about the same degree.
std::vector<u64> scaled_weights(const std::vector<u64>& extents) {
  constexpr double kResolution = 720720;  // a multiple of every small number, so that small ratios stay exact
  const auto longest = static_cast<double>(*std::max_element(extents.begin(), extents.end()) - 1);
  std::vector<u64> weights;
  weights.reserve(extents.size());
  for (const u64 extent : extents) {
    weights.push_back(static_cast<u64>(
        std::min(1e8, std::round(kResolution * longest / static_cast<double>(std::max<u64>(extent - 1, 1))))));
  }
  return weights;
}

/// How long the corners let the row through a point be.
u64 length_at(const LowerSet& lower_set, const std::vector<u64>& point) {
  u64 length = lower_set.extents.back();
  for (const Generator& corner : lower_set.corners) {
    const bool on_last = corner.back().first + 1 == point.size();
    if (std::all_of(corner.begin(), corner.end() - on_last,
                    [&](const auto& power) { return point[power.first] >= power.second; }))
      length = std::min(length, on_last ? corner.back().second : 0);
  }
  return length;
}

/// One of some equal parts of the range of the first coordinate.
struct Slab {
  u64 number = 0;
  u64 count = 1;
};

/// Calls `visit(code, length)` for each row of a slab in lex order, until it returns false.
template <class Visit>
void for_each_row(const LowerSet& lower_set, Slab slab, Visit visit) {
  const size_t axes = lower_set.extents.size();
  const size_t bounds = lower_set.bounds.size();
  std::vector<u64> slack(bounds);
  for (size_t b = 0; b < bounds; ++b) slack[b] = lower_set.bounds[b].limit;
  std::vector<u64> point(axes);
  std::vector<u64> places(axes, 1);
  for (size_t a = axes; --a != 0;) places[a - 1] = places[a] * lower_set.extents[a];
  point[0] = lower_set.extents[0] * slab.number / slab.count;
  const u64 end = lower_set.extents[0] * (slab.number + 1) / slab.count;
  for (size_t b = 0; b < bounds; ++b) {
    if (u128{point[0]} * lower_set.bounds[b].weights[0] > slack[b]) return;
    slack[b] -= point[0] * lower_set.bounds[b].weights[0];
  }
  if (slab.number != 0 && length_at(lower_set, point) == 0) return;
  u64 code = point[0] * places[0];
  for (size_t moved = 0, row = 0; moved != ~size_t{0} && point[0] != end; ++row) {
    poll_stop(row);
    u64 length = lower_set.corners.empty() ? lower_set.extents.back() : length_at(lower_set, point);
    for (size_t b = 0; b < bounds; ++b) {
      const u64 weight = lower_set.bounds[b].weights.back();
      if (weight != 0) length = std::min(length, slack[b] / weight + 1);
    }

    if (!visit(code, length)) return;
    for (moved = axes - 1; moved-- != 0;) {
      bool fits = point[moved] + 1 < lower_set.extents[moved];
      for (size_t b = 0; b < bounds; ++b) fits = fits && lower_set.bounds[b].weights[moved] <= slack[b];
      if (fits && !lower_set.corners.empty()) {
        ++point[moved];
        fits = length_at(lower_set, point) != 0;
        --point[moved];
      }
      const u64 change = fits ? 1 : -point[moved];
      point[moved] += change;
      code += change * places[moved];
      for (size_t b = 0; b < bounds; ++b) slack[b] -= change * lower_set.bounds[b].weights[moved];
      if (fits) break;
    }
  }
}

/// After so many rows, a walk starts again on all threads.
constexpr size_t kRowsOnOneThread = 4096;

/// Two threads would gain nothing, since they have to walk twice: once to count and once to write.
size_t count_slabs(const LowerSet& lower_set) {
  return threads_at_hand() > 2 && lower_set.extents.size() > 1
             ? std::min<u64>(lower_set.extents[0], 8 * threads_at_hand())
             : 1;
}

/// For each slab the size of those before it, and last that of all. It may end early once that passes `most_cells`.
std::vector<LowerSetSize> measure_slabs(const LowerSet& lower_set, size_t slabs, double most_cells) {
  std::vector<LowerSetSize> sizes(slabs + 1);
  std::atomic<double> finished = 0;  // relaxed would do: it only saves work
  share_out(slabs, [&](size_t k) {
    LowerSetSize own;
    const double room = most_cells - finished;
    for_each_row(lower_set, {k, slabs}, [&](u64 /*code*/, u64 length) {
      ++own.rows;
      return (own.cells += static_cast<double>(length)) <= room;
    });
    finished += own.cells;
    sizes[k + 1] = own;
  });
  for (size_t k = 0; k < slabs; ++k)
    sizes[k + 1] = {sizes[k].cells + sizes[k + 1].cells, sizes[k].rows + sizes[k + 1].rows};
  return sizes;
}

/// Knuth's estimate (1975) of the cells under the bounds. It chooses one coordinate after another at random, and
/// multiplies the numbers of choices.
double estimate_cells(const LowerSet& lower_set) {
  constexpr size_t kSamples = 48;
  double sum = 0;
  std::vector<u64> slack(lower_set.bounds.size());
  for (size_t sample = 0, draw = 0; sample < kSamples; ++sample) {
    for (size_t b = 0; b < slack.size(); ++b) slack[b] = lower_set.bounds[b].limit;
    double cells = 1;
    for (size_t a = 0; a < lower_set.extents.size(); ++a) {
      u64 choices = lower_set.extents[a];
      for (size_t b = 0; b < slack.size(); ++b) {
        if (const u64 weight = lower_set.bounds[b].weights[a]; weight != 0)
          choices = std::min(choices, slack[b] / weight + 1);
      }
      // Most cells lie where the coordinates are small, so those are drawn more often, and count for less.
      const u64 chosen = std::min(below(scramble(draw), choices), below(scramble(draw + 1), choices));
      draw += 2;
      const auto all = static_cast<double>(choices);
      cells *= a + 1 == lower_set.extents.size() ? all : all * all / static_cast<double>(2 * (choices - chosen) - 1);
      for (size_t b = 0; b < slack.size(); ++b) slack[b] -= chosen * lower_set.bounds[b].weights[a];
    }
    sum += cells;
  }
  return sum / kSamples;
}

}  // namespace

LowerSet find_lower_set(const Embedding& embedding) {
  LowerSet lower_set{embedding.extents, {}};
  const size_t axes = embedding.axes();
  const auto consider = [&](std::vector<u64> weights) {
    const u64 limit = greatest_degree(embedding, weights);
    const auto implies = [&](const LowerSet::Bound& bound) {
      return bound.limit <= limit &&
             std::equal(weights.begin(), weights.end(), bound.weights.begin(), std::less_equal());
    };
    u64 corner = 0;
    for (size_t a = 0; a < axes; ++a) corner += weights[a] * (embedding.extents[a] - 1);
    if (limit < corner && std::none_of(lower_set.bounds.begin(), lower_set.bounds.end(), implies))
      lower_set.bounds.push_back({std::move(weights), limit});
  };
  for (size_t length = axes; length >= 2 && (length == axes || axes <= kMostAxesForRanges); --length) {
    for (size_t first = 0; first + length <= axes; ++first) {
      std::vector<u64> weights(axes);
      std::fill_n(&weights[first], length, 1);
      consider(std::move(weights));
    }
  }
  const auto& extents = embedding.extents;
  if (std::adjacent_find(extents.begin(), extents.end(), std::not_equal_to()) != extents.end())
    consider(scaled_weights(extents));
  return lower_set;
}

std::optional<LowerSetSize> measure_lower_set(const LowerSet& lower_set, double most_cells, bool forced) {
  LowerSetSize size;
  if (lower_set.bounds.empty()) {
    size.cells = std::accumulate(lower_set.extents.begin(), lower_set.extents.end(), 1.0,
                                 [](double x, u64 e) { return x * static_cast<double>(e); });
    size.rows = size.cells / static_cast<double>(lower_set.extents.back());
  } else {
    const size_t slabs = count_slabs(lower_set);
    const auto is_for_all = [&] { return slabs > 1 && size.rows == kRowsOnOneThread; };
    for_each_row(lower_set, {}, [&](u64 /*code*/, u64 length) {
      // Counting up to the limit can take a good part of a sparse product's time.
      constexpr double kRowsBeforeEstimate = 300;
      if (++size.rows == kRowsBeforeEstimate && lower_set.corners.empty() &&
          estimate_cells(lower_set) > (forced ? 1e4 : 2) * most_cells)
        size.cells = HUGE_VAL;
      return (size.cells += static_cast<double>(length)) <= most_cells && !is_for_all();
    });
    if (is_for_all()) size = measure_slabs(lower_set, slabs, most_cells).back();
  }
  return size.cells <= most_cells ? std::optional(size) : std::nullopt;
}

Staircase::Staircase(const LowerSet& lower_set) : extents_(lower_set.extents), weights_(extents_.size(), 1) {
  for (size_t a = extents_.size(); --a != 0;) weights_[a - 1] = weights_[a] * extents_[a];
  const size_t slabs = count_slabs(lower_set);
  const auto is_for_all = [&] { return slabs > 1 && rows_.size() == kRowsOnOneThread; };
  for_each_row(lower_set, {}, [&](u64 code, u64 length) {
    rows_.push_back({static_cast<u32>(cells_), static_cast<u32>(length)});
    codes_.push_back(code);
    cells_ += length;
    return !is_for_all();
  });
  if (!is_for_all()) return;
  const std::vector<LowerSetSize> before = measure_slabs(lower_set, slabs, HUGE_VAL);
  cells_ = static_cast<size_t>(before.back().cells);
  rows_.renew(static_cast<size_t>(before.back().rows));
  codes_.renew(rows_.size());
  share_out(slabs, [&](size_t k) {
    auto row = static_cast<size_t>(before[k].rows);
    auto cell = static_cast<u32>(before[k].cells);
    for_each_row(lower_set, {k, slabs}, [&](u64 code, u64 length) {
      rows_[row] = {std::exchange(cell, cell + static_cast<u32>(length)), static_cast<u32>(length)};
      codes_[row++] = code;
      return true;
    });
  });
}

Buffer<u64> Staircase::codes_of(const Embedding::Factor& factor) const {
  Buffer<u64> codes(factor.size);
  in_pieces(factor.size, [&](size_t begin, size_t end) {
    vectorised([&, out = codes.data(), begin, end] {
      std::copy(factor.along(weights_.size() - 1) + begin, factor.along(weights_.size() - 1) + end, out + begin);
      for (size_t a = 0; a + 1 < weights_.size(); ++a) {
        const u32* const along = factor.along(a);
        const u64 weight = weights_[a];
        for (size_t i = begin; i < end; ++i) out[i] += along[i] * weight;
      }
    });
  });
  return codes;
}

Buffer<u64> Staircase::cells_of(const Embedding::Factor& factor) const {
  Buffer<u64> cells = codes_of(factor);
  in_pieces(factor.size, [&](size_t begin, size_t end) {
    size_t row = 0;
    const auto holds = [&](u64 code) { return code - codes_[row] < rows_[row].length; };
    for (u64& cell : std::span(&cells[begin], end - begin)) {
      // In lex order the next term mostly lies in the same row, or in the one before.
      if (!holds(cell) && row != 0) --row;
      if (!holds(cell)) row = std::upper_bound(codes_.begin(), codes_.end(), cell) - codes_.begin() - 1;
      cell += rows_[row].start - codes_[row];
    }
  });
  return cells;
}

}  // namespace sumset::detail
