#include "common/terms/terms.hpp"

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

void or_of_keys(u64* bound, const Support& f) {
  if (const size_t words = f.layout.words; f.size() > kPieceLength) {
    Buffer<u64> bounds(ceil_div(f.size(), kPieceLength) * words);
    in_pieces(f.size(), [&](size_t begin, size_t end) {
      or_of_keys(&bounds[begin / kPieceLength * words], {f.layout, f.key(begin), end - begin});
    });
    return or_of_keys(bound, {f.layout, bounds.data(), bounds.size() / words});
  }
  with_keys(f.layout.words, [=, keys = f.keys, size = f.size()](auto key_ops) {
    vectorised_if_long(size, [=] {
      if constexpr (constexpr size_t kWords = decltype(key_ops)::kWords; kWords != 0) {
        std::array<u64, kWords> any{};
        for (size_t i = 0; i < size; ++i) {
          for (size_t w = 0; w < kWords; ++w) any[w] |= keys[i * kWords + w];
        }
        key_ops.copy(bound, any.data());
      } else {
        std::fill_n(bound, key_ops.words(), 0);
        for (size_t i = 0; i < size; ++i) {
          for (size_t w = 0; w < key_ops.words(); ++w) bound[w] |= key_ops.at(keys, i)[w];
        }
      }
    });
  });
}

std::optional<Layout> layout_kept_by_product(const Support& f, const Support& g) {
  const Layout& layout = wider(f.layout, g.layout);
  Scratch bounds(2 * size_t{layout.words});
  u64* const a = bounds.data();
  u64* const b = a + layout.words;
  for (const auto& [bound, factor] : {std::pair(a, &f), {b, &g}}) {
    or_of_keys(bound, *factor);
    if (factor->layout != layout) std::copy_n(repack(bound, 1, factor->layout, layout).data(), layout.words, bound);
  }
  // With fields below 2^41, not even the most variables have a total degree near the limit.
  constexpr unsigned kSafeBits = 40;
  u64 overflow = 0;
  for (size_t w = 0; w < layout.words; ++w)
    overflow |= layout.bits > kSafeBits ? (a[w] | b[w]) >> kSafeBits : carries(a[w], b[w]) & layout.top_bits();
  return overflow == 0 ? std::optional(layout) : std::nullopt;
}

bool keys_descend(const Support& f) {
  return with_keys(f.layout.words, [&](auto key_ops) {
    bool descending = true;
    for (size_t i = 1; i < f.size(); ++i) {
      poll_stop(i);
      descending &= key_ops.less(key_ops.at(f.keys, i), key_ops.at(f.keys, i - 1));
    }
    return descending;
  });
}

bool is_constant(const Support& f) { return f.empty() || is_zero(f.key(0), f.layout.words); }

bool is_well_formed(const Terms& f) {
  const bool has_zero = with_limbs(f.limbs, [&](auto limbs) {
    bool any = false;
    for (size_t i = 0; i < f.size(); ++i) any |= is_zero(f.coefficients + i * limbs, limbs);
    return any;
  });
  return !has_zero && keys_descend(f);
}

}  // namespace sumset::detail
