#include "common/base/guard.hpp"

#include "common/base/lifetime.hpp"

namespace sumset::detail {
namespace {

// Made in advance, because a message needs memory and a copy of one does not.
const ResourceError& out_of_memory() {
  static const Immortal error(ResourceError("out of memory"));
  return *error;
}
[[maybe_unused]] const ResourceError& kMadeAtLoad = out_of_memory();

}  // namespace

void throw_out_of_memory() { throw ResourceError(out_of_memory()); }

}  // namespace sumset::detail
