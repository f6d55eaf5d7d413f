#pragma once

#include "common/product/box.hpp"
#include "dispatch/analysis/platform.hpp"

namespace sumset::detail {

/// What the planner knows of a product.
struct Analysis {
  Analysis(const Product& subject, const Execution& asked);
  /// For one interval of a product, whose entries have been counted.
  Analysis(const Product& subject, const Execution& asked, double entries, double guessed_terms);

  const Product& product;
  const Execution& execution;
  Box box;
  double products;
  /// Estimated from samples, and never more than the box holds.
  double terms;
  /// Nanoseconds to multiply two coefficients and add the product.
  double product_cost;
  bool whole = true;
};

/// What `Analysis::product_cost` is.
double product_cost_of(const Product& product);

/// Nanoseconds to multiply integers of these sizes and add the product.
double coefficient_cost(double a_limbs, double b_limbs);

/// Nanoseconds to find one edge. Long keys mostly differ within their first few words.
double edge_time(const ProductMatrix& matrix);

/// A bound on the terms of a product.
double most_terms(const Box& box, const Cutoff& cutoff);

constexpr size_t kMostDistinctSamples = 128;
/// One of so many entries that are spread over a matrix.
Pair draw_entry(const ProductMatrix& matrix, size_t index, size_t samples);
/// Estimates the distinct keys among `entries`, from how many entries share the key of each of some drawn ones.
double distinct_keys(std::span<const u32> repeats, double entries, double most);

/// Estimates a matrix's distinct keys with as many samples as a product of `products` term products can afford.
/// `most` is a known upper bound.
double estimate_distinct(const ProductMatrix& matrix, double products, double most, const Execution& execution);

/// The cells in the box of the axes from `first` up to `last`.
double box_cells(const Box& box, size_t first, size_t last);
/// (n + k choose k), or a number beyond any memory.
double simplex_points(double n, size_t k);

}  // namespace sumset::detail
