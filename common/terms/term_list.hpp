#pragma once

#include "common/terms/terms.hpp"

namespace sumset::detail {

/// Collects terms in any order, with repeats and zeros, and puts their sum into canonical form.
class TermList {
 public:
  explicit TermList(const Context& ring) : ring_(&ring), layout_(Layout::fitting(ring.size(), 0)) {}

  /// Throws ResourceError if the total degree is too large.
  void add(std::span<const u64> exponents, Number coefficient);
  [[nodiscard]] bool empty() const { return values_.empty(); }

  /// Leaves the list empty.
  Terms finish();

 private:
  void sort_and_combine();
  void store_fractions(Terms& result) const;

  const Context* ring_;
  Layout layout_;
  Buffer<u64> keys_;
  std::vector<Number> values_;
  Buffer<u64> fields_;
  bool descending_ = true;
};

Terms variable_terms(const Context& ring, size_t variable);

}  // namespace sumset::detail
