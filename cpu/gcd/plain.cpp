#include "common/base/isa.hpp"
#include "common/modular/montgomery.hpp"
#include "cpu/gcd/kernels.hpp"

namespace sumset::detail {
namespace {

/// One element after another. `Scalars` has the arithmetic, and may hold the elements in a form of its own.
template <class Scalars>
class ScalarLanes {
 public:
  using Pack = ImageRow;
  /// The sums stay in the lanes' form until the end.
  static constexpr size_t kMostUnreduced = size_t{1} << 40;

  explicit ScalarLanes(const FiniteField& field) : k_(field) {}

  static Pack fetch(const u64* from) {
    return each([=](size_t k) { return from[k]; });
  }
  static void put(u64* to, const Pack& x) { std::copy(x.begin(), x.end(), to); }
  [[nodiscard]] Pack load(const u64* from) const {
    return each([=, this](size_t k) { return k_.encode(from[k]); });
  }
  [[nodiscard]] Pack gather(const u64* table, const u32* indices) const {
    return each([=, this](size_t k) { return k_.encode(table[indices[k]]); });
  }
  void store(u64* to, const Pack& x) const {
    put(to, each([&](size_t k) { return k_.decode(x[k]); }));
  }
  static size_t zeros(const Pack& x) { return std::count(x.begin(), x.end(), 0); }

  [[nodiscard]] Pack multiply(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return k_.multiply(x[k], y[k]); });
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return k_.subtract(x[k], y[k]); });
  }
  [[nodiscard]] Pack less_products(const Pack& a, const Pack& x, const Pack& b, const Pack& y, const Pack& c,
                                   const Pack& z) const {
    if constexpr (std::derived_from<Scalars, Montgomery>) {
      return each([&](size_t k) {
        return k_.reduce_difference(k_.wide_difference(u128{a[k]} * x[k], u128{b[k]} * y[k]), u128{c[k]} * z[k]);
      });
    } else {
      return difference(difference(multiply(a, x), multiply(b, y)), multiply(c, z));
    }
  }

  void add_to_buckets(const Pack* images, const u32* buckets, ImageRow* sums) const {
    for (size_t term = 0; term < kImagesAtOnce; ++term) {
      ImageRow& sum = sums[buckets[term]];
      sum = each([&](size_t j) { return k_.add(sum[j], images[j][term]); });
    }
  }
  void reduce_sums(std::span<ImageRow> sums) const {
    for (ImageRow& row : sums) store(row.data(), row);
  }

 private:
  template <class Element>
  static Pack each(Element element) {
    Pack all;
#pragma GCC unroll 8
    for (size_t k = 0; k < all.size(); ++k) all[k] = element(k);
    return all;
  }

  Scalars k_;
};

template <class Field>
struct AsTheyAre : Field {
  explicit AsTheyAre(const Field& field) : Field(field) {}
  static u64 encode(u64 element) { return element; }
  static u64 decode(u64 x) { return x; }
};

struct ByTables : AsTheyAre<ZechField> {
  explicit ByTables(const FiniteField& field) : AsTheyAre(*field.zech()) {}
};

struct ByMontgomery : Montgomery {
  explicit ByMontgomery(const FiniteField& field) : Montgomery(field.residues()) {}

  /// Modulo the modulus times 2^64, which both are below. So several products need only one reduction.
  [[nodiscard]] u128 wide_difference(u128 x, u128 y) const {
    const u128 wrapped = x - y;
    return u128{static_cast<u64>(wrapped >> 64) + (modulus() & -u64{x < y})} << 64 | static_cast<u64>(wrapped);
  }
  [[nodiscard]] u64 reduce_difference(u128 x, u128 y) const {
    const u128 rest = wide_difference(x, y);
    return reduce(static_cast<u64>(rest >> 64), static_cast<u64>(rest));
  }
};

namespace plain_gcd {
using Lanes = ScalarLanes<AsTheyAre<FiniteField>>;
#include "cpu/gcd/generic.hpp"
}  // namespace plain_gcd
namespace tabled_gcd {
using Lanes = ScalarLanes<ByTables>;
#include "cpu/gcd/generic.hpp"  // NOLINT(readability-duplicate-include)
}  // namespace tabled_gcd
namespace word_gcd {
using Lanes = ScalarLanes<ByMontgomery>;
#include "cpu/gcd/generic.hpp"  // NOLINT(readability-duplicate-include)
}  // namespace word_gcd

}  // namespace

const GcdKernels& gcd_kernels(const FiniteField& field) {
  if (field.zech() != nullptr) return tabled_gcd::kTable;
  if (field.degree() != 1 || field.size() == 2) return plain_gcd::kTable;
#ifdef SUMSET_HAS_VECTORS
  if (bit_length(field.size()) <= 50 && active_isa() != Isa::scalar) return double_gcd::table();
#endif
#ifdef __x86_64__
  if (active_isa() == Isa::avx512) return wide_gcd::table();
#endif
  return word_gcd::kTable;
}

}  // namespace sumset::detail
