#pragma once

#include "common/intervals/sink.hpp"
#include "common/product/dense/staircase.hpp"
#include "cpu/dense/kernels/kernels.hpp"
#include "cpu/threads/team.hpp"

// The way from integer coefficients to their images modulo primes, and back. All dense engines share it.
namespace sumset::detail {

/// Words on a cache line's boundary, with padding after them.
class AlignedWords {
 public:
  explicit AlignedWords(size_t size = 0) : size_(padded(size)), storage_(size_ + 2 * kDensePadding) {}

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

/// Calls `body(begin, end)` on padded parts of a padded range.
void for_each_part(Team& team, size_t size, const std::function<void(size_t, size_t)>& body);

void clear_image(u64* image, size_t size, Team& team);

/// Clears `size` words, and writes each of a factor's coefficients at its place.
void scatter(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places, u64* image, size_t size,
             Team& team);

/// What a dense engine works on.
struct DenseTask {
  const TermFormat& format;
  const Embedding& embedding;
  const Staircase& staircase;
  /// Applied to the result; null if it keeps everything.
  const Cutoff* cutoff;
};

/// A result modulo each prime.
struct Images {
  std::span<const Prime> primes;
  std::vector<AlignedWords> words{};
  /// What each image must be multiplied by.
  std::vector<u64> corrections{};
};

/// Fills one image, with the help of some scratch words and threads, and returns its correction.
using ImageMaker = std::function<u64(const Prime&, AlignedWords& image, u64* scratch, Team&)>;

/// Threads take a prime each if that keeps them all busy, and otherwise work on one prime together.
Images compute_images(size_t sum_bits, size_t image_size, size_t scratch_size, Team& team, const ImageMaker& make);

/// Writes `count` flat integers, from a place on.
using CellReader = std::function<void(u64* sums, u64 place, size_t count)>;
/// Called once for each thread.
using ReaderMaker = std::function<CellReader()>;

/// Reads integers of that many limbs from their images, by Garner's algorithm.
ReaderMaker read_images(Images& images, size_t limbs);

/// Sends the terms of a staircase on in the monomial order. Places are codes if `boxed`, and else cells.
void emit_cells(const DenseTask& task, bool boxed, const ReaderMaker& make_reader, Sequencer& sequencer, Team& team);

/// The same, from images.
void emit_images(const DenseTask& task, Images& images, bool boxed, Sequencer& sequencer, Team& team);

}  // namespace sumset::detail
