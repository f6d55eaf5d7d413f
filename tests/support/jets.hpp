#pragma once

#include "tests/support/products.hpp"

namespace sumset::test {

/// A random kind of jet space, and random contents for it.
class RandomJets {
 public:
  explicit RandomJets(std::uint64_t seed, double most_monomials = 600) : random_(seed) {
    for (std::size_t n = 1 + random_.below(9); names.size() < n;) names.push_back("x" + std::to_string(names.size()));
    const std::size_t n = names.size();
    std::int64_t order = 1;
    for (auto monomials = static_cast<double>(n + 1); order < 9 && !random_.one_in(7); ++order) {
      monomials *= static_cast<double>(n + order + 1) / static_cast<double>(order + 1);
      if (monomials > most_monomials) break;
    }
    std::vector<std::int64_t> weights(n, 1);
    if (random_.one_in(5)) weights[random_.below(n)] = 2;
    truncation = Truncation::degree(order, weights);
    if (n > 1 && random_.one_in(5)) truncation = truncation.with_group({random_.below(n - 1), n - 1}, 1);
    if (random_.one_in(5)) truncation = truncation.with_ideal({Exponents(n, 1)});
  }

  template <class Body>
  void with_some_ring(Body body) {
    switch (random_.below(10)) {
      case 0: return body(Ring<Integer>(names));
      case 1: return body(Ring<Modular>(names, Modulus{101}));
      case 2: return body(Ring<Quad>(names));
      case 3:
      case 4: return body(Ring<std::complex<double>>(names));
      default: return body(Ring<double>(names));
    }
  }

  /// With small whole coefficients, in some of the variables and a range of the degrees.
  template <class C>
  Polynomial<C> polynomial(const JetSpace<C>& space) {
    const Ring<C>& ring = space.ring();
    const bool is_full = random_.one_in(2);
    auto sum = ring.one();
    for (const std::string& name : names) sum += is_full || random_.one_in(2) ? ring.variable(name) : ring.zero();
    const std::int64_t least = random_.one_in(2) ? 0 : static_cast<std::int64_t>(random_.below(4));
    const auto greatest = random_.one_in(2) ? space.order() : static_cast<std::int64_t>(random_.below(5));
    std::vector<Term<C>> terms;
    const auto monomials = pow(sum, greatest, truncation);
    for (const auto& term : monomials) {
      C value = static_cast<int>(random_.below(5)) - 2;
      if constexpr (std::is_same_v<C, std::complex<double>>) value.imag(static_cast<double>(random_.below(2)));
      if (term.degree() >= least) terms.push_back({value, term.exponents()});
    }
    return ring.from_terms(terms);
  }

  std::uint64_t below(std::uint64_t bound) { return random_.below(bound); }

  std::vector<std::string> names;
  Truncation truncation = Truncation::none();

 private:
  Generator random_;
};

}  // namespace sumset::test
