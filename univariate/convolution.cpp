#include "univariate/convolution.hpp"

#include "common/base/isa.hpp"

namespace sumset::detail {

Convolution::Convolution(const Residues& m, size_t length)
    : m_(m), shape_{1, length, std::max(kUsualLeaf, length >> Prime::kTwoAdicity)}, spare_(length) {
  if (shape_.leaf > kLongestLeaf) throw ResourceError("this polynomial is longer than the longest transform");
  sums_.primes = choose_primes(m, 2 * bit_length(m.modulus() / 2) + bit_length(length), shape_.root_order());
  roots_.reserve(sums_.primes.size());
  for (const Prime& prime : sums_.primes) {
    roots_.emplace_back(prime, shape_.leaves());
    std::fill_n(sums_.words.emplace_back(length).data() + length, kDensePadding, 0);
    const u64 one_over_leaves = prime.value - (prime.value - 1) / shape_.leaves();
    sums_.corrections.push_back(prime.residues.multiply(dense_kernels().radix(prime), one_over_leaves));
  }
  reader_ = read_residues(sums_, m);
  enter_method(Method::transform);
}

Convolution::Transformed Convolution::transformed(DenseView f) const {
  Transformed all(roots_.size() * length());
  for (size_t k = 0; k < roots_.size(); ++k) {
    poll_stop_before(length());
    u64* const image = all.data() + k * length();
    encode_residues(m_, sums_.primes[k], image, f);
    std::fill(image + f.size(), image + length(), 0);
    dense_kernels().transform(sums_.primes[k], image, block(k), shape_.leaf);
  }
  return all;
}

void Convolution::multiply(u64* out, size_t count, std::initializer_list<Factors> products, size_t first) {
  const DenseKernels& kernels = dense_kernels();
  for (size_t k = 0; k < roots_.size(); ++k) {
    poll_stop_before(length());
    const Prime& prime = sums_.primes[k];
    u64* const sum = sums_.words[k].data();
    for (const Factors& factors : products) {
      u64* const product = &factors == products.begin() ? sum : spare_.data();
      std::copy_n(factors.a.data() + k * length(), length(), product);
      kernels.multiply_transforms(prime, product, factors.b.data() + k * length(), block(k), shape_.leaf);
      if (product != sum) kernels.add(prime, sum, sum, product, length());
    }
    kernels.transform_back(prime, sum, block(k), shape_.leaf);
  }
  decode_residues(m_, reader_, out, first, count);
}

void encode_residues(const Residues& m, const Prime& prime, u64* image, DenseView residues) {
  vectorised([=] { std::ranges::transform(residues, image, [m](u64 x) { return m.to_balanced(x); }); });
  dense_kernels().from_words(
      prime, image, image, residues.size(),
      bit_length(m.modulus() / 2) > kShortBits ? WordRange::any_signed : WordRange::short_signed);
}

void decode_residues(const Residues& m, CellReader& reader, u64* out, size_t first, size_t count) {
  reader(out + count, first, count);
  vectorised([=] {
    std::reverse(out, out + count);
    std::transform(out, out + count, out, [m](u64 x) { return m.from_balanced(x); });
  });
}

}  // namespace sumset::detail
