#include "common/numbers/gmp.hpp"

#include <cstdlib>

#include "common/base/guard.hpp"

namespace sumset::detail {

void require_gmp_room(size_t limbs) {
  // GMP keeps small scratch on the stack. Its transforms and subquadratic divisions need a few times their operands.
  constexpr size_t kOnStack = 256;
  constexpr size_t kScratchFactor = 10;
  if (limbs <= kOnStack) return;
  poll_stop();
  void* volatile probe = std::malloc(limbs * kScratchFactor * sizeof(u64));  // volatile, or the pair is optimised away
  if (probe == nullptr) throw_out_of_memory();
  std::free(probe);
}

}  // namespace sumset::detail
