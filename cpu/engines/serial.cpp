#include "cpu/engines/serial.hpp"

#include "common/base/lifetime.hpp"
#include "cpu/merge/heap.hpp"
#include "cpu/merge/row_merge.hpp"

namespace sumset::detail {

void multiply_heap(const Product& product, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::heap;
  const size_t terms = kSerialBlockBytes / product.bytes_per_term() + 1;
  const Accumulator accumulator(product);
  WorkCounter counter(monitor);
  const auto heap = make_heap_merger(product.matrix(), accumulator, counter);
  Sequencer::Writer writer(sequencer);
  heap->start({});
  bool more = true;
  for (size_t number = 0; more; ++number) {
    more = heap->resume(writer.block(), terms);
    writer.submit(number);
  }
}

Numerators multiply_whole(const Product& product, const MergeSetup& setup, size_t expected_terms, Monitor& monitor) {
  monitor.record().host_engine = Engine::trip;
  WorkCounter counter(monitor);
  Block block;
  block.keys.reserve(expected_terms * product.layout().words);
  block.sums.reserve(expected_terms * product.sum_limbs());
  setup.make_merger(counter)->merge({}, block);
  finish_block(product, block);
  return terms_of(product, std::move(block));
}

Numerators multiply_small(const Product& product, Monitor& monitor) {
  // The scratch space is taken out while in use, since a callback may multiply too.
  std::unique_ptr<RowMerge>& kept = PerThread<std::unique_ptr<RowMerge>>::get();
  std::unique_ptr<RowMerge> rows = kept ? std::move(kept) : std::make_unique<RowMerge>();
  WorkCounter counter(monitor);
  Block block;
  std::optional<Accumulator> accumulator;
  if (RowMerge::needs_accumulator(product)) accumulator.emplace(product);
  rows->merge(product, accumulator ? &*accumulator : nullptr, {}, block, counter);
  kept = std::move(rows);
  finish_block(product, block);
  return terms_of(product, std::move(block));
}

}  // namespace sumset::detail
