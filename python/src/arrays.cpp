#include "python/src/arrays.hpp"

namespace sumset::python {

GivenArray::GivenArray(nb::handle value, std::size_t axes) {
  if (!nb::try_cast(helper("sumset._arrays", "readable")(value), held_, false) || held_.dtype() != nb::dtype<double>())
    throw InputError("an array on a GPU must be of float64");
  if (held_.ndim() != axes) {
    throw InputError(std::string("the array must have ") + (axes == 1 ? "one axis" : "two axes") + ", not " +
                     std::to_string(held_.ndim()));
  }
  view_ = {static_cast<const double*>(held_.data()), held_.shape(0), axes == 2 ? held_.shape(1) : 1, held_.stride(0),
           axes == 2 ? held_.stride(1) : 1};
  if (held_.device_type() == nb::device::cpu::value) return;
  view_.device = Device::cuda;
  view_.ordinal = held_.device_id();
}

nb::object to_numpy(std::vector<double> values) {
  const auto owner = std::make_shared<std::vector<double>>(std::move(values));
  return to_numpy(Array<double>{.data = owner->data(), .rows = owner->size(), .owner = owner}, 1);
}

}  // namespace sumset::python
