#include "common/numbers/product_sum.hpp"

#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

// One limb more than any addend needs holds the carries of 2^63 of them.
void ProductSum::make_room(size_t limbs) {
  const size_t size = wide_.size();
  if (size > limbs) return;
  const u64 sign = size == 0 ? 0 : sign_mask(wide_[size - 1]);
  std::fill_n(wide_.extend(limbs + 1 - size), limbs + 1 - size, sign);
}

void ProductSum::add_wide(SignedLimbs a, SignedLimbs b) {
  auto x = a.magnitude();
  auto y = b.magnitude();
  if (x.size() < y.size()) std::swap(x, y);
  if (y.empty()) return;
  const bool negative = a.negative() != b.negative();
  const size_t limbs = x.size() + y.size();
  if (wide_.size() <= limbs) make_room(limbs + 1);
  adder_.add(wide_.data(), wide_.size(), x.data(), x.size(), y.data(), y.size(), negative, product_.renew(limbs));
}

/// Puts the magnitude of the whole sum into `wide_`, and returns whether the sum is negative.
bool ProductSum::gather() {
  make_room(3);
  for (const bool negative : {false, true}) {
    const Narrow sum = std::exchange(narrow_[negative], {});
    if (sum.low == 0 && sum.high == 0) continue;
    const std::array limbs{static_cast<u64>(sum.low), static_cast<u64>(sum.low >> 64), sum.high};
    const auto size = static_cast<mp_size_t>(wide_.size());
    negative ? mpn_sub(wide_.data(), wide_.data(), size, limbs.data(), 3)
             : mpn_add(wide_.data(), wide_.data(), size, limbs.data(), 3);
  }
  return is_negative(wide_.data(), wide_.size()) && magnitude(wide_.data(), wide_.data(), wide_.size());
}

Integer ProductSum::take() {
  if (wide_.empty() && narrow_[0].high == narrow_[1].high) {
    const bool negative = narrow_[0].low < narrow_[1].low;
    const u128 size = narrow_[negative].low - narrow_[!negative].low;
    narrow_ = {};
    return size == 0 ? Integer()
                     : Integer::from_limbs(std::array{static_cast<u64>(size), static_cast<u64>(size >> 64)}, negative);
  }
  return take_limbs().integer();
}

SignedLimbs ProductSum::take_limbs() {
  const bool negative = gather();
  size_t size = wide_.size();
  while (size != 0 && wide_[size - 1] == 0) --size;
  wide_.clear();
  return {wide_.data(), size, negative};
}

Integer ProductSum::take_quotient(const Integer& divisor) {
  if (wide_.empty() || divisor.limbs().size() != 1) return take() / divisor;
  const bool negative = gather() != (divisor.sign() < 0);
  mpn_divexact_1(wide_.data(), wide_.data(), static_cast<mp_size_t>(wide_.size()), divisor.limbs()[0]);
  Integer value = Integer::from_limbs({wide_.data(), wide_.size()}, negative);
  wide_.clear();
  return value;
}

}  // namespace sumset::detail
