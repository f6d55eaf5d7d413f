#include "dispatch/candidates/candidate.hpp"

#include "common/base/limits.hpp"
#include "common/intervals/assembler.hpp"
#include "dispatch/analysis/size_bounds.hpp"

namespace sumset::detail {

size_t Candidate::stream(const Product& product, const Execution& execution, Sink& sink, const Portion& portion) const {
  execution.record(plan.method, [&] { return plan; });
  const ThreadLimit limit(plan.threads);
  Monitor monitor(execution, plan.products);
  Sequencer sequencer(product, sink);
  run(product, portion, sequencer, monitor);
  if (Plan* const ran = execution.recorded()) monitor.record().correct(*ran);
  return sequencer.terms();
}

Numerators Candidate::multiply(const Product& product, const Execution& execution) const {
  require_room(product, execution.memory());
  Numerators result = assemble(product, execution);
  SUMSET_ASSERT(is_well_formed(result.flat()));
  return result;
}

void Candidate::require_room(const Product& product, size_t memory) const {
  if (!fits_memory(static_cast<double>(plan.terms) * static_cast<double>(product.bytes_per_term()), memory))
    require_room_for_product(product, memory);
}

Numerators Candidate::assemble(const Product& product, const Execution& execution) const {
  Assembler assembler(product, plan.terms, plan.products, execution.memory(), plan.threads);
  return assembler.finish(stream(product, execution, assembler));
}

Plan plan_for(const Analysis& analysis, Engine engine, unsigned threads, size_t intervals) {
  return {.engine = engine,
          .merge = Merge::automatic,
          .threads = threads,
          .intervals = intervals,
          .products = analysis.product.matrix().count(),
          .terms = static_cast<u64>(analysis.terms),
          .method = Method::engine};
}

}  // namespace sumset::detail
