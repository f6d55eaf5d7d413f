#include "tests/support/reference.hpp"

#include <gtest/gtest.h>

#include <numeric>

namespace sumset::test {
namespace {

mpq_class exact(const Integer& value) { return to_mpz(value); }
mpq_class exact(const Modular& value) { return to_mpz(value.value()); }
mpq_class exact(double value) { return value; }
mpq_class exact(const Rational& value) { return {to_mpz(value.numerator()), to_mpz(value.denominator())}; }

mpq_class exact(Quad value) { return exact(value.to_rational()); }
mpq_class exact(std::complex<double> value) {
  EXPECT_EQ(value.imag(), 0);
  return value.real();
}

/// Over C, the value times i to the power `sign` times the degree.
template <class C>
C turned(C value, const Exponents& exponents, int sign) {
  if constexpr (std::is_same_v<C, std::complex<double>>) {
    for (auto k = sign * std::accumulate(exponents.begin(), exponents.end(), std::int64_t{0}) & 3; k != 0; --k)
      value *= C(0, 1);
  }
  return value;
}

template <class C>
C coefficient(const mpq_class& value) {
  if constexpr (std::is_same_v<C, Quad>) {
    return Quad(coefficient<Rational>(value));
  } else if constexpr (detail::Floating<C>) {
    return value.get_d();
  } else if constexpr (std::is_same_v<C, Rational>) {
    return {to_integer(value.get_num()), to_integer(value.get_den())};
  } else {
    return to_integer(value.get_num());
  }
}

}  // namespace

std::vector<std::string> Setting::names() const {
  std::vector<std::string> all(variables);
  for (std::size_t v = 0; v < variables; ++v) all[v] = "x" + std::to_string(v + 1);
  return all;
}

mpz_class to_mpz(const Integer& value) {
  mpz_class result;
  mpz_import(result.get_mpz_t(), value.limbs().size(), -1, 8, 0, 0, value.limbs().data());
  return value.sign() < 0 ? mpz_class(-result) : result;
}

Integer to_integer(const mpz_class& value) {
  return Integer::from_limbs({mpz_limbs_read(value.get_mpz_t()), mpz_size(value.get_mpz_t())}, value < 0);
}

Reference normalised(const Setting& setting, Reference f) {
  if (setting.domain == Domain::modular) {
    for (auto& term : f) term.second = mpz_fdiv_ui(term.second.get_num_mpz_t(), setting.modulus);
  }
  std::erase_if(f, [](const auto& term) { return term.second == 0; });
  return f;
}

Reference reference_sum(const Setting& setting, Reference f, const Reference& g, int sign) {
  for (const auto& [exponents, value] : g) f[exponents] += sign * value;
  return normalised(setting, std::move(f));
}

Reference reference_product(const Setting& setting, const Reference& f, const Reference& g) {
  Reference product;
  Exponents sum(setting.variables);
  for (const auto& [a, x] : f) {
    for (const auto& [b, y] : g) {
      for (std::size_t v = 0; v < sum.size(); ++v) sum[v] = a[v] + b[v];
      product[sum] += x * y;
    }
  }
  return normalised(setting, std::move(product));
}

Reference reference_truncation(Reference f, const Truncation& truncation) {
  const auto limit = truncation.max_degree();
  std::erase_if(f, [&](const auto& term) {
    __int128_t degree = 0;
    for (std::size_t v = 0; v < term.first.size(); ++v) {
      degree += __int128_t{term.first[v]} * (truncation.weights().empty() ? 1 : truncation.weights()[v]);
    }
    for (const Exponents& generator : truncation.generators()) {
      if (std::equal(generator.begin(), generator.end(), term.first.begin(), std::less_equal())) return true;
    }
    for (const Truncation::Group& group : truncation.groups()) {
      std::int64_t sum = 0;
      for (const std::size_t v : group.variables) sum += term.first[v];
      if (sum > group.limit) return true;
    }
    return limit && degree > *limit;
  });
  return f;
}

bool monomial_less(Order order, const Exponents& a, const Exponents& b) {
  const auto degree = [](const Exponents& e) { return std::accumulate(e.begin(), e.end(), std::int64_t{0}); };
  if (order != Order::lex && degree(a) != degree(b)) return degree(a) < degree(b);
  return order == Order::degrevlex ? std::lexicographical_compare(b.rbegin(), b.rend(), a.rbegin(), a.rend()) : a < b;
}

template <class C>
Polynomial<C> from_reference(const Ring<C>& ring, const Reference& f) {
  std::vector<Term<C>> terms;
  for (const auto& [exponents, value] : f) terms.push_back({turned(coefficient<C>(value), exponents, 1), exponents});
  return ring.from_terms(terms);
}

template <class C>
Reference to_reference(const Polynomial<C>& f) {
  Reference result;
  Exponents previous;
  bool canonical = true;
  for (const auto& term : f) {
    Exponents exponents = term.exponents();
    const mpq_class value = exact(turned(term.coefficient(), exponents, -1));
    canonical = canonical && value != 0 && (result.empty() || monomial_less(f.ring().order(), exponents, previous));
    result[exponents] = value;
    previous = std::move(exponents);
  }
  EXPECT_TRUE(canonical) << "a coefficient is zero, or the terms do not descend";
  // Equality sees the common denominator, which the terms do not show.
  if (std::is_same_v<C, Rational>) {
    EXPECT_TRUE(f == from_reference(f.ring(), result)) << "the denominator is not canonical";
  }
  return result;
}

#define SUMSET_INSTANTIATE(C)                                              \
  template Polynomial<C> from_reference(const Ring<C>&, const Reference&); \
  template Reference to_reference(const Polynomial<C>&);
SUMSET_INSTANTIATE(Integer)
SUMSET_INSTANTIATE(Rational)
SUMSET_INSTANTIATE(Modular)
SUMSET_INSTANTIATE(double)
SUMSET_INSTANTIATE(std::complex<double>)
SUMSET_INSTANTIATE(Quad)

}  // namespace sumset::test
