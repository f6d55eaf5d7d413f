#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>

#include <string>

// The docstrings are written in sumset/_core.pyi, and python/docstrings.py makes a table of them.
namespace sumset::python {

namespace nb = nanobind;

/// Of a name such as "gcd" or "Ring.gens"; empty if it has none.
const char* docstring(const std::string& name);

/// A class whose members get their docstrings by their names.
template <class T>
class Class : public nb::class_<T> {
  using Base = nb::class_<T>;

 public:
  template <class... Extra>
  Class(nb::handle module, const char* name, const Extra&... extra) : Base(module, name, docstring(name), extra...) {}
  /// For adding to one that is bound already.
  Class() : Base(nb::borrow<Base>(nb::type<T>())) {}

#define SUMSET_DOCUMENTED(define)                                              \
  template <class Function, class... Extra>                                    \
  Class& define(const char* name, Function function, const Extra&... extra) {  \
    Base::define(name, std::move(function), extra..., member_docstring(name)); \
    return *this;                                                              \
  }
  SUMSET_DOCUMENTED(def)
  SUMSET_DOCUMENTED(def_static)
  SUMSET_DOCUMENTED(def_prop_ro)
  SUMSET_DOCUMENTED(def_ro)
#undef SUMSET_DOCUMENTED

 private:
  const char* member_docstring(const char* name) const {
    return docstring(nb::cast<std::string>(this->attr("__name__")) + '.' + name);
  }
};

/// Puts a built-in function with a docstring in front of each function that the table has. Those of nanobind would be
/// mere data to help(), and would have no signature.
void document_functions(nb::module_& module);

}  // namespace sumset::python
