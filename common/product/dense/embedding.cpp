#include "common/product/dense/embedding.hpp"

#include <numeric>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/product/coordinates.hpp"

namespace sumset::detail {
namespace {

/// The same monomials with one exponent in each field. No exponent is greater than the greatest field.
Buffer<u64> exponent_keys(Order order, const Layout& layout, const KeyList& list, std::span<const size_t> variables) {
  Buffer<u64> keys(list.size * layout.words);
  const auto convert = [&](size_t begin, size_t count) {
    u64* const out = &keys[begin * layout.words];
    std::fill_n(out, count * layout.words, 0);
    Column exponents;
    for (size_t field = 0; field < layout.fields; ++field) {
      VariableReader(order, layout, variables[field]).read(exponents.data(), list.keys + begin * layout.words, count);
      with_keys(layout.words, [&](auto key_ops) {
        vectorised([=, word = out + layout.word_of(field), shift = layout.shift_of(field), in = exponents.data()] {
          for (size_t i = 0; i < count; ++i) *key_ops.at(word, i) |= in[i] << shift;
        });
      });
    }
  };
  in_pieces(list.size, [&](size_t begin, size_t end) { in_columns(end, convert, begin); });
  return keys;
}

std::vector<u64> key_of_variable(Order order, const Layout& layout, size_t variable) {
  std::vector<u64> key(layout.words);
  add_power(order, layout, key.data(), variable, 1);
  return key;
}

void read_coordinates(u32* out, const Layout& layout, const KeyList& list, const Box::Axis& axis, u64 least) {
  const AxisReader reader(layout, axis.field, axis.stride);
  in_pieces(list.size, [&](size_t begin, size_t end) {
    reader.for_each(list.keys, layout.words, begin, end, least, [out](size_t i, u32 steps) { out[i] = steps; });
  });
}

/// An axis for each variable, from the exponent zero on.
Box plain_box(Order order, const Layout& layout, const KeyList& rows, const KeyList& columns) {
  Box box;
  for (size_t v = 0; v < layout.fields; ++v) {
    box.axes.push_back({v,
                        1,
                        {0, field_range(layout, rows, v).greatest},
                        {0, field_range(layout, columns, v).greatest},
                        key_of_variable(order, layout, v)});
  }
  return box;
}

std::optional<Embedding> embed_factors(Order order, const Layout& layout, std::span<const PoweredFactor> factors,
                                       bool plainly) {
  if (layout.fields <= 1) order = Order::lex;
  const bool reversed = order == Order::degrevlex && !plainly;
  std::vector<size_t> variables(layout.fields);
  std::iota(variables.begin(), variables.end(), 0);
  if (reversed) std::reverse(variables.begin(), variables.end());
  std::array<Buffer<u64>, 2> converted;
  std::array<KeyList, 2> lists;
  for (size_t k = 0; k < factors.size(); ++k) {
    lists[1] = factors[k].keys;
    if (order != Order::lex) lists[1].keys = (converted[k] = exponent_keys(order, layout, lists[1], variables)).data();
    if (k == 0) lists[0] = lists[1];
  }
  const Box box = plainly ? plain_box(order, layout, lists[0], lists[1])
                          : find_box(layout, lists[0], lists[1], order == Order::lex,
                                     [&](size_t field) { return key_of_variable(order, layout, variables[field]); });
  const size_t axes = std::max<size_t>(box.axes.size(), 1);
  Embedding embedding{order, reversed, {}, std::vector<u64>(axes, 1), {}, std::vector<u64>(layout.words)};
  for (const Box::Axis& axis : box.axes)
    embedding.steps.insert(embedding.steps.end(), axis.step.begin(), axis.step.end());
  embedding.steps.resize(axes * layout.words);

  for (size_t k = 0; k < factors.size(); ++k) {
    const size_t size = lists[k].size;
    Embedding::Factor factor{factors[k].operand, size, factors[k].power, std::vector<u64>(axes, 1),
                             Buffer<u32>(axes * size)};
    if (box.axes.empty()) factor.coordinates.assign(size, 0);
    for (size_t w = 0; w < layout.words; ++w) embedding.origin[w] += factor.power * factors[k].keys.keys[w];
    for (size_t a = 0; a < box.axes.size(); ++a) {
      const Box::Axis& axis = box.axes[a];
      factor.extents[a] = k == 0 ? axis.row_extent() : axis.column_extent();
      const u128 extent = embedding.extents[a] + u128{factor.power} * (factor.extents[a] - 1);
      if (extent >> 31 != 0) return std::nullopt;
      embedding.extents[a] = static_cast<u64>(extent);
      read_coordinates(factor.coordinates.data() + a * size, layout, lists[k], axis,
                       (k == 0 ? axis.rows : axis.columns).least);
      for (size_t w = 0; w < layout.words; ++w) embedding.origin[w] -= factor.power * factor.along(a)[0] * axis.step[w];
    }
    embedding.factors.push_back(std::move(factor));
  }
  return embedding;
}

std::optional<Embedding> embed_product(const Product& product, bool plainly) {
  const std::array factors{PoweredFactor{product.matrix().rows(), product.rows(), product.square() ? 2U : 1U},
                           PoweredFactor{product.matrix().columns(), product.columns(), 1}};
  return embed_factors(product.order(), product.layout(), {factors.data(), product.square() ? 1U : 2U}, plainly);
}

}  // namespace

void Embedding::key_at(u64* key, u64 code) const {
  const size_t words = origin.size();
  std::copy(origin.begin(), origin.end(), key);
  for (size_t a = axes(); a-- != 0; code /= extents[a]) {
    for (size_t w = 0; w < words; ++w) key[w] += code % extents[a] * steps[a * words + w];
  }
}

double Embedding::box_cells() const {
  double cells = 1;
  for (const u64 extent : extents) cells = std::min(cells * static_cast<double>(extent), 1e100);
  return cells;
}

std::optional<Embedding> embed(Order order, const Layout& layout, std::span<const PoweredFactor> factors) {
  return embed_factors(order, layout, factors, false);
}

std::optional<Embedding> embed(const Product& product) { return embed_product(product, false); }
std::optional<Embedding> embed_plainly(const Product& product) { return embed_product(product, true); }

}  // namespace sumset::detail
