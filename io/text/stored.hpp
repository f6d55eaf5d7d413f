#pragma once

#include <memory>

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The content of a binary file.
struct Stored {
  std::shared_ptr<const PolynomialRing> ring;
  std::vector<std::shared_ptr<const Value>> polynomials;
};

}  // namespace sumset::detail
