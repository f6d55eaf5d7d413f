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
/// only parts of lower degrees, so a recurrence may still be writing the others. Calls `add(row, sum)` for the pieces
/// that make up the coefficient of a row. The entries are scalars or lanes.
template <class Sum, class X, class Y, class Add>
void inner_product(const ProductTable& table, const X* x, Degrees xs, const Y* y, Degrees ys, Add add) {
  using Split = ProductTable::Pair;
  const size_t n = table.degree;
  const size_t half = n / 2;
  const auto multiply = [](Sum& sum, const auto* low, const auto* high, Split pair) {
    add_product(sum, ProductTable::at(low, pair.low), ProductTable::at(high, pair.high));
  };
  // Calls `terms` on the pairs whose lower degree is in a range.
  const auto sum_rows = [&](Degrees lower, bool with_roots, auto terms) {
    const Split* const pairs = table.pairs.data();
    const u32* begin = table.starts.data() + lower.least - 1;
    const size_t length = lower.greatest + 1 - lower.least;
    const u32* const roots = with_roots ? table.roots.data() : nullptr;
    for (size_t row = 0, rows = table.rows; row < rows; ++row, begin += half) {
      Sum sum{};
      terms(pairs + begin[0], pairs + begin[length], sum);
      if (roots != nullptr && roots[row] != 0) multiply(sum, x, y, {roots[row], roots[row]});
      add(row, sum);
    }
  };
  // Two sums do not wait for each other.
  const auto one_side = [=](const auto* low, const auto* high) {
    return [=](const Split* pair, const Split* end, Sum& sum) {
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
  Degrees x_lower = lower_degrees(xs, ys);
  if constexpr (std::is_same_v<X, Y>) {
    if (x == y) {
      return sum_rows(x_lower, true, [once = one_side(x, x)](const Split* pair, const Split* end, Sum& sum) {
        once(pair, end, sum);
        sum += Sum(sum);
      });
    }
  }
  Degrees y_lower = lower_degrees(ys, xs);
  if (!x_lower.empty() && !y_lower.empty()) {
    const size_t from = std::max(x_lower.least, y_lower.least);
    sum_rows({from, half}, true, [=](const Split* pair, const Split* end, Sum& sum) {
      Sum other{};
      for (; pair != end; ++pair) {
        multiply(sum, x, y, *pair);
        multiply(other, y, x, *pair);
      }
      sum += other;
    });
    x_lower.greatest = y_lower.greatest = from - 1;
  }
  if (!x_lower.empty()) sum_rows(x_lower, false, one_side(x, y));
  if (!y_lower.empty()) sum_rows(y_lower, false, one_side(y, x));
}

}  // namespace sumset::detail
