#pragma once

#include <cstddef>
#include <memory>
#include <sumset/options.hpp>
#include <type_traits>

namespace sumset {

/// A table of numbers on the host or on a GPU, by its address. `{values.data(), n, 6}` is n rows of six on the host,
/// and `{.data = pointer, .rows = n, .columns = 6, .device = Device::cuda}` is the same on a device.
template <class T>
struct Array {
  T* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 1;
  /// How many elements lie from one row to the next, and from one column to the next.
  std::ptrdiff_t row_step = static_cast<std::ptrdiff_t>(columns);
  std::ptrdiff_t column_step = 1;
  Device device = Device::cpu;
  /// The device's number, as `cudaSetDevice` takes it.
  int ordinal = 0;
  /// The `cudaStream_t` on which the numbers are being written; null is CUDA's default stream. A call waits for it
  /// before it reads. What a call returns is complete, and can be used on any stream.
  void* stream = nullptr;
  /// The memory of a result lasts as long as any copy of this. An argument needs no owner.
  std::shared_ptr<const void> owner{};

  /// Only for an array on the host.
  T& operator()(std::size_t row, std::size_t column = 0) const {
    return data[static_cast<std::ptrdiff_t>(row) * row_step + static_cast<std::ptrdiff_t>(column) * column_step];
  }
  template <class U>
  requires(std::is_same_v<U, const T> && !std::is_const_v<T>) operator Array<U>() const {
    return {data, rows, columns, row_step, column_step, device, ordinal, stream, owner};
  }
};

}  // namespace sumset
