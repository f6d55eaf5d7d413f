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

/// Extends `converted_` up to `end`, unless the widths are mixed. A new copy gets room for that many terms.
bool Quotient::convert(size_t end, size_t room) {
  const size_t done = converted_ ? converted_->size() : 0;
  if (mixed_ || end <= done) return !mixed_;
  size_t widest = converted_ ? converted_->coefficients.limbs : 1;
  for (size_t i = done; i < end; ++i) {
    widest = std::max(widest, needed_limbs(coefficient(i)));
    needed_limbs_ += needed_limbs(coefficient(i));
  }
  mixed_ = !one_width_suffices(end, widest, static_cast<double>(needed_limbs_));
  if (mixed_) return false;
  if (end > room_ || widest != converted_->coefficients.limbs) {
    auto larger = std::make_shared<Numerators>(layout_, Coefficients{widest});
    larger->keys.reserve(room * layout_.words);
    larger->coefficients.flat.reserve(room * widest);
    for (size_t i = 0; i < done; ++i) larger->push_back(*converted_, i);
    converted_ = std::move(larger);
    room_ = room;
  }
  append_to(*converted_, done, end);
  return true;
}

void Quotient::append_to(Numerators& terms, size_t begin, size_t end) const {
  u64* out = terms.keys.extend((end - begin) * layout_.words);
  for (size_t i = begin; i < end; ++i) {
    for (size_t w = 0; w < layout_.words; ++w) *out++ = key(i)[w];
    terms.coefficients.push_back(coefficient(i));
  }
}

Numerators Quotient::copy_mixed(size_t begin, size_t end) const {
  Numerators terms(layout_);
  append_to(terms, begin, end);
  terms.coefficients.rebalance();
  return terms;
}

FlatParts Quotient::flat(size_t begin, size_t end) {
  if (begin == end) return {};
  if (const std::lock_guard lock(converting_); convert(end, 2 * end))
    return {{converted_->flat().slice(begin, end), converted_}};
  return into_flat_parts(copy_mixed(begin, end));
}

Numerators Quotient::finish() {
  if (size_ == 0 || !convert(size_, size_)) return copy_mixed(0, size_);
  converted_->keys.trim();
  converted_->coefficients.flat.trim();
  return std::move(*converted_);
}

}  // namespace sumset::detail
