#include "common/modular/forms.hpp"

namespace sumset::detail {
namespace {

#ifdef __x86_64__
SUMSET_AVX512 size_t scale_wide(const WideForm form, u64* words, size_t count, u64 factor) {
  using Signed = i64 __attribute__((vector_size(64)));
  const auto by = form.multiplier(factor);
  size_t i = 0;
  for (; i + WideForm::kBlock <= count; i += WideForm::kBlock) {
    const wide::Words x = wide::load(words + i);
    const wide::Words product = form.times(wide::least(x, x + form.p), by);
    wide::store(words + i, product - (wide::Words(Signed(form.p / 2 - product) >> 63) & form.p));
  }
  return i;
}
#endif

}  // namespace

void scale_balanced(const Residues& m, u64* words, size_t count, u64 factor) {
  const unsigned bits = bit_length(m.modulus());
  if (bits <= DoubleForm::kMostBits && count >= DoubleForm::kBlock && active_isa() != Isa::scalar) {
    return vectorised([=, form = DoubleForm(m), half = m.modulus() / 2] {
      const auto by = form.multiplier(factor);
      for (size_t i = 0; i < count; ++i) {
        const u64 product = form.decode(form.times(form.encode(words[i]), by));
        words[i] = product - (form.modulus & sign_mask(half - product));
      }
    });
  }
  size_t done = 0;
#ifdef __x86_64__
  if (bits < 64 && active_isa() == Isa::avx512) done = scale_wide(WideForm(m), words, count, factor);
#endif
  const Residues own = m;
  const WordForm form(own);
  const auto by = form.multiplier(factor);
  for (u64& word : std::span(words + done, words + count)) {
    const u64 x = own.from_balanced(word);
    word = own.to_balanced(bits < 64 ? form.times(x, by) : own.multiply(x, factor));
  }
}

}  // namespace sumset::detail
