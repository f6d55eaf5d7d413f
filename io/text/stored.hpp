#pragma once

#include <map>
#include <memory>

#include "common/polynomials/queries.hpp"

namespace sumset::detail {

/// The content of a binary file.
struct Stored {
  std::shared_ptr<const PolynomialRing> ring;
  std::vector<std::shared_ptr<const Value>> polynomials;
  struct Power {
    std::shared_ptr<const Value> base;
    i64 exponent;
  };
  /// The factors under those polynomials that are the numerators of rational functions, by their index. None is zero.
  std::multimap<size_t, Power> denominators;
};

}  // namespace sumset::detail
