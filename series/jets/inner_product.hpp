#pragma once

#include "series/jets/product_table.hpp"

namespace sumset::detail {

/// What the jets of one space share.
struct JetTables {
  explicit JetTables(const Cutoff& cutoff);

  const Arithmetic& arithmetic;
  Basis basis;
  ProductTable products;
};

/// The part of degree n of the product of two jets without their constant terms, for ascending n. It reads only their
/// parts below n, so a recurrence may still be writing the others.
template <class Entry>
class InnerProduct {
 public:
  InnerProduct(const JetTables& tables, const Entry* x, const Entry* y) : tables_(tables), x_(x), y_(y) {}

  /// Residues are left unreduced.
  void add(size_t degree, const Entry& factor, Entry* out) const;

 private:
  const JetTables& tables_;
  const Entry* x_;
  const Entry* y_;
};

template <>
class InnerProduct<double> {
 public:
  InnerProduct(const JetTables& tables, const double* x, const double* y);
  /// Adds `factor` times the part to that of `out`.
  void add(size_t degree, double factor, double* out);

 private:
  const JetTables& tables_;
  const double* x_;
  const double* y_;
  size_t loaded_ = 1;
  Buffer<double> pairs_;    // (x_j, y_j), after a margin
  Buffer<double> scalars_;  // (y_i, x_i), and the same halved for i = j
};

}  // namespace sumset::detail
