#include "common/base/limits.hpp"
#include "gpu/engines.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

/// A polynomial on the device, and what can be known of it on the host from its factors alone.
struct Resident {
  DeviceTerms terms;
  std::vector<FieldRange> ranges;
  std::vector<u64> point;
  size_t sum_bits;  // the magnitudes of its coefficients add up to at most 2^sum_bits
};

std::vector<FieldRange> ranges_of(const Terms& f) {
  std::vector<FieldRange> ranges(f.layout.fields);
  for (size_t field = 0; field < ranges.size(); ++field) ranges[field] = field_range(f, field);
  return ranges;
}

/// One layout for every partial product, unless a degree might pass the limit.
std::optional<Layout> common_layout(std::span<const Terms> factors) {
  std::vector<u128> sums(factors[0].layout.fields);
  u128 all = 0;
  for (const Terms& factor : factors) {
    const auto ranges = ranges_of(factor);
    for (size_t field = 0; field < sums.size(); ++field) {
      sums[field] += ranges[field].greatest;
      all += ranges[field].greatest;
    }
  }
  if (all > kMaxDegree) return std::nullopt;
  return Layout::fitting(sums.size(), sums.empty() ? 0 : static_cast<u64>(*std::max_element(sums.begin(), sums.end())));
}

class Chain {
 public:
  Chain(const Assignment& assignment, const PolynomialRing& ring, const Cutoff& cutoff, const Layout& layout,
        const Options& options)
      : engine_(assignment.engine),
        ring_(ring),
        cutoff_(cutoff),
        layout_(layout),
        options_(options),
        lane_(assignment.device, assignment.memory_limit, 1) {}

  Resident upload(const Terms& f) {
    const Buffer<u64> keys = repack(f.keys, f.size(), f.layout, layout_);
    return {upload_terms(lane_, {keys.data(), f.size()}, layout_.words, f.coefficients, f.limbs), ranges_of(f),
            std::vector<u64>(keys.data(), keys.data() + layout_.words),
            ring_.arithmetic.has_integer_words() ? magnitude_bits(f) + bit_length(f.size()) : 0};
  }

  Resident multiply(const Resident& rows, const Resident& columns) {
    if (rows.terms.size > columns.terms.size) return multiply(columns, rows);
    if (columns.terms.size > kMaxOperandTerms) throw DeviceFull(0);
    Resident product{{}, rows.ranges, rows.point, rows.sum_bits + columns.sum_bits};
    require_coefficient_bits(static_cast<double>(product.sum_bits));
    AnyKeys(layout_.words).add(product.point.data(), rows.point.data(), columns.point.data());
    Box box;
    for (size_t field = 0; field < layout_.fields; ++field) {
      FieldRange& range = product.ranges[field];
      range = {range.least + columns.ranges[field].least, range.greatest + columns.ranges[field].greatest};
      if (range.least != range.greatest)
        box.axes.push_back(plain_axis(layout_, field, 1, rows.ranges[field], columns.ranges[field]));
    }
    // A wrong guess at the like terms only costs the tree some splits.
    constexpr double kEntriesPerTerm = 8;
    const ProductShape shape{ring_.arithmetic,
                             layout_,
                             box,
                             rows.point,
                             columns.point,
                             ring_.arithmetic.sum_limbs(product.sum_bits + 1),
                             cutoff_.active() ? std::optional(cutoff_.limit()) : std::nullopt,
                             cutoff_.active() ? cutoff_.field_weights() : std::vector<u64>(),
                             kEntriesPerTerm};
    Monitor monitor(options_, u64{rows.terms.size} * columns.terms.size);
    WorkCounter counter(monitor);
    const Job job(lane_, shape, rows.terms, columns.terms);
    const auto pieces = make_pipeline(engine_, lane_, job, counter, true)->multiply({});
    product.terms = join(pieces, shape.result_limbs());
    if (ring_.arithmetic.residues)
      product.sum_bits = bit_length(ring_.arithmetic.characteristic()) + bit_length(product.terms.size);
    return product;
  }

  Numerators download(const DeviceTerms& terms) {
    require_memory(static_cast<double>(terms.keys.bytes() + terms.coefficients.bytes()), options_.memory,
                   "the product");
    Numerators result(layout_, ring_.arithmetic.no_coefficients(terms.limbs));
    lane_.download(result.keys.renew(terms.size * layout_.words), terms.keys.as<u64>(), terms.keys.bytes());
    lane_.download(result.coefficients.flat.renew(terms.size * terms.limbs), terms.coefficients.as<u64>(),
                   terms.coefficients.bytes());
    // The device does not look for an overflow.
    if (!ring_.arithmetic.exact) ring_.arithmetic.normalise(result.coefficients.flat.data(), terms.size, terms.limbs);
    result.coefficients.rebalance();
    return result;
  }

 private:
  DeviceTerms join(const std::list<Piece>& pieces, size_t limbs) {
    size_t size = 0;
    for (const Piece& piece : pieces) size += piece.on_device.size;
    DeviceTerms all{{lane_, Memory::device, size * layout_.words * sizeof(u64)},
                    {lane_, Memory::device, size * limbs * sizeof(u64)},
                    size,
                    limbs};
    size_t done = 0;
    for (const Piece& piece : pieces) {
      const DeviceTerms& some = piece.on_device;
      if (some.size == 0) continue;
      lane_.stream().copy(all.keys.as<u64>() + done * layout_.words, some.keys.as<u64>(), some.keys.bytes());
      lane_.stream().copy(all.coefficients.as<u64>() + done * limbs, some.coefficients.as<u64>(),
                          some.coefficients.bytes());
      done += some.size;
    }
    lane_.stream().wait();
    return all;
  }

  Engine engine_;
  const PolynomialRing& ring_;
  const Cutoff& cutoff_;
  Layout layout_;
  const Options& options_;
  Lane lane_;
};

}  // namespace

std::optional<Numerators> multiply_chain(const Assignment& assignment, const PolynomialRing& ring, const Cutoff& cutoff,
                                         std::span<const Terms> factors, const Options& options) {
  const auto layout = common_layout(factors);
  if (!layout) return std::nullopt;
  try {
    Chain chain(assignment, ring, cutoff, *layout, options);
    Resident running = chain.upload(factors[0]);
    for (size_t k = 1; k < factors.size() && running.terms.size != 0; ++k)
      running = chain.multiply(running, chain.upload(factors[k]));
    return chain.download(running.terms);
  } catch (const DeviceFull&) {
    return std::nullopt;
  }
}

}  // namespace sumset::detail::gpu
