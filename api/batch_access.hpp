#pragma once

#include <sumset/jet_batch.hpp>

#include "api/jet_access.hpp"
#include "series/batches/recording.hpp"

namespace sumset::detail {

/// What batches that were made together keep of the call that made them.
struct BatchSetting {
  /// Without a device, the execution chooses where they lie.
  BatchSetting(const JetSpace<double>& own_space, size_t members, gpu::Accelerator device, Options given,
               const Execution& execution);

  JetSpace<double> space;
  Options options;
  BatchHome home;
};

/// The way between the public batches and what they wrap.
struct BatchAccess {
  using Setting = std::shared_ptr<const BatchSetting>;

  static bool is_single(const JetBatch& f) { return !f.node_; }
  static const Jet<double>& jet(const JetBatch& f) { return f.common_; }
  static const Setting& setting(const JetBatch& f) { return f.setting_; }
  static const BatchNode::Pointer& node(const JetBatch& f) { return f.node_; }
  static JetBatch wrap(const Setting& setting, BatchNode::Pointer node);

  /// Throws InputError unless batches of the two have one size and place.
  static void require_side_by_side(const BatchSetting& a, const BatchSetting& b);
  /// An operand for batches of that setting. Throws InputError if it is of another space, size or place.
  static BatchNode::Pointer operand(const Setting& setting, const JetBatch& f, const Execution& execution);
  /// The coefficients of a jet for all monomials up to its greatest degree.
  static JetTerms<double> entries_of(const Jet<double>& f);

  /// Runs `body(execution)` under the options of the setting.
  template <class Body>
  static auto under(const Setting& setting, Body body) {
    return executing_on_host(setting->options, body);
  }
};

}  // namespace sumset::detail
