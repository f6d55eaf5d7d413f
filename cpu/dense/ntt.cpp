#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {

void multiply_ntt(const DenseTask& task, Sequencer& sequencer, Team& team) {
  team.monitor().record().host_engine = Engine::ntt;
  const Kronecker kronecker(task);
  const TransformShape shape = choose_transform(static_cast<double>(kronecker.result_length)).value();
  const auto& factors = task.embedding.factors;
  Images images = multiply_by_transform(factors.size(), task.format.sum_bits(), shape, team,
                                        [&](const Prime& prime, size_t k, u64* image, Team& helpers) {
                                          scatter(prime, factors[k], kronecker.places[k], image, shape.length, helpers);
                                        });
  emit_images(task, images, true, sequencer, team);
}

}  // namespace sumset::detail
