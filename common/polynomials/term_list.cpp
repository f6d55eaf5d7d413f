#include "common/polynomials/term_list.hpp"

#include <numeric>
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/terms/key_sort.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

std::span<const u64> TermList::above_shift(std::span<const u64> exponents) {
  shift_.resize(exponents.size());
  Shift& more = shifted_;
  more.assign(exponents.size(), 0);
  for (size_t v = 0; v < exponents.size(); ++v) {
    if (exponents[v] >> 63 == 0 || -exponents[v] <= shift_[v]) continue;
    // Each growth rewrites all keys, so a small shift at least doubles.
    more[v] = std::max(-exponents[v] - shift_[v], shift_[v] >> 32 == 0 ? shift_[v] : 0);
  }
  if (!is_zero(more.data(), more.size())) {
    raise_keys(ring_->order, layout_, keys_, more);
    shift_ = add_shifts(shift_, more);
  }
  for (size_t v = 0; v < exponents.size(); ++v) shifted_[v] = exponents[v] + shift_[v];
  return shifted_;
}

void TermList::add(std::span<const u64> exponents, Number coefficient) {
  if (coefficient.is_zero()) return;
  if (ring_->laurent) exponents = above_shift(exponents);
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
  u64* const key = new_key(largest);
  layout_.pack(key, fields);
  take(key, std::move(coefficient));
}

void TermList::add(std::span<const u64> exponents, std::span<const u32> used, Number coefficient) {
  // Under degrevlex one exponent shows in many fields.
  if (ring_->order == Order::degrevlex || ring_->laurent || 4 * used.size() >= exponents.size())
    return add(exponents, std::move(coefficient));
  if (coefficient.is_zero()) return;
  u128 degree = 0;
  u64 largest = 0;
  for (const u32 v : used) {
    degree += exponents[v];
    largest |= exponents[v];
  }
  if (degree > kMaxDegree) throw_degree_too_large();
  const bool graded = ring_->order == Order::deglex;
  u64* const key = new_key(graded ? static_cast<u64>(degree) : largest);
  std::fill_n(key, layout_.words, 0);
  for (const u32 v : used) add_power(ring_->order, layout_, key, v, exponents[v]);
  take(key, std::move(coefficient));
}

u64* TermList::new_key(u64 largest) {
  poll_stop(values_.size());
  if (largest > layout_.field_mask()) {
    const Layout wider = Layout::fitting(layout_.fields, largest);
    keys_ = repack(keys_.data(), values_.size(), layout_, wider);
    layout_ = wider;
  }
  return keys_.extend(layout_.words);
}

void TermList::take(const u64* key, Number coefficient) {
  const AnyKeys key_ops(layout_.words);
  if (values_.size() != 0 && !key_ops.less(key, key - layout_.words)) {
    // Combining at once keeps the list short when everything collapses, as in an evaluation.
    if (key_ops.equal(key, key - layout_.words)) {
      keys_.resize(keys_.size() - layout_.words);
      const size_t last = values_.size() - 1;
      return values_.set(last, ring_->arithmetic.add(values_[last], coefficient));
    }
    descending_ = false;
  }
  values_.push_back(std::move(coefficient));
}

void TermList::sort_and_combine() {
  const AnyKeys key_ops(layout_.words);
  Buffer<u64> keys;
  Buffer<u64> firsts;
  keys.reserve(keys_.size());
  firsts.reserve(values_.size());
  KeySorter sorter;
  for (const u64 index : sorter.sort(keys_.data(), values_.size(), layout_.words)) {
    poll_stop(index);
    const u64* key = key_ops.at(keys_.data(), index);
    if (!firsts.empty() && key_ops.equal(key, keys.end() - layout_.words)) {
      const u64 first = firsts.end()[-1];
      values_.set(first, ring_->arithmetic.add(values_[first], values_[index]));
    } else {
      keys.append(key, layout_.words);
      firsts.push_back(index);
    }
  }
  keys_ = std::move(keys);
  values_.gather(std::move(firsts));
}

Value TermList::finish() {
  if (!descending_) sort_and_combine();
  const AnyKeys key_ops(layout_.words);
  size_t kept = 0;
  for (size_t i = 0; i < values_.size(); ++i) {
    poll_stop(i);
    if (values_.is_zero(i)) continue;
    if (kept++ != i) key_ops.copy(key_ops.at(keys_.data(), kept - 1), key_ops.at(keys_.data(), i));
  }
  keys_.resize(kept * layout_.words);
  keys_.trim();
  Numerators keys(layout_, ring_->arithmetic.no_coefficients());
  keys.keys = std::move(keys_);
  Value result = ring_->arithmetic.store(std::move(keys), values_);
  result.shift = std::move(shift_);
  reduce_shift(*ring_, result);
  *this = TermList(*ring_);
  return result;
}

Value constant_terms(const PolynomialRing& ring, const Number& value) {
  Value constant = zero_terms(ring);
  if (value.is_zero()) return constant;
  constant.keys.assign(constant.layout.words, 0);
  ring.arithmetic.set_single(constant, value);
  return constant;
}

Value single_term(const PolynomialRing& ring, std::span<u64> exponents, const Number& coefficient) {
  if (coefficient.is_zero()) return zero_terms(ring);
  Shift shift;
  for (size_t v = 0; ring.laurent && v < exponents.size(); ++v) {
    if (exponents[v] >> 63 == 0) continue;
    shift.resize(exponents.size());
    shift[v] = -std::exchange(exponents[v], 0);
  }
  if (std::accumulate(exponents.begin(), exponents.end(), u128{0}) > kMaxDegree) throw_degree_too_large();
  exponents_to_fields(ring.order, exponents);
  const u64 largest = std::accumulate(exponents.begin(), exponents.end(), u64{0}, std::bit_or());
  Value term(Numerators(Layout::fitting(ring.size(), largest), ring.arithmetic.no_coefficients()));
  term.layout.pack(term.keys.renew(term.layout.words), exponents.data());
  ring.arithmetic.set_single(term, coefficient);
  if (!shift.empty()) term.shift = add_shifts(shift, {});
  return term;
}

Value variable_terms(const PolynomialRing& ring, size_t variable) {
  Value power = constant_terms(ring, ring.arithmetic.one());
  add_power(ring.order, power.layout, power.keys.data(), variable, 1);
  return power;
}

}  // namespace sumset::detail
