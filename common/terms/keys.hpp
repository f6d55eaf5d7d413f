#pragma once

#include "common/base/words.hpp"

namespace sumset::detail {

/// Operations on packed monomials of `Words` words, most significant first; zero means a length given at run time.
/// No field straddles two words, so sums need no carries.
template <size_t Words>
class Keys {
 public:
  static constexpr size_t kWords = Words;

  explicit constexpr Keys(size_t words = Words) : words_(words) {}

  [[nodiscard]] constexpr size_t words() const { return Words != 0 ? Words : words_; }

  template <class Word>
  constexpr Word* at(Word* keys, size_t index) const {
    return keys + index * words();
  }
  constexpr void copy(u64* to, const u64* from) const {
    for (size_t w = 0; w < words(); ++w) to[w] = from[w];
  }
  constexpr void add(u64* sum, const u64* a, const u64* b) const {
    for (size_t w = 0; w < words(); ++w) sum[w] = a[w] + b[w];
  }
  constexpr bool equal(const u64* a, const u64* b) const {
    u64 difference = 0;
    for (size_t w = 0; w < words(); ++w) difference |= a[w] ^ b[w];
    return difference == 0;
  }
  constexpr bool less(const u64* a, const u64* b) const {
    return less_by([&](size_t w) { return a[w]; }, b);
  }
  /// Whether a + b < bound.
  constexpr bool sum_less(const u64* a, const u64* b, const u64* bound) const {
    return less_by([&](size_t w) { return a[w] + b[w]; }, bound);
  }

 private:
  template <class Word>
  constexpr bool less_by(Word a, const u64* b) const {
    if constexpr (Words == 1) return a(0) < b[0];
    if constexpr (Words == 2) return (u128{a(0)} << 64 | a(1)) < (u128{b[0]} << 64 | b[1]);
    if constexpr (Words != 0) {
      unsigned less = 0;
      for (size_t w = Words; w-- != 0;) less = unsigned{a(w) < b[w]} | (unsigned{a(w) == b[w]} & less);
      return less != 0;
    }
    size_t w = 0;
    while (w + 1 < words() && a(w) == b[w]) ++w;
    return a(w) < b[w];
  }

  size_t words_;
};

using AnyKeys = Keys<0>;

/// Calls `body` with the fastest `Keys` for that length.
template <class Body>
decltype(auto) with_keys(size_t words, Body&& body) {
  if (words == 1) return body(Keys<1>());
  if (words == 2) return body(Keys<2>());
  return body(AnyKeys(words));
}

/// As `with_keys`, for the few loops that are hot enough to be worth two more copies.
template <class Body>
decltype(auto) with_unrolled_keys(size_t words, Body&& body) {
  if (words == 3) return body(Keys<3>());
  if (words == 4) return body(Keys<4>());
  return with_keys(words, body);
}

/// The first index in [begin, end) that fails `holds`, which is true of some prefix of the range.
template <class Predicate>
constexpr size_t first_failing(size_t begin, size_t end, Predicate holds) {
  while (begin < end) {
    const size_t middle = begin + (end - begin) / 2;
    if (holds(middle)) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return begin;
}

/// A key that the compiler can keep in registers, if its length is a constant. Otherwise it lies in `room`.
template <class K>
class LocalKey {
 public:
  explicit LocalKey(u64* room) : room_(room) {}
  u64* data() { return K::kWords != 0 ? own_.data() : room_; }

 private:
  std::array<u64, std::max<size_t>(K::kWords, 1)> own_{};
  u64* room_;
};

}  // namespace sumset::detail
