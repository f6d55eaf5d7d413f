#include "common/terms/layout.hpp"
#include "common/execution/passes.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace sumset::detail {

Layout Layout::fitting(size_t fields, u64 largest) {
  if (fields == 0) return {};
  if (const auto count = static_cast<u32>(fields); fields * bit_length(largest | 1) <= 64)
    return {count, 64 / count, count, 1};
  const auto words = static_cast<u32>(ceil_div(fields, 64 / bit_length(largest | 1)));
  const auto per_word = static_cast<u32>(ceil_div(fields, words));
  return {static_cast<u32>(fields), 64 / per_word, per_word, words};
}

void Layout::pack(u64* key, const u64* values) const {
  for (size_t w = 0, field = 0; w < words; ++w) {
    u64 word = 0;
    for (unsigned shift = per_word * bits; shift != 0 && field < fields;) word |= values[field++] << (shift -= bits);
    key[w] = word;
  }
}

void Layout::unpack(u64* values, const u64* key) const {
  const u64 mask = field_mask();
  for (size_t w = 0, field = 0; w < words; ++w) {
    const u64 word = key[w];
    for (unsigned shift = per_word * bits; shift != 0 && field < fields;) {
      values[field++] = word >> (shift -= bits) & mask;
    }
  }
}

u64 Layout::top_bits() const {
  static constexpr auto kByFieldsInWord = [] {
    std::array<u64, 65> masks{};
    for (size_t count = 1; count <= 64; ++count) {
      for (size_t k = 1; k <= count; ++k) masks[count] |= u64{1} << (k * (64 / count) - 1);
    }
    return masks;
  }();
  return kByFieldsInWord[per_word];
}

Buffer<u64> Layout::leading_mask(size_t count) const {
  Buffer<u64> mask(words, 0);
  for (size_t field = 0; field < count; ++field) mask[word_of(field)] |= field_mask() << shift_of(field);
  return mask;
}

Buffer<u64> repack(const u64* keys, size_t count, const Layout& from, const Layout& to) {
  if (from == to) return Buffer<u64>(std::span(keys, count * from.words));
  Buffer<u64> packed(count * to.words);
  in_pieces(count, [&](size_t begin, size_t end) {
    Buffer<u64> values(from.fields);
    for (size_t i = begin; i < end; ++i) {
      poll_stop(i);
      from.unpack(values.data(), keys + i * from.words);
      to.pack(packed.data() + i * to.words, values.data());
    }
  });
  return packed;
}

void add_power(Order order, const Layout& layout, u64* key, size_t variable, u64 exponent) {
  const auto add = [&](size_t field) { key[layout.word_of(field)] += exponent << layout.shift_of(field); };
  if (order == Order::lex) return add(variable);
  add(0);
  if (order == Order::deglex && variable + 1 < layout.fields) add(variable + 1);
  for (size_t field = 1; order == Order::degrevlex && field + variable < layout.fields; ++field) add(field);
}

void exponents_to_fields(Order order, std::span<u64> values) {
  if (order == Order::lex || values.empty()) return;
  if (order == Order::deglex) {
    const u64 degree = std::accumulate(values.begin(), values.end(), u64{0});
    std::shift_right(values.begin(), values.end(), 1);
    values[0] = degree;
  } else {
    std::partial_sum(values.begin(), values.end(), values.begin());
    std::reverse(values.begin(), values.end());
  }
}

void fields_to_exponents(Order order, std::span<u64> values) {
  if (order == Order::lex || values.empty()) return;
  if (order == Order::deglex) {
    const u64 last = values[0] - std::accumulate(values.begin() + 1, values.end(), u64{0});
    std::shift_left(values.begin(), values.end(), 1);
    values.back() = last;
  } else {
    std::reverse(values.begin(), values.end());
    std::adjacent_difference(values.begin(), values.end(), values.begin());
  }
}

}  // namespace sumset::detail
