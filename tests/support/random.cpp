#include "tests/support/random.hpp"

#include <numeric>

namespace sumset::test {

using I = std::int64_t;
using U = std::uint64_t;

Generator::Generator(U seed, Shape shape) : engine_(seed) {
  const bool dense = shape == Shape::dense;
  setting_.domain =
      pick({Domain::integer, Domain::integer, Domain::integer, Domain::rational, Domain::modular, Domain::real});
  if (setting_.domain == Domain::modular) {
    setting_.modulus =
        pick<U>({2, 6, 7, 65537, U{1} << 32, (U{1} << 61) - 1, U{1} << 63, ~U{0} - 58, ~U{0} - 1, ~U{0}});
  }
  setting_.order = pick({Order::lex, Order::deglex, Order::degrevlex});
  setting_.variables = dense ? pick<U>({1, 2, 2, 3, 3, 4}) : pick<U>({1, 2, 2, 3, 3, 4, 5, 7, 12, 30, 70});
  const U dense_extent = std::array<U, 5>{0, 150, 16, 7, 4}[std::min<U>(setting_.variables, 4)];
  const U extent = dense || one_in(2) ? dense_extent : pick<U>({2, 3, 40, 128, 1000, 1 << 16, U{1} << 31, U{1} << 50});
  for (std::size_t v = 0; v < setting_.variables; ++v) {
    extents_.push_back(static_cast<I>(one_in(4) ? 1 + below(extent) : extent));
    strides_.push_back(one_in(4) ? pick<I>({2, 3, 5, 8}) : 1);
  }
  // Strides that differ leave gaps in a total degree, which no box can close.
  if (dense && setting_.order != Order::lex) std::fill(strides_.begin(), strides_.end(), strides_[0]);
  most_offset_ = one_in(3) ? pick<I>({3, 127, 70000, I{1} << 33}) : 0;
  homogeneous_ = setting_.variables > 1 && one_in(4);
  extreme_ = one_in(4);
}

void Generator::keep_exponents_low() {
  most_offset_ = std::min<I>(most_offset_, 1);
  std::fill(strides_.begin(), strides_.end(), 1);
  for (I& extent : extents_) extent = std::min<I>(extent, 2 + 20 / static_cast<I>(extents_.size() * extents_.size()));
}

mpz_class Generator::integer(std::size_t bits) {
  if (one_in(4)) return (one_in(2) ? 1 : -1) * ((mpz_class(1) << bits) - below(2));
  mpz_class value;
  for (std::size_t have = 0; have < bits; have += 64) value = (value << 64) + engine_();
  value >>= (64 - bits % 64) % 64;
  return one_in(2) ? value : -value;
}

mpq_class Generator::coefficient(std::size_t bits) {
  if (setting_.domain == Domain::real) return mpq_class(integer(std::min<std::size_t>(bits, 12))) / 8;
  if (setting_.domain == Domain::modular && extreme_) return mpz_class(setting_.modulus / 2 + below(2));
  const mpq_class whole = extreme_ ? mpz_class(-(mpz_class(1) << bits)) : integer(bits);
  return setting_.domain == Domain::rational ? whole / pick({1, 1, 2, 3, 4, 35}) : whole;
}

Exponents Generator::monomial(const Exponents& offsets) {
  Exponents exponents = offsets;
  I missing = 0;
  for (std::size_t v = 0; v < exponents.size(); ++v) {
    const bool absent = exponents.size() > 10 && !one_in(exponents.size() / 4);
    const I step = absent ? 0 : static_cast<I>(below(extents_[v]));
    exponents[v] += strides_[v] * (homogeneous_ && v + 1 == exponents.size() ? missing : step);
    missing += extents_[v] - step;
  }
  return exponents;
}

Reference Generator::polynomial(std::size_t most_terms) {
  const std::size_t terms = one_in(8) ? below(4) : 1 + below(most_terms);
  const auto bits = pick<std::size_t>({1, 1, 7, 26, 31, 32, 52, 58, 62, 63, 64, 70, 95, 125, 126, 127, 128, 200, 700});
  const bool outliers = one_in(8);
  Exponents offsets(setting_.variables);
  for (I& offset : offsets) offset = static_cast<I>(below(most_offset_ + 1));
  Reference f;
  for (std::size_t k = 0; k < terms; ++k) f[monomial(offsets)] = coefficient(outliers && one_in(20) ? 5000 : bits);
  return normalised(setting_, std::move(f));
}

Truncation Generator::truncation(const Reference& product) {
  if (product.empty() || !one_in(3)) return Truncation::none();
  Exponents weights(setting_.variables, 1);
  const bool weighted = one_in(2);
  for (I& weight : weights) weight = weighted ? static_cast<I>(below(4)) : 1;
  const Exponents& some = std::next(product.begin(), static_cast<I>(below(product.size())))->first;
  const Truncation degree = Truncation::degree(std::inner_product(some.begin(), some.end(), weights.begin(), I{0}),
                                               weighted ? weights : Exponents());
  Truncation::Monomials generators(one_in(3) ? 1 + below(3) : 0);
  for (Exponents& generator : generators) {
    generator = std::next(product.begin(), static_cast<I>(below(product.size())))->first;
    for (I& exponent : generator) exponent = one_in(3) ? 0 : exponent;
  }
  std::erase(generators, Exponents(setting_.variables));
  const Truncation kept =
      generators.empty() || one_in(2) ? degree.with_ideal(generators) : Truncation::ideal(generators);
  std::vector<std::size_t> group;
  I limit = 0;
  for (std::size_t v = 0; v < some.size(); ++v) {
    if (one_in(2)) continue;
    group.push_back(v);
    limit += some[v];
  }
  return group.empty() || !one_in(3) ? kept : kept.with_group(group, limit);
}

}  // namespace sumset::test
