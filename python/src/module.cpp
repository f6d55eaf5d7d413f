#include "common/base/advice.hpp"
#include "python/src/exit.hpp"
#include "python/src/values.hpp"

namespace sumset::python {
namespace {

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  if (!failure) sleep_through_exit();  // the thread is being ended, in some finaliser that src/exit.cpp did not see
  const auto raise = [](const char* type, const auto&... arguments) {
    const nb::object error = helper("sumset._errors", type)(arguments...);
    PyErr_SetObject(error.type().ptr(), error.ptr());
  };
  // A message may quote bytes that are not UTF-8.
  const auto text = [](const char* given) {
    const std::string message = detail::advice::reworded(given, &detail::advice::Words::python);
    return nb::steal(PyUnicode_DecodeUTF8(message.data(), static_cast<Py_ssize_t>(message.size()), "replace"));
  };
  try {
    std::rethrow_exception(failure);
  } catch (const ParseError& error) {
    raise("ParseError", text(error.what()), error.line(), error.column());
  } catch (const InputError& error) {
    raise("InputError", text(error.what()));
  } catch (const DivisionByZero& error) {
    raise("DivisionByZero", text(error.what()));
  } catch (const MathError& error) {
    raise("MathError", text(error.what()));
  } catch (const ResourceError& error) {
    raise("ResourceError", text(error.what()));
  }
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);  // a daemon thread still holds its objects at the exit
  nb::register_exception_translator(translate);
  bind_quad(module);
  bind_polynomials(module);
  bind_rings(module);
  bind_variables();
  bind_operations(module);
  bind_algebra(module);
  bind_fractions(module);
  bind_factor(module);
  bind_matrices(module);
  bind_series(module);
  bind_jets(module);
  bind_batches(module);
  bind_jet_maps(module);
  bind_dynamics(module);
  module.attr("__version__") = version();
  module.def("gpu_devices", [] {
    std::vector<std::string> names;
    for (const GpuDevice& device : gpu_devices()) names.push_back(device.name);
    return names;
  });
  module.def("release_gpu_memory", &release_gpu_memory);
  document_functions(module);
}

}  // namespace sumset::python
