#include "series/batches/home.hpp"

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "dispatch/models/bulk_model.hpp"
#include "gpu/device_batch.hpp"
#include "series/batches/on_host.hpp"

namespace sumset::detail {
namespace {

/// A batch is placed before its program is known. This one stands in for it: some hundreds of products, of which a
/// launch takes a few, on a few dozen batches. The results then go back to the host.
BulkWork typical_work(const Subspace& basis, size_t members) {
  constexpr double kProducts = 500;
  constexpr double kCalls = 50;
  constexpr double kBatches = 32;
  const auto bytes = static_cast<double>(basis.size() * sizeof(double));
  const auto variables = static_cast<double>(basis.variables().size());
  // Under a limit on the total degree, this is exactly the number of term products in one product.
  auto pairs = static_cast<double>(basis.size());
  for (size_t k = 1; k <= basis.top_degree(); ++k) pairs *= 1 + variables / (variables + static_cast<double>(k));
  return {static_cast<double>(members),
          kProducts * pairs * kBatchWorkNanoseconds,
          kProducts * pairs,
          &GpuCosts::batch_product,
          variables * sizeof(double),
          variables * bytes,
          kBatches * bytes,
          kCalls};
}

}  // namespace

BatchHome::BatchHome(const Subspace& basis, size_t members, gpu::Accelerator device, const Execution& execution)
    : BatchHome(Untested(), basis, members, std::move(device)) {
  const bool is_free = !device_ && !execution.needs_gpu();
  Plan plan;
  try {
    if (const auto chosen = device_ ? std::vector{device_} : gpus_for(typical_work(basis, members), 1, execution);
        !chosen.empty()) {
      device_ = chosen[0];
      require_self_test();
    }
  } catch (const gpu::DeviceError& error) {
    if (!is_free) throw;
    device_ = nullptr;
    plan.reasons.emplace_back(error.what());
  }
  const double bytes = static_cast<double>(members) * static_cast<double>(basis.size() * sizeof(double));
  if (!device_) {
    require_memory(bytes, execution.memory(), "one such batch");
  } else if (const size_t limit = execution.gpu_memory() != 0 ? execution.gpu_memory() : device_->description().memory;
             bytes > static_cast<double>(limit)) {
    fail<ResourceError>("one such batch needs {}, and does not fit into {} of GPU memory", format_bytes(bytes),
                        format_bytes(static_cast<double>(limit)));
  }
  plan.device = device_ ? device_->kind() : Device::cpu;
  plan.threads = device_ ? 1 : execution.threads();
  execution.record(Method::batch, [&] { return plan; });
}

// The test uses only operations that a device rounds exactly as the host does.
void BatchHome::require_self_test() const {
  if (device_->is_tested(std::nullopt)) return;
  constexpr size_t kMembers = 37;
  const PolynomialRing ring({"x", "y"}, Order::lex, double_arithmetic());
  const Subspace basis(Cutoff(ring, Truncation::degree(4)), first_variables(2));
  std::vector<double> given(kMembers * basis.size());
  for (size_t k = 0; k < given.size(); ++k) given[k] = 1 + static_cast<double>(scramble(k) % 1000) / 999;
  const Execution execution;
  const auto results_on = [&](const gpu::Accelerator& device) {
    const BatchHome home(Untested(), basis, kMembers, device);
    const StoredJets in = home.take_in({given.data(), kMembers, basis.size()}, 4, execution);
    const StoredJets out = home.allocate(4, false, execution);
    Program program(0);
    const BatchFunctions jets(program, basis);
    const JetRows f = jets.load(in.array, 4);
    jets.store(out.array, jets.quotient(jets.calculus(jets.product(f, f), 1, false), jets.apply(Elementary::sqrt, f)),
               4);
    home.run(program, kMembers, execution);
    std::vector<double> results(given.size());
    home.read(out, 0, kMembers, 0, basis.size(), results.data(), execution);
    return results;
  };
  if (results_on(device_) != results_on(nullptr)) device_->reject("a wrong result in its self-test");
  device_->set_tested(std::nullopt);
}

bool BatchHome::is_on(const gpu::Accelerator& device) const {
  if (!device || !device_) return device == device_;
  return device->kind() == device_->kind() && device->ordinal() == device_->ordinal();
}

StoredJets BatchHome::allocate(size_t greatest, bool plain, const Execution& execution) const {
  constexpr size_t kTile = gpu::Strided::kTile;
  const size_t size = basis_.start(greatest + 1);
  const bool has_tiles = !plain && !device_;
  const size_t places = has_tiles ? ceil_div(members_, kTile) * kTile : members_;
  auto memory = lasting_memory(static_cast<double>(places) * static_cast<double>(size * sizeof(double)), device_,
                               execution, "a batch");
  auto* const data = static_cast<double*>(memory.get());
  return {std::move(memory),
          has_tiles ? gpu::Strided{data, 1, kTile, static_cast<i64>(kTile * size)}
                    : gpu::Strided{data, 1, static_cast<i64>(members_)},
          greatest, !has_tiles && greatest == basis_.top_degree()};
}

std::vector<gpu::PairTable> BatchHome::tables_on_device(size_t top, gpu::Lane& lane) const {
  const std::lock_guard lock(mutex_);
  for (size_t degree = tables_.size(); degree <= top; ++degree) {
    const ProductTable& table = basis_.products(degree);
    const std::array extents{gpu::Extent{table.pairs.data(), table.pairs.size() * sizeof(gpu::MonomialPair)},
                             gpu::Extent{table.starts.data(), table.starts.size() * sizeof(u32)},
                             gpu::Extent{table.roots.data(), table.roots.size() * sizeof(u32)}};
    void* const memory =
        table_memory_.emplace_back(device_->keep(extents[0].bytes + extents[1].bytes + extents[2].bytes, 0)).get();
    lane.upload(memory, extents);
    lane.wait();  // the streams of other threads will read it too
    const auto* const pairs = static_cast<const gpu::MonomialPair*>(memory);
    const auto* const starts = reinterpret_cast<const u32*>(pairs + table.pairs.size());
    tables_.push_back({pairs, starts, starts + table.starts.size()});
  }
  return tables_;
}

void BatchHome::run(const Program& program, size_t count, const Execution& execution) const {
  if (count == 0) return;
  if (!device_) return program.report(run_on_host(program, basis_, count, execution));
  gpu::Lane lane(*device_, execution.gpu_memory(), nullptr);
  const gpu::BatchProgram view = program.view();
  const std::vector<gpu::PairTable> tables = tables_on_device(program.top_degree(), lane);
  program.report(gpu::run_batch(lane, {{view.instructions, view.length},
                                       program.constants(),
                                       program.arrays(),
                                       tables,
                                       view.rows,
                                       program.work(),
                                       count}));
}

StoredJets BatchHome::take_in(const Array<const double>& array, size_t greatest, const Execution& execution) const {
  if (array.rows != members_) fail<InputError>("the array has {} rows, but the batch {} members", array.rows, members_);
  const gpu::Accelerator source = gpu_holding(array, execution);
  if (source && !is_on(source)) throw InputError("the array lies on a GPU that the batch is not on");
  StoredJets stored = allocate(greatest, true, execution);
  if (device_ && !source) {
    const StoredJets staged = BatchHome(Untested(), basis_, members_, nullptr).take_in(array, greatest, execution);
    gpu::Lane lane(*device_, execution.gpu_memory(), nullptr);
    lane.upload(stored.memory.get(),
                std::array{gpu::Extent{staged.memory.get(), members_ * array.columns * sizeof(double)}});
    lane.wait();
    return stored;
  }
  Program program(execution.memory());
  const BatchArithmetic jets(program, basis_);
  const JetRows f = jets.load(strided(array), greatest);
  program.add({.code = gpu::Instruction::Code::require_finite,
               .rows = jets.size(greatest),
               .x = f.row(),
               .y = program.add_check({Program::Check::Kind::not_finite})});
  jets.store(stored.array, f, greatest);
  run(program, members_, execution);
  return stored;
}

void BatchHome::read(const StoredJets& jets, size_t first_member, size_t count, size_t first_index, size_t indices,
                     double* out, const Execution& execution) const {
  using Code = gpu::Instruction::Code;
  const size_t size = basis_.start(jets.greatest + 1);
  const auto known = static_cast<u32>(std::min(indices, size - std::min(size, first_index)));
  // The members go in parts, so that a device needs little room to put their coefficients side by side.
  constexpr size_t kPartBytes = size_t{16} << 20;
  const size_t limit = execution.gpu_memory() != 0 ? std::min(kPartBytes, execution.gpu_memory() / 4) : kPartBytes;
  const size_t step = device_ ? 1 + limit / (indices * sizeof(double)) : count;
  for (size_t done = 0, part = 0; (part = std::min(step, count - done)) != 0; done += part) {
    const auto staging = device_ ? device_->keep(part * indices * sizeof(double), 0) : nullptr;
    const gpu::Strided to{device_ ? static_cast<double*>(staging.get()) : out, static_cast<i64>(indices), 1};
    Program program(execution.memory());
    const Program::Rows rows = program.take(indices);
    if (known != 0) {
      program.add({.code = Code::load,
                   .out = *rows,
                   .rows = known,
                   .y = program.add_array(jets.array.from(first_member + done, first_index))});
    }
    program.add({.code = Code::combine, .out = *rows + known, .rows = static_cast<u32>(indices - known)});
    program.add({.code = Code::store, .out = *rows, .rows = static_cast<u32>(indices), .y = program.add_array(to)});
    run(program, part, execution);
    if (device_)
      gpu::Lane(*device_, 0, nullptr).download(out + done * indices, to.data, part * indices * sizeof(double));
  }
}

}  // namespace sumset::detail
