#include "common/terms/value.hpp"

#include "common/terms/key_sort.hpp"

namespace sumset::detail {

Value::Value(Numerators numerators, Integer denominator)
    : Numerators(std::move(numerators)), denominator_(std::move(denominator)) {
  cancel();
}

void Value::cancel(const Integer& candidate) {
  if (candidate == 1) return;
  const Integer common = content(coefficients, empty() ? denominator_ : candidate);
  if (common == 1) return;
  rescale_in_place(coefficients, 1, common);
  denominator_ /= common;
}

Value Value::cancelling(Numerators numerators, Integer denominator, const Integer& candidate) {
  Value value = uncancelled(std::move(numerators), std::move(denominator));
  value.cancel(candidate);
  return value;
}

Value Value::uncancelled(Numerators numerators, Integer denominator) {
  Value value(std::move(numerators));
  value.denominator_ = std::move(denominator);
  return value;
}

Value Value::clone() const {
  Value copy = uncancelled(with_coefficients(coefficients.clone()), denominator_);
  if (is_shifted()) copy.shift = shift;
  return copy;
}

Value Value::part(Numerators some) const {
  Value value(std::move(some), denominator_);
  if (is_shifted()) value.shift = shift;
  return value;
}

bool equal_terms(const Value& f, const Value& g) {
  return f.denominator() == g.denominator() && f.shift == g.shift && equal_numerators(f, g);
}

std::vector<const Value*> pointers_to(const std::vector<Value>& all) {
  std::vector<const Value*> pointers;
  pointers.reserve(all.size());
  for (const Value& f : all) pointers.push_back(&f);
  return pointers;
}

// Each part is in lowest terms, so their least common denominator leaves nothing to cancel.
Value join_disjoint(std::span<const Value* const> parts) {
  Numerators all = parts[0]->empty_like();
  Integer denominator = 1;
  size_t count = 0;
  size_t widest = 1;
  double needed = 0;
  for (const Value* part : parts) {
    if (part->layout.bits > all.layout.bits) all.layout = part->layout;
    if (part->denominator() != 1) denominator *= part->denominator() / gcd(denominator, part->denominator());
    count += part->size();
    widest = std::max(widest, part->coefficients.limbs);
    needed += static_cast<double>(part->coefficients.flat.size());
  }
  all.coefficients.limbs = one_width_suffices(count, widest, needed) ? widest : 1;
  all.keys.reserve(count * all.layout.words);
  all.coefficients.flat.reserve(count * all.coefficients.limbs);
  // Parts usually come by ascending degree, and in a graded order that leaves nothing to sort.
  for (auto at = parts.rbegin(); at != parts.rend(); ++at) {
    const Value& part = **at;
    const Buffer<u64> widened =
        part.layout == all.layout ? Buffer<u64>() : repack(part.keys.data(), part.size(), part.layout, all.layout);
    all.keys.append((widened.empty() ? part.keys : widened).data(), part.size() * all.layout.words);
    const bool scales = part.denominator() != denominator;
    const Coefficients scaled =
        scales ? rescale(part.coefficients, denominator / part.denominator(), 1) : Coefficients();
    for (size_t i = 0, size = part.size(); i < size; ++i)
      all.coefficients.push_back(scales ? scaled : part.coefficients, i);
  }
  all.coefficients.rebalance();
  if (keys_descend(all)) return Value::uncancelled(std::move(all), std::move(denominator));

  Numerators sorted = all.empty_like();
  KeySorter sorter;
  for (const u64 i : sorter.sort(all.keys.data(), count, all.layout.words)) sorted.push_back(all, i);
  return Value::uncancelled(std::move(sorted), std::move(denominator));
}

}  // namespace sumset::detail
