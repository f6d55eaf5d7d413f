#pragma once

#include "series/jets/lanes.hpp"
#include "series/jets/product_table.hpp"

namespace sumset::detail {

/// The parts of a series that may be nonzero, its constant term aside. There are none if the least is the greater.
struct Degrees {
  size_t least = 1;
  size_t greatest = 0;

  [[nodiscard]] bool empty() const { return least > greatest; }
};

/// Whether two series have parts whose degrees add up to that.
inline bool reach(Degrees x, Degrees y, size_t degree) {
  return !x.empty() && !y.empty() && x.least + y.least <= degree && degree <= x.greatest + y.greatest;
}

/// The part of the table's degree in the product of two series without their constant terms, which `reach` it. It reads
/// only parts of lower degrees, so a recurrence may still be writing the others. Calls `add(row, sum)` for each row.
/// The entries are scalars or lanes.
template <class Sum, class X, class Y, class Add>
void inner_product(const ProductTable& table, const X* x, Degrees xs, const Y* y, Degrees ys, Add add) {
  using Split = ProductTable::Pair;
  const size_t n = table.degree;
  const size_t half = n / 2;
  const auto multiply = [](Sum& sum, const auto* low, const auto* high, Split pair) {
    add_product(sum, ProductTable::at(low, pair.low), ProductTable::at(high, pair.high));
  };
  // Calls `terms(sum, row)`, where `row(d)` is the row's first pair whose lower degree is d or more.
  const auto sum_rows = [&](bool with_roots, auto terms) {
    const Split* const pairs = table.pairs.data();
    const u32* starts = table.starts.data();
    const u32* const roots = with_roots ? table.roots.data() : nullptr;
    for (size_t row = 0, rows = table.rows; row < rows; ++row, starts += half) {
      Sum sum{};
      terms(sum, [=](size_t degree) { return pairs + starts[degree - 1]; });
      if (roots != nullptr && roots[row] != 0) multiply(sum, x, y, {roots[row], roots[row]});
      add(row, sum);
    }
  };
  // Two sums do not wait for each other.
  const auto one_side = [=](const auto* low, const auto* high, Degrees lower) {
    return [=](Sum& sum, auto row) {
      const Split* pair = row(lower.least);
      const Split* const end = row(lower.greatest + 1);
      if ((end - pair) % 2 != 0) multiply(sum, low, high, *pair++);
      if (pair == end) return;
      Sum other{};
      for (; pair != end; pair += 2) {
        multiply(sum, low, high, pair[0]);
        multiply(other, low, high, pair[1]);
      }
      sum += other;
    };
  };
  // The lower degrees at which x has the lower part, and those at which y has. If both exist, both end at the half.
  const auto lower_degrees = [&](Degrees low, Degrees high) {
    return Degrees{std::max(low.least, n - std::min(n, high.greatest)), std::min({low.greatest, half, n - high.least})};
  };
  const Degrees x_lower = lower_degrees(xs, ys);
  const Degrees y_lower = lower_degrees(ys, xs);
  if (y_lower.empty()) return sum_rows(false, one_side(x, y, x_lower));
  if (x_lower.empty()) return sum_rows(false, one_side(y, x, y_lower));
  if constexpr (std::is_same_v<X, Y>) {
    if (x == y) {
      return sum_rows(true, [once = one_side(x, x, x_lower)](Sum& sum, auto row) {
        once(sum, row);
        sum += Sum(sum);
      });
    }
  }
  const size_t from = std::max(x_lower.least, y_lower.least);
  sum_rows(true,
           [=, first = std::min(x_lower.least, y_lower.least), x_begins = x_lower.least < from](Sum& sum, auto row) {
             const Split* pair = row(first);
             Sum other{};
             if (first != from) {
               for (const Split* const end = row(from); pair != end; ++pair)
                 x_begins ? multiply(sum, x, y, *pair) : multiply(sum, y, x, *pair);
             }
             for (const Split* const end = row(half + 1); pair != end; ++pair) {
               multiply(sum, x, y, *pair);
               multiply(other, y, x, *pair);
             }
             sum += other;
           });
}

}  // namespace sumset::detail
