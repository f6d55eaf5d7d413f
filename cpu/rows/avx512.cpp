#include "cpu/rows/kernels.hpp"

#ifdef __x86_64__
#define SUMSET_HIGHWAY_ON_AVX512
#include "common/base/highway.hpp"

HWY_BEFORE_NAMESPACE();
namespace sumset::detail::avx512_rows {
#include "cpu/rows/vectors.hpp"
}  // namespace sumset::detail::avx512_rows
HWY_AFTER_NAMESPACE();

const sumset::detail::RowKernels& sumset::detail::avx512_rows::table() { return kTable; }
#endif
