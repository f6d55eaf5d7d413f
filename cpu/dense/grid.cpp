#include "common/base/binary_power.hpp"
#include "cpu/dense/engines.hpp"
#include "cpu/dense/grid_transform.hpp"

namespace sumset::detail {
namespace {

void raise_values(const Prime& prime, u64* values, size_t count, u64 power) {
  constexpr size_t kStep = 512;
  const DenseKernels& kernels = dense_kernels();
  std::array<u64, kStep> base;
  for (u64* at = values; at < values + count; at += kStep) {
    const size_t size = std::min<size_t>(kStep, values + count - at);
    std::copy_n(at, size, base.data());
    square_and_multiply(
        power, [&] { kernels.multiply(prime, at, at, at, size); },
        [&] { kernels.multiply(prime, at, at, base.data(), size); });
  }
}

}  // namespace

void multiply_grid(const DenseTask& task, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::grid;
  const DenseKernels& kernels = dense_kernels();
  const auto& factors = task.embedding.factors;
  const GridLinks links(task.staircase);
  std::vector<Buffer<u64>> cells;
  u64 all_powers = 0;
  for (const Embedding::Factor& factor : factors) {
    cells.push_back(task.staircase.cells_of(factor));
    all_powers += factor.power;
  }
  const auto make = [&](const Prime& prime, AlignedWords& image, u64* other) {
    const GridTransform transform(links, prime);
    for (size_t k = 0; k < factors.size(); ++k) {
      u64* const values = k == 0 ? image.data() : other;
      scatter(prime, factors[k], cells[k], values, image.size());
      transform.evaluate(values);
      if (k == 0 && factors[k].power == 1) continue;
      in_pieces(image.size(), [&](size_t begin, size_t end) {
        if (factors[k].power != 1) raise_values(prime, values + begin, end - begin, factors[k].power);
        if (k != 0) kernels.multiply(prime, image.data() + begin, image.data() + begin, values + begin, end - begin);
      });
    }
    transform.interpolate(image.data());
    return prime.residues.power(kernels.radix(prime), all_powers - 1);
  };
  const size_t size = task.staircase.cells();
  const Images images = compute_images(task.primes(root_order_for(task.staircase.extents())), size,
                                       (factors.size() - 1) * size, make, monitor.execution());
  emit_images(task, images, false, sequencer);
}

}  // namespace sumset::detail
