#include "algebra/core/monomial_map.hpp"

#include "common/base/limits.hpp"
#include "common/intervals/block.hpp"
#include "common/polynomials/exponents.hpp"
#include "common/terms/key_sort.hpp"

namespace sumset::detail {
namespace {

Layout image_layout(const MonomialMap& map, const Support& f, const std::vector<u64>& degrees) {
  const auto capped = [](u128 value) { return static_cast<u64>(std::min<u128>(value, kMaxDegree)); };
  std::vector<u64> fields(map.to.order == Order::lex ? map.to.size() : 1);
  u64 largest = 0;
  u64 growth = 0;  // the greatest degree of a variable's image
  u64 own = 0;
  for (size_t k = 0; k < map.moves.size(); ++k) {
    const Move& move = map.moves[k];
    u64& field = fields[map.to.order == Order::lex ? move.target : 0];
    field = capped(field + u128{degrees[move.source]} * move.times);
    largest = std::max(largest, field);
    own = capped(u128{k != 0 && map.moves[k - 1].source == move.source ? own : 0} + move.times);
    growth = std::max(growth, own);
  }
  // Few terms reach all their degrees at once, so the total degree may allow a shorter key.
  if (Layout::fitting(map.to.size(), largest).words > 1)
    largest = std::min(largest, capped(u128{total_degree(map.from, f)} * growth));
  return Layout::fitting(map.to.size(), largest);
}

/// Adds the images of the keys, in some order and layout, to words that lie `stride` apart.
void add_images(u64* images, size_t stride, Order from, const Support& f, std::span<const Move> moves, Order to,
                const Layout& layout) {
  struct Part {
    size_t source;
    size_t word;
    u64 value;
  };
  std::vector<Part> parts;  // the words that are not zero in the image of each variable
  Buffer<u64> image(layout.words, 0);
  for (size_t k = 0; k < moves.size(); ++k) {
    add_power(to, layout, image.data(), moves[k].target, moves[k].times);
    if (k + 1 < moves.size() && moves[k + 1].source == moves[k].source) continue;
    for (size_t w = 0; w < image.size(); ++w) {
      if (image[w] != 0) parts.push_back({moves[k].source, w, std::exchange(image[w], 0)});
    }
  }
  Column exponents;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    for (size_t k = 0; k < parts.size(); ++k) {
      const Part part = parts[k];
      if (k == 0 || parts[k - 1].source != part.source)
        VariableReader(from, f.layout, part.source).read(exponents.data(), f.key(begin), count);
      u64* const out = images + begin * stride + part.word;
      for (size_t i = 0; i < count; ++i) out[i * stride] += exponents[i] * part.value;
    }
  });
}

}  // namespace

Numerators collect(const Arithmetic& arithmetic, const Support& keys, const Coefficients& c) {
  if (keys_descend(keys)) {
    Numerators all(keys.layout, c.clone());
    all.keys.append(keys.keys, keys.size() * keys.layout.words);
    return all;
  }
  if (c.outliers.empty()) {
    const size_t bits = arithmetic.has_integer_words() ? magnitude_bits(c) + bit_length(keys.size()) : 0;
    const TermFormat format(arithmetic, keys.layout, bits);
    Block block = sort_and_combine(format, {keys, c.flat.data(), c.limbs});
    finish_block(format, block);
    return terms_of(format, std::move(block));
  }
  const AnyKeys key_ops(keys.layout.words);
  Numerators all(keys.layout, c.empty_like());
  KeySorter sorter;
  const auto order = sorter.sort(keys.keys, keys.size(), key_ops.words());
  for (size_t k = 0; k < order.size();) {
    const u64* const key = keys.key(order[k]);
    Integer sum;
    for (; k < order.size() && key_ops.equal(key, keys.key(order[k])); ++k) sum += c.integer(order[k]);
    if (sum == 0) continue;
    all.keys.append(key, key_ops.words());
    all.coefficients.push_back(sum);
  }
  all.coefficients.rebalance();
  return all;
}

Value map_monomials(const MonomialMap& map, const Value& f, const std::vector<u64>& degrees) {
  const Layout layout = image_layout(map, f, degrees);
  Buffer<u64> keys(f.size() * layout.words, 0);
  add_images(keys.data(), layout.words, map.from.order, f, map.moves, map.to.order, layout);
  return f.part(collect(map.from.arithmetic, {layout, keys.data(), f.size()}, f.coefficients));
}

