#include <nanobind/stl/string.h>

#include "python/src/values.hpp"

namespace sumset::python {
namespace {

bool is_real(nb::handle value) {
  return is_number(value) && (nb::hasattr(value, "denominator") || nb::isinstance(value, helper("numbers", "Real")));
}

Quad divided(Quad a, Quad b) {
  if (b == 0) throw DivisionByZero();
  return a / b;
}

}  // namespace

void bind_quad(nb::module_& module) {
  Class<Quad> type(module, "Quad");
  const auto binary = [&](const std::string& name, Quad (*operation)(Quad, Quad)) {
    type.def(("__" + name + "__").c_str(),
             [operation](Quad a, nb::handle b) {
               return is_real(b) ? to_python(operation(a, to_quad(b))) : not_implemented();
             },
             nb::is_operator());
    type.def(("__r" + name + "__").c_str(),
             [operation](Quad a, nb::handle b) {
               return is_real(b) ? to_python(operation(to_quad(b), a)) : not_implemented();
             },
             nb::is_operator());
  };
  binary("add", [](Quad a, Quad b) { return a + b; });
  binary("sub", [](Quad a, Quad b) { return a - b; });
  binary("mul", [](Quad a, Quad b) { return a * b; });
  binary("truediv", divided);
  binary("pow", [](Quad a, Quad b) { return pow(a, b); });
#define SUMSET_METHOD(name, description) type.def(#name, [](Quad a) { return name(a); });
  SUMSET_FOR_EACH_ELEMENTARY(SUMSET_METHOD)
#undef SUMSET_METHOD
  type.def(
          "__init__",
          [](Quad* self, nb::handle value) {
            new (self) Quad(nb::isinstance<nb::str>(value) ? Quad(nb::cast<std::string>(value)) : to_quad(value));
          },
          "value"_a = 0)
      .def("__neg__", [](Quad a) { return -a; })
      .def("__pos__", [](Quad a) { return a; })
      .def("__abs__", [](Quad a) { return abs(a); })
      .def("__bool__", [](Quad a) { return a != 0; })
      .def("__float__", [](Quad a) { return static_cast<double>(a); })
      .def("__str__", &Quad::to_string)
      .def("_exact",
           [](Quad a) { return isfinite(a) ? to_python(a.to_rational()) : to_python(static_cast<double>(a)); });
}

}  // namespace sumset::python
