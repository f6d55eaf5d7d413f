#pragma once

// Whatever the kernels use is included here, before any instruction set is switched on. An inline function that was
// first seen after that could be the copy that the linker keeps for everyone.
#include <algorithm>
#include <array>
#include <utility>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include "common/base/isa.hpp"
#include "cpu/dense/kernels/kernels.hpp"
