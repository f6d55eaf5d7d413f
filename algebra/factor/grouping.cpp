#include "algebra/factor/grouping.hpp"

#include "univariate/multiply.hpp"
#include "univariate/recombination.hpp"

// Each factor of the image lifts to a series G, with A = G H for a slice A. The series H dG/dy is additive in G. For a
// true factor it is a polynomial whose degree in z is at most that of A, so the orders beyond give linear conditions on
// the true subsets (Lecerf, 2006).
namespace sumset::detail {
namespace {

/// The coefficients of those orders of H dG/dy, one order after another.
Buffer<u64> excess_orders(const FiniteField& field, Slice& slice, DenseView g, size_t first, size_t end) {
  SeriesLift lift(field);
  lift.start(slice.order(0), g, end);
  for (size_t j = 1; j < end; ++j) lift.advance(slice.order(j).data());
  PaddedRows slopes(end, g.size() - 1);
  for (size_t j = 0; j < end; ++j) std::ranges::copy(derivative(field, lift.factor().view(j)), slopes[j]);
  const size_t width = slice.order(0).size() - 1;
  Buffer<u64> all((end - first) * width + kRowBlock);
  for (size_t j = first; j < end; ++j)
    convolve_rows(field, &all[(j - first) * width], {slopes.up_from(0), lift.cofactor().down_from(j), 0, width, j + 1});
  all.resize((end - first) * width);
  return all;
}

/// Keeps a basis of the solutions that also meet one more condition.
void impose(const FiniteField& field, std::vector<std::vector<u64>>& basis, const std::vector<u64>& condition) {
  std::vector<u64> pivot;
  u64 pivot_value = 0;
  for (std::vector<u64>& row : basis) {
    const u64 value = field.dot(row.data(), condition.data(), 1, condition.size());
    if (value == 0) continue;
    if (pivot.empty()) {
      pivot = std::exchange(row, {});
      pivot_value = value;
    }
    for (size_t i = 0; i < row.size(); ++i)
      row[i] = field.subtract(field.multiply(row[i], pivot_value), field.multiply(pivot[i], value));
  }
  std::erase(basis, std::vector<u64>());
}

}  // namespace

std::vector<DensePolynomial> group_image_factors(const ScaledCore& f, const Binomials& binomials,
                                                 std::vector<DensePolynomial> factors, int effort) {
  enter_method(Method::grouping);
  const size_t count = factors.size();
  // A complement is a solution if its subset is. So no solution needs the longest factor, which is then never lifted.
  std::ranges::sort(factors, {}, &DensePolynomial::size);
  std::vector<std::vector<u64>> basis(count - 1, std::vector<u64>(count));
  for (size_t i = 0; i + 1 < count; ++i) basis[i][i] = 1;
  Groups groups = group_equal_entries(basis, count);
  for (size_t k = f.core.lifted.size(); k-- != 0 && effort >= 0 && !basis.empty();) {
    const size_t variable = f.core.lifted[k];
    const size_t first = f.core.degrees[variable] + 1;
    const size_t end = first + std::min(size_t{2} << std::min(effort, 20), 2 * f.core.span * first);
    Slice slice(f, binomials, variable);
    slice.load_first();
    slice.order(first);  // after which threads only read it
    std::vector<Buffer<u64>> excess(count - 1);
    const auto size = static_cast<double>(end * f.core.span);
    share_out(excess.size(), size * size / 8,
              [&](size_t i) { excess[i] = excess_orders(f.field, slice, factors[i], first, end); });
    std::vector<u64> condition(count - 1);
    for (size_t c = 0; c < excess[0].size() && !basis.empty(); ++c) {
      poll_stop_before(count * count);
      for (size_t i = 0; i < condition.size(); ++i) condition[i] = excess[i][c];
      impose(f.field, basis, condition);
    }
    groups = group_equal_entries(basis, count);
    if (effort == 0 && groups.size() == basis.size() + 1) break;
  }
  std::vector<DensePolynomial> products;
  for (const std::vector<size_t>& group : groups) {
    DensePolynomial& product = products.emplace_back(std::move(factors[group[0]]));
    for (size_t k = 1; k < group.size(); ++k) product = multiply(f.field, product, factors[group[k]]);
  }
  std::ranges::sort(products, {}, &DensePolynomial::size);
  return products;
}

}  // namespace sumset::detail
