#pragma once

#include <functional>
#include <vector>

#include "common/product/product.hpp"

namespace sumset::detail {

/// The smallest box of integer coordinates around a product's monomials that offsets, strides and homogeneity give.
///
/// A field is either an axis, or follows from the axes before it. The latter never decides a comparison, so the
/// coordinates are ordered as the keys are.
struct Box {
  struct Axis {
    size_t field;
    u64 stride;
    FieldRange rows;
    FieldRange columns;
    /// What one stride along this axis adds to a key, modulo 2^64 in each word.
    std::vector<u64> step;

    [[nodiscard]] u64 row_extent() const { return (rows.greatest - rows.least) / stride + 1; }
    [[nodiscard]] u64 column_extent() const { return (columns.greatest - columns.least) / stride + 1; }
    /// The number of values in the product.
    [[nodiscard]] u64 extent() const { return row_extent() + column_extent() - 1; }
  };

  std::vector<Axis> axes;  // by ascending field
};

/// An axis that no other field follows from.
Box::Axis plain_axis(const Layout& layout, size_t field, u64 stride, FieldRange rows, FieldRange columns);

Box find_box(const Product& product);
/// For any two lists of keys, which may come in any order unless they `descend`. If `unit` is given, steps are made of
/// `unit(field)` for each field.
Box find_box(const Layout& layout, const KeyList& rows, const KeyList& columns, bool descend,
             const std::function<std::vector<u64>(size_t)>& unit = {});

/// The dimension of the space that the keys span around the first of them, or less if it is large.
size_t affine_rank(const Layout& layout, const KeyList& list);

}  // namespace sumset::detail
