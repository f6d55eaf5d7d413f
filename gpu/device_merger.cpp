#include <numeric>

#include "gpu/engines.hpp"
#include "gpu/pipeline/pipeline.hpp"

namespace sumset::detail::gpu {
namespace {

ProductShape shape_of(const Product& product, const Box& box, u64 expected_terms) {
  const Matrix& matrix = product.matrix();
  const auto leading = [&](const KeyList& list) { return std::vector<u64>(list.keys, list.keys + matrix.words()); };
  const double entries = static_cast<double>(matrix.rows().size) * static_cast<double>(matrix.columns().size);
  return {product.arithmetic(),
          product.layout(),
          box,
          leading(matrix.rows()),
          leading(matrix.columns()),
          product.sum_limbs(),
          matrix.limit(),
          matrix.truncated() ? product.cutoff().field_weights() : std::vector<u64>(),
          std::max(1.0, entries / static_cast<double>(std::max<u64>(expected_terms, 1)))};
}

class DeviceMerger final : public Merger {
 public:
  DeviceMerger(const Assignment& assignment, const Product& product, const Box& box, u64 expected_terms,
               WorkCounter& counter)
      : product_(product),
        lane_(assignment.device, assignment.memory_limit, assignment.lanes),
        shape_(shape_of(product, box, expected_terms)),
        rows_(upload(product.matrix().rows(), product.rows())),
        columns_(upload(product.matrix().columns(), product.columns())),
        job_(lane_, shape_, rows_, columns_),
        pipeline_(make_pipeline(assignment.engine, lane_, job_, counter, false)) {}

  [[nodiscard]] bool finishes() const override {
    return product_.arithmetic().exact;
  }  // overflow is checked on the host

  void merge(Interval interval, Block& block) override {
    const size_t words = product_.layout().words;
    const auto bound = [&](const u64* key) {
      return key != nullptr ? std::vector<u64>(key, key + words) : std::vector<u64>();
    };
    for (Piece& piece : pipeline_->multiply({bound(interval.upper), bound(interval.lower)}))
      block.append(std::move(piece.on_host));
    // The kernels know only of degrees.
    if (product_.matrix().has_ideal()) truncate_block(product_, product_.cutoff(), block);
  }

 private:
  DeviceTerms upload(const KeyList& list, const Operand& operand) {
    return upload_terms(lane_, list, product_.layout().words, operand.coefficients, operand.limbs);
  }

  const Product& product_;
  Lane lane_;
  ProductShape shape_;
  DeviceTerms rows_;
  DeviceTerms columns_;
  Job job_;
  std::unique_ptr<Pipeline> pipeline_;
};

}  // namespace

std::unique_ptr<Merger> make_device_merger(const Assignment& assignment, const Product& product, const Box& box,
                                           u64 expected_terms, WorkCounter& counter) {
  return std::make_unique<DeviceMerger>(assignment, product, box, expected_terms, counter);
}

double resident_bytes(const Product& product) {
  const auto side = [&](const KeyList& list, const Operand& operand) {
    return static_cast<double>(list.size) * static_cast<double>(2 * product.layout().words + operand.limbs + 1);
  };
  return sizeof(u64) *
         (side(product.matrix().rows(), product.rows()) + side(product.matrix().columns(), product.columns()));
}

size_t compact_bits(const Box& box) {
  const std::vector<u32> bits = compact_word_bits(box);
  return std::accumulate(bits.begin(), bits.end(), size_t{0});
}

}  // namespace sumset::detail::gpu
