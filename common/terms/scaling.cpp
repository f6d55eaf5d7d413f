// The functions of coefficients.hpp that multiply and divide whole lists of integers.

#include <numeric>

#include "common/base/isa.hpp"
#include "common/modular/residues.hpp"
#include "common/numbers/add_product.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/coefficients.hpp"

namespace sumset::detail {
namespace {

/// The gcd of a word and the flat integers from `first` on. Nearly all of them are multiples of it, or it is soon one.
u64 common_word(const Coefficients& c, size_t first, u64 common) {
  for (size_t i = first, size = c.size(); i < size && common != 1;) {
    u64 rest = 0;
    const auto find_rest = [&](auto&& reduce) {
      for (; i < size && rest == 0; ++i) {
        poll_stop(i);
        rest = reduce(c.at(i));
      }
    };
    if (std::has_single_bit(common)) {
      find_rest([=](const u64* value) { return *value & (common - 1); });
    } else if (c.limbs == 1) {
      find_rest([=](const u64* value) { return ((*value ^ sign_mask(*value)) - sign_mask(*value)) % common; });
    } else {
      find_rest(LimbReducer(Residues(common), c.limbs));
    }
    common = std::gcd(common, rest);
  }
  return common;
}

size_t rescaled_limbs(const Coefficients& c, const Integer& factor, const Integer& divisor) {
  const size_t bits = magnitude_bits(c) + factor.bits() + 1;
  return (bits - std::min(bits, divisor.bits())) / 64 + 1;
}

bool takes_words(const Coefficients& c, const Integer& factor, const Integer& divisor) {
  return c.outliers.empty() && factor.bits() < 64 && divisor.bits() <= 64;
}

/// `to` may be the list's own array, if `to_limbs` is its width.
void rescale_by_words(u64* to, size_t to_limbs, const Coefficients& c, i64 factor, u64 divisor) {
  if (divisor == 1 && c.limbs == 1 && to_limbs == 1) {
    return in_stoppable_steps(c.size(), [=, from = c.flat.data()](size_t begin, size_t end) {
      vectorised_if_long(end - begin, [=] {
        for (size_t i = begin; i < end; ++i) to[i] = from[i] * factor;
      });
    });
  }
  const ExactDivisor exact(divisor);
  Scratch quotient(c.limbs);
  with_limbs(c.limbs, [&, from = c.flat.data(), size = c.size()](auto limbs) {
    for (size_t i = 0; i < size; ++i) {
      poll_stop(i);
      const u64* value = from + i * limbs;
      if (divisor != 1) {
        exact.divide(quotient.data(), value, limbs);
        value = quotient.data();
      }
      if (factor == 1) {
        resize_limbs(to + i * to_limbs, to_limbs, value, limbs);
      } else {
        multiply_by_word(to + i * to_limbs, to_limbs, value, limbs, factor);
      }
    }
  });
}

}  // namespace

void reduce_coefficients(const Residues& m, u64* out, const Coefficients& c, size_t begin, size_t end) {
  const size_t count = end - begin;
  const u64* const flat = c.at(begin);
  if (c.limbs > 1) {
    LimbReducer reduce(m, c.limbs);
    for (size_t i = 0; i < count; ++i) out[i] = reduce(flat + i * c.limbs);
  } else if (magnitude_bits(flat, count, 1) < bit_length(m.modulus())) {
    vectorised_if_long(count, [=] {
      for (size_t i = 0; i < count; ++i) out[i] = m.from_balanced(flat[i]);
    });
  } else {
    for (size_t i = 0; i < count; ++i) out[i] = m.reduce_flat(flat + i, 1);
  }
  for (const auto& [index, value] : c.outliers) {
    if (begin <= index && index < end) out[index - begin] = m.reduce(value);
  }
}

Integer content(const Coefficients& coefficients, Integer start) {
  if (start == 1) return start;
  if (coefficients.limbs == 1 && coefficients.outliers.empty() && start.limbs().size() <= 1 &&
      !coefficients.flat.empty()) {
    const u64 first = coefficients.flat[0];
    return start.sign() != 0 ? common_word(coefficients, 0, start.limbs()[0])
                             : common_word(coefficients, 1, (first ^ sign_mask(first)) - sign_mask(first));
  }
  size_t i = 0;
  for (const size_t size = coefficients.size(); i < size && start.limbs().size() != 1; ++i)
    start = start == 0 ? abs(coefficients.integer(i)) : gcd(coefficients.integer(i) % start, start);
  if (start.limbs().size() != 1) return abs(std::move(start));
  start = common_word(coefficients, i, start.limbs()[0]);
  for (const auto& outlier : coefficients.outliers) start = gcd(outlier.value, start);
  return start;
}

Coefficients rescale(const Coefficients& coefficients, const Integer& factor, const Integer& divisor) {
  if (factor == 1 && divisor == 1) return coefficients.clone();
  Coefficients scaled{rescaled_limbs(coefficients, factor, divisor)};
  const size_t size = coefficients.size();
  u64* const out = scaled.flat.renew(size * scaled.limbs);
  if (takes_words(coefficients, factor, divisor)) {
    rescale_by_words(out, scaled.limbs, coefficients, factor.to_int64().value_or(0), divisor.limbs()[0]);
  } else if (coefficients.outliers.empty() && coefficients.limbs == 1 && divisor == 1) {
    Scratch wide(needed_limbs(factor));
    store_integer(wide.data(), wide.limbs().size(), factor);
    for (size_t i = 0; i < size; ++i) {
      poll_stop(i);
      multiply_by_word(out + i * scaled.limbs, scaled.limbs, wide.data(), wide.limbs().size(),
                       static_cast<i64>(coefficients.flat[i]));
    }
  } else {
    scaled.flat.clear();
    for (size_t i = 0; i < size; ++i) {
      const Integer value = divisor == 1 ? coefficients.integer(i) : coefficients.integer(i) / divisor;
      scaled.push_back(factor == 1 ? value : value * factor);
    }
    scaled.rebalance();
  }
  return scaled;
}

void rescale_in_place(Coefficients& coefficients, const Integer& factor, const Integer& divisor) {
  if (factor == 1 && divisor == 1) return;
  if (takes_words(coefficients, factor, divisor) &&
      (factor == 1 || rescaled_limbs(coefficients, factor, divisor) <= coefficients.limbs)) {
    return rescale_by_words(coefficients.flat.data(), coefficients.limbs, coefficients, factor.to_int64().value_or(0),
                            divisor.limbs()[0]);
  }
  coefficients = rescale(coefficients, factor, divisor);
}

Coefficients multiply_by_table(const Coefficients& coefficients, std::span<const Integer> table, const u64* which) {
  const size_t size = coefficients.size();
  size_t bits = 0;
  for (const Integer& factor : table) bits = std::max(bits, factor.bits());
  Coefficients products{(magnitude_bits(coefficients) + bits + 1) / 64 + 1};
  products.flat.assign(size * products.limbs, 0);
  const ProductAdder adder;
  Scratch own(coefficients.limbs);
  Scratch scratch(products.limbs + 2);
  for (size_t i = 0; i < size; ++i) {
    poll_stop(i);
    const bool is_negative = magnitude(own.data(), coefficients.at(i), coefficients.limbs);
    size_t used = coefficients.limbs;
    while (used != 0 && own[used - 1] == 0) --used;
    const Integer& factor = table[which[i]];
    if (used == 0) continue;
    adder.add(&products.flat[i * products.limbs], products.limbs, own.data(), used, factor.limbs().data(),
              factor.limbs().size(), is_negative != (factor.sign() < 0), scratch.data());
  }
  for (const auto& [index, value] : coefficients.outliers)
    products.outliers.push_back({index, value * table[which[index]]});
  coefficients.outliers.empty() ? products.narrow_if_wasteful() : products.rebalance();
  return products;
}

void multiply_by_words(Coefficients& coefficients, const u64* factors) {
  const size_t size = coefficients.size();
  const size_t limbs = (magnitude_bits(coefficients) + magnitude_bits(factors, size, 1) + 1) / 64 + 1;
  for (auto& outlier : coefficients.outliers) outlier.value *= static_cast<i64>(factors[outlier.index]);
  u64* const from = coefficients.flat.data();
  if (limbs == 1 && coefficients.limbs == 1) {
    for (size_t i = 0; i < size; ++i) from[i] *= factors[i];
    return;
  }
  Buffer<u64> other(limbs == coefficients.limbs ? 0 : size * limbs);
  with_limbs(limbs, [&, to = other.empty() ? from : other.data(), from_limbs = coefficients.limbs](auto to_limbs) {
    for (size_t i = 0; i < size; ++i) {
      poll_stop(i);
      multiply_by_word(to + i * to_limbs, to_limbs, from + i * from_limbs, from_limbs, static_cast<i64>(factors[i]));
    }
  });
  if (!other.empty()) coefficients.flat = std::move(other);
  coefficients.limbs = limbs;
}

}  // namespace sumset::detail
