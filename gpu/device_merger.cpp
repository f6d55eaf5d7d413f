#include <numeric>

#include "gpu/engines.hpp"
#include "gpu/pipeline/degree_layers.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

class DeviceMerger final : public Merger {
 public:
  DeviceMerger(const Assignment& assignment, const Product& product, const Box& box, u64 expected_terms,
               WorkCounter& counter)
      : lane_(assignment.device, assignment.memory_limit, assignment.lanes),
        shape_{product.arithmetic(),
               product.layout(),
               box,
               product.matrix(),
               product.sum_limbs(),
               product.matrix().has_ideal() ? Filter(product.cutoff(), false) : Filter(),
               visited_entries(product),
               std::max(1.0, static_cast<double>(expected_terms))} {
    const Matrix& matrix = product.matrix();
    const auto layers = matrix.truncated() ? std::make_unique<DegreeLayers>(product) : nullptr;
    using Order = std::span<const u32>;
    rows_ = upload_terms(lane_, matrix.rows(), matrix.words(), product.rows(), layers ? Order(layers->rows) : Order());
    columns_ = upload_terms(lane_, matrix.columns(), matrix.words(), product.columns(),
                            layers ? Order(layers->columns) : Order());
    if (layers) ranges_ = lane_.upload<ColumnRange>(layers->ranges);
    job_ = std::make_unique<Job>(lane_, shape_, rows_, columns_, ranges_.as<ColumnRange>());
    pipeline_ = make_pipeline(assignment.engine, lane_, *job_, counter);
  }

  [[nodiscard]] bool finishes() const override { return true; }

  void merge(Interval interval, Block& block) override {
    Destination destination{&block};
    pipeline_->multiply(interval, destination);
    // The device does not look for an overflow.
    const Arithmetic& arithmetic = shape_.arithmetic;
    if (!arithmetic.exact)
      arithmetic.normalise(block.sums.data(), block.sums.size() / arithmetic.words, arithmetic.words);
  }

 private:
  Lane lane_;
  ProductShape shape_;
  DeviceTerms rows_;
  DeviceTerms columns_;
  Allocation ranges_;
  std::unique_ptr<Job> job_;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace

std::unique_ptr<Merger> make_untested_merger(const Assignment& assignment, const Product& product, const Box& box,
                                             u64 expected_terms, WorkCounter& counter) {
  return std::make_unique<DeviceMerger>(assignment, product, box, expected_terms, counter);
}

std::unique_ptr<Merger> make_device_merger(const Assignment& assignment, const Product& product, const Box& box,
                                           u64 expected_terms, WorkCounter& counter) {
  require_trust(assignment.device, assignment.engine);
  return make_untested_merger(assignment, product, box, expected_terms, counter);
}

double visited_entries(const Product& product) {
  const Matrix& matrix = product.matrix();
  return static_cast<double>(matrix.truncated() ? matrix.count() : matrix.area());
}

double resident_bytes(const Product& product) {
  const auto side = [&](const KeyList& list, const Operand& operand) {
    return static_cast<double>(list.size) * static_cast<double>(2 * product.layout().words + operand.limbs + 1);
  };
  constexpr double kLayers = 3;  // under a limit on the degree, a guess at how often each term is listed
  return sizeof(u64) * (product.matrix().truncated() ? kLayers : 1) *
         (side(product.matrix().rows(), product.rows()) + side(product.matrix().columns(), product.columns()));
}

size_t compact_bits(const Box& box) {
  const std::vector<u32> bits = compact_word_bits(box);
  return std::accumulate(bits.begin(), bits.end(), size_t{0});
}

}  // namespace sumset::detail::gpu
