#pragma once

#include "common/product/cuts.hpp"
#include "gpu/device/lane.hpp"
#include "gpu/pipeline/shape.hpp"

namespace sumset::detail::gpu {

/// Terms in device memory, in the shared representation.
struct DeviceTerms {
  Allocation keys;
  Allocation coefficients;
  size_t size = 0;
  size_t limbs = 1;

  [[nodiscard]] TermArrays arrays() const { return {keys.as<u64>(), coefficients.as<u64>()}; }
};

DeviceTerms allocate_terms(Lane& lane, size_t size, size_t words, size_t limbs);

/// A product on a device, with its keys compressed and its windows cut. Lanes of that device may share it, once the one
/// that made it has waited. It must not outlive its arguments.
class Job {
 public:
  /// Fills in the terms of the rows and the columns, and the ranges. What is still on the host goes into the tables.
  using NameFactors = std::function<void(Operands&, Tables&)>;

  /// Its windows are to fill `multiprocessors`, which those of other devices may be among.
  Job(Lane& lane, Merge merge, const ProductShape& shape, unsigned multiprocessors, const NameFactors& name_factors);

  [[nodiscard]] Merge merge() const { return merge_; }
  [[nodiscard]] const ProductShape& shape() const { return shape_; }
  [[nodiscard]] const Operands& operands() const { return operands_; }
  [[nodiscard]] const std::vector<u32>& word_bits() const { return word_bits_; }
  [[nodiscard]] const Cuts& windows() const { return *windows_; }

  // These two are zero unless compact keys have one word.
  [[nodiscard]] u64 last_cell() const { return last_cell_; }
  /// The compact key of an entry.
  [[nodiscard]] u64 cell_of(const u64* key) const;

 private:
  /// Sets the axes, and returns the key at compact key zero.
  std::vector<u64> find_axes();

  Merge merge_;
  const ProductShape& shape_;
  std::vector<PackedAxis> axes_;
  std::vector<u32> word_bits_;
  u64 last_cell_ = 0;
  Operands operands_;
  Allocation tables_;
  Workspace compressed_;
  std::unique_ptr<Cuts> windows_;
};

}  // namespace sumset::detail::gpu
