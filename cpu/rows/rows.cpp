#include "common/base/isa.hpp"
#include "cpu/rows/kernels.hpp"

namespace sumset::detail {
namespace {

#include "cpu/rows/loops.hpp"

/// One sum at a time. `Products` has `add(total, a, b)`, `finish(total)` and `subtract(a, b)`.
template <class Products, class Total = u64>
struct PlainSums {
  static constexpr size_t kWidth = 1;
  using Sum = Total;

  static Sum zero() { return {}; }
  void add(Sum& sum, u64 factor, const u64* word) const { products.add(sum, factor, *word); }
  void store(u64* out, const Sum& sum, const u64* minuend, size_t /*count*/) const {
    const u64 value = products.finish(sum);
    *out = minuend != nullptr ? products.subtract(*minuend, value) : value;
  }

  Products products;
};

struct ResidueProducts : Residues {
  static void add(WordProducts& sum, u64 a, u64 b) { sum.add(a, b); }
  [[nodiscard]] u64 finish(const WordProducts& sum) const { return reduce(sum); }
};

template <class Field>
struct FieldProducts : Field {
  void add(u64& sum, u64 a, u64 b) const { sum = Field::add(sum, Field::multiply(a, b)); }
  static u64 finish(u64 sum) { return sum; }
};

struct WrappingWords {
  static u64 add(u64 a, u64 b) { return a + b; }
  static u64 subtract(u64 a, u64 b) { return a - b; }
  static u64 multiply(u64 a, u64 b) { return a * b; }
};

template <class Body>
void with_plain_sums(const FiniteField& field, Body body) {
  if (field.degree() == 1) return body(PlainSums<ResidueProducts, WordProducts>{{field.residues()}});
  if (field.zech() != nullptr) return body(PlainSums<FieldProducts<ZechField>>{{*field.zech()}});
  body(PlainSums<FieldProducts<FiniteField>>{{field}});
}

/// Null without vectors.
const RowKernels* row_kernels() {
  static const RowKernels* const kernels = []() -> const RowKernels* {
#ifdef __x86_64__
    if (active_isa() == Isa::avx512) return &avx512_rows::table();
#endif
#ifdef SUMSET_HAS_VECTORS
    if (active_isa() != Isa::scalar) return &vector_rows::table();
#endif
    return nullptr;
  }();
  return kernels;
}

bool suits_vectors(const FiniteField& field, size_t terms) {
  return has_vector_rows(field) && bit_length(field.size()) + bit_length(terms) <= RowKernels::kQuotientBits;
}

}  // namespace

bool has_vector_rows(const FiniteField& field) {
  return field.degree() == 1 && field.size() >> 32 == 0 && row_kernels() != nullptr;
}

void combine_rows(const FiniteField& field, u64* out, std::span<const u64> factors, const Rows& rows,
                  const u64* minuend) {
  poll_stop_before(factors.size() * rows.width / kRowBlock);
  if (suits_vectors(field, factors.size())) return row_kernels()->combine(field.size(), out, factors, rows, minuend);
  with_plain_sums(field, [&](const auto& sums) { combine_with(sums, out, factors, rows, minuend); });
}

void convolve_rows(const FiniteField& field, u64* out, const RowProducts& products) {
  const size_t terms = products.count * std::min(products.a.width, products.b.width);
  poll_stop_before(terms * (products.to - products.from) / kRowBlock);
  if (suits_vectors(field, terms)) return row_kernels()->convolve(field.size(), terms, out, products);
  with_plain_sums(field, [&](const auto& sums) { convolve_with(sums, out, products); });
}

void convolve_integers(u64* out, const RowProducts& products) {
  if (row_kernels() != nullptr) return row_kernels()->convolve_integers(out, products);
  convolve_with(PlainSums<FieldProducts<WrappingWords>>(), out, products);
}

}  // namespace sumset::detail
