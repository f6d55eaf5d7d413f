#include "common/terms/term_list.hpp"

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/key_sort.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

void TermList::add(std::span<const u64> exponents, Number coefficient) {
  if (coefficient.is_zero()) return;
  u128 degree = 0;
  u64 largest = 0;
  u64* fields = fields_.renew(exponents.size());
  for (size_t v = 0; v < exponents.size(); ++v) {
    degree += fields[v] = exponents[v];
    largest |= exponents[v];
  }
  if (degree > kMaxDegree) throw_degree_too_large();
  if (ring_->order != Order::lex) {
    exponents_to_fields(ring_->order, {fields, exponents.size()});
    largest = static_cast<u64>(degree);
  }
  if (largest > layout_.field_mask()) {
    const Layout wider = Layout::fitting(layout_.fields, largest);
    keys_ = repack(keys_.data(), values_.size(), layout_, wider);
    layout_ = wider;
  }

  const AnyKeys kind(layout_.words);
  u64* key = keys_.extend(layout_.words);
  layout_.pack(key, fields);
  if (!values_.empty() && !kind.less(key, key - layout_.words)) {
    // Combining at once keeps the list short when everything collapses, as in an evaluation.
    if (kind.equal(key, key - layout_.words)) {
      keys_.resize(keys_.size() - layout_.words);
      values_.back() = ring_->arithmetic.add(values_.back(), coefficient);
      return;
    }
    descending_ = false;
  }
  values_.push_back(std::move(coefficient));
}

void TermList::sort_and_combine() {
  const AnyKeys kind(layout_.words);
  Buffer<u64> keys;
  std::vector<Number> values;
  keys.reserve(keys_.size());
  values.reserve(values_.size());
  KeySorter sorter;
  for (const u64 index : sorter.sort(keys_.data(), values_.size(), layout_.words)) {
    const u64* key = kind.at(keys_.data(), index);
    if (!values.empty() && kind.equal(key, keys.end() - layout_.words)) {
      values.back() = ring_->arithmetic.add(values.back(), values_[index]);
    } else {
      keys.append(key, layout_.words);
      values.push_back(std::move(values_[index]));
    }
  }
  keys_ = std::move(keys);
  values_ = std::move(values);
}

// Each fraction is in lowest terms, so their least common denominator leaves nothing to cancel.
void TermList::store_fractions(Terms& result) const {
  Integer& common = result.denominator;
  size_t widest = 1;
  for (const Number& value : values_) {
    const Integer& denominator = value.exact.denominator();
    if (denominator != 1 && denominator != common) common *= denominator / gcd(common, denominator);
    widest = std::max(widest, needed_limbs(value.exact.numerator()));
  }
  require_memory(static_cast<double>(values_.size()) * static_cast<double>(common.bits()) / 16, 0,
                 "the common denominator of these fractions");
  if (flat_is_frugal(values_.size(), widest, 0)) result.coefficients.limbs = widest;
  for (const Number& value : values_) {
    if (value.is_zero()) continue;
    const Rational& exact = value.exact;
    if (exact.denominator() == common) {
      result.coefficients.push_back(exact.numerator());
    } else {
      result.coefficients.push_back(exact.numerator() * (common / exact.denominator()));
    }
  }
  result.coefficients.rebalance();
}

Terms TermList::finish() {
  if (!descending_) sort_and_combine();
  const Arithmetic& arithmetic = ring_->arithmetic;
  Terms result(layout_);
  result.keys.reserve(keys_.size());
  result.coefficients.flat.reserve(values_.size());
  for (size_t i = 0; i < values_.size(); ++i) {
    if (values_[i].is_zero()) continue;
    result.keys.append(keys_.data() + i * layout_.words, layout_.words);
    if (arithmetic.real()) {
      result.coefficients.flat.push_back(std::bit_cast<u64>(values_[i].real));
    } else if (arithmetic.modular()) {
      result.coefficients.flat.push_back(arithmetic.residues().to_balanced(residue_of(values_[i])));
    }
  }
  if (!arithmetic.real() && !arithmetic.modular()) store_fractions(result);
  *this = TermList(*ring_);
  return result;
}

Terms variable_terms(const Context& ring, size_t variable) {
  std::vector<u64> exponents(ring.size());
  exponents[variable] = 1;
  TermList list(ring);
  list.add(exponents, ring.arithmetic.one());
  return list.finish();
}

}  // namespace sumset::detail
