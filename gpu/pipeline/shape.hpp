#pragma once

#include "common/polynomials/cutoff.hpp"
#include "common/product/box.hpp"
#include "gpu/kernels/launches.hpp"

namespace sumset::detail::gpu {

/// A cutoff as conditions on linear forms in a key's fields, which is how kernels drop entries.
struct Filter {
  Filter() = default;
  /// For a cutoff's ideal, and for its limit on the degree too unless the columns are in layers.
  Filter(const Cutoff& cutoff, bool with_degree);

  std::vector<u64> form_weights;
  size_t forms = 0;
  std::vector<Condition> conditions;
};

struct FactorSize {
  size_t terms;
  size_t limbs;
};

/// All that the host must know of a product whose terms it may never see. The planner prices it, and a lane runs it.
struct ProductShape {
  const Arithmetic& arithmetic;
  Layout layout;
  const Box& box;
  /// The product, or one of samples of its factors. Its entries say where to cut, and lie on the box's lattice.
  const ProductMatrix& sample;
  FactorSize rows;
  FactorSize columns;
  size_t sum_limbs;
  /// Whether the columns go into layers by their degrees, so that most dropped entries are never visited.
  bool layered;
  Filter filter;
  /// The entries that the kernels visit, and a guess at the terms of the result.
  double entries;
  double terms;

  [[nodiscard]] size_t result_limbs() const { return arithmetic.result_limbs(sum_limbs); }
  [[nodiscard]] size_t bytes_per_term() const { return sizeof(u64) * (layout.words + result_limbs()); }
  [[nodiscard]] double result_bytes() const { return terms * static_cast<double>(bytes_per_term()); }
  /// The device memory that the factors take before any batch can begin.
  [[nodiscard]] double resident_bytes() const;
};

/// For factors that the host has. A square is visited whole.
ProductShape shape_of(const Product& product, const Box& box, double terms);

/// The bits in use in each word of the compact keys for a box.
std::vector<u32> compact_word_bits(const Box& box);

}  // namespace sumset::detail::gpu
