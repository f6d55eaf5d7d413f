#pragma once

#include <mutex>
#include <sumset/array.hpp>

#include "gpu/device/devices.hpp"
#include "gpu/device/lane.hpp"
#include "series/batches/functions.hpp"

namespace sumset::detail {

class Execution;

/// The coefficients of a batch in memory.
struct StoredJets {
  std::shared_ptr<void> memory;
  gpu::Strided array{};
  /// The degrees above this are zero.
  size_t greatest = 0;
  /// Whether it has all degrees, and no tiles, so that users can be given it as an array.
  bool is_whole = false;
};

/// What batches that were made together share: their space, their number of members, and the device that they stay on.
/// Any thread may use it.
class BatchHome {
 public:
  /// Chooses the device, unless one is given. The basis outlives the home.
  BatchHome(const Subspace& basis, size_t members, gpu::Accelerator device, const Execution& execution);

  [[nodiscard]] const Subspace& basis() const { return basis_; }
  [[nodiscard]] size_t members() const { return members_; }
  /// Null for the host.
  [[nodiscard]] const gpu::Accelerator& device() const { return device_; }
  [[nodiscard]] bool is_on(const gpu::Accelerator& device) const;

  /// The first coefficient of every member comes first, then the second, and so on. On the host, that holds within each
  /// tile of members unless it is to be `plain`: a core reads one stretch of memory far faster than hundreds.
  [[nodiscard]] StoredJets allocate(size_t greatest, bool plain, const Execution& execution) const;
  /// For the first `count` members. Throws what the program's checks stand for.
  void run(const Program& program, size_t count, const Execution& execution) const;

  /// Copies a user's array, which has a row for each member and the coefficients up to a degree as its columns.
  [[nodiscard]] StoredJets take_in(const Array<const double>& array, size_t greatest, const Execution& execution) const;
  /// Copies some coefficients of some members to the host, one member after another.
  void read(const StoredJets& jets, size_t first_member, size_t count, size_t first_index, size_t indices, double* out,
            const Execution& execution) const;

 private:
  struct Untested {};
  BatchHome(Untested /*tag*/, const Subspace& basis, size_t members, gpu::Accelerator device)
      : basis_(basis), members_(members), device_(std::move(device)) {}

  void require_self_test() const;
  [[nodiscard]] std::vector<gpu::PairTable> tables_on_device(size_t top, gpu::Lane& lane) const;

  const Subspace& basis_;
  size_t members_;
  gpu::Accelerator device_;
  mutable std::mutex mutex_;  // guards what follows
  mutable std::vector<gpu::PairTable> tables_{2};
  mutable std::vector<std::shared_ptr<void>> table_memory_;
};

}  // namespace sumset::detail
