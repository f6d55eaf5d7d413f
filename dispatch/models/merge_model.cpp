#include "dispatch/models/merge_model.hpp"

#include <cmath>

#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/execution/passes.hpp"
#include "cpu/merge/tree.hpp"
#include "dispatch/analysis/costs.hpp"

namespace sumset::detail {
namespace {

double private_cache() { return static_cast<double>(private_cache_bytes()); }
double interval_bytes() { return private_cache() * costs().interval_cache_share; }

/// The number of chunks if the first fields are the outer ones.
double count_chunks(const Layout& layout, const KeyList& list, size_t outer) {
  if (outer == 0) return 1;
  const size_t last = layout.word_of(outer - 1);
  const u64 mask = ~u64{0} << layout.shift_of(outer - 1);
  const auto changes = [&](size_t begin, size_t end) {
    return with_keys(layout.words, [&](auto key_ops) {
      return vectorised([=, keys = list.keys, word = key_ops.words() == 1 ? 0 : last] {
        size_t count = 0;
        for (size_t i = begin; i < end; ++i) {
          const u64* const key = key_ops.at(keys, i);
          u64 change = (key[word] ^ key[key_ops.words() + word]) & mask;
          for (size_t w = 0; w < word && w + 1 < key_ops.words(); ++w) change |= key[w] ^ key[key_ops.words() + w];
          count += change != 0;
        }
        return count;
      });
    });
  };
  return 1 + static_cast<double>(join_pieces(list.size - 1, changes, std::plus()));
}

class Model {
 public:
  explicit Model(const Analysis& analysis)
      : in_(analysis),
        matrix_(analysis.product.matrix()),
        rows_(static_cast<double>(matrix_.rows().size)),
        columns_(static_cast<double>(matrix_.columns().size)),
        words_(static_cast<double>(matrix_.words())),
        limbs_(static_cast<double>(analysis.product.sum_limbs())),
        sorted_entry_(costs().sorted_entry + costs().sorted_word * std::sqrt(words_ - 1)),
        result_bytes_(in_.terms * (words_ + limbs_) * sizeof(u64)),
        shared_(in_.products * in_.product_cost + result_bytes_ / sizeof(u64) * costs().result_word),
        edges_(2 * edge_time(matrix_)) {}

  [[nodiscard]] MergeEstimate sort() const {
    return {{Merge::sort}, shared_ + in_.products * sorted_entry_, result_bytes_ + entry_bytes(in_.products), edges_};
  }

  [[nodiscard]] MergeEstimate heap() const {
    // Chaining makes the heap's own work a matter of terms more than of products.
    const double sifted = std::sqrt(in_.products * in_.terms) * std::log2(rows_) * costs().heap_level;
    return {{Merge::heap},
            shared_ + heap_miss_time(in_, 1) + (in_.products * costs().heap_entry + sifted) * std::sqrt(words_),
            result_bytes_,
            edges_};
  }

  [[nodiscard]] MergeEstimate hashed() const {
    const double hashing = in_.products * (costs().hashed_entry + costs().hashed_word * words_);
    return {{Merge::tile},
            shared_ + hashing + in_.terms * (sorted_entry_ + costs().hashed_term),
            2 * result_bytes_ + in_.terms * 40,
            edges_};
  }

  [[nodiscard]] MergeEstimate tree() const {
    // Paths part about halfway down, and each branch below that is new nodes.
    const auto levels = static_cast<double>(tree_levels(in_.box));
    const double nodes = in_.terms * std::max(0.5, levels * in_.terms / in_.products / 2);
    const double time = in_.products * (costs().tree_entry + costs().tree_level * levels) + nodes * costs().tree_node;
    return {{Merge::tree}, shared_ + time, 2 * result_bytes_ + 64 * nodes, edges_};
  }

  void add_tiles(std::vector<MergeEstimate>& estimates) const {
    const Layout& layout = in_.product.layout();

    const size_t axes = in_.box.axes.size();
    for (size_t first = axes; first-- != 0 && box_cells(in_.box, first, axes) <= kMaxBoxCells;) {
      const size_t outer = outer_fields(layout, in_.box, first);
      estimates.push_back(
          tile(first, count_chunks(layout, matrix_.rows(), outer), count_chunks(layout, matrix_.columns(), outer)));
    }
  }

