#pragma once

#include <sumset/options.hpp>

#include "common/polynomials/cutoff.hpp"
#include "common/polynomials/term_list.hpp"
#include "dispatch/analysis/request.hpp"

namespace sumset::detail {

/// What every step of one operation shares.
struct Call {
  const PolynomialRing& ring;
  const Cutoff& cutoff;
  const Options& options;
};

class Product;

/// Plans and runs a product of flat numerators.
Numerators multiply_prepared(const Call& call, const Product& product);

Value multiply_terms(const Call& call, const Value& f, const Value& g);
/// The shift of a product, which the cutoff must admit. It may be greater than the product needs.
Shift product_shift(const Call& call, const Value& f, const Value& g);
Plan plan_terms(const Call& call, const Value& f, const Value& g);

}  // namespace sumset::detail
