#pragma once

#include <random>

#include "tests/support/reference.hpp"

namespace sumset::test {

/// Which monomials a random polynomial may have.
enum class Shape {
  any,
  dense,  // few variables of low degree, perhaps with offsets, strides and homogeneity
};

/// Seeded inputs that favour the edges: word boundaries, outliers, cancellation, offsets, strides and homogeneity.
class Generator {
 public:
  explicit Generator(std::uint64_t seed, Shape shape = Shape::any);

  [[nodiscard]] const Setting& setting() const { return setting_; }
  std::uint64_t below(std::uint64_t bound) { return engine_() % bound; }
  bool one_in(std::uint64_t chances) { return below(chances) == 0; }
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  mpz_class integer(std::size_t bits);
  /// From now on small exponents without strides, for an engine that takes the exponents as they are.
  void keep_exponents_low();
  Reference polynomial(std::size_t most_terms);
  /// Keeps some of the product's terms, or all of them.
  Truncation truncation(const Reference& product);

 private:
  mpq_class coefficient(std::size_t bits);
  Exponents monomial(const Exponents& offsets);

  std::mt19937_64 engine_;
  Setting setting_;
  Exponents extents_;
  Exponents strides_;
  std::int64_t most_offset_;
  bool homogeneous_;
  bool extreme_;  // every coefficient at the end of its range
};

/// With small coefficients, and up to that degree in each variable.
template <class C>
Polynomial<C> few_terms(const Ring<C>& ring, Generator& random, std::size_t most, std::size_t degree = 2) {
  std::vector<Term<C>> terms;
  for (std::size_t k = random.below(most) + 1; k-- != 0;) {
    Exponents exponents(ring.variables().size());
    for (std::int64_t& e : exponents) e = static_cast<std::int64_t>(random.below(degree + 1));
    terms.push_back({static_cast<int>(random.below(61)) - 30, exponents});
  }
  return ring.from_terms(terms);
}

}  // namespace sumset::test
