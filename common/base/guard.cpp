#include "common/base/guard.hpp"

namespace sumset::detail {
namespace {

// Made in advance, because a message needs memory and a copy of one does not.
const ResourceError kOutOfMemory("out of memory");

}  // namespace

void throw_out_of_memory() { throw ResourceError(kOutOfMemory); }

}  // namespace sumset::detail
