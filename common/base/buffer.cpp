#include "common/base/buffer.hpp"

#include <sys/mman.h>

#include <array>
#include <cstring>
#include <mutex>
#include <new>
#include <sumset/detail/jet_terms.hpp>
#include <sumset/error.hpp>

#include "common/base/guard.hpp"
#include "common/base/lifetime.hpp"
#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

#ifdef __SANITIZE_THREAD__
constexpr bool kRemap = false;  // ThreadSanitizer does not follow mremap
#else
constexpr bool kRemap = true;
#endif

#ifdef __SANITIZE_ADDRESS__
constexpr bool kKeepSpares = false;  // they would hide a use after free
#else
constexpr bool kKeepSpares = true;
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

struct Spare {
  void* data = nullptr;
  size_t bytes = 0;
};

void free_spare(Spare spare) noexcept {
  if (spare.bytes >= Bytes::kMapFrom) {
    munmap(spare.data, spare.bytes);
  } else {
    ::operator delete(spare.data);
  }
}

/// Freed blocks, the oldest first. A fresh page has to be cleared by the kernel, which takes longer than most passes
/// over terms take to fill it, and the allocator would give these pages back.
template <size_t kMostBlocks, size_t kMostBytes>
class SpareList {
 public:
  /// Only a mapping can serve another size than its own. The newest block is the likeliest to be in a cache.
  Spare take(size_t bytes) noexcept {
    const auto distance = [&](size_t k) {
      return blocks_[k].bytes < bytes ? 2 * (bytes - blocks_[k].bytes) : blocks_[k].bytes - bytes;
    };
    size_t nearest = count_;
    for (size_t k = count_; k-- != 0;) {
      if (blocks_[k].bytes == bytes) return remove(k);
      if (std::min(bytes, blocks_[k].bytes) >= Bytes::kMapFrom &&
          (nearest == count_ || distance(k) < distance(nearest)))
        nearest = k;
    }
    return nearest != count_ ? remove(nearest) : Spare();
  }

  void give(Spare spare) noexcept {
    while (count_ == kMostBlocks || bytes_ + spare.bytes > kMostBytes) free_spare(remove(0));
    blocks_[count_++] = spare;
    bytes_ += spare.bytes;
  }

  void clear() noexcept {
    while (count_ != 0) free_spare(remove(count_ - 1));
  }
  [[nodiscard]] size_t bytes() const { return bytes_; }

 private:
  Spare remove(size_t k) noexcept {
    const Spare spare = blocks_[k];
    for (--count_; k < count_; ++k) blocks_[k] = blocks_[k + 1];
    bytes_ -= spare.bytes;
    return spare;
  }

  std::array<Spare, kMostBlocks> blocks_{};
  size_t count_ = 0;
  size_t bytes_ = 0;
};

// Blocks of these sizes are kept by the thread that frees them, since a lock would take a share of their time.
constexpr size_t kLeastSpare = size_t{8} << 10;
constexpr size_t kLeastSharedSpare = size_t{128} << 10;

struct OwnSpares : SpareList<32, size_t{1} << 20> {
  OwnSpares() = default;
  OwnSpares(const OwnSpares&) = delete;
  OwnSpares& operator=(const OwnSpares&) = delete;
  ~OwnSpares() { clear(); }
};

// All larger ones lie in one list for the process. Nobody waits for it: a thread that finds it locked goes to the
// system. So a fork cannot leave a child waiting either.
constinit std::mutex shared_mutex;
constinit SpareList<128, kMostSpareBytes> shared_spares;

Spare take_spare(size_t bytes) {
  if (bytes < kLeastSharedSpare) return bytes >= kLeastSpare ? PerThread<OwnSpares>::get().take(bytes) : Spare();
  const std::unique_lock lock(shared_mutex, std::try_to_lock);
  return lock ? shared_spares.take(bytes) : Spare();
}

bool keep_spare(Spare spare) noexcept {
  if (!kKeepSpares || spare.bytes < kLeastSpare || spare.bytes > kMostSpareBytes / 3) return false;
  if (spare.bytes >= Bytes::kMapFrom && !kRemap) return false;
  if (spare.bytes < kLeastSharedSpare) {
    OwnSpares* const own = PerThread<OwnSpares>::find();
    if (own != nullptr) own->give(spare);
    return own != nullptr;
  }
  const std::unique_lock lock(shared_mutex, std::try_to_lock);
  if (lock) shared_spares.give(spare);
  return lock.owns_lock();
}

/// A mapping that begins with the pages of a spare one, if there is any.
void* take_mapping(size_t bytes) {
  const Spare spare = take_spare(bytes);
  if (spare.data == nullptr) return map_aligned(bytes);
  if (spare.bytes > bytes) munmap(static_cast<char*>(spare.data) + bytes, spare.bytes - bytes);
  if (spare.bytes >= bytes) return spare.data;
  // It is grown into a range of our choosing, since the kernel's own might not be aligned.
  Bytes old(spare.data, spare.bytes);
  void* const area = map_aligned(bytes);
  if (mremap(spare.data, spare.bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, area) == MAP_FAILED) throw_exhausted(bytes);
  (void)old.detach();
  return area;
}

