#pragma once

#include "python/src/values.hpp"

namespace sumset::python {

/// The operators of `Polynomial`. They fill Python's slots directly, because on a few terms a bound method's
/// dispatch would take longer than the arithmetic.
const PyType_Slot* operator_slots();

}  // namespace sumset::python
