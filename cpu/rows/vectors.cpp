#include "common/base/isa.hpp"
#include "cpu/rows/kernels.hpp"

#ifdef SUMSET_HAS_VECTORS
#include "common/base/highway.hpp"

HWY_BEFORE_NAMESPACE();
namespace sumset::detail::vector_rows {
#include "cpu/rows/vectors.hpp"
}  // namespace sumset::detail::vector_rows
HWY_AFTER_NAMESPACE();

const sumset::detail::RowKernels& sumset::detail::vector_rows::table() { return kTable; }
#endif