// The outer exponents go before the image as more words of one long key, so that one sort forms all groups.
std::vector<TermGroup> map_in_groups(const MonomialMap& map, const Value& f, const std::vector<u64>& degrees,
                                     const std::vector<size_t>& outer) {
  std::vector<Move> outer_moves;
  u64 largest = 0;
  for (const size_t variable : outer) {
    outer_moves.push_back({variable, outer_moves.size()});
    largest = std::max(largest, degrees[variable]);
  }
  const Layout head = Layout::fitting(outer.size(), largest);
  const Layout tail = image_layout(map, f, degrees);
  const u32 words = head.words + tail.words;
  Buffer<u64> keys(f.size() * words, 0);
  add_images(keys.data(), words, map.from.order, f, outer_moves, Order::lex, head);
  add_images(keys.data() + head.words, words, map.from.order, f, map.moves, map.to.order, tail);
  const Numerators all = collect(map.from.arithmetic, {{words, 64, 1, words}, keys.data(), f.size()}, f.coefficients);

  std::vector<TermGroup> groups;
  for (size_t begin = 0, end = 0, size = all.size(); begin < size; begin = end) {
    Numerators group(tail, all.coefficients.empty_like());
    while (end < size && AnyKeys(head.words).equal(all.key(begin), all.key(end))) ++end;
    u64* const own = group.keys.renew((end - begin) * tail.words);
    group.coefficients.flat.reserve((end - begin) * group.coefficients.limbs);
    for (size_t i = begin; i < end; ++i) {
      AnyKeys(tail.words).copy(own + (i - begin) * tail.words, all.key(i) + head.words);
      group.coefficients.push_back(all.coefficients, i);
    }
    if (!group.is_flat()) group.coefficients.rebalance();
    groups.push_back({std::vector<u64>(outer.size()), f.part(std::move(group))});
    head.unpack(groups.back().exponents.data(), all.key(begin));
  }
  return groups;
}

// Dividing the terms of one power by that power keeps their order, so they only have to be dealt out.
std::vector<Value> dense_coefficients(const PolynomialRing& ring, const Value& f, size_t variable, u64 degree) {
  const VariableReader exponent(ring.order, f.layout, variable);
  const size_t words = f.layout.words;
  Scratch unit(words);
  write_unit_key(unit.data(), ring.order, f.layout, variable);
  std::vector<Value> all(degree + 1);
  Buffer<u64> sizes(all.size(), 0);
  for (size_t i = 0, size = f.size(); i < size; ++i) ++sizes[exponent(f.key(i))];
  for (size_t e = 0; e <= degree; ++e) {
    poll_stop(e);
    all[e].layout = f.layout;
    all[e].coefficients = f.coefficients.empty_like();
    all[e].keys.reserve(sizes[e] * words);
    all[e].coefficients.flat.reserve(sizes[e] * f.coefficients.limbs);
  }
  for (size_t i = 0, size = f.size(); i < size; ++i) {
    const u64 e = exponent(f.key(i));
    u64* const key = all[e].keys.extend(words);
    for (size_t w = 0; w < words; ++w) key[w] = f.key(i)[w] - e * unit[w];
    all[e].coefficients.push_back(f.coefficients, i);
  }
  if (f.is_flat() && f.denominator() == 1 && !f.is_shifted()) return all;
  for (Value& part : all) {
    if (!f.is_flat()) part.coefficients.rebalance();
    if (!part.empty()) part = f.part(std::move(part));
  }
  return all;
}

std::vector<TermGroup> coefficients_in(const PolynomialRing& ring, const Value& f, size_t variable) {
  if (const u64 degree = exponent_range(ring, f, variable).greatest; degree <= f.size()) {
    std::vector<Value> all = dense_coefficients(ring, f, variable, degree);
    std::vector<TermGroup> groups;
    for (size_t e = all.size(); e-- != 0;) {
      if (!all[e].empty()) groups.push_back({{e}, std::move(all[e])});
    }
    return groups;
  }
  const std::vector<u64> degrees = partial_degrees(ring, f);
  MonomialMap map{ring, ring, {}};
  for (size_t v = 0; v < degrees.size(); ++v) {
    if (v != variable && degrees[v] != 0) map.moves.push_back({v, v});
  }
  return map_in_groups(map, f, degrees, {variable});
}

}  // namespace sumset::detail
