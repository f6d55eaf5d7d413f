#pragma once

#include "common/product/matrix.hpp"

namespace sumset::detail {

/// Descending splitters that cut a matrix into intervals. Each interval can be merged on its own.
class Cuts {
 public:
  /// At most `intervals` intervals with about equally many entries, from a grid laid over the matrix.
  Cuts(const ProductMatrix& matrix, size_t intervals);

  [[nodiscard]] size_t size() const { return splitters_.size() / key_ops_.words() + 1; }
  [[nodiscard]] Interval operator[](size_t index) const {
    return {index == 0 ? window_.upper : splitter(index - 1), index + 1 == size() ? window_.lower : splitter(index)};
  }

  /// Moves splitters down to the start of their group: the keys that agree in the bits of `mask`. A group with several
  /// splitters is too heavy to be left whole, and keeps them.
  void align(const u64* mask);
  /// Keeps only what lies in the window, whose bounds must outlive this object.
  void restrict_to(Interval window);

 private:
  [[nodiscard]] const u64* splitter(size_t index) const { return key_ops_.at(splitters_.data(), index); }

  AnyKeys key_ops_;
  Buffer<u64> splitters_;
  Interval window_;
};

}  // namespace sumset::detail
