#include "dispatch/candidates/candidate.hpp"

#include "common/base/limits.hpp"
#include "common/intervals/assembler.hpp"
#include "dispatch/analysis/size_bounds.hpp"

namespace sumset::detail {

size_t Candidate::stream(const Product& product, const Options& options, Sink& sink) const {
  Monitor monitor(options, plan.products);
  Sequencer sequencer(product, sink, monitor);
  run(product, options, sequencer, monitor);
  if (options.report != nullptr) monitor.record().correct(*options.report);
  return sequencer.terms();
}

Numerators Candidate::multiply(const Product& product, const Options& options) const {
  if (options.report != nullptr) *options.report = plan;
  require_room(product, options.memory);
  Numerators result = assemble(product, options);
  SUMSET_ASSERT(is_well_formed(result.flat()));
  return result;
}

void Candidate::require_room(const Product& product, size_t memory) const {
  if (!fits_memory(static_cast<double>(plan.terms) * static_cast<double>(product.bytes_per_term()), memory))
    require_room_for_product(product, memory);
}

Numerators Candidate::assemble(const Product& product, const Options& options) const {
  Assembler assembler(product, plan.terms, plan.products, options.memory, plan.threads);
  return assembler.finish(stream(product, options, assembler));
}

Plan plan_for(const Analysis& analysis, Engine engine, unsigned threads, size_t intervals) {
  return {.engine = engine,
          .merge = Merge::automatic,
          .threads = threads,
          .intervals = intervals,
          .products = analysis.product.matrix().count(),
          .terms = static_cast<u64>(analysis.terms)};
}

}  // namespace sumset::detail