 private:
  [[nodiscard]] double entry_bytes(double entries) const { return entries * (words_ + 2) * sizeof(u64); }

  /// The number of outer monomials in the product.
  [[nodiscard]] double count_groups(size_t first_inner, double pairs) const {
    const double most = std::min({pairs, in_.terms, box_cells(in_.box, 0, first_inner)});
    if (!in_.whole) return std::min(most, 1 + box_cells(in_.box, 0, first_inner) * in_.products / (rows_ * columns_));
    const double worst_case = most * box_cells(in_.box, first_inner, in_.box.axes.size()) * costs().tile_scanned_mark;
    const bool hopeless = pairs * 2 > in_.products;
    if (hopeless || worst_case < shared_ / 16 || in_.products < 256 * (rows_ + columns_)) return most;
    const Layout& layout = in_.product.layout();
    const Buffer<u64> mask = layout.leading_mask(outer_fields(layout, in_.box, first_inner));
    const Chunks rows(matrix_, &Pair::row, mask);
    const Chunks columns(matrix_, &Pair::column, mask);
    const std::vector<Pair> panels = chunk_panels(matrix_, rows, columns);
    return estimate_distinct(ProductMatrix(layout.words, rows.list(), columns.list(), matrix_.limit(),
                                           matrix_.triangular(), nullptr, panels),
                             in_.products / 16, most, in_.execution);
  }

  [[nodiscard]] MergeEstimate tile(size_t first_inner, double row_chunks, double column_chunks) const {
    const size_t axes = in_.box.axes.size();
    const double cells = box_cells(in_.box, first_inner, axes);
    const auto capacity = static_cast<double>(tile_capacity(in_.product.sum_limbs()));
    // A truncation drops a smaller share of the chunk pairs than of the products.
    const auto area = static_cast<double>(matrix_.area());
    const double kept =
        area / (rows_ * columns_) *
        std::pow(in_.products / area,
                 matrix_.truncated() ? static_cast<double>(first_inner) / static_cast<double>(axes) : 1);
    const double pairs = std::max(1.0, row_chunks * column_chunks * kept);
    const double groups = count_groups(first_inner, pairs);
    const double strips = std::min(rows_ * column_chunks, columns_ * row_chunks) * kept;

    const double box_bytes = std::min(cells, capacity) * limbs_ * sizeof(u64);

    // Before any product: the operands' offsets, and clearing the tile.
    double time = shared_ + costs().tile_setup + (rows_ + columns_) * costs().tile_operand_term;
    time += std::min(cells, capacity) * limbs_ * costs().tile_cleared_word;
    // Sorting the pairs of chunks into groups.
    time += groups * costs().tile_group + pairs * (costs().tile_pair + sorted_entry_);
    // Starting the inner loops. A kernel takes four rows at once, unless a truncation cuts them to different lengths.
    time += strips * (matrix_.truncated() ? 1 : 0.25) * costs().tile_loop;
    // Turning offsets back into keys.
    time += in_.terms * (costs().tile_term + costs().tile_term_axis * words_ * static_cast<double>(axes - first_inner));
    // Finding the cells that were hit, by their sums or by marks. A group reaches about half of the box, and the
    // fullest all of it.
    const double scanned = (groups + 1) * cells / 2;
    time += std::min(scanned * limbs_ * costs().tile_scanned_word,
                     scanned * costs().tile_scanned_mark + in_.products * costs().tile_mark);
    // A box that outgrows the tile is clipped to each window.
    if (cells > capacity) {
      time += cells / capacity * (rows_ * column_chunks + columns_ * row_chunks) * kept * costs().tile_clip_step;
    }
    // Cache misses. Only the lines that a group hits count, and each of its terms is charged four lines.
    constexpr double kBytesPerHit = 4 * 64;
    const double bytes = std::min(box_bytes, kBytesPerHit * in_.terms / groups);
    time += in_.products * costs().first_cache_miss * std::max(0.0, std::log2(bytes / costs().first_cache));
    time += in_.terms * std::sqrt(limbs_) * costs().second_cache_miss *
            std::max(0.0, std::log2(box_bytes / (private_cache() / 2)));

    // An interval that ends inside a group clips all of that group's chunk pairs.
    const double clipping = (rows_ * column_chunks + columns_ * row_chunks) * kept / groups * costs().tile_clip_step;
    const double edges = 2 * costs().edge_step * words_ * (row_chunks + column_chunks / 4);
    const bool few_groups = groups * interval_bytes() < result_bytes_ || groups < 4 * costs().intervals_per_thread;
    return {{Merge::tile, first_inner}, time, result_bytes_ + entry_bytes(pairs), edges + (few_groups ? clipping : 0)};
  }

