#include "common/base/isa.hpp"
#include "cpu/gcd/kernels.hpp"

namespace sumset::detail {
namespace plain_gcd {

/// For any field, one element after another.
class Lanes {
 public:
  using Pack = ImageRow;
  static constexpr size_t kMostUnreduced = 4096;

  explicit Lanes(const FiniteField& field) : field_(field) {}

  static Pack load(const u64* from) {
    return each([=](size_t k) { return from[k]; });
  }
  static Pack fetch(const u64* from) { return load(from); }
  static void put(u64* to, const Pack& x) { store(to, x); }
  static Pack repeat(u64 word) {
    return each([=](size_t /*any*/) { return word; });
  }
  static Pack gather(const u64* table, const u32* indices) {
    return each([=](size_t k) { return table[indices[k]]; });
  }
  static void store(u64* to, const Pack& x) { std::copy(x.begin(), x.end(), to); }
  static size_t zeros(const Pack& x) { return std::count(x.begin(), x.end(), 0); }

  [[nodiscard]] Pack multiply(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return field_.multiply(x[k], y[k]); });
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y) const {
    return each([&](size_t k) { return field_.subtract(x[k], y[k]); });
  }
  [[nodiscard]] Pack difference(const Pack& x, const Pack& y, const Pack& z) const {
    return difference(difference(x, y), z);
  }

  void add_to_buckets(const Pack* images, const u32* buckets, ImageRow* sums) const {
    for (size_t term = 0; term < kImagesAtOnce; ++term) {
      ImageRow& sum = sums[buckets[term]];
      for (size_t j = 0; j < kImagesAtOnce; ++j) sum[j] = field_.add(sum[j], images[j][term]);
    }
  }
  static void reduce_sums(std::span<ImageRow> /*sums*/) {}

 private:
  template <class Element>
  static Pack each(Element element) {
    Pack all;
    for (size_t k = 0; k < all.size(); ++k) all[k] = element(k);
    return all;
  }

  const FiniteField& field_;
};

#include "cpu/gcd/generic.hpp"

}  // namespace plain_gcd

const GcdKernels& gcd_kernels([[maybe_unused]] const FiniteField& field) {
#ifdef SUMSET_HAS_VECTORS
  if (field.degree() == 1 && bit_length(field.size()) <= 50 && active_isa() != Isa::scalar) return double_gcd::table();
#endif
  return plain_gcd::kTable;
}

}  // namespace sumset::detail
