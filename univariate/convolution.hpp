#pragma once

#include "cpu/dense/reconstruction.hpp"
#include "cpu/dense/roots.hpp"
#include "univariate/polynomial.hpp"

namespace sumset::detail {

/// Products modulo a word and modulo x^length - 1, whose operands are transformed once and can then serve many times.
/// It is for one thread.
class Convolution {
 public:
  /// An operand's transforms, for one prime after another.
  using Transformed = AlignedWords;
  struct Factors {
    const Transformed& a;
    const Transformed& b;
  };
  static constexpr size_t kShortest = 64;

  /// The length is a power of two. A result is the sum of two products at most.
  Convolution(const Residues& m, size_t length);
  Convolution(const Convolution&) = delete;
  Convolution& operator=(const Convolution&) = delete;

  [[nodiscard]] size_t length() const { return shape_.row_length; }
  /// Of at most `length` coefficients.
  [[nodiscard]] Transformed transformed(DenseView f) const;
  /// Writes `count` coefficients of a sum of products, from `first` on.
  void multiply(u64* out, size_t count, std::initializer_list<Factors> products, size_t first = 0);

 private:
  [[nodiscard]] TransformBlock block(size_t prime) const { return {length(), 0, roots_[prime].table().words}; }

  const Residues& m_;
  TransformShape shape_;
  std::vector<Roots> roots_;
  Images sums_;
  AlignedWords spare_;
  CellReader reader_;
};

// Between residues and the words of the transforms modulo a prime. Those take a residue as the integer nearest to zero.
void encode_residues(const Residues& m, const Prime& prime, u64* image, DenseView residues);
void decode_residues(const Residues& m, CellReader& reader, u64* out, size_t first, size_t count);

}  // namespace sumset::detail
