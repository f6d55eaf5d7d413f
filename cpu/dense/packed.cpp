#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

void scatter_packed(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places,
                    const Packing& packing, u64* image, size_t size) {
  clear_image(image, size);
  // One part after another, so that no two threads meet in a word.
  for (size_t part = 0; part < packing.parts; ++part) {
    in_pieces(factor.size, [=, operand = factor.operand, at = places.data()](size_t begin, size_t end) {
      const size_t length = packing.part_length;
      const size_t shift = part * packing.bits;
      for (size_t i = begin; i < end; ++i) {
        if (const u64 place = at[i] - part * length; place < length)
          image[place] += operand.coefficients[i * operand.limbs] << shift;
      }
    });
  }
  in_pieces(size, [&](size_t begin, size_t end) {
    dense_kernels().from_words(prime, image + begin, image + begin, end - begin, WordRange::short_signed);
  });
}

}  // namespace

void multiply_ntt_packed(const DenseTask& task, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::ntt;
  const Kronecker kronecker(task);
  std::vector<size_t> lengths = kronecker.lengths;
  const size_t longer = lengths[0] > lengths[1] ? 0 : 1;
  const size_t sum_bits = task.format.sum_bits();
  const size_t parts = fields_in_a_word(sum_bits);
  lengths[longer] = ceil_div(lengths[longer], parts);
  const Packing packing{parts, sum_bits + 1, lengths[longer], lengths[0] + lengths[1] - 1};
  const auto write = [&](const Prime& prime, size_t k, u64* image, size_t size) {
    const Embedding::Factor& factor = task.embedding.factors[k];
    k == longer ? scatter_packed(prime, factor, kronecker.places[k], packing, image, size)
                : scatter(prime, factor, kronecker.places[k], image, size);
  };
  const TransformShape shape = choose_transform(static_cast<double>(packing.product_length)).value();
  Images images = multiply_by_transform(lengths, {dense_primes(1)[0]}, shape, write, monitor.execution());
  SUMSET_ASSERT(primes_for(parts * packing.bits - 1) == 1);
  images.packing = packing;
  emit_images(task, images, true, sequencer);
}

}  // namespace sumset::detail
