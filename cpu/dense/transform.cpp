#include "cpu/dense/transform.hpp"

#include "cpu/dense/roots.hpp"

namespace sumset::detail {
namespace {

void transform_all_columns(const Prime& prime, const Roots& roots, u64* data, const TransformShape& shape, size_t used,
                           bool inverse) {
  if (shape.rows == 1) return;
  // Narrower strips would keep the processor from fetching ahead.
  const size_t width = std::min<size_t>(shape.row_length, 128);
  const size_t step = std::clamp(std::bit_floor(2 * kPieceLength / shape.rows), width, shape.row_length);
  share_out(shape.row_length / step, [&](size_t task) {
    AlignedWords scratch(std::bit_ceil(shape.rows) * width);
    for (size_t column = task * step; column < (task + 1) * step; column += width) {
      dense_kernels().transform_columns(prime, roots.table(), data + column,
                                        {width, shape.row_length, used, shape.rows, inverse}, scratch.data());
    }
  });
}

}  // namespace

Images multiply_by_transform(std::span<const size_t> lengths, std::vector<Prime> primes, const TransformShape& shape,
                             const FactorWriter& write, const Execution& execution) {
  const DenseKernels& kernels = dense_kernels();
  const size_t row = shape.row_length;
  const size_t leaves = shape.leaves();
  const auto make = [&](const Prime& prime, AlignedWords& image, u64* scratch) {
    const Roots roots(prime, leaves);
    const std::array factors{image.data(), lengths.size() > 1 ? scratch : image.data()};
    for (size_t k = 0; k < lengths.size(); ++k) {
      const size_t used = ceil_div(lengths[k], row);
      write(prime, k, factors[k], used * row);
      transform_all_columns(prime, roots, factors[k], shape, used, false);
    }
    share_out(shape.rows, [&](size_t r) {
      kernels.convolve(prime, factors[0] + r * row, factors[1] + r * row, {row, r, roots.table().words}, shape.leaf);
    });
    transform_all_columns(prime, roots, image.data(), shape, shape.rows, true);
    const u64 one_over_leaves = prime.value - (prime.value - 1) / leaves;
    return prime.residues.multiply(kernels.radix(prime), one_over_leaves);
  };
  return compute_images(std::move(primes), shape.length(), (lengths.size() - 1) * shape.length(), make, execution);
}

}  // namespace sumset::detail
