#pragma once

#include <nanobind/ndarray.h>

#include "python/src/values.hpp"

// Between the library's arrays and Python's, by way of DLPack. sumset/_arrays.py is the Python half.
namespace sumset::python {

/// An array of real numbers with one or two axes, on the host or on a GPU. It is let go of under the GIL.
class GivenArray {
 public:
  /// Throws InputError for anything else.
  GivenArray(nb::handle value, std::size_t axes);

  [[nodiscard]] const Array<const double>& view() const { return view_; }

 private:
  nb::ndarray<nb::ro> held_;
  Array<const double> view_;
};

/// An object with `__dlpack__`, which shares the memory. With one axis it has only the first column.
template <class T>
nb::object to_dlpack(const Array<T>& array, std::size_t axes) {
  using Owner = std::shared_ptr<const void>;
  auto owner = std::make_unique<Owner>(array.owner);
  const nb::capsule keeper(owner.get(), [](void* held) noexcept { delete static_cast<Owner*>(held); });
  (void)owner.release();
  const std::array<std::size_t, 2> shape{array.rows, array.columns};
  const std::array<std::int64_t, 2> steps{array.row_step, array.column_step};
  // The emulation's memory is the host's.
  const bool on_gpu = array.device == Device::cuda;
  return nb::cast(nb::ndarray<nb::array_api, T>(array.data, axes, shape.data(), keeper, steps.data(), nb::dtype<T>(),
                                                on_gpu ? nb::device::cuda::value : nb::device::cpu::value,
                                                on_gpu ? array.ordinal : 0));
}

/// For an array on the host.
template <class T>
nb::object to_numpy(const Array<T>& array, std::size_t axes) {
  return helper("numpy", "asarray")(to_dlpack(array, axes));
}
nb::object to_numpy(std::vector<double> values);

}  // namespace sumset::python
