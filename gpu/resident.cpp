#include "gpu/resident.hpp"

#include "common/base/limits.hpp"
#include "gpu/pipeline/degree_layers.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

TermSummary summarise_on_device(Lane& lane, const DeviceTerms& terms, const ProductShape& shape) {
  constexpr size_t kTermsPerSample = 32;
  constexpr size_t kLeastSamples = 512;
  const Layout& layout = shape.layout;
  TermSummary summary{layout, terms.size, terms.limbs, 0, {}, {}};
  if (terms.size == 0) return summary;
  const size_t step = std::clamp<size_t>(terms.size / kLeastSamples, 1, kTermsPerSample);
  Summarise kernel{ceil_div(terms.size, step),    terms.arrays(),         terms.size, layout,
                   static_cast<u32>(terms.limbs), static_cast<u32>(step), nullptr,    nullptr};
  std::vector<u64> extremes(2 * layout.fields + 1);
  summary.sample.resize(kernel.count * layout.words);
  Tables tables;
  tables.add<u64>(kernel.extremes, extremes);
  tables.reserve(kernel.sample, summary.sample.size());
  const Allocation sent = tables.send(lane);
  lane.launch(kernel);
  lane.download(std::array{Extent{kernel.extremes, extremes.size() * sizeof(u64)},
                           Extent{kernel.sample, summary.sample.size() * sizeof(u64)}},
                [&](const Lane::Arrival& part) {
                  auto* const to = reinterpret_cast<char*>(part.extent == 0 ? extremes.data() : summary.sample.data());
                  copy_by_all(to + part.offset, part.start, part.bytes);
                });
  for (size_t field = 0; field < layout.fields; ++field)
    summary.ranges.push_back({~extremes[2 * field + 1], extremes[2 * field]});
  if (shape.arithmetic.has_integer_words()) summary.bits = extremes.back();
  // The next product is planned from this, so nonsense must not get that far.
  const auto is_empty = [](FieldRange range) { return range.least > range.greatest; };
  if (summary.bits >= 64 * terms.limbs || !keys_descend(summary.sampled()) ||
      std::any_of(summary.ranges.begin(), summary.ranges.end(), is_empty))
    lane.context().reject("a wrong partial product");
  return summary;
}

/// Runs the product, and returns what `finish` makes of its output.
template <class Finish>
auto run_resident(const ResidentProduct& product, bool for_host, Finish finish) {
  Lane& lane = product.lane;
  const ProductShape& shape = product.shape;
  const DeviceTerms& rows = product.rows.terms;
  const auto layers =
      shape.layered ? std::make_unique<DeviceLayers>(lane, product.cutoff, shape.layout, rows, product.columns.terms)
                    : nullptr;
  const auto name = [](Factor& factor, const DeviceTerms& terms) {
    factor = {terms.keys.as<u64>(),         terms.coefficients.as<u64>(), nullptr, nullptr,
              static_cast<u32>(terms.size), static_cast<u32>(terms.limbs)};
  };
  const Job job(lane, product.merge, shape, lane.multiprocessors(), [&](Operands& in, Tables& /*tables*/) {
    name(in.rows, rows);
    name(in.columns, layers ? layers->columns : product.columns.terms);
    if (layers) in.ranges = layers->ranges.as<ColumnRange>();
  });
  const auto pipeline = make_pipeline(lane, job, product.counter);
  Output output(lane, shape, for_host);
  pipeline->multiply({}, output);
  return finish(output);
}

}  // namespace

Resident make_resident(Lane& lane, const Arithmetic& arithmetic, const Terms& f, const Layout& layout) {
  Resident resident{allocate_terms(lane, f.size(), layout.words, f.limbs), summarise(arithmetic, f, layout)};
  const DeviceTerms& terms = resident.terms;
  lane.upload(terms.keys.as<void>(), std::array{Extent{resident.summary.sample.data(), terms.keys.bytes()}});
  lane.upload(terms.coefficients.as<void>(), std::array{Extent{f.coefficients, terms.coefficients.bytes()}});
  return resident;
}

std::vector<u32> count_repeats(Lane& lane, const Resident& rows, const Resident& columns, std::span<const u64> keys) {
  const u32 words = rows.summary.layout.words;
  std::vector<u32> repeats(keys.size() / words);
  CountRepeats kernel{repeats.size() * rows.terms.size,
                      rows.terms.keys.as<u64>(),
                      columns.terms.keys.as<u64>(),
                      static_cast<u32>(rows.terms.size),
                      static_cast<u32>(columns.terms.size),
                      words,
                      nullptr,
                      nullptr};
  Tables tables;
  tables.add<u64>(kernel.keys, keys);
  tables.add<u32>(kernel.repeats, repeats);
  const Allocation sent = tables.send(lane);
  lane.launch(kernel);
  lane.download(repeats.data(), kernel.repeats, repeats.size() * sizeof(u32));
  if (std::count(repeats.begin(), repeats.end(), 0) != 0) lane.context().reject("a wrong partial product");
  return repeats;
}

Resident ResidentProduct::on_device() const {
  // The terms lie there twice while they are put in order.
  if (const double bytes = 2 * shape.result_bytes(); bytes > static_cast<double>(lane.room()))
    throw DeviceFull(static_cast<size_t>(std::min(bytes, 1e18)) - lane.room());
  DeviceTerms terms = run_resident(*this, false, [](Output& output) { return output.gather(); });
  TermSummary summary = summarise_on_device(lane, terms, shape);
  return {std::move(terms), std::move(summary)};
}

Numerators ResidentProduct::on_host(size_t memory_limit) const {
  // A product by itself is refused early or goes in intervals, where this one would wait whole beside its copy.
  if (!fits_memory(2 * shape.result_bytes(), memory_limit)) throw DeviceFull("the product is too large for a chain");
  return run_resident(*this, true, [&](Output& output) {
    require_memory(static_cast<double>(output.size() * shape.bytes_per_term()), memory_limit, "the product");
    Numerators result(shape.layout, shape.arithmetic.no_coefficients(shape.sum_limbs));
    output.deliver({result.keys.renew(output.size() * shape.layout.words),
                    result.coefficients.flat.renew(output.size() * shape.result_limbs())});
    return result;
  });
}

}  // namespace sumset::detail::gpu
