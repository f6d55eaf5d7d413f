#include "cpu/merge/few_products.hpp"

#include "common/numbers/add_product.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kMostListed = 128;
constexpr size_t kMostListedRows = 8;
constexpr size_t kMostListedLimbs = 24;

template <class Key>
struct Listed {
  Key key;
  u32 row;
  u32 column;
};

template <class Key>
Key key_at(const Numerators& f, size_t i) {
  if constexpr (sizeof(Key) == sizeof(u64)) return f.keys[i];
  return static_cast<Key>(u128{f.keys[2 * i]} << 64 | f.keys[2 * i + 1]);
}

/// Each row is merged in from the back, where most of it belongs.
template <class Key>
void list_products(Listed<Key>* list, const Numerators& rows, const Numerators& columns) {
  const size_t width = columns.size();
  for (size_t i = 0, height = rows.size(); i < height; ++i) {
    const Key shift = key_at<Key>(rows, i);
    size_t old = i * width;
    for (size_t j = width; j-- != 0;) {
      const Key key = shift + key_at<Key>(columns, j);
      for (; old != 0 && list[old - 1].key < key; --old) list[old + j] = list[old - 1];
      list[old + j] = {key, static_cast<u32>(i), static_cast<u32>(j)};
    }
  }
}

/// `add_up(sum, products)` writes the sum of like products, and returns false if that is zero.
template <class Key, class AddUp>
void add_like_products(Numerators& product, std::span<const Listed<Key>> list, AddUp add_up) {
  const size_t limbs = product.coefficients.limbs;
  u64* key = product.keys.renew(list.size() * product.layout.words);
  u64* sum = product.coefficients.flat.renew(list.size() * limbs);
  for (size_t begin = 0, end = 0; begin < list.size(); begin = end) {
    while (++end < list.size() && list[end].key == list[begin].key) continue;
    if (!add_up(sum, list.subspan(begin, end - begin))) continue;
    if constexpr (sizeof(Key) != sizeof(u64)) *key++ = static_cast<u64>(list[begin].key >> 64);
    *key++ = static_cast<u64>(list[begin].key);
    sum += limbs;
  }
  product.keys.resize(key - product.keys.data());
  product.coefficients.flat.resize(sum - product.coefficients.flat.data());
}

/// Flat integers as signs and magnitudes.
class Magnitudes {
 public:
  explicit Magnitudes(const Coefficients& c) : limbs_(c.limbs), words_(c.flat.size()) {
    for (size_t i = 0, size = c.size(); i < size; ++i) {
      negative[i] = magnitude(&words_[i * limbs_], c.at(i), limbs_);
      for (sizes[i] = static_cast<u8>(limbs_); at(i)[sizes[i] - 1] == 0;) --sizes[i];
    }
  }
  [[nodiscard]] const u64* at(size_t i) const { return &words_[i * limbs_]; }

  std::array<bool, kMostListed> negative;
  std::array<u8, kMostListed> sizes;

 private:
  size_t limbs_;
  Buffer<u64> words_;
};

template <class Key>
Numerators multiply_listed(const Arithmetic& arithmetic, const Numerators& rows, const Numerators& columns) {
  std::array<Listed<Key>, kMostListed> room;
  list_products(room.data(), rows, columns);
  const std::span<const Listed<Key>> list(room.data(), rows.size() * columns.size());
  Numerators product(rows.layout, arithmetic.no_coefficients());
  const u64* const a = rows.coefficients.flat.data();
  const u64* const b = columns.coefficients.flat.data();
  if (arithmetic.residues) {
    add_like_products(product, list, [=, m = *arithmetic.residues](u64* out, auto like) {
      WordProducts sum{};
      for (const auto& each : like) sum.add(m.from_balanced(a[each.row]), m.from_balanced(b[each.column]));
      return (*out = m.to_balanced(m.reduce(sum))) != 0;
    });
    return product;
  }
  const size_t bits =
      magnitude_bits(rows.coefficients) + magnitude_bits(columns.coefficients) + bit_length(rows.size());
  const size_t limbs = product.coefficients.limbs = bits / 64 + 1;
  if (limbs <= 2 && rows.coefficients.limbs == 1 && columns.coefficients.limbs == 1) {
    add_like_products(product, list, [=](u64* out, auto like) {
      i128 sum = 0;
      for (const auto& each : like) sum += i128{static_cast<i64>(a[each.row])} * static_cast<i64>(b[each.column]);
      out[limbs - 1] = static_cast<u64>(sum >> 64);
      out[0] = static_cast<u64>(sum);
      return sum != 0;
    });
    return product;
  }
  const Magnitudes left(rows.coefficients);
  const Magnitudes right(columns.coefficients);
  const ProductAdder adder;
  std::array<u64, 2 * kMostListedLimbs> scratch;
  add_like_products(product, list, [&](u64* out, auto like) {
    std::fill_n(out, limbs, 0);
    for (const auto& [key, i, j] : like) {
      adder.add(out, limbs, left.at(i), left.sizes[i], right.at(j), right.sizes[j],
                left.negative[i] != right.negative[j], scratch.data());
    }
    return !is_zero(out, limbs);
  });
  return product;
}

}  // namespace

bool has_few_products(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g) {
  const size_t products = f.size() * g.size();
  return products != 0 && products <= kMostListed && std::min(f.size(), g.size()) <= kMostListedRows &&
         arithmetic.has_integer_words() && f.layout.words <= 2 && f.layout == g.layout && f.is_flat() && g.is_flat() &&
         std::max(f.coefficients.limbs, g.coefficients.limbs) <= kMostListedLimbs && layout_kept_by_product(f, g);
}

Numerators multiply_few(const Arithmetic& arithmetic, const Numerators& f, const Numerators& g) {
  if (f.size() > g.size()) return multiply_few(arithmetic, g, f);
  return f.layout.words == 1 ? multiply_listed<u64>(arithmetic, f, g) : multiply_listed<u128>(arithmetic, f, g);
}

}  // namespace sumset::detail