void* take_block(size_t bytes) {
  const Spare spare = take_spare(bytes);
  return spare.data != nullptr ? spare.data : ::operator new(bytes);
}

/// Small blocks that this thread has freed. They come and go with every operation on jets or on a few terms, and the
/// allocator would take as long as that does.
template <size_t kStepBytes, size_t kLimitBytes>
class SmallSpares {
 public:
  static constexpr size_t kLimit = kLimitBytes;
  static constexpr size_t rounded(size_t bytes) { return ceil_div(bytes, kStepBytes) * kStepBytes; }

  SmallSpares() = default;
  SmallSpares(const SmallSpares&) = delete;
  SmallSpares& operator=(const SmallSpares&) = delete;
  ~SmallSpares() {
    for (Shelf& shelf : shelves_) {
      while (shelf.count != 0) ::operator delete(shelf.blocks[--shelf.count]);
    }
  }

  /// Sizes are rounded, and below the limit.
  static void* take(size_t bytes) {
    Shelf& shelf = PerThread<SmallSpares>::get().shelves_[bytes / kStepBytes];
    return shelf.count != 0 ? shelf.blocks[--shelf.count] : ::operator new(bytes);
  }
  static void give(void* data, size_t bytes) noexcept {
    SmallSpares* const own = kKeepSpares ? PerThread<SmallSpares>::find() : nullptr;
    Shelf* const shelf = own != nullptr ? &own->shelves_[bytes / kStepBytes] : nullptr;
    if (shelf == nullptr || shelf->count == shelf->blocks.size()) return ::operator delete(data);
    shelf->blocks[shelf->count++] = data;
  }

 private:
  struct Shelf {
    size_t count = 0;
    std::array<void*, 15> blocks;
  };
  std::array<Shelf, kLimit / kStepBytes> shelves_;
};
using JetSpares = SmallSpares<256, kLeastSpare>;
using TinySpares = SmallSpares<32, 1024>;

/// Large sizes come in four steps for each doubling, so that blocks fit again.
size_t round_up(size_t bytes) {
  if (bytes < kLeastSpare) return kKeepSpares && bytes < TinySpares::kLimit ? TinySpares::rounded(bytes) : bytes;
  return ((bytes - 1) | low_bits(bit_length(bytes) - 3)) + 1;
}

}  // namespace

void Bytes::reallocate(size_t capacity, size_t used) {
  if (capacity < kMapFrom) capacity = round_up(capacity);
  const bool map = capacity >= kMapFrom;
  if (map) capacity = ceil_div(capacity, kHugePage) * kHugePage;
  if (capacity == capacity_) return;
  if (data_ == nullptr && capacity < TinySpares::kLimit) {
    data_ = TinySpares::take(capacity);
    capacity_ = capacity;
    return;
  }
  if (map && mapped() && (kRemap || capacity < capacity_)) {
    void* moved = mremap(data_, capacity_, capacity, MREMAP_MAYMOVE);
    if (moved == MAP_FAILED) throw_exhausted(capacity);
    data_ = moved;
    capacity_ = capacity;
    return;
  }
  Bytes fresh;
  if (capacity != 0)
    fresh.data_ = map                             ? take_mapping(capacity)
                  : capacity < TinySpares::kLimit ? TinySpares::take(capacity)
                                                  : take_block(capacity);
  fresh.capacity_ = capacity;
  if (used != 0) std::memcpy(fresh.data_, data_, used);
  swap(fresh);
}

void* allocate_block(size_t& bytes) {
  return allocating([&] {
    bytes = JetSpares::rounded(bytes);
    if (bytes < JetSpares::kLimit) return JetSpares::take(bytes);
    Bytes block;
    block.reallocate(bytes, 0);
    bytes = block.capacity();
    return block.detach();
  });
}

void release_block(void* block, size_t bytes) noexcept {
  if (bytes < JetSpares::kLimit) return JetSpares::give(block, bytes);
  (void)Bytes(block, bytes);
}

void populate_page([[maybe_unused]] void* buffer, [[maybe_unused]] size_t page) noexcept {
#ifdef MADV_POPULATE_WRITE
  madvise(static_cast<char*>(buffer) + page * kHugePage, kHugePage, MADV_POPULATE_WRITE);
#endif
}

size_t spare_bytes() {
  const std::lock_guard lock(shared_mutex);
  return shared_spares.bytes();
}

void Bytes::release() noexcept {
  if (capacity_ < TinySpares::kLimit) return TinySpares::give(data_, capacity_);
  if (!keep_spare({data_, capacity_})) free_spare({data_, capacity_});
}

}  // namespace sumset::detail