  const Analysis& in_;
  const ProductMatrix& matrix_;
  double rows_;
  double columns_;
  double words_;
  double limbs_;
  double sorted_entry_;
  double result_bytes_;
  double shared_;  // the arithmetic and the result's pages, which every merge pays
  double edges_;
};

}  // namespace

std::vector<MergeEstimate> estimate_merges(const Analysis& analysis) {
  const Model model(analysis);
  std::vector<MergeEstimate> estimates{model.sort(), model.hashed(), model.tree(),
                                       estimate_row_merge(analysis.product, analysis.products, analysis.terms)};
  if (analysis.product.matrix().panels().empty()) estimates.push_back(model.heap());
  model.add_tiles(estimates);
  return estimates;
}

MergeEstimate estimate_row_merge(const Product& product, double products, double terms) {
  const auto words = static_cast<double>(product.layout().words);
  const auto limbs = static_cast<double>(product.sum_limbs());
  const size_t rows = product.matrix().rows().size;
  // A pass leaves half as many runs, and none of them is longer than the result.
  double merged = 0;
  for (size_t runs = rows; runs > 1; runs -= runs / 2)
    merged += std::min(products, terms * static_cast<double>(runs >> 1));
  const double step = costs().run_step + costs().run_key_word * (words - 1) + costs().run_limb * (limbs - 1);
  const double term_bytes = (words + limbs) * sizeof(u64);
  return {{.merge = Merge::sort, .by_rows = true},
          merged * step + static_cast<double>(rows) * costs().run_call + products * product_cost_of(product) +
              terms * (words + limbs) * costs().result_word,
          (terms + std::min(products, 4 * terms)) * term_bytes,
          2 * edge_time(product.matrix()) + static_cast<double>(rows) * costs().run_call};
}

double heap_bytes(const Analysis& analysis) {
  const ProductMatrix& matrix = analysis.product.matrix();
  return static_cast<double>(matrix.rows().size * (44 + 2 * sizeof(u64) * matrix.words()));
}

double heap_miss_time(const Analysis& analysis, double threads) {
  return analysis.products * costs().heap_miss *
         std::max(0.0, std::log2(heap_bytes(analysis) / threads / private_cache()));
}

double parallel_time(double nanoseconds, unsigned threads) {
  return nanoseconds / threads + std::log2(threads) * costs().thread_start;
}

unsigned threads_for_doubles(double nanoseconds) {
  return static_cast<unsigned>(std::clamp<double>(nanoseconds / kWorkPerThread / 4, 1, costs().threads_for_doubles));
}

size_t count_intervals(const MergeEstimate& estimate, unsigned threads) {
  const double for_cache = estimate.bytes / interval_bytes();
  const double for_balance =
      threads == 1 ? 1
                   : std::min(threads * costs().intervals_per_thread, estimate.nanoseconds / costs().work_per_interval);
  const double affordable = costs().edge_share * estimate.nanoseconds / estimate.edge_nanoseconds;
  const double least = std::max(for_cache / costs().max_cache_overrun, threads == 1 ? 1.0 : 4.0 * threads);
  // As many as the cache and the balance want, as far as finding their edges is affordable, but never too few.
  const double wanted = std::min(std::max(for_cache, for_balance), affordable);
  return static_cast<size_t>(std::ceil(std::min<double>(std::max(wanted, least), kMaxIntervals)));
}

}  // namespace sumset::detail
