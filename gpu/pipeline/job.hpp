#pragma once

#include "common/product/box.hpp"
#include "gpu/device/lane.hpp"

namespace sumset::detail::gpu {

/// Terms in device memory, in the shared representation.
struct DeviceTerms {
  Allocation keys;
  Allocation coefficients;
  size_t size = 0;
  size_t limbs = 1;
};

DeviceTerms upload_terms(Lane& lane, const KeyList& list, size_t words, const u64* coefficients, size_t limbs);

/// All that the host must know of a product whose terms it may never see.
struct ProductShape {
  const Arithmetic& arithmetic;
  Layout layout;
  const Box& box;
  /// A point of each factor's lattice, such as its leading key.
  std::vector<u64> row_point;
  std::vector<u64> column_point;
  size_t sum_limbs;
  /// Both are set under truncation.
  std::optional<u64> degree_limit;
  std::vector<u64> field_weights;
  /// A guess at the entries for each term of the result.
  double entries_per_term;

  [[nodiscard]] size_t result_limbs() const { return arithmetic.result_limbs(sum_limbs); }
};

/// The bits in use in each word of the compact keys for a box.
std::vector<u32> compact_word_bits(const Box& box);

/// A product on a device, with its keys compressed. It must not outlive its arguments.
class Job {
 public:
  Job(Lane& lane, const ProductShape& shape, const DeviceTerms& rows, const DeviceTerms& columns);

  [[nodiscard]] const ProductShape& shape() const { return shape_; }
  [[nodiscard]] const Operands& operands() const { return operands_; }
  [[nodiscard]] const std::vector<u32>& word_bits() const { return word_bits_; }
  [[nodiscard]] const u32* word_bits_on_device() const { return word_bits_on_device_; }

 private:
  template <class T>
  T* keep(Allocation allocation) {
    return owned_.emplace_back(std::move(allocation)).as<T>();
  }
  Packing upload_packing(Lane& lane);

  const ProductShape& shape_;
  std::vector<Allocation> owned_;
  std::vector<u32> word_bits_;
  const u32* word_bits_on_device_ = nullptr;
  Operands operands_{};
};

}  // namespace sumset::detail::gpu
