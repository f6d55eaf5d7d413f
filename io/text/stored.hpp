#pragma once

#include <map>
#include <memory>

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The content of a binary file.
struct Stored {
  std::shared_ptr<const PolynomialRing> ring;
  std::vector<std::shared_ptr<const Value>> polynomials;
  /// Of those polynomials that are the numerators of rational functions, by their index. None is zero.
  std::map<size_t, std::shared_ptr<const Value>> denominators;
};

}  // namespace sumset::detail
