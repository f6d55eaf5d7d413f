#include "series/maps/evaluate.hpp"

#include <array>

#include "common/base/binary_power.hpp"
#include "common/base/isa.hpp"

namespace sumset::detail {
namespace {

template <class T, class Multiply, class AddProduct>
void add_values(const MapTree& map, const T& one, const std::vector<T>& point, std::vector<T>& sums, Multiply multiply,
                AddProduct add_product) {
  std::vector<T> path(map.tree.depth() + 1, one);
  map.tree.from_the_root(
      [&](const MonomialTree::Node& node) {
        path[node.depth] = multiply(path[node.depth - 1], binary_power(point[node.variable], node.exponent, multiply));
      },
      [&](const MonomialTree::Node& node, size_t place) {
        add_product(sums[map.terms[place].component], map.terms[place].coefficient, path[node.depth]);
      });
}

}  // namespace

void evaluate_doubles(const MapTree& map, size_t components, std::span<const std::vector<double>> points,
                      std::vector<double>* values) {
  using Values = std::array<double, kPointsAtOnce>;
  Values one;
  one.fill(1);
  std::vector<Values> point(points[0].size(), one);
  for (size_t p = 0; p < points.size(); ++p) {
    for (size_t v = 0; v < point.size(); ++v) point[v][p] = points[p][v];
  }
  std::vector<Values> sums(components);
  vectorised([&] {
    const auto multiply = [](Values a, const Values& b) {
      for (size_t p = 0; p < kPointsAtOnce; ++p) a[p] *= b[p];
      return a;
    };
    add_values(map, one, point, sums, multiply, [](Values& sum, const Number& coefficient, const Values monomial) {
      const double factor = coefficient.real;
      for (size_t p = 0; p < kPointsAtOnce; ++p) sum[p] += factor * monomial[p];
    });
  });
  for (size_t p = 0; p < points.size(); ++p) {
    for (const Values& sum : sums) values[p].push_back(sum[p]);
  }
}

}  // namespace sumset::detail
