#include "cpu/dense/roots.hpp"

#include "common/base/assertion.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {

// The second half of a table is its first half times one root of twice the order.
Roots::Roots(const Prime& prime, size_t elements) : words_(root_order_for(elements) / 2), table_{words_.data(), {}} {
  const DenseKernels& kernels = dense_kernels();
  const Residues& m = prime.residues;
  const u64 radix = kernels.radix(prime);
  std::array<u64, Prime::kTwoAdicity + 1> by_order{};  // entry k has the order 2^k
  SUMSET_ASSERT(root_order_for(elements) <= size_t{1} << prime.two_adicity);
  by_order[prime.two_adicity] = prime.root;
  for (size_t k = prime.two_adicity; k != 0; --k) by_order[k - 1] = m.multiply(by_order[k], by_order[k]);
  u64 power = radix;
  for (u64& half : table_.halves) {
    half = kernels.encode(power);
    power = (power + (power % 2 != 0 ? prime.value : 0)) / 2;
  }

  u64* const roots = words_.data();
  roots[0] = radix;
  for (size_t half = 1; half < kDensePadding; half *= 2) {
    for (size_t i = 0; i < half; ++i) roots[half + i] = m.multiply(roots[i], by_order[bit_length(half) + 1]);
  }
  std::transform(roots, roots + kDensePadding, roots, kernels.encode);
  kernels.scale(prime, roots, roots, kernels.encode(radix), kDensePadding);
  for (size_t half = kDensePadding; half < words_.size(); half *= 2) {
    const u64 factor = kernels.encode(m.multiply(by_order[bit_length(half) + 1], radix));
    in_pieces(half, [&](size_t begin, size_t end) {
      kernels.scale(prime, roots + half + begin, roots + begin, factor, end - begin);
    });
  }
}

}  // namespace sumset::detail
