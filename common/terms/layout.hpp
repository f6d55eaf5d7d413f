#pragma once

#include <span>
#include <sumset/fwd.hpp>

#include "common/base/buffer.hpp"

namespace sumset::detail {

/// How the fields of a monomial lie in a key.
///
/// There is one field for each variable, and every field is a sum of exponents, chosen so that the monomial order is
/// the lexicographic order of the fields. Multiplying monomials then adds keys, and comparing them compares keys.
///
///     lex        e1, e2, ..., en
///     deglex     e1+...+en, e1, ..., e(n-1)
///     degrevlex  e1+...+en, e1+...+e(n-1), ..., e1
struct Layout {
  u32 fields = 0;
  u32 bits = 64;
  u32 per_word = 1;
  u32 words = 1;

  /// The fewest words that hold fields up to `largest`, with the fields as wide as those words allow.
  static Layout fitting(size_t fields, u64 largest);

  [[nodiscard]] constexpr u64 field_mask() const { return low_bits(bits); }
  [[nodiscard]] constexpr size_t word_of(size_t field) const {
    return words == 1 ? 0 : static_cast<u32>(field) / per_word;
  }
  [[nodiscard]] constexpr unsigned shift_of(size_t field) const {
    return (per_word - 1 - (field - word_of(field) * per_word)) * bits;
  }
  [[nodiscard]] constexpr u64 field(const u64* key, size_t index) const {
    return key[word_of(index)] >> shift_of(index) & field_mask();
  }

  /// The sum of a key's fields, each times its weight, modulo 2^64.
  [[nodiscard]] constexpr u64 linear_form(const u64* key, const u64* weights) const {
    u64 value = 0;
    for (u32 index = 0; index < fields; ++index) value += field(key, index) * weights[index];
    return value;
  }

  void pack(u64* key, const u64* values) const;
  void unpack(u64* values, const u64* key) const;

  /// The top bit of every field in a word.
  [[nodiscard]] u64 top_bits() const;
  /// The bits of a key that belong to its first `count` fields.
  [[nodiscard]] Buffer<u64> leading_mask(size_t count) const;

  friend bool operator==(const Layout&, const Layout&) = default;
};

inline const Layout& wider(const Layout& a, const Layout& b) { return a.bits >= b.bits ? a : b; }

/// The bits out of which a + b carries. Among a layout's top bits, they show the fields that overflow.
constexpr u64 carries(u64 a, u64 b) { return (a & b) | ((a | b) & ~(a + b)); }
/// The same for a - b. The lowest field that borrows is one in which a is less than b.
constexpr u64 borrows(u64 a, u64 b) { return (~a & b) | ((~a | b) & (a - b)); }

/// The same monomials in another layout, which must be wide enough for them.
Buffer<u64> repack(const u64* keys, size_t count, const Layout& from, const Layout& to);

/// Adds a power of one variable to a key that has room for it.
void add_power(Order order, const Layout& layout, u64* key, size_t variable, u64 exponent);

/// Keys are linear in the exponents, so the key of a power is that of the variable times the exponent, word by word.
inline void write_unit_key(u64* key, Order order, const Layout& layout, size_t variable) {
  std::fill_n(key, layout.words, 0);
  add_power(order, layout, key, variable, 1);
}

/// Both convert in place. The total degree must be below 2^64.
void exponents_to_fields(Order order, std::span<u64> values);
void fields_to_exponents(Order order, std::span<u64> values);

}  // namespace sumset::detail
