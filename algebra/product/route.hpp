#pragma once

#include <variant>

#include "algebra/core/call.hpp"
#include "algebra/product/truncated_factors.hpp"
#include "algebra/sum/add_multiples.hpp"

// The way that a product of numerators takes. It is chosen in one place, whether the product is then computed, streamed
// or only described, and neither a progress bar nor `verify` changes it.
namespace sumset::detail {

namespace route {

/// There are no term products.
struct Empty {};
/// A product by one term or two is a single merge, which needs none of what an engine does.
struct ByBinomial {
  std::array<Multiple, 2> multiples;
  u64 products;
};
/// A few terms by a few, with no engine.
struct ByList {
  const Numerators& f;
  const Numerators& g;
};
/// Two short, dense polynomials in one variable.
struct ShortLines {
  const Numerators& f;
  const Numerators& g;
};
/// Two long, dense series in one variable modulo a word.
struct AsArrays {
  const Numerators& f;
  const Numerators& g;
};
struct ByPartition {
  TruncatedFactors factors;
};
/// The planner chooses for each pair of flat parts. For a small one it merges the rows without any planning.
struct Planned {
  TruncatedFactors factors;
};

}  // namespace route

/// It refers to the factors.
using Route = std::variant<route::Empty, route::ByBinomial, route::ByList, route::ShortLines, route::AsArrays,
                           route::ByPartition, route::Planned>;

Route choose_route(const Call& call, const Numerators& f, const Numerators& g);
Plan describe_route(const Call& call, const Route& route);
Numerators run_route(const Call& call, const Route& route);

class Product;

/// Plans and runs a product of flat numerators.
Numerators multiply_prepared(const Call& call, const Product& product);

}  // namespace sumset::detail
