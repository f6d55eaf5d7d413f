#include "common/base/buffer.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

#ifdef __SANITIZE_THREAD__
constexpr bool kRemap = false;  // ThreadSanitizer does not follow mremap
#else
constexpr bool kRemap = true;
#endif

[[noreturn]] void throw_exhausted(size_t bytes) {
  throw ResourceError("out of memory: the system refused " + format_bytes(static_cast<double>(bytes)));
}

/// The kernel uses a huge page only for an aligned range, so map one page more and cut off the ends.
void* map_aligned(size_t bytes) {
  void* area =
      mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (area == MAP_FAILED) throw_exhausted(bytes);
  const size_t lead = -reinterpret_cast<std::uintptr_t>(area) % kHugePage;
  char* start = static_cast<char*>(area) + lead;
  if (lead != 0) munmap(area, lead);
  munmap(start + bytes, kHugePage - lead);
  madvise(start, bytes, MADV_HUGEPAGE);
  return start;
}

}  // namespace

void Bytes::reallocate(size_t capacity, size_t used) {
  const bool map = capacity >= kMapFrom;
  if (map) capacity = ceil_div(capacity, kHugePage) * kHugePage;
  if (capacity == capacity_) return;
  if (map && mapped() && (kRemap || capacity < capacity_)) {
    void* moved = mremap(data_, capacity_, capacity, MREMAP_MAYMOVE);
    if (moved == MAP_FAILED) throw_exhausted(capacity);
    data_ = moved;
    capacity_ = capacity;
    return;
  }
  Bytes fresh;
  if (capacity != 0) fresh.data_ = map ? map_aligned(capacity) : ::operator new(capacity);
  fresh.capacity_ = capacity;
  if (used != 0) std::memcpy(fresh.data_, data_, used);
  swap(fresh);
}

void populate_page([[maybe_unused]] void* buffer, [[maybe_unused]] size_t page) noexcept {
#ifdef MADV_POPULATE_WRITE
  madvise(static_cast<char*>(buffer) + page * kHugePage, kHugePage, MADV_POPULATE_WRITE);
#endif
}

void Bytes::release() noexcept {
  if (mapped()) {
    munmap(data_, capacity_);
  } else {
    ::operator delete(data_);
  }
}

}  // namespace sumset::detail
