#include "gpu/device_product.hpp"

#include "gpu/pipeline/degree_layers.hpp"
#include "gpu/pipeline/pipeline.hpp"
#include "gpu/self_test.hpp"

namespace sumset::detail::gpu {
namespace {

/// A factor as it goes to the device: the terms that `order` lists, or without one all, in `limbs` limbs each.
class StagedFactor {
 public:
  StagedFactor(const KeyList& list, size_t words, const Operand& operand, size_t limbs, std::span<const u32> order)
      : size_(order.empty() ? list.size : order.size()), limbs_(limbs) {
    const auto choose = [&](const u64* all, size_t stride, size_t width, Buffer<u64>& copy) -> std::span<const u64> {
      if (order.empty() && width == stride) return {all, size_ * width};
      in_pieces(size_, [&, chosen = copy.renew(size_ * width)](size_t begin, size_t end) {
        for (size_t i = begin; i < end; ++i)
          std::copy_n(all + (order.empty() ? i : order[i]) * stride, width, chosen + i * width);
      });
      return copy;
    };
    keys_ = choose(list.keys, words, words, copies_[0]);
    coefficients_ = choose(operand.coefficients, operand.limbs, limbs, copies_[1]);
  }

  void name(Factor& factor, Tables& tables) const {
    tables.add<u64>(factor.keys, keys_);
    tables.add<u64>(factor.coefficients, coefficients_);
    factor.size = static_cast<u32>(size_);
    factor.limbs = static_cast<u32>(limbs_);
  }

 private:
  size_t size_;
  size_t limbs_;
  std::array<Buffer<u64>, 2> copies_;
  std::span<const u64> keys_;
  std::span<const u64> coefficients_;
};

}  // namespace

class DeviceProduct::LaneMerger final : public Merger {
 public:
  LaneMerger(Lane& lane, const Uploaded& uploaded, WorkCounter& counter)
      : lane_(lane),
        shape_(uploaded.job->shape()),
        check_(uploaded.check.get()),
        pipeline_(make_pipeline(lane, *uploaded.job, counter)) {}

  [[nodiscard]] bool finishes() const override { return true; }

  void merge(Interval interval, Block& block) override {
    Output output(lane_, shape_, true);
    pipeline_->multiply(interval, output);
    deliver(interval, output,
            {block.keys.renew(output.size() * shape_.layout.words),
             block.sums.renew(output.size() * shape_.result_limbs())});
  }

  void hand_in(Interval interval, IntervalRun run, Sequencer::Writer& writer) override {
    Output output(lane_, shape_, true);
    pipeline_->multiply(interval, output);
    // The sink sees no call for an interval without terms, and that too must be right.
    if (output.size() == 0) deliver(interval, output, {});
    writer.submit_in_place(run, output.size(), [&](u64* keys, u64* sums) { deliver(interval, output, {keys, sums}); });
  }

 private:
  void deliver(Interval interval, Output& output, TermArrays to) {
    output.deliver(to);
    if (check_ == nullptr) return;
    const Stopwatch time(lane_.report(), &GpuReport::check);
    if (!check_->passes(interval, {{shape_.layout, to.keys, output.size()}, to.coefficients, shape_.result_limbs()}))
      lane_.context().reject("a wrong product");
  }

  Lane& lane_;
  const ProductShape& shape_;
  const ProductCheck* check_;
  std::unique_ptr<Pipeline> pipeline_;
};

DeviceProduct::Uploaded::Uploaded(DeviceProduct& owner, GpuReport* report)
    : lane(owner.assignment_.device, owner.assignment_.memory_limit, report) {
  const Assignment& assignment = owner.assignment_;
  const Product& product = owner.product_;
  const ProductShape& shape = owner.shape_;
  const ProductMatrix& matrix = product.matrix();
  const auto layers = shape.layered ? std::make_unique<DegreeLayers>(product) : nullptr;
  using Order = std::span<const u32>;
  const StagedFactor rows(matrix.rows(), matrix.words(), product.rows(), shape.rows.limbs,
                          layers ? Order(layers->rows) : Order());
  const StagedFactor columns(matrix.columns(), matrix.words(), product.columns(), shape.columns.limbs,
                             layers ? Order(layers->columns) : Order());
  job = std::make_unique<Job>(lane, assignment.merge, shape, assignment.multiprocessors,
                              [&](Operands& in, Tables& tables) {
                                rows.name(in.rows, tables);
                                columns.name(in.columns, tables);
                                if (layers) tables.add<ColumnRange>(in.ranges, layers->ranges);
                              });
  if (assignment.is_checked) {
    const Stopwatch time(report, &GpuReport::check);
    check = std::make_unique<ProductCheck>(product);
  }
  if (!assignment.two_lanes) return;
  second_room = std::max<size_t>(lane.split_room(), 1);
  lane.wait();  // the other lane's stream reads the factors too
}

DeviceProduct::DeviceProduct(const Assignment& assignment, const Product& product, const Box& box, u64 expected_terms)
    : assignment_(assignment), product_(product), shape_(shape_of(product, box, static_cast<double>(expected_terms))) {}

DeviceProduct::~DeviceProduct() {
  second_lane_.reset();
  uploaded_.reset();
  if (assignment_.report == nullptr) return;
  for (const GpuReport& report : reports_) add_report(*assignment_.report, report);
}

std::unique_ptr<Merger> DeviceProduct::open_lane(WorkCounter& counter) {
  const auto report = [&](size_t lane) { return assignment_.report != nullptr ? &reports_[lane] : nullptr; };
  std::unique_lock lock(mutex_);
  if (!uploaded_) {
    if (assignment_.tests_first) require_self_test(assignment_.device, assignment_.merge, report(0));
    uploaded_ = std::make_unique<Uploaded>(*this, report(0));
    return std::make_unique<LaneMerger>(uploaded_->lane, *uploaded_, counter);
  }
  SUMSET_ASSERT(assignment_.two_lanes && !second_lane_);
  second_lane_ = std::make_unique<Lane>(assignment_.device, uploaded_->second_room, report(1));
  return std::make_unique<LaneMerger>(*second_lane_, *uploaded_, counter);
}

}  // namespace sumset::detail::gpu
