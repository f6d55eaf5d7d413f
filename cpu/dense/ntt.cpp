#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {

void multiply_ntt(const DenseTask& task, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::ntt;
  const Kronecker kronecker(task);
  const TransformShape shape = choose_transform(static_cast<double>(kronecker.result_length)).value();
  const auto write = [&](const Prime& prime, size_t k, u64* image, size_t size) {
    scatter(prime, task.embedding.factors[k], kronecker.places[k], image, size);
  };
  const Images images =
      multiply_by_transform(kronecker.lengths, task.primes(shape.root_order()), shape, write, monitor.execution());
  emit_images(task, images, true, sequencer);
}

}  // namespace sumset::detail
