#include "dispatch/candidates/intervals.hpp"

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/passes.hpp"
#include "cpu/engines/serial.hpp"
#include "cpu/engines/trip.hpp"
#include "gpu/device_product.hpp"

namespace sumset::detail {
namespace {

/// Merges on a device until that fails, and from then on, that interval included, on the host.
class TakeOver final : public Merger {
 public:
  TakeOver(std::function<std::unique_ptr<Merger>()> open, const Product& product, const Box& box, WorkCounter& counter,
           std::string& reason)
      : open_(std::move(open)), product_(product), box_(box), counter_(counter), reason_(reason) {}

  void merge(Interval interval, Block& block) override {
    if (!setup_) {
      try {
        if (!merger_) merger_ = open_();
        return merger_->merge(interval, block);
      } catch (const gpu::DeviceError& error) {
        reason_ = describe_take_over(error);
        block.clear();
      }
      // A lane's intervals are long, and the hashed tile needs memory only for their terms.
      setup_ = std::make_unique<MergeSetup>(product_, box_, MergeChoice{Merge::tile});
      merger_ = setup_->make_merger(counter_);
      counter_.record().host_engine = Engine::trip;
    }
    merger_->merge(interval, block);
  }
  [[nodiscard]] bool finishes() const override { return merger_->finishes(); }

 private:
  std::function<std::unique_ptr<Merger>()> open_;
  const Product& product_;
  const Box& box_;
  WorkCounter& counter_;
  std::string& reason_;
  std::unique_ptr<MergeSetup> setup_;
  std::unique_ptr<Merger> merger_;
};

}  // namespace

std::string describe(const MergeChoice& choice, const Box& box) {
  if (choice.by_rows) return "sort, by merging rows";
  if (choice.merge != Merge::tile) return std::string(to_string(choice.merge));
  if (!choice.first_inner) return "tile, hashed";
  const size_t axes = box.axes.size();
  return fmt::format("tile, a box of {} cells on the last {} of {} axes",
                     static_cast<u64>(box_cells(box, *choice.first_inner, axes)), axes - *choice.first_inner, axes);
}

std::string describe_take_over(const gpu::DeviceError& error) {
  return std::string("the host took over: ") + error.what();
}

unsigned IntervalCandidate::Offload::multiprocessors() const {
  unsigned all = 0;
  for (const gpu::Accelerator& device : devices) all += device->description().multiprocessors;
  return all;
}

IntervalCandidate::IntervalCandidate(Plan what, double time, std::optional<MergeChoice> merge, Offload gpus)
    : Candidate(std::move(what), time), offload(std::move(gpus)) {
  offload.terms = plan.terms;
  if (!merge) return;
  host = {*merge, Placement(plan.threads - offload.lanes)};
  plan.merge = merge->merge;
}

std::string IntervalCandidate::describe(const Box& around) const {
  std::string text = Candidate::describe(around);
  if (offload.lanes != 0)
    text += fmt::format(" on {} of {}", offload.devices.size(), offload.devices[0]->description().name);
  if (host) text += (offload.lanes != 0 ? ", sharing with trip, " : ", ") + detail::describe(host->merge, around);
  return text;
}

void IntervalCandidate::prepare(Analysis& analysis) {
  if (host) host->placement = place_team(plan.threads - offload.lanes, nanoseconds, analysis.execution);
  box = std::move(analysis.box);
}

void IntervalCandidate::run(const Product& product, const Portion& portion, Sequencer& sequencer,
                            Monitor& monitor) const {
  const unsigned host_threads = host ? host->placement.threads() : 0;
  const Execution& execution = monitor.execution();
  const auto setup = host ? std::make_unique<MergeSetup>(product, box, host->merge) : nullptr;
  Cuts cuts = setup ? setup->cut(plan.intervals) : Cuts(product.matrix(), plan.intervals);
  cuts.restrict_to(portion.window);
  IntervalQueue queue(cuts);
  const auto trip = host ? std::make_unique<Trip>(*setup, queue, host->placement) : nullptr;
  // While a lane works on its long run, the host's threads must be able to get about as far ahead.
  if (host_threads != 0 && offload.lanes != 0) {
    sequencer.allow_ahead(2 * offload.lanes * offload.run_length * (plan.terms / cuts.size() + 1) *
                          product.bytes_per_term() / host_threads);
  }

  if (offload.lanes == 0) {
    const auto work = [&](Member& member) { trip->work(member, sequencer, monitor); };
    return execution.forces_threads() ? run_together(host_threads, work) : share_among(host_threads, work);
  }

  Plan* const ran = execution.recorded();
  const size_t devices = offload.devices.size();
  std::vector<std::unique_ptr<gpu::DeviceProduct>> parts;
  for (size_t k = 0; k < devices; ++k) {
    const gpu::Assignment assignment{.merge = gpu_merge_of(plan.engine),
                                     .device = *offload.devices[k],
                                     .memory_limit = execution.gpu_memory(),
                                     .two_lanes = devices + k < offload.lanes,
                                     .multiprocessors = offload.multiprocessors(),
                                     .is_checked = offload.is_checked,
                                     .report = ran != nullptr ? &ran->gpu : nullptr};
    parts.push_back(std::make_unique<gpu::DeviceProduct>(assignment, product, box, offload.terms));
  }
  std::vector<std::string> take_overs(offload.lanes);
  const auto feed = [&](size_t lane) {
    work_through(
        cuts, [&] { return queue.take(offload.run_length, offload.lanes); },
        [&](WorkCounter& counter) -> std::unique_ptr<Merger> {
          const auto open = [&] { return parts[lane % devices]->open_lane(counter); };
          if (!portion.is_irrevocable || execution.needs_gpu()) return open();
          return std::make_unique<TakeOver>(open, product, box, counter, take_overs[lane]);
        },
        sequencer, monitor);
  };
  run_together(host_threads + offload.lanes, [&](Member& member) {
    member.index < host_threads ? trip->work(member, sequencer, monitor) : feed(member.index - host_threads);
  });
  std::erase(take_overs, "");
  if (ran != nullptr && !take_overs.empty()) ran->reasons.push_back(take_overs[0]);
}

// The block of a single interval becomes the result without a copy.
Numerators IntervalCandidate::assemble(const Product& product, const Execution& execution) const {
  if (!host || offload.lanes != 0 || plan.intervals != 1 || plan.threads != 1 || execution.pinning() > Pinning::none)
    return Candidate::assemble(product, execution);
  execution.record(plan.method, [&] { return plan; });
  const ThreadLimit limit(1);
  Monitor monitor(execution, plan.products);
  Numerators result = multiply_whole(product, MergeSetup(product, box, host->merge), plan.terms, monitor);
  if (Plan* const ran = execution.recorded()) monitor.record().correct(*ran);
  require_memory(static_cast<double>(result.size() * product.bytes_per_term()), execution.memory(), "the product");
  return result;
}

}  // namespace sumset::detail
