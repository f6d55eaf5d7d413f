#pragma once

#include "common/polynomials/cutoff.hpp"
#include "common/product/matrix.hpp"
#include "common/product/term_format.hpp"

namespace sumset::detail {

/// One factor as the engines see it.
struct Operand {
  const u64* coefficients = nullptr;
  size_t limbs = 1;  // the distance between coefficients
  size_t bits = 0;   // every integer lies in [-2^bits, 2^bits)

  [[nodiscard]] size_t needed_limbs() const { return bits / 64 + 1; }
};

/// A product ready for any engine: the keys share a layout that holds every sum, and a proven bound gives the width of
/// the accumulators. It must not outlive its arguments.
class Product : public TermFormat {
 public:
  /// Neither factor is zero, and the cutoff keeps all of their terms. A caller that knows a layout
  /// to hold every sum can insist on it.
  Product(const PolynomialRing& ring, const Terms& f, const Terms& g, const Cutoff& cutoff,
          const Layout* layout = nullptr);

  /// A sum of products. The factors of each follow one another in `rows` and `columns`, as `ProductMatrix` describes.
  Product(const PolynomialRing& ring, const Terms& rows, const Terms& columns, const Cutoff& cutoff, Panels panels);

  [[nodiscard]] Order order() const { return order_; }
  [[nodiscard]] const Cutoff& cutoff() const { return cutoff_; }
  /// The rows are the terms of the shorter factor.
  [[nodiscard]] const ProductMatrix& matrix() const { return matrix_; }
  [[nodiscard]] const Operand& rows() const { return rows_; }
  [[nodiscard]] const Operand& columns() const { return columns_; }
  [[nodiscard]] bool square() const { return square_; }
  /// Whether a term of the result might exceed the limit on degrees.
  [[nodiscard]] bool degree_in_doubt() const { return degree_in_doubt_; }

 private:
  void prepare(const Terms& rows, const Terms& columns, Panels panels);
  void choose_layout(const Terms& f, const Terms& g);
  void bound_sums(const Terms& f, const Terms& g);

  Order order_;
  const Cutoff& cutoff_;
  bool square_;
  Operand rows_;
  Operand columns_;
  bool degree_in_doubt_ = false;
  Buffer<u64> row_keys_;  // empty where the factor's own keys serve
  Buffer<u64> column_keys_;
  Buffer<u64> row_degrees_;
  Buffer<u64> column_degrees_;
  std::unique_ptr<IdealFilter> ideal_;
  ProductMatrix matrix_;
};

/// No sum of term products reaches two to this power, since a key takes at most one product from each row.
constexpr size_t most_sum_bits(size_t row_bits, size_t column_bits, size_t rows) {
  return row_bits + column_bits + bit_length(rows);
}

/// Every coefficient lies in [-2^bits, 2^bits).
inline size_t magnitude_bits(const Terms& f) { return magnitude_bits(f.coefficients, f.size(), f.limbs); }

FieldRange field_range(const Layout& layout, const KeyList& list, size_t field);
inline FieldRange field_range(const Support& f, size_t field) {
  return field_range(f.layout, {f.keys, f.size()}, field);
}

}  // namespace sumset::detail
