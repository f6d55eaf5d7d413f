#pragma once

#include "common/base/buffer.hpp"
#include "common/modular/finite_field.hpp"

// Sums of multiples of short arrays over a finite field, with one reduction for each sum. They are the inner loops of
// schoolbook products, of linear maps and of Hensel lifting. Moduli below 2^32 run in vectors, and need not be prime.
namespace sumset::detail {

/// The loops work on blocks of so many words. Whatever they read or write has room up to the end of its last block.
/// They fill the rest of that block with zeros when they write.
constexpr size_t kRowBlock = 8;

/// Arrays of one width, at equal distances.
struct Rows {
  const u64* first;
  size_t width;
  std::ptrdiff_t stride = 0;
};

/// Rows that begin as zeros, and have a block of zeros on either side.
class PaddedRows {
 public:
  PaddedRows() = default;
  PaddedRows(size_t count, size_t width) { reset(count, width); }

  void reset(size_t count, size_t width) {
    width_ = width;
    stride_ = (ceil_div(width, kRowBlock) + 1) * kRowBlock;
    words_.assign(kRowBlock + count * stride_, 0);
  }
  /// Adds rows until there are so many.
  void extend(size_t count) {
    const size_t before = words_.size();
    words_.resize(std::max(before, kRowBlock + count * stride_));
    std::fill(words_.begin() + before, words_.end(), 0);
  }
  [[nodiscard]] size_t width() const { return width_; }
  u64* operator[](size_t row) { return words_.data() + kRowBlock + row * stride_; }
  const u64* operator[](size_t row) const { return words_.data() + kRowBlock + row * stride_; }
  [[nodiscard]] std::span<const u64> view(size_t row) const { return {(*this)[row], width_}; }
  [[nodiscard]] Rows up_from(size_t row) const { return {(*this)[row], width_, static_cast<std::ptrdiff_t>(stride_)}; }
  [[nodiscard]] Rows down_from(size_t row) const {
    return {(*this)[row], width_, -static_cast<std::ptrdiff_t>(stride_)};
  }

 private:
  size_t width_ = 0;
  size_t stride_ = 0;
  Buffer<u64> words_;
};

/// Writes the sum of `factors[k]` times row k, or takes it away from a minuend, which may be the output.
void combine_rows(const FiniteField& field, u64* out, std::span<const u64> factors, const Rows& rows,
                  const u64* minuend = nullptr);

/// The coefficients from `from` up to `to` of a sum of `count` products of polynomials. Those of b are padded.
struct RowProducts {
  Rows a;
  Rows b;
  size_t from;
  size_t to;
  size_t count = 1;
  /// Unless it is null, the sum is taken away from this. It may be the output.
  const u64* minuend = nullptr;
};

void convolve_rows(const FiniteField& field, u64* out, const RowProducts& products);
/// The same for signed words, whose factors fit 32 bits.
void convolve_integers(u64* out, const RowProducts& products);

/// Whether sums in this field run in vectors.
bool has_vector_rows(const FiniteField& field);

}  // namespace sumset::detail
