#include "series/jets/inner_product.hpp"

#include <cstring>

#include "common/base/isa.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sumset::detail {
namespace {

using Entries = std::span<const ProductTable::Entry>;
constexpr size_t kWideGroup = 4;

/// Both products of a pair are one multiplication of two lanes.
double sum_pairs(Entries entries, const double* pairs, const double* scalars) {
  using Two = double __attribute__((vector_size(16), aligned(8)));
  const auto product = [&](const ProductTable::Entry& entry) {
    return *reinterpret_cast<const Two*>(pairs + 2 * size_t{entry.first}) *
           *reinterpret_cast<const Two*>(scalars + 2 * size_t{entry.scalar()});
  };
  Two even{};
  Two odd{};
  size_t k = 0;
  for (; k + 2 <= entries.size(); k += 2) {
    even += product(entries[k]);
    odd += product(entries[k + 1]);
  }
  if (k != entries.size()) even += product(entries[k]);
  return (even + odd)[0] + (even + odd)[1];
}

#ifdef __x86_64__
SUMSET_AVX512 inline __m512d add_entry(__m512d sum, const ProductTable::Entry& entry, const double* pairs,
                                       const double* scalars) {
  const __m512d factors = _mm512_maskz_broadcast_f64x2(0xff, _mm_loadu_pd(scalars + 2 * size_t{entry.scalar()}));
  return _mm512_mask3_fmadd_pd(factors, _mm512_loadu_pd(pairs + 2 * size_t{entry.first}), sum,
                               static_cast<__mmask8>(entry.rest));
}

SUMSET_AVX512 void add_groups(const ProductTable& table, size_t group, size_t count, const double* pairs,
                              const double* scalars, double factor, double* out) {
  for (size_t done = 0; done < count; done += kWideGroup) {
    const Entries entries = table.entries(group++);
    __m512d a = _mm512_setzero_pd();
    __m512d b = a;
    __m512d c = a;
    __m512d d = a;
    size_t k = 0;
    for (; k + 4 <= entries.size(); k += 4) {
      a = add_entry(a, entries[k], pairs, scalars);
      b = add_entry(b, entries[k + 1], pairs, scalars);
      c = add_entry(c, entries[k + 2], pairs, scalars);
      d = add_entry(d, entries[k + 3], pairs, scalars);
    }
    for (; k < entries.size(); ++k) a = add_entry(a, entries[k], pairs, scalars);
    const __m512d both = (a + b) + (c + d);
    const __m512d sums = _mm512_maskz_compress_pd(0x55, both + _mm512_maskz_permute_pd(0xff, both, 0x55));
    const auto lanes = static_cast<__mmask8>(low_bits(static_cast<unsigned>(std::min(count - done, kWideGroup))));
    _mm512_mask_storeu_pd(out + done, lanes, _mm512_maskz_loadu_pd(lanes, out + done) + sums * factor);
  }
}
#endif

}  // namespace

JetTables::JetTables(const Cutoff& cutoff)
    : arithmetic(cutoff.ring().arithmetic),
      basis(cutoff),
      products(basis, arithmetic.format == WordFormat::binary64 && active_isa() == Isa::avx512 ? kWideGroup : 1) {}

// Lanes that an entry masks out may read the margins, and parts that are not loaded yet.
InnerProduct<double>::InnerProduct(const JetTables& tables, const double* x, const double* y)
    : tables_(tables),
      x_(x),
      y_(y),
      pairs_(2 * (tables.basis.start(tables.basis.top_degree()) + 2 * kWideGroup)),
      scalars_(4 * tables.basis.start(tables.basis.top_degree() / 2 + 1)) {}

void InnerProduct<double>::add(size_t degree, double factor, double* out) {
  const Basis& basis = tables_.basis;
  const ProductTable& table = tables_.products;
  const size_t first = basis.start(degree);
  vectorised([=, x = x_, y = y_, pairs = pairs_.data() + 2 * table.width(), begin = loaded_] {
    for (size_t j = begin; j < first; ++j) {
      pairs[2 * j] = x[j];
      pairs[2 * j + 1] = y[j];
    }
  });
  for (size_t i = loaded_; i < std::min(first, scalars_.size() / 4); ++i) {
    const std::array four{y_[i], x_[i], y_[i] / 2, x_[i] / 2};
    std::memcpy(&scalars_[4 * i], four.data(), sizeof four);
  }
  loaded_ = first;
  const size_t count = basis.start(degree + 1) - first;
  poll_stop_before(first);
#ifdef __x86_64__
  if (table.width() == kWideGroup)
    return add_groups(table, table.first_group(degree), count, pairs_.data(), scalars_.data(), factor, out + first);
#endif
  for (size_t k = 0; k < count; ++k)
    out[first + k] += factor * sum_pairs(table.entries(table.first_group(degree) + k), pairs_.data(), scalars_.data());
}

template <class Entry>
void InnerProduct<Entry>::add(size_t degree, const Entry& factor, Entry* out) const {
  const size_t first = tables_.basis.start(degree);
  for (size_t k = first; k < tables_.basis.start(degree + 1); ++k) {
    poll_stop();
    Entry sum{};
    for (const ProductTable::Entry& entry :
         tables_.products.entries(tables_.products.first_group(degree) + k - first)) {
      const size_t i = entry.scalar() / 2;
      const size_t j = entry.first - 1;
      if (x_[i] != Entry() && y_[j] != Entry()) sum += x_[i] * y_[j];
      if (i != j && y_[i] != Entry() && x_[j] != Entry()) sum += y_[i] * x_[j];
    }
    out[k] += factor * sum;
  }
}

template class InnerProduct<Rational>;
template class InnerProduct<Complex>;
template class InnerProduct<Quad>;

}  // namespace sumset::detail
