#include "dispatch/run.hpp"

#include "common/base/limits.hpp"
#include "common/intervals/assembler.hpp"
#include "cpu/engines/chiplet.hpp"
#include "cpu/engines/sdmp.hpp"
#include "cpu/engines/serial.hpp"
#include "cpu/engines/trip.hpp"
#include "cpu/threads/team.hpp"
#include "dispatch/analysis/size_bounds.hpp"
#include "gpu/engines.hpp"

namespace sumset::detail {
namespace {

/// TRIP's threads and the devices' lanes, whichever of them there are, all drawing from one queue.
void run_intervals(const Product& product, const Route& route, const Options& options, Sequencer& sequencer,
                   Monitor& monitor) {
  const Plan& plan = route.plan;
  const Offload& offload = route.offload;
  const unsigned host_threads = route.placement ? route.placement->threads() : 0;
  const auto setup = route.placement ? std::make_unique<MergeSetup>(product, route.box, route.merge) : nullptr;
  Cuts cuts = setup ? setup->cut(plan.intervals) : Cuts(product.matrix(), plan.intervals);
  cuts.restrict_to(route.window);
  IntervalQueue queue(cuts);
  const auto trip = route.placement ? std::make_unique<Trip>(*setup, queue, *route.placement) : nullptr;
  // While a lane works on its long run, the host's threads must be able to get about as far ahead.
  if (trip && offload.lanes != 0) {
    sequencer.allow_ahead(2 * offload.lanes * offload.run_length * (plan.terms / cuts.size() + 1) *
                          product.bytes_per_term() / host_threads);
  }
  run_team(host_threads + offload.lanes, monitor, [&](unsigned thread) {
    if (thread < host_threads) return trip->work(thread, sequencer, monitor);
    const size_t devices = offload.devices.size();
    const size_t device = (thread - host_threads) % devices;
    const gpu::Assignment assignment{plan.engine, offload.devices[device], options.gpu_memory,
                                     (offload.lanes + devices - 1 - device) / devices};
    work_through(
        cuts, [&] { return queue.take(offload.run_length, offload.lanes); },
        [&](WorkCounter& counter) {
          return gpu::make_device_merger(assignment, product, route.box, plan.terms, counter);
        },
        sequencer, monitor);
  });
}

void run_dense(const Product& product, const Route& route, Sequencer& sequencer, Monitor& monitor) {
  const Engine engine = route.plan.engine;
  const auto multiply = engine == Engine::grid        ? multiply_grid
                        : engine == Engine::karatsuba ? multiply_karatsuba
                        : route.on_digits             ? multiply_ntt_on_digits
                                                      : multiply_ntt;
  Team::run(route.plan.threads, monitor, [&](Team& team) {
    const Staircase staircase(route.dense->lower_set);
    if (engine == Engine::deflation) {
      return multiply_deflation({product, route.dense->embedding, staircase, nullptr}, route.dense->lower_set,
                                product.cutoff().is_total_degree(), sequencer, team);
    }
    multiply({product, route.dense->embedding, staircase, product.matrix().truncated() ? &product.cutoff() : nullptr},
             sequencer, team);
  });
}

}  // namespace

size_t run_route(const Product& product, const Route& route, const Options& options, Sink& sink) {
  const Plan& plan = route.plan;
  Monitor monitor(options, plan.products);
  Sequencer sequencer(product, sink, monitor);
  if (route.dense) {
    run_dense(product, route, sequencer, monitor);
  } else if (plan.engine == Engine::heap) {
    multiply_heap(product, sequencer, monitor);
  } else if (plan.engine == Engine::sdmp) {
    multiply_sdmp(product, plan.terms, route.placement.value(), sequencer, monitor);
  } else if (plan.engine == Engine::chiplet) {
    const Cuts cuts(product.matrix(), plan.intervals);
    IntervalQueue queue(cuts);
    multiply_chiplet(product, plan.terms, queue, route.placement.value(), sequencer, monitor);
  } else {
    run_intervals(product, route, options, sequencer, monitor);
  }
  if (options.report != nullptr) monitor.record().correct(*options.report);
  return sequencer.terms();
}

Numerators run_route(const Product& product, const Route& route, const Options& options) {
  const Plan& plan = route.plan;
  if (options.report != nullptr) *options.report = plan;
  if (!route.dense && !route.small &&
      !fits_memory(static_cast<double>(plan.terms) * static_cast<double>(product.bytes_per_term()), options.memory))
    require_room_for_product(product, options.memory);
  if (plan.engine != Engine::trip || plan.intervals != 1 || plan.threads != 1) {
    Assembler assembler(product, plan.terms, plan.products, options.memory, plan.threads);
    return assembler.finish(run_route(product, route, options, assembler));
  }
  Monitor monitor(options, plan.products);
  Numerators result = route.small
                          ? multiply_small(product, monitor)
                          : multiply_whole(product, MergeSetup(product, route.box, route.merge), plan.terms, monitor);
  if (options.report != nullptr && !route.small) monitor.record().correct(*options.report);
  require_memory(static_cast<double>(result.size() * product.bytes_per_term()), options.memory, "the product");
  return result;
}

Numerators run_product(const Product& product, const Request& request) {
  try {
    return run_route(product, plan_route(product, request, false), request.options());
  } catch (const gpu::DeviceError&) {
    if (request.needs_gpu()) throw;
  }
  Options on_host = request.options();
  on_host.gpu = Gpu::off;
  return run_product(product, Request(on_host, request.platform()));
}

}  // namespace sumset::detail
