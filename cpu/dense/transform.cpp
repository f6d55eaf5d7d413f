#include "cpu/dense/transform.hpp"

#include <cmath>

namespace sumset::detail {
namespace {

// A block this small is done by one thread, with no look at the monitor.
constexpr size_t kLargestTask = size_t{1} << 20;
constexpr size_t kLeastTask = size_t{1} << 12;

/// The roots of unity in bit-reversed order. Root i squared is root i / 2 for even i, and minus that for odd i. So a
/// block modulo x^2n - root(i)^2 splits into blocks 2i and 2i + 1, and a shorter transform uses a prefix of the table.
Buffer<u64> make_roots(const Prime& prime, size_t count) {
  const DenseKernels& kernels = dense_kernels();
  const Residues& m = prime.residues;
  const auto root_for = [&](size_t half) {
    return m.power(prime.root, u64{1} << (Prime::kTwoAdicity - 1 - bit_length(half)));
  };
  const u64 radix = kernels.radix(prime);
  Buffer<u64> roots(std::max(count, kDensePadding));
  roots[0] = radix;
  for (size_t half = 1; half < kDensePadding; half *= 2) {
    for (size_t i = 0; i < half; ++i) roots[half + i] = m.multiply(roots[i], root_for(half));
  }
  std::transform(roots.data(), roots.data() + kDensePadding, roots.data(), kernels.encode);
  kernels.scale(prime, roots.data(), roots.data(), kernels.encode(radix), kDensePadding);
  for (size_t half = kDensePadding; half < count; half *= 2) {
    kernels.scale(prime, &roots[half], roots.data(), kernels.encode(m.multiply(root_for(half), radix)), half);
  }
  return roots;
}

/// The top levels are shared out by columns, until there are enough blocks to give each thread its own.
void convolve(const Prime& prime, u64* a, u64* b, const TransformShape& shape, Team& team) {
  const DenseKernels& kernels = dense_kernels();
  const Buffer<u64> roots = make_roots(prime, shape.length / shape.leaf / 2);
  const auto over_columns = [&](size_t size, auto step) {
    const size_t parts = ceil_div(size / 4, kLeastTask);
    team.for_each(shape.length / size * parts, [&](size_t task) {
      const size_t begin = task % parts * kLeastTask;
      step(task / parts * size, TransformBlock{size, task / parts, roots.data()}, begin,
           std::min(size / 4, begin + kLeastTask));
    });
  };
  size_t size = shape.length;
  for (; size > kLargestTask ||
         (size >= 4 * kLeastTask && team.threads() > 1 && shape.length / size < 2 * team.threads());
       size /= 4) {
    over_columns(size, [&](size_t at, TransformBlock block, size_t begin, size_t end) {
      kernels.split(prime, a + at, block, begin, end);
      if (b != a) kernels.split(prime, b + at, block, begin, end);
    });
  }
  team.for_each(shape.length / size, [&](size_t k) {
    kernels.convolve(prime, a + k * size, b + k * size, {size, k, roots.data()}, shape.leaf);
  });
  while (size != shape.length) {
    over_columns(size *= 4, [&](size_t at, TransformBlock block, size_t begin, size_t end) {
      kernels.join(prime, a + at, block, begin, end);
    });
  }
}

}  // namespace

Images multiply_by_transform(size_t factors, size_t sum_bits, const TransformShape& shape, Team& team,
                             const FactorWriter& write) {
  return compute_images(sum_bits, shape.length, factors > 1 ? shape.length : 0, team,
                        [&](const Prime& prime, AlignedWords& image, u64* other, Team& helpers) {
                          write(prime, 0, image.data(), helpers);
                          if (factors > 1) write(prime, 1, other, helpers);
                          convolve(prime, image.data(), factors > 1 ? other : image.data(), shape, helpers);
                          return prime.residues.multiply(dense_kernels().radix(prime),
                                                         prime.residues.require_inverse(shape.length / shape.leaf));
                        });
}

}  // namespace sumset::detail
