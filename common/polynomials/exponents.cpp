#include "common/polynomials/exponents.hpp"

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {
namespace {

/// Sets each value to `update(value, field of its key)`.
template <class Update>
void update_by_field(u64* values, const Layout& layout, size_t field, const u64* keys, size_t count, Update update) {
  with_keys(layout.words, [=, word = keys + layout.word_of(field), shift = layout.shift_of(field),
                           mask = layout.field_mask()](auto key_ops) {
    vectorised_if_long(count, [=] {
      for (size_t i = 0; i < count; ++i) values[i] = update(values + i, *key_ops.at(word, i) >> shift & mask);
    });
  });
}

void widen(FieldRange& range, const FieldRange& more) {
  range = {std::min(range.least, more.least), std::max(range.greatest, more.greatest)};
}

}  // namespace

VariableReader::VariableReader(Order order, const Layout& layout, size_t variable)
    : layout_(layout), first_(variable), last_(variable), mask_(layout.field_mask()) {
  const size_t final = layout.fields - 1;
  if (order == Order::deglex) {
    first_ = variable == final ? 0 : variable + 1;
    last_ = std::min(variable + 1, final);
  } else if (order == Order::degrevlex) {
    first_ = final - variable;
    last_ = std::min(first_ + 1, final);
  }
  word_ = layout.word_of(first_);
  shift_ = layout.shift_of(first_);
  last_word_ = is_a_field() ? word_ : layout.word_of(last_);
  last_shift_ = is_a_field() ? shift_ : layout.shift_of(last_);
}

void VariableReader::read(u64* exponents, const u64* keys, size_t count) const {
  update_by_field(exponents, layout_, first_, keys, count, [](const u64* /*unset*/, u64 field) { return field; });
  for (size_t later = first_ + 1; later <= last_; ++later)
    update_by_field(exponents, layout_, later, keys, count, [](const u64* rest, u64 field) { return *rest - field; });
}

FieldRange range_of(const u64* values, size_t count) {
  return vectorised_if_long(count, [=] {
    auto least = static_cast<i64>(values[0]);  // vectors compare signed words
    i64 greatest = least;
    for (size_t i = 0; i < count; ++i) {
      least = std::min(least, static_cast<i64>(values[i]));
      greatest = std::max(greatest, static_cast<i64>(values[i]));
    }
    return FieldRange{static_cast<u64>(least), static_cast<u64>(greatest)};
  });
}

FieldRange exponent_range(const PolynomialRing& ring, const Support& f, size_t variable) {
  if (f.empty()) return {0, 0};
  const VariableReader reader(ring.order, f.layout, variable);
  if (ring.order == Order::lex && variable == 0) return {reader(f.key(f.size() - 1)), reader(f.key(0))};
  FieldRange range{~u64{0}, 0};
  Column exponents;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    reader.read(exponents.data(), f.key(begin), count);
    widen(range, range_of(exponents.data(), count));
  });
  return range;
}

FieldRange degree_range(const PolynomialRing& ring, const Support& f) {
  if (f.empty() || ring.size() == 0) return {0, 0};
  if (ring.order != Order::lex) return {f.layout.field(f.key(f.size() - 1), 0), f.layout.field(f.key(0), 0)};
  FieldRange range{~u64{0}, 0};
  Column degrees;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    std::fill_n(degrees.begin(), count, 0);
    for (size_t v = 0; v < ring.size(); ++v)
      update_by_field(degrees.data(), f.layout, v, f.key(begin), count, [](const u64* sum, u64 e) { return *sum + e; });
    // Not `range_of`, because a product is asked for its degree to learn whether that has reached 2^63.
    for (size_t i = 0; i < count; ++i) widen(range, {degrees[i], degrees[i]});
  });
  return range;
}

std::vector<u64> partial_degrees(const PolynomialRing& ring, const Support& f) {
  const auto of_piece = [&](size_t first, size_t end) {
    std::vector<u64> degrees(ring.size());
    Column exponents;
    const auto read = [&](size_t begin, size_t count) {
      for (size_t v = 0; v < degrees.size(); ++v) {
        VariableReader(ring.order, f.layout, v).read(exponents.data(), f.key(begin), count);
        degrees[v] = std::max(degrees[v], range_of(exponents.data(), count).greatest);
      }
    };
    in_columns(end, read, first);
    return degrees;
  };
  return join_pieces(f.size(), of_piece, [](std::vector<u64> a, const std::vector<u64>& b) {
    for (size_t v = 0; v < a.size(); ++v) a[v] = std::max(a[v], b[v]);
    return a;
  });
}

}  // namespace sumset::detail
