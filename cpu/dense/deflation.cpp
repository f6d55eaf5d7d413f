#include "cpu/dense/engines.hpp"
#include "cpu/dense/grid_transform.hpp"

namespace sumset::detail {
namespace {

/// The lower set's shadow along its last axis.
LowerSet shadow(LowerSet lower_set) {
  if (lower_set.extents.size() == 1) return {{1}, {}};
  lower_set.extents.pop_back();
  for (LowerSet::Bound& bound : lower_set.bounds) bound.weights.pop_back();
  return lower_set;
}

}  // namespace

std::optional<DenseSetup> plan_deflation(const Product& product) {
  const Cutoff& cutoff = product.cutoff();
  auto embedding = embed_plainly(product);
  if (!embedding) return std::nullopt;
  LowerSet lower_set{embedding->extents, {}};
  const size_t variables = cutoff.ring().size();
  if (cutoff.active() && variables != 0) {
    LowerSet::Bound& degree = lower_set.bounds.emplace_back(LowerSet::Bound{{}, cutoff.limit()});
    for (size_t v = 0; v < variables; ++v) {
      degree.weights.push_back(cutoff.weight(v));
      lower_set.extents[v] = std::min(lower_set.extents[v] - 1, cutoff.cap(v).value_or(~u64{0})) + 1;
    }
    for (const Truncation::Group& group : cutoff.groups()) {
      LowerSet::Bound& cap = lower_set.bounds.emplace_back(LowerSet::Bound{{}, static_cast<u64>(group.limit)});
      cap.weights.resize(variables);
      for (const size_t v : group.variables) cap.weights[v] = 1;
    }
    lower_set.corners = cutoff.generators();
  }
  embedding->extents = lower_set.extents;
  return DenseSetup{*std::move(embedding), std::move(lower_set)};
}

// Schost (2005). The staircase's points have an ideal whose leading monomials are just the ones that are dropped. So
// interpolating a homogeneous polynomial there changes only terms of lower degrees, and its own are the truncation.
// Each degree is therefore evaluated, multiplied and interpolated apart.
//
// Under a total degree nothing is dropped within a degree, and the last variable can be set to one.
void multiply_deflation(const DenseTask& task, const LowerSet& lower_set, bool total_degree, Sequencer& sequencer,
                        Monitor& monitor) {
  monitor.record().host_engine = Engine::deflation;
  const DenseKernels& kernels = dense_kernels();
  const Staircase& staircase = task.staircase;
  const auto smaller = total_degree ? std::make_unique<Staircase>(shadow(lower_set)) : nullptr;
  const GridLinks links(smaller ? *smaller : staircase);
  const size_t stride = padded(links.staircase().cells());
  Buffer<u64> places(staircase.cells());  // of each cell, among the values of all degrees
  size_t degrees = 0;
  for (size_t r = 0; r < staircase.rows().size(); ++r) {
    const GridRow row = staircase.rows()[r];
    size_t degree = 0;
    for (size_t a = 0; a < lower_set.extents.size(); ++a)
      degree += staircase.code(r) / staircase.weight(a) % lower_set.extents[a];
    for (size_t k = 0; k < row.length; ++k)
      places[row.start + k] = (degree + k) * stride + (total_degree ? r : row.start + k);
    degrees = std::max(degrees, degree + row.length);
  }
  const auto& factors = task.embedding.factors;
  std::vector<Buffer<u64>> term_places;
  for (const Embedding::Factor& factor : factors) {
    for (u64& place : term_places.emplace_back(staircase.cells_of(factor))) place = places[place];
  }

  const size_t size = degrees * stride;
  const auto make = [&](const Prime& prime, AlignedWords& image, u64* values) {
    const GridTransform transform(links, prime);
    for (size_t k = 0; k < factors.size(); ++k) scatter(prime, factors[k], term_places[k], values + k * size, size);
    share_out(factors.size() * degrees, [&](size_t d) { transform.evaluate(values + d * stride); });
    constexpr size_t kColumns = 64;
    share_out(ceil_div(stride, kColumns), [&](size_t part) {
      u64* const a = values + part * kColumns;
      kernels.multiply_series(prime, a, a + (factors.size() - 1) * size, stride, degrees,
                              std::min(kColumns, stride - part * kColumns));
    });
    share_out(degrees, [&](size_t d) { transform.interpolate(values + d * stride); });
    std::fill(std::transform(places.begin(), places.end(), image.data(), [&](u64 place) { return values[place]; }),
              image.data() + image.size(), 0);
    return kernels.radix(prime);
  };
  const Images images = compute_images(task.primes(root_order_for(staircase.extents())), staircase.cells(), 2 * size,
                                       make, monitor.execution());
  emit_images(task, images, false, sequencer);
}

}  // namespace sumset::detail
