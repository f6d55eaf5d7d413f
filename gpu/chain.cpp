

#include "common/base/limits.hpp"
#include "gpu/engines.hpp"
#include "gpu/pipeline/degree_layers.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

/// A polynomial on the device, and what the host knows of it.
struct Resident {
  DeviceTerms terms;
  std::vector<FieldRange> ranges;
  size_t sum_bits;     // the magnitudes of its coefficients add up to at most 2^sum_bits
  Buffer<u64> sample;  // evenly spaced keys, from the first on
};

std::vector<FieldRange> ranges_of(const Support& f) {
  std::vector<FieldRange> ranges(f.layout.fields);
  for (size_t field = 0; field < ranges.size(); ++field) ranges[field] = field_range(f, field);
  return ranges;
}

/// One layout for every partial product, unless a degree might pass the limit.
std::optional<Layout> common_layout(const Numerators& first, std::span<const Numerators* const> factors) {
  std::vector<FieldRange> sums = ranges_of(first);
  u64 largest = 0;
  for (const Numerators* factor : factors) {
    const std::vector<FieldRange> ranges = factor != nullptr ? ranges_of(*factor) : sums;
    u128 all = 0;
    for (size_t field = 0; field < sums.size(); ++field) {
      all += sums[field].greatest += ranges[field].greatest;
      largest = std::max(largest, sums[field].greatest);
    }
    if (all > kMaxDegree) return std::nullopt;
  }
  return Layout::fitting(sums.size(), largest);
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

  Resident upload(const Numerators& f) {
    Buffer<u64> keys = repack(f.keys.data(), f.size(), f.layout, layout_);
    const size_t bits = ring_.arithmetic.has_integer_words() ? magnitude_bits(f.coefficients) : 0;
    DeviceTerms terms = upload_terms(lane_, {keys.data(), f.size()}, layout_.words,
                                     {f.coefficients.flat.data(), f.coefficients.limbs, bits});
    return {std::move(terms), ranges_of(f), bits + bit_length(f.size()), std::move(keys)};
  }

  Resident multiply(const Resident& rows, const Resident& columns, bool is_last) {
    if (rows.terms.size > columns.terms.size) return multiply(columns, rows, is_last);
    if (columns.terms.size > kMaxOperandTerms) throw DeviceFull(0);
    const bool bounded = ring_.arithmetic.has_integer_words();
    Resident product{{}, rows.ranges, bounded ? rows.sum_bits + columns.sum_bits : 0, {}};
    require_coefficient_bits(static_cast<double>(product.sum_bits));
    Box box;
    double cells = 1;
    for (size_t field = 0; field < layout_.fields; ++field) {
      FieldRange& range = product.ranges[field];
      range = {range.least + columns.ranges[field].least, range.greatest + columns.ranges[field].greatest};
      if (range.least == range.greatest) continue;
      box.axes.push_back(plain_axis(layout_, field, 1, rows.ranges[field], columns.ranges[field]));
      cells = std::min(1e30, cells * static_cast<double>(box.axes.back().extent()));
    }
    const Buffer<u64> row_degrees = degrees_of(rows);
    const Buffer<u64> column_degrees = degrees_of(columns);
    const KeyList down{rows.sample.data(), row_degrees.size(), row_degrees.data()};
    const KeyList across{columns.sample.data(), column_degrees.size(), column_degrees.data()};
    const Matrix kept(layout_.words, down, across, cutoff_.limit());
    const double share = static_cast<double>(kept.count() + 1) / static_cast<double>(kept.area() + 1);
    // While most entries are kept, testing each costs less than making layers.
    constexpr double kMostKept = 0.5;
    const auto layers = share < kMostKept && DeviceLayers::can_hold(cutoff_, columns.terms.size)
                            ? std::make_unique<DeviceLayers>(lane_, cutoff_, layout_, rows.terms, columns.terms)
                            : nullptr;
    const Matrix whole(layout_.words, down, across, std::nullopt);
    const Matrix& sample = layers && kept.count() != 0 ? kept : whole;
    const double entries = std::ceil(static_cast<double>(rows.terms.size) * static_cast<double>(columns.terms.size) *
                                     (layers ? share : 1));
    // A wrong guess at the terms only costs some windows a split.
    constexpr double kMostGrowth = 8;
    const double terms = std::min({entries, cells, kMostGrowth * static_cast<double>(columns.terms.size)});
    const ProductShape shape{ring_.arithmetic,
                             layout_,
                             box,
                             sample,
                             ring_.arithmetic.sum_limbs(product.sum_bits + 1),
                             Filter(cutoff_, !layers || !layers->exact),
                             entries,
                             terms};

    Monitor monitor(options_, static_cast<u64>(entries));
    WorkCounter counter(monitor);
    Destination destination;
    {
      const Job job(lane_, shape, rows.terms, layers ? layers->columns : columns.terms,
                    layers ? layers->ranges.as<ColumnRange>() : nullptr);
      make_pipeline(engine_, lane_, job, counter)->multiply({}, destination);
    }
    product.terms = join(std::move(destination.pieces), shape.result_limbs());
    if (!is_last) product.sample = sample_of(product.terms);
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
  /// Of the sample, and no more than the limit.
  [[nodiscard]] Buffer<u64> degrees_of(const Resident& f) const {
    const Support sample{layout_, f.sample.data(), f.sample.size() / layout_.words};
    Buffer<u64> degrees(sample.size());
    if (cutoff_.active()) degrees = cutoff_.degrees(sample);
    for (u64& degree : degrees) degree = cutoff_.active() ? std::min(degree, cutoff_.limit()) : 0;
    return degrees;
  }

  Buffer<u64> sample_of(const DeviceTerms& terms) {
    constexpr size_t kTermsPerSample = 32;
    constexpr size_t kLeastSamples = 512;
    const size_t step = std::clamp<size_t>(terms.size / kLeastSamples, 1, kTermsPerSample);
    Buffer<u64> keys(ceil_div(terms.size, step) * layout_.words);
    const Allocation chosen(lane_, Memory::device, keys.size() * sizeof(u64));
    lane_.stream().launch(
        SampleKeys{keys.size(), terms.keys.as<u64>(), layout_.words, static_cast<u32>(step), chosen.as<u64>()});
    lane_.download(keys.data(), chosen.as<u64>(), chosen.bytes());
    return keys;
  }

  DeviceTerms join(std::vector<DeviceTerms> pieces, size_t limbs) {
    if (pieces.size() == 1) return std::move(pieces[0]);
    size_t size = 0;
    for (const DeviceTerms& piece : pieces) size += piece.size;
    DeviceTerms all = allocate_terms(lane_, size, layout_.words, limbs);
    size_t done = 0;
    for (const DeviceTerms& some : pieces) {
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
                                         const Numerators& first, std::span<const Numerators* const> factors,
                                         const Options& options) {
  const auto layout = common_layout(first, factors);
  if (!layout) return std::nullopt;
  require_trust(assignment.device, assignment.engine);
  try {
    Chain chain(assignment, ring, cutoff, *layout, options);
    Resident running = chain.upload(first);
    // A power has the same factor again and again.
    const Numerators* uploaded = nullptr;
    Resident factor{};
    for (size_t k = 0; k < factors.size() && running.terms.size != 0; ++k) {
      if (factors[k] != nullptr && std::exchange(uploaded, factors[k]) != factors[k])
        factor = chain.upload(*factors[k]);
      running = chain.multiply(running, factors[k] != nullptr ? factor : running, k + 1 == factors.size());
    }
    return chain.download(running.terms);
  } catch (const DeviceFull&) {
    return std::nullopt;
  }
}

}  // namespace sumset::detail::gpu
