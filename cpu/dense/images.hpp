#pragma once

#include "common/execution/monitor.hpp"
#include "common/execution/passes.hpp"
#include "common/product/dense/staircase.hpp"
#include "cpu/dense/kernels/kernels.hpp"

// The way from integer coefficients to their images modulo primes. All dense engines share it, and all share out their
// work among the helpers that their thread has.
namespace sumset::detail {

/// Words on a cache line's boundary, with padding after them.
class AlignedWords {
 public:
  AlignedWords() : AlignedWords(0) {}
  explicit AlignedWords(size_t size) : size_(padded(size)), storage_(size_ + 2 * kDensePadding) {}

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] u64* data() { return storage_.data() + lead(); }
  [[nodiscard]] const u64* data() const { return storage_.data() + lead(); }

 private:
  [[nodiscard]] size_t lead() const {
    return -reinterpret_cast<std::uintptr_t>(storage_.data()) / sizeof(u64) % kDensePadding;
  }

  size_t size_;
  Buffer<u64> storage_;
};

void clear_image(u64* image, size_t size);

/// Clears `size` words, and writes each of a factor's coefficients at its place.
void scatter(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places, u64* image, size_t size);

/// What a dense engine works on.
struct DenseTask {
  const TermFormat& format;
  const Embedding& embedding;
  const Staircase& staircase;
  /// Applied to the result; null if it keeps everything.
  const Cutoff* cutoff;

  /// For an engine that needs roots of unity of that order.
  [[nodiscard]] std::vector<Prime> primes(size_t order) const {
    return choose_primes(format.arithmetic().residues, format.sum_bits(), order);
  }
};

/// One factor may be cut into parts that share their words, each in a signed field of its own. The one image then holds
/// the product of each part with the other factor, in the same fields.
struct Packing {
  size_t parts = 1;
  size_t bits = 0;  // in a field
  size_t part_length = 0;
  size_t product_length = 0;  // of one part
};

/// A result modulo each prime. A vector may be read from any of its places.
struct Images {
  std::vector<Prime> primes;
  std::vector<AlignedWords> words{};
  /// What each image must be multiplied by.
  std::vector<u64> corrections{};
  Packing packing{};
};

/// Fills one image, with the help of some scratch words, and returns its correction.
using ImageMaker = std::function<u64(const Prime&, AlignedWords& image, u64* scratch)>;

/// Threads take a prime each while that keeps them all busy, and work on the others together.
Images compute_images(std::vector<Prime> primes, size_t image_size, size_t scratch_size, const ImageMaker& make,
                      const Execution& execution);

}  // namespace sumset::detail
