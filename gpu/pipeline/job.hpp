#pragma once

#include "common/polynomials/cutoff.hpp"
#include "common/product/box.hpp"
#include "gpu/device/lane.hpp"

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
/// Uploads the terms that `order` lists, or without one all, with no more limbs than they need.
DeviceTerms upload_terms(Lane& lane, const KeyList& list, size_t words, const Operand& operand,
                         std::span<const u32> order = {});

/// The entries that kernels must drop themselves.
struct Filter {
  Filter() = default;
  /// For a cutoff's ideal, and for its limit on the degree too unless the columns are in layers.
  Filter(const Cutoff& cutoff, bool with_degree);

  std::vector<u64> form_weights;
  size_t forms = 0;
  std::vector<Condition> conditions;
};

/// All that the host must know of a product whose terms it may never see.
struct ProductShape {
  const Arithmetic& arithmetic;
  Layout layout;
  const Box& box;
  /// The product, or one of samples of its factors. Its entries say where to cut, and lie on the box's lattice.
  const Matrix& sample;
  size_t sum_limbs;
  Filter filter;
  /// The entries that the kernels visit, and a guess at the terms of the result.
  double entries;
  double terms;

  [[nodiscard]] size_t result_limbs() const { return arithmetic.result_limbs(sum_limbs); }
  [[nodiscard]] size_t bytes_per_term() const { return sizeof(u64) * (layout.words + result_limbs()); }
};

/// The bits in use in each word of the compact keys for a box.
std::vector<u32> compact_word_bits(const Box& box);

/// A product on a device, with its keys compressed. It must not outlive its arguments.
class Job {
 public:
  Job(Lane& lane, const ProductShape& shape, const DeviceTerms& rows, const DeviceTerms& columns,
      const ColumnRange* ranges);

  [[nodiscard]] const ProductShape& shape() const { return shape_; }
  [[nodiscard]] const Operands& operands() const { return operands_; }
  [[nodiscard]] const std::vector<u32>& word_bits() const { return word_bits_; }

  // These two are zero unless compact keys have one word.
  [[nodiscard]] u64 last_cell() const { return last_cell_; }
  /// The compact key of an entry.
  [[nodiscard]] u64 cell_of(const u64* key) const;

 private:
  template <class T>
  T* keep(Allocation allocation) {
    return owned_.emplace_back(std::move(allocation)).as<T>();
  }
  Packing upload_packing(Lane& lane);
  Factor factor_of(Lane& lane, const DeviceTerms& terms);

  const ProductShape& shape_;
  std::vector<Allocation> owned_;
  std::vector<PackedAxis> axes_;
  std::vector<u32> word_bits_;
  u64 last_cell_ = 0;
  Operands operands_;
};

}  // namespace sumset::detail::gpu
