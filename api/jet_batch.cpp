#include "api/batch_access.hpp"
#include "common/base/messages.hpp"
#include "dispatch/models/bulk_model.hpp"

// Making and reading batches.
namespace sumset {
using namespace detail;
namespace {

Array<const double> column_of(Array<const double> array, size_t column) {
  if (array.rows != 0) array.data = &array(0, column);
  array.columns = 1;
  return array;
}

/// Some coefficients of some members, on the host.
void read_batch(const JetBatch& f, size_t first_member, size_t count, size_t first_index, size_t indices, double* out) {
  const auto& setting = BatchAccess::setting(f);
  BatchAccess::under(setting, [&](const Execution& execution) {
    const StoredJets jets = BatchNode::stored(BatchAccess::node(f), setting->home, execution);
    setting->home.read(jets, first_member, count, first_index, indices, out, execution);
  });
}

std::vector<double> read_column(const JetBatch& f, size_t index) {
  return guarded([&] {
    std::vector<double> column(f.size());
    read_batch(f, 0, column.size(), index, 1, column.data());
    return column;
  });
}

}  // namespace

BatchSetting::BatchSetting(const JetSpace<double>& own_space, size_t members, gpu::Accelerator device, Options given,
                           const Execution& execution)
    : space(own_space),
      options(std::move(given)),
      home(JetAccess::tables(space).whole, members, std::move(device), execution) {
  options.report = nullptr;
  options.progress = nullptr;
}

JetBatch BatchAccess::wrap(const Setting& setting, BatchNode::Pointer node) {
  JetBatch f(JetAccess::wrap(setting->space, [] { return JetArithmetic<double>::constant(0); }));
  f.setting_ = setting;
  f.node_ = std::move(node);
  return f;
}

void BatchAccess::require_side_by_side(const BatchSetting& a, const BatchSetting& b) {
  if (a.home.members() != b.home.members())
    fail<InputError>("one batch has {} members, and the other {}", a.home.members(), b.home.members());
  if (!a.home.is_on(b.home.device()))
    throw InputError("the batches lie on different devices; make them with the same `gpu` and `gpu_device`");
}

JetTerms<double> BatchAccess::entries_of(const Jet<double>& f) {
  const JetTables& tables = JetAccess::tables(f.space());
  const JetTerms<double>& terms = JetAccess::terms(f);
  return *JetArithmetic<double>::InSubspace(JetArithmetic<double>(tables), terms, tables.full_mask());
}

BatchNode::Pointer BatchAccess::operand(const Setting& setting, const JetBatch& f, const Execution& execution) {
  if (f.setting_ == setting) return f.node_;
  (void)JetAccess::common_space(setting->space, f.space());
  if (f.node_) {
    require_side_by_side(*setting, *f.setting_);
    return f.node_;
  }
  if (JetAccess::is_number(f.common_)) (void)JetAccess::entry(setting->space, f.common_.constant());
  const auto write = [terms = entries_of(f.common_)](const BatchFunctions& jets, std::span<const JetRows> /*none*/) {
    return jets.spread({terms.entries.data(), terms.entries.size()}, terms.greatest);
  };
  return BatchNode::record(setting->home, BatchNode::Effort::linear, {}, write, execution);
}

JetBatch::JetBatch(const JetSpace<double>& space, const Array<const double>& coefficients, const Options& options) {
  executing(options, [&](const Execution& execution) {
    if (coefficients.columns != space.dimension())
      fail<InputError>("a jet of this space has {} coefficients, not {}", space.dimension(), coefficients.columns);
    const auto setting = std::make_shared<const BatchSetting>(space, coefficients.rows,
                                                              gpu_holding(coefficients, execution), options, execution);
    *this = BatchAccess::wrap(setting, BatchNode::of(setting->home.take_in(coefficients, space.order(), execution)));
  });
}

std::vector<JetBatch> JetBatch::variables(const JetSpace<double>& space, const Array<const double>& points,
                                          const Options& options) {
  return executing(options, [&](const Execution& execution) {
    require_coordinates(Access::context(space.ring()), points.columns);
    const auto setting =
        std::make_shared<const BatchSetting>(space, points.rows, gpu_holding(points, execution), options, execution);
    std::vector<JetBatch> all;
    for (size_t v = 0; v < points.columns; ++v) {
      const StoredJets column = setting->home.take_in(column_of(points, v), 0, execution);
      all.push_back(BatchAccess::wrap(setting, BatchNode::of(column)) + space.variable(v));
    }
    return all;
  });
}

JetBatch JetBatch::constants(const Array<const double>& values) const {
  if (!node_) throw InputError("a single jet cannot take an array of constants");
  if (values.columns != 1) fail<InputError>("the constants must be one column, not {}", values.columns);
  return BatchAccess::under(setting_, [&](const Execution& execution) {
    return BatchAccess::wrap(setting_, BatchNode::of(setting_->home.take_in(values, 0, execution)));
  });
}

size_t JetBatch::size() const noexcept { return node_ ? setting_->home.members() : 1; }

Device JetBatch::device() const noexcept {
  return node_ && setting_->home.device() ? setting_->home.device()->kind() : Device::cpu;
}

int JetBatch::ordinal() const noexcept { return device() == Device::cpu ? 0 : setting_->home.device()->ordinal(); }

Jet<double> JetBatch::operator[](size_t member) const {
  if (!node_) return common_;
  if (member >= size()) fail<InputError>("there is no member {} in a batch of {}", member, size());
  return JetAccess::compute(space(), [&](const auto& jets) {
    JetTerms<double> f = jets.zeros(jets.tables().full_mask(), space().order());
    read_batch(*this, member, 1, 0, f.entries.size(), f.entries.data());
    return f;
  });
}

std::vector<double> JetBatch::constant() const {
  return node_ ? read_column(*this, 0) : guarded([&] { return std::vector{common_.constant()}; });
}

std::vector<double> JetBatch::coefficient(const std::vector<i64>& exponents) const {
  return guarded([&] {
    if (!node_) return std::vector{common_.coefficient(exponents)};
    return read_column(*this, setting_->home.basis().find(checked_exponents(Access::context(ring()), exponents)));
  });
}

Array<const double> JetBatch::coefficients() const {
  if (!node_) return copy_to_host();
  return BatchAccess::under(setting_, [&](const Execution& execution) {
    const BatchHome& home = setting_->home;
    auto array = array_in<const double>(BatchNode::whole(node_, home, execution).memory, size(), space().dimension(),
                                        home.device());
    array.row_step = 1;
    array.column_step = static_cast<i64>(size());
    return array;
  });
}

Array<double> JetBatch::copy_to_host() const {
  return executing_on_host(node_ ? setting_->options : Options(), [&](const Execution& execution) {
    const size_t dimension = space().dimension();
    const double bytes = static_cast<double>(size()) * static_cast<double>(dimension * sizeof(double));
    auto array =
        array_in<double>(lasting_memory(bytes, nullptr, execution, "the copy of a batch"), size(), dimension, nullptr);
    if (node_) {
      read_batch(*this, 0, size(), 0, dimension, array.data);
    } else {
      const JetTerms<double> terms = BatchAccess::entries_of(common_);
      std::fill(std::copy_n(terms.entries.data(), terms.entries.size(), array.data), array.data + dimension, 0);
    }
    return array;
  });
}

std::vector<double> evaluate(const JetBatch& f, const std::vector<double>& point) {
  return guarded(
      [&] { return compose(std::vector{f}, std::vector<JetBatch>(point.begin(), point.end()))[0].constant(); });
}

std::vector<double> evaluate_rows(const JetBatch& f, const Array<const double>& points) {
  return guarded([&] {
    std::vector<JetBatch> coordinates;
    for (size_t v = 0; v < points.columns; ++v) coordinates.push_back(f.constants(column_of(points, v)));
    return compose(std::vector{f}, coordinates)[0].constant();
  });
}

}  // namespace sumset
