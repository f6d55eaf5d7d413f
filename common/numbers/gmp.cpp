// The allocator of sumset's private GMP (cmake/PrivateGmp.cmake).
//
// Operands and results lie in sumset's own arrays, so all that GMP allocates is scratch space for the call in progress.
// When an allocation fails, an exception passes through GMP's frames. Those are C and clean nothing up, so each
// thread keeps a list of its blocks and frees them first.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "common/base/guard.hpp"

extern "C" void sumset_gmp_set_memory_functions(void* (*allocate)(std::size_t),
                                                void* (*move)(void*, std::size_t, std::size_t),
                                                void (*release)(void*, std::size_t));

namespace sumset::detail {
namespace {

/// What precedes each block.
struct alignas(std::max_align_t) ScratchHeader {
  ScratchHeader* older;
  std::size_t bytes;
};

constinit thread_local ScratchHeader* newest_scratch = nullptr;

void* allocate_scratch(std::size_t bytes) {
  // The list is set aside while looking for a stop, which may run a signal handler that calls GMP itself.
  ScratchHeader* older = std::exchange(newest_scratch, nullptr);
  const bool stopped = stop_requested();
  if (void* memory = stopped ? nullptr : std::malloc(sizeof(ScratchHeader) + bytes)) {
    newest_scratch = new (memory) ScratchHeader{older, bytes};
    return newest_scratch + 1;
  }
  while (older != nullptr) std::free(std::exchange(older, older->older));
  if (stopped) throw Cancelled();
  throw_out_of_memory();
}

void free_scratch(void* block, std::size_t /*bytes*/) {
  ScratchHeader* const header = static_cast<ScratchHeader*>(block) - 1;
  ScratchHeader** link = &newest_scratch;
  while (*link != header) link = &(*link)->older;
  *link = header->older;
  std::free(header);
}

void* move_scratch(void* block, std::size_t /*old_bytes*/, std::size_t bytes) {
  void* const moved = allocate_scratch(bytes);
  std::memcpy(moved, block, std::min(bytes, static_cast<ScratchHeader*>(block)[-1].bytes));
  free_scratch(block, 0);
  return moved;
}

// The priority puts it before the constructors of all static objects.
[[gnu::constructor(101)]] void give_gmp_its_allocator() {
  sumset_gmp_set_memory_functions(allocate_scratch, move_scratch, free_scratch);
}

}  // namespace

extern "C" {
// Only GMP's own assertions would write to it.
std::FILE* sumset_gmp_stderr = stderr;
}

}  // namespace sumset::detail
