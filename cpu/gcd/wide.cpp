#include "common/modular/montgomery.hpp"
#include "common/modular/wide_words.hpp"
#include "cpu/gcd/kernels.hpp"

#ifdef __x86_64__
SUMSET_BEGIN_TARGET("avx512f,avx512vl,avx512bw,avx512dq,avx2,fma,bmi,bmi2,popcnt,lzcnt")
namespace sumset::detail::wide_gcd {

/// Montgomery's form, with eight whole words in a vector.
class Lanes {
 public:
  using Pack = wide::Words;
  /// The sums stay in the lanes' form until the end.
  static constexpr size_t kMostUnreduced = size_t{1} << 40;

  explicit Lanes(const FiniteField& field) : Lanes(Montgomery(field.residues())) {}

  static Pack fetch(const u64* from) { return wide::load(from); }
  static void put(u64* to, Pack x) { wide::store(to, x); }
  [[nodiscard]] Pack load(const u64* from) const { return multiply(fetch(from), radix_squared_); }
  [[nodiscard]] Pack gather(const u64* table, const u32* at) const {
    return multiply(Pack{table[at[0]], table[at[1]], table[at[2]], table[at[3]], table[at[4]], table[at[5]],
                         table[at[6]], table[at[7]]},
                    radix_squared_);
  }
  void store(u64* to, Pack x) const { put(to, reduce(Pack{}, x)); }
  static size_t zeros(Pack x) { return std::popcount<unsigned>(_mm512_testn_epi64_mask(__m512i(x), __m512i(x))); }

  [[nodiscard]] Pack multiply(Pack x, Pack y) const { return reduce(wide::high_product(x, y), x * y); }
  [[nodiscard]] Pack difference(Pack x, Pack y) const { return x < y ? x - y + p_ : x - y; }
  [[nodiscard]] Pack less_products(Pack a, Pack x, Pack b, Pack y, Pack c, Pack z) const {
    return difference(difference(multiply(a, x), multiply(b, y)), multiply(c, z));
  }

  /// Lane k of each image belongs to term k.
  void add_to_buckets(const Pack* images, const u32* buckets, ImageRow* sums) const {
    Pack terms[kImagesAtOnce];
    for (size_t j = 0; j < kImagesAtOnce; ++j) terms[j] = images[j];
    wide::transpose(terms);
    for (size_t t = 0; t < kImagesAtOnce; ++t)
      put(sums[buckets[t]].data(), difference(fetch(sums[buckets[t]].data()), p_ - terms[t]));
  }
  void reduce_sums(std::span<ImageRow> sums) const {
    for (ImageRow& row : sums) store(row.data(), fetch(row.data()));
  }

 private:
  explicit Lanes(const Montgomery& m)
      : p_(wide::all(m.modulus())), inverse_(wide::all(m.inverse())), radix_squared_(wide::all(m.radix_squared())) {}

  [[nodiscard]] Pack reduce(Pack high, Pack low) const {
    return difference(high, wide::high_product(low * inverse_, p_));
  }

  Pack p_;
  Pack inverse_;
  Pack radix_squared_;
};

#include "cpu/gcd/generic.hpp"

}  // namespace sumset::detail::wide_gcd
SUMSET_END_TARGET

const sumset::detail::GcdKernels& sumset::detail::wide_gcd::table() { return kTable; }
#endif
