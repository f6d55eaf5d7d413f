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

#define SUMSET_PRAGMA(text) _Pragma(#text)
#ifdef __clang__
#define SUMSET_BEGIN_TARGET(features) \
  SUMSET_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define SUMSET_END_TARGET SUMSET_PRAGMA(clang attribute pop)
#else
#define SUMSET_BEGIN_TARGET(features) SUMSET_PRAGMA(GCC push_options) SUMSET_PRAGMA(GCC target(features))
#define SUMSET_END_TARGET SUMSET_PRAGMA(GCC pop_options)
#endif
