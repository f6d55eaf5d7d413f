#pragma once

#include <memory>

#include "common/terms/terms.hpp"

namespace sumset::detail {

/// The content of a binary file.
struct Stored {
  std::shared_ptr<const PolynomialRing> ring;
  std::vector<std::shared_ptr<const Terms>> polynomials;
};

}  // namespace sumset::detail
