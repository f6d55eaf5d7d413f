#include <array>
#include <cstdlib>

#include "cpu/merge/word_runs/kernels.hpp"

#ifdef __x86_64__
#define SUMSET_HIGHWAY_ON_AVX512
#include "common/base/highway.hpp"

HWY_BEFORE_NAMESPACE();
namespace sumset::detail::word_runs_avx512 {
#include "cpu/merge/word_runs/generic.hpp"

size_t merge(WordRun& a, WordRun& b, u64* keys, u64* sums) { return merge_by_vectors(a, b, keys, sums); }

}  // namespace sumset::detail::word_runs_avx512
HWY_AFTER_NAMESPACE();
#endif
