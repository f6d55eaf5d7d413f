#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <sumset/fwd.hpp>
#include <sumset/modular.hpp>
#include <sumset/options.hpp>
#include <sumset/quad.hpp>
#include <sumset/rational.hpp>
#include <sumset/text.hpp>
#include <sumset/truncation.hpp>
#include <sumset/variable.hpp>
#include <vector>

namespace sumset {

/// A coefficient, and one exponent for each variable of a ring.
template <Coefficient C>
struct Term {
  C coefficient;
  std::vector<std::int64_t> exponents;
};

/// Variables, a monomial order and a coefficient domain. Immutable and cheap to copy.
template <Coefficient C>
class SUMSET_API Ring {
 public:
  /// The variables come greatest first. Each must be a name that `parse` reads.
  explicit Ring(std::vector<std::string> variables, Order order = Order::lex) requires(!std::same_as<C, Modular>)
      : context_(make_context(std::move(variables), order, 0)) {}
  Ring(std::vector<std::string> variables, Modulus modulus, Order order = Order::lex) requires std::same_as<C, Modular>
      : context_(make_context(std::move(variables), order, modulus.value)) {}

  // Declared so that a move copies, and never leaves an empty shell behind.
  Ring(const Ring&) = default;
  Ring& operator=(const Ring&) = default;

  [[nodiscard]] const std::vector<std::string>& variables() const noexcept;
  [[nodiscard]] Order order() const noexcept;
  /// Set for `Ring<Modular>` alone.
  [[nodiscard]] std::optional<Modulus> modulus() const noexcept;
  /// The same ring with negative exponents too, in which monomials are units. Under a truncation only variables of
  /// weight 0 may have them.
  [[nodiscard]] Ring laurent() const;
  [[nodiscard]] bool is_laurent() const noexcept;
  /// The position of a variable. Throws InputError if there is none of that name.
  [[nodiscard]] std::size_t index(std::string_view name) const;
  /// The position itself. Throws InputError if it is past the last variable.
  [[nodiscard]] std::size_t index(std::size_t position) const;

  [[nodiscard]] Polynomial<C> zero() const;
  [[nodiscard]] Polynomial<C> one() const;
  [[nodiscard]] Polynomial<C> constant(const C& value) const;
  [[nodiscard]] Polynomial<C> variable(std::string_view name) const;
  [[nodiscard]] Polynomial<C> variable(std::size_t index) const;
  /// The sum of the terms, which may come in any order and more than once.
  [[nodiscard]] Polynomial<C> from_terms(const std::vector<Term<C>>& terms) const;

  /// Expands a text that holds one polynomial.
  [[nodiscard]] Polynomial<C> parse(std::string_view text, const Options& options = {}) const;
  [[nodiscard]] Polynomial<C> parse(std::string_view text, const Truncation& truncation,
                                    const Options& options = {}) const;
  /// Expands the polynomial at `index`, counted from 0.
  [[nodiscard]] Polynomial<C> parse(const Text& text, std::size_t index,
                                    const Truncation& truncation = Truncation::none(),
                                    const Options& options = {}) const;

  /// Expands all the polynomials. One that later ones use by its name is expanded only once.
  [[nodiscard]] std::vector<Polynomial<C>> parse_all(const Text& text,
                                                     const Truncation& truncation = Truncation::none(),
                                                     const Options& options = {}) const;

  // The same for <sumset/rational_function.hpp>.
  [[nodiscard]] RationalFunction<C> parse_fraction(std::string_view text, const Options& options = {}) const;
  [[nodiscard]] RationalFunction<C> parse_fraction(const Text& text, std::size_t index,
                                                   const Options& options = {}) const;
  [[nodiscard]] std::vector<RationalFunction<C>> parse_fractions(const Text& text, const Options& options = {}) const;
  /// The rows of a list of lists, such as {{a, b}, {c, d}}. A text may hold several.
  [[nodiscard]] std::vector<std::vector<RationalFunction<C>>> parse_matrix(const Text& text, std::size_t index = 0,
                                                                           const Options& options = {}) const;

  /// The image of `f` in this ring. Variables are matched by name; those that occur in `f` must exist here.
  template <Coefficient From>
  [[nodiscard]] Polynomial<C> convert(const Polynomial<From>& f) const;

  /// Rings are equal if their variables, order and modulus are, and both or neither are Laurent rings.
  [[nodiscard]] bool operator==(const Ring& other) const noexcept;

 private:
  friend detail::Access;
  static std::shared_ptr<const detail::PolynomialRing> make_context(std::vector<std::string> variables, Order order,
                                                                    std::uint64_t modulus);
  std::shared_ptr<const detail::PolynomialRing> context_;
};

}  // namespace sumset
