#include "cpu/division/quotient.hpp"

#include "common/numbers/limbs.hpp"

namespace sumset::detail {

void Quotient::append(const u64* key, Integer coefficient) {
  const SegmentPlace at(size_);
  if (at.offset == 0) {
    keys_[at.segment].resize(at.length * layout_.words);
    coefficients_[at.segment] = std::make_unique<Integer[]>(at.length);
  }
  std::copy_n(key, layout_.words, keys_[at.segment].data() + at.offset * layout_.words);
  coefficients_[at.segment][at.offset] = std::move(coefficient);
  ++size_;
}

Numerators Quotient::copy(size_t begin, size_t end) const {
  size_t widest = 1;
  size_t needed = 0;
  for (size_t i = begin; i < end; ++i) {
    const size_t limbs = needed_limbs(coefficient(i));
    widest = std::max(widest, limbs);
    needed += limbs;
  }
  const bool flat = one_width_suffices(end - begin, widest, static_cast<double>(needed));
  Numerators terms(layout_, {flat ? widest : 1});
  u64* out = terms.keys.renew((end - begin) * layout_.words);
  terms.coefficients.flat.reserve((end - begin) * terms.coefficients.limbs);
  for (size_t i = begin; i < end; ++i) {
    for (size_t w = 0; w < layout_.words; ++w) *out++ = key(i)[w];
    terms.coefficients.push_back(coefficient(i));
  }
  if (!flat) terms.coefficients.rebalance();
  return terms;
}

}  // namespace sumset::detail
