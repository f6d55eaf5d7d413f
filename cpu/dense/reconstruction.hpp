#pragma once

#include "cpu/dense/images.hpp"

// The way back from images to coefficients.
namespace sumset::detail {

/// Finds the mixed-radix digits of many cells at once, by Garner's algorithm. Each thread needs a copy.
class DigitReader {
 public:
  /// The most cells at a time, and the distance between the digits of one.
  static constexpr size_t kStep = 256;

  explicit DigitReader(const Images& images);

  [[nodiscard]] std::span<const Prime> primes() const { return images_.primes; }
  /// The first digit of the first cell. It is valid until the next call.
  const u64* read(size_t place, size_t count);

 private:
  const u64* find_digits(size_t place, size_t count);
  /// Adds up the fields that the parts of a packed factor have given these cells.
  const u64* unpack(size_t place, size_t count);
  const Images& images_;
  std::shared_ptr<const std::vector<std::vector<u64>>> weights_;
  std::vector<u64> scratch_;
  std::vector<u64> sums_;
  std::vector<const u64*> in_;
};

/// Writes the coefficients of `count` cells from a place on, backwards from `end`. Each thread needs a copy.
using CellReader = std::function<void(u64* end, u64 place, size_t count)>;

CellReader read_images(const Images& images, const TermFormat& format);
/// The same for balanced residues.
CellReader read_residues(const Images& images, const Residues& modulus);

}  // namespace sumset::detail
