#include "algebra/matrix/blocks.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kUnset = ~size_t{0};

/// A row in a search by depth, and how many of its entries have been followed.
struct Visit {
  size_t row;
  size_t next = 0;
};

/// For each column a row of its own that has an entry there. A row that finds all its columns taken looks for a chain
/// of rows that can each move on.
std::optional<std::vector<size_t>> match_rows(const SparseMatrix& a) {
  const size_t n = a.columns;
  std::vector<size_t> owners(n, kUnset);
  std::vector<size_t> seen_by(n, kUnset);
  for (size_t start = 0; start < n; ++start) {
    poll_stop(start);
    std::vector<Visit> path{{start}};
    for (bool is_matched = false; !is_matched;) {
      if (path.empty()) return std::nullopt;
      auto& [row, next] = path.back();
      const MatrixRow& entries = a.rows[row];
      const auto free =
          next != 0 ? entries.end()
                    : std::ranges::find(entries, kUnset, [&](const MatrixEntry& e) { return owners[e.column]; });
      if (free != entries.end()) {
        next = free - entries.begin() + 1;
        is_matched = true;
      } else if (next == entries.size()) {
        path.pop_back();
      } else if (const size_t column = entries[next++].column; std::exchange(seen_by[column], start) != start) {
        path.push_back({owners[column]});
      }
    }
    for (const auto& [row, next] : path) owners[a.rows[row][next - 1].column] = row;
  }
  return owners;
}

}  // namespace

// A row depends on the owners of its columns. The blocks are the cycles of that relation, which Tarjan's search finds.
std::optional<BlockOrder> find_blocks(const SparseMatrix& a) {
  const std::optional<std::vector<size_t>> matched = match_rows(a);
  if (!matched) return std::nullopt;
  const size_t n = a.columns;
  std::vector<size_t> own_columns(n);
  for (size_t column = 0; column < n; ++column) own_columns[(*matched)[column]] = column;
  BlockOrder order;
  order.places.assign(n, kUnset);
  // The rows that have been reached and are in no block yet; each one's place there, and the least that it reaches.
  std::vector<size_t> waiting;
  std::vector<size_t> depths(n, kUnset);
  std::vector<size_t> reaches(n);
  std::vector<Visit> path;
  const auto enter = [&](size_t row) {
    poll_stop(row);
    depths[row] = reaches[row] = waiting.size();
    waiting.push_back(row);
    path.push_back({row});
  };
  for (size_t start = 0; start < n; ++start) {
    if (depths[start] == kUnset) enter(start);
    while (!path.empty()) {
      const auto [row, next] = path.back();
      if (next < a.rows[row].size()) {
        const size_t column = a.rows[row][next].column;
        const size_t other = (*matched)[column];
        if (depths[other] == kUnset) {
          enter(other);
          continue;
        }
        if (order.places[column] == kUnset) reaches[row] = std::min(reaches[row], reaches[other]);
        ++path.back().next;
        continue;
      }
      path.pop_back();
      if (reaches[row] != depths[row]) continue;
      for (; waiting.size() > depths[row]; waiting.pop_back()) {
        order.places[own_columns[waiting.back()]] = order.rows.size();
        order.rows.push_back(waiting.back());
        order.columns.push_back(own_columns[waiting.back()]);
      }
      order.starts.push_back(order.rows.size());
    }
  }
  return order;
}

SparseMatrix BlockOrder::diagonal_block(const SparseMatrix& a, size_t block) const {
  const size_t first = starts[block];
  SparseMatrix part(starts[block + 1] - first, starts[block + 1] - first);
  for (size_t i = 0; i < part.columns; ++i) {
    for (const auto& [column, value] : a.rows[rows[first + i]]) {
      if (places[column] >= first) part.rows[i].push_back({places[column] - first, value});
    }
    std::ranges::sort(part.rows[i], {}, &MatrixEntry::column);
  }
  return part;
}

bool is_odd_permutation(std::vector<size_t> images) {
  bool is_odd = false;
  for (size_t k = 0; k < images.size(); ++k) {
    for (; images[k] != k; is_odd = !is_odd) std::swap(images[k], images[images[k]]);
  }
  return is_odd;
}

}  // namespace sumset::detail
