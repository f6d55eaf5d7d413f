#include "python/src/documented.hpp"

#include <nanobind/stl/string.h>

#include <array>

namespace sumset::python {
namespace {

struct Docstring {
  const char* name;
  const char* text;
};

constexpr Docstring kDocstrings[] = {
#include "docstrings.inc"
};

// The table has the module's functions first, and their names begin with a small letter.
constexpr std::size_t kDocumentedFunctions = [] {
  std::size_t count = 0;
  while (kDocstrings[count].name[0] >= 'a') ++count;
  return count;
}();

std::array<PyObject*, kDocumentedFunctions> bound_functions;  // never released
std::array<PyMethodDef, kDocumentedFunctions> function_definitions;

template <std::size_t Index>
PyObject* call_bound(PyObject* /*module*/, PyObject* const* arguments, Py_ssize_t count, PyObject* names) {
  return PyObject_Vectorcall(bound_functions[Index], arguments, static_cast<std::size_t>(count), names);
}

}  // namespace

const char* docstring(const std::string& name) {
  for (const Docstring& entry : kDocstrings) {
    if (entry.name == name) return entry.text;
  }
  return "";
}

void document_functions(nb::module_& module) {
  const auto callers = []<std::size_t... Index>(std::index_sequence<Index...>) {
    return std::array{&call_bound<Index>...};
  }
  (std::make_index_sequence<kDocumentedFunctions>());
  for (std::size_t k = 0; k < kDocumentedFunctions; ++k) {
    const char* const name = kDocstrings[k].name;
    bound_functions[k] = nb::object(module.attr(name)).release().ptr();
    function_definitions[k] = {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(callers[k])),
                               METH_FASTCALL | METH_KEYWORDS, kDocstrings[k].text};
    PyObject* const function = PyCFunction_NewEx(&function_definitions[k], module.ptr(), module.attr("__name__").ptr());
    if (function == nullptr) throw nb::python_error();
    module.attr(name) = nb::steal(function);
  }
}

}  // namespace sumset::python
