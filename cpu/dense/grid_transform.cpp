#include "cpu/dense/grid_transform.hpp"

#include <numeric>

namespace sumset::detail {
auto GridTransform::build_matrices(const Prime& prime, size_t size, size_t stride, bool transposed) -> Matrices {
  const Residues m = prime.residues;
  const DenseKernels& kernels = dense_kernels();
  const u64 radix = kernels.radix(prime);
  Matrices matrices;
  for (auto& matrix : matrices) std::fill_n((matrix = AlignedWords(stride * stride)).data(), stride * stride, 0);
  const auto set = [&](Step which, size_t i, size_t j, u64 value) {
    matrices[which].data()[transposed ? j * stride + i : i * stride + j] = kernels.encode(value);
  };
  const auto negated = [&](u64 value) { return value == 0 ? 0 : prime.value - value; };

  // Column j of these two: x^j in the Newton basis, and the j-th Newton polynomial in monomials.
  std::vector<u64> to_newton(size);
  std::vector<u64> from_newton(size);
  to_newton[0] = from_newton[0] = radix;
  for (size_t j = 0; j < size; ++j) {
    const u64 root = j == 0 ? 0 : negated(j - 1);
    for (size_t i = j + 1; i-- != 0;) {
      if (j != 0) {
        to_newton[i] = m.add(i == 0 ? 0 : to_newton[i - 1], m.multiply(to_newton[i], i));
        from_newton[i] = m.add(i == 0 ? 0 : from_newton[i - 1], m.multiply(from_newton[i], root));
      }
      set(kToNewton, i, j, to_newton[i]);
      set(kFromNewton, i, j, from_newton[i]);
    }
  }

  // The j-th Newton polynomial x (x - 1) ... (x - j + 1) is i! / (i - j)! at the point i. The inverse of that matrix
  // takes finite differences: its entry (i, j) is (-1)^(i - j) / (j! (i - j)!).
  std::vector<u64> factorials(size, 1);
  std::vector<u64> reciprocals(size);
  for (size_t i = 1; i < size; ++i) factorials[i] = m.multiply(factorials[i - 1], i);
  reciprocals[size - 1] = m.require_inverse(factorials[size - 1]);
  for (size_t i = size - 1; i != 0; --i) reciprocals[i - 1] = m.multiply(reciprocals[i], i);
  for (size_t distance = 0; distance < size; ++distance) {
    const u64 scaled = m.multiply(reciprocals[distance], radix);
    for (size_t i = distance; i < size; ++i) {
      set(kToValues, i, i - distance, m.multiply(factorials[i], scaled));
      set(kFromValues, i, i - distance,
          m.multiply(reciprocals[i - distance], distance % 2 == 0 ? scaled : negated(scaled)));
    }
  }
  return matrices;
}

GridLinks::GridLinks(const Staircase& staircase, Team& team)
    : staircase_(staircase), axes_(staircase.extents().size() - 1) {
  team.for_each(axes_.size(), [&](size_t a) { axes_[a] = link(a); });
  const size_t rows = staircase.rows().size();
  for (size_t row = 0; row != rows;) {
    const u64 end = axes_.empty() ? 1 : slabs_.size() * staircase.weight(0) + staircase.weight(0);
    slabs_.push_back(std::exchange(row, first_failing(row, rows, [&](size_t r) { return staircase.code(r) < end; })));
  }
  slabs_.push_back(rows);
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
  for (size_t row = 0; row < rows.size(); ++row) links.rows[links.starts[line_of[row] + 1]++] = rows[row];
  return links;
}

GridLines GridLinks::lines(size_t axis, size_t first_row, size_t end_row) const {
  const Axis& links = axes_[axis];
  const auto line_at = [&](size_t row) {
    return links.starts.data() + (std::lower_bound(links.heads.begin(), links.heads.end(), row) - links.heads.begin());
  };
  return {links.rows.data(), {line_at(first_row), line_at(end_row) + 1}, 0, kLongestSum};
}

GridTransform::GridTransform(const GridLinks& links, const Prime& prime) : links_(links), prime_(prime) {
  const std::vector<u64>& extents = links.staircase().extents();
  const size_t last = extents.size() - 1;
  for (size_t a = 0; a <= last; ++a) {
    // All axes but the last share the matrices of the longest.
    if (a == 0 || a == last) {
      const size_t size = a == last ? extents[a] : *std::max_element(extents.begin(), extents.end() - 1);
      strides_.push_back(padded(size) + kDensePadding);
      matrices_.push_back(build_matrices(prime, size, strides_.back(), a == last));
    }
    matrices_of_axis_.push_back(matrices_.size() - 1);
  }
}

Triangle GridTransform::matrix(size_t axis, Step step) const {
  const size_t which = matrices_of_axis_[axis];
  return {matrices_[which][step].data(), strides_[which], step == kToNewton || step == kFromNewton};
}

void GridTransform::apply_first_axis(u64* data, Step step, Team& team) const {
  constexpr size_t kHeads = 16;
  constexpr size_t kColumns = 32;
  if (links_.staircase().extents().size() == 1) return;
  const GridLines all = links_.lines(0, 0, links_.staircase().rows().size());
  const size_t head_parts = ceil_div(all.starts.size() - 1, kHeads);
  const size_t column_parts = head_parts >= 4 * team.threads() ? 1 : ceil_div(all.rows[0].length, kColumns);
  team.for_each(head_parts * column_parts, [&](size_t part) {
    GridLines some = all;
    some.starts = all.starts.subspan(part / column_parts * kHeads);
    some.starts = some.starts.first(std::min(kHeads + 1, some.starts.size()));
    some.first_column = part % column_parts * kColumns;
    if (column_parts != 1) some.end_column = some.first_column + kColumns;
    dense_kernels().transform_lines(prime_, matrix(0, step), data, some);
  });
}

// Steps along different axes commute if both are upper or both lower. So everything between the first axis's two steps
// stays inside one slab, which fits the cache.
void GridTransform::apply(u64* data, Step first, Step second, Team& team) const {
  const DenseKernels& kernels = dense_kernels();
  const Staircase& staircase = links_.staircase();
  const size_t last = staircase.extents().size() - 1;
  apply_first_axis(data, first, team);
  team.for_each(links_.slabs().size() - 1, [&](size_t slab) {
    const size_t begin = links_.slabs()[slab];
    const size_t end = links_.slabs()[slab + 1];
    const auto rows = staircase.rows().subspan(begin, end - begin);
    if (std::all_of(data + rows.front().start, data + rows.back().start + rows.back().length,
                    [](u64 word) { return word == 0; }))
      return;
    for (const Step step : {first, second}) {
      // Rows are the slower kernel, so they go while most of an operand's are still zero.
      kernels.transform_rows(prime_, matrix(last, step), data, rows);
      for (size_t a = 1; a < last; ++a) {
        team.monitor().check();
        kernels.transform_lines(prime_, matrix(a, step), data, links_.lines(a, begin, end));
      }
    }
  });
  apply_first_axis(data, second, team);
}

}  // namespace sumset::detail
