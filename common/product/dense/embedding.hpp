#pragma once

#include "common/product/box.hpp"

namespace sumset::detail {

/// A product of powers as points of a small box, without common offsets, strides or redundant variables.
///
/// The axes come from the variables, whatever the monomial order is: only there is a support close to a staircase.
/// Coordinates count from the least corner, and lex order on them is lex order on the variables' exponents.
struct Embedding {
  struct Factor {
    Operand operand;
    size_t size;
    u64 power;
    std::vector<u64> extents;
    Buffer<u32> coordinates;  // axis by axis

    [[nodiscard]] const u32* along(size_t axis) const { return coordinates.data() + axis * size; }
  };

  Order order;
  /// Whether the axes run from the last variable to the first. Among the monomials of one degree, ascending coordinates
  /// are then descending in degrevlex.
  bool reversed;
  std::vector<Factor> factors;
  std::vector<u64> extents;  // of the result; there is at least one axis
  std::vector<u64> steps;    // for each axis, what one step adds to a key
  std::vector<u64> origin;   // the key at the least corner

  [[nodiscard]] size_t axes() const { return extents.size(); }
  /// The key at a place in the box.
  void key_at(u64* key, u64 code) const;
  /// It may be beyond any integer.
  [[nodiscard]] double box_cells() const;
};

/// A factor with its keys in the result's layout.
struct PoweredFactor {
  KeyList keys;
  Operand operand;
  u64 power;
};

/// For one or two factors. Empty if an axis would have 2^31 points or more.
std::optional<Embedding> embed(Order order, const Layout& layout, std::span<const PoweredFactor> factors);
std::optional<Embedding> embed(const Product& product);
/// With the exponents themselves as coordinates.
std::optional<Embedding> embed_plainly(const Product& product);

}  // namespace sumset::detail
