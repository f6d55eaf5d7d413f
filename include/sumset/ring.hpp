#pragma once

#include <ostream>
#include <string_view>
#include <sumset/detail/untyped.hpp>

namespace sumset {

/// A coefficient, and one exponent for each variable of a ring.
template <Coefficient C>
struct Term {
  C coefficient;
  std::vector<std::int64_t> exponents;
};

/// Variables, a monomial order and a coefficient domain. Immutable and cheap to copy.
template <Coefficient C>
class Ring {
  static constexpr bool kIsTyped = !std::same_as<C, detail::AnyNumber>;

 public:
  /// The variables come greatest first. Each must be a name that `parse` reads.
  explicit Ring(std::vector<std::string> variables,
                Order order = Order::lex) requires(kIsTyped && !std::same_as<C, Modular>)
      : context_(detail::untyped::make_ring({std::move(variables), detail::kDomainOf<C>, 0, order})) {}
  Ring(std::vector<std::string> variables, Modulus modulus, Order order = Order::lex) requires std::same_as<C, Modular>
      : context_(detail::untyped::make_ring({std::move(variables), Domain::modular, modulus.value, order})) {}
  explicit Ring(const RingDescription& description) requires(!kIsTyped)
      : context_(detail::untyped::make_ring(description)) {}

  // Declared so that a move copies, and never leaves an empty shell behind.
  Ring(const Ring&) = default;
  Ring& operator=(const Ring&) = default;

  [[nodiscard]] const std::vector<std::string>& variables() const noexcept {
    return detail::untyped::variables(*context_);
  }
  [[nodiscard]] Domain domain() const noexcept { return detail::untyped::domain(*context_); }
  [[nodiscard]] Order order() const noexcept { return detail::untyped::order(*context_); }
  /// Set for `Ring<Modular>` alone.
  [[nodiscard]] std::optional<Modulus> modulus() const noexcept { return detail::untyped::modulus(*context_); }
  /// The same ring with negative exponents too, in which monomials are units. Under a truncation only variables of
  /// weight 0 may have them.
  [[nodiscard]] Ring laurent() const { return Ring(Wrapped{detail::untyped::with_negative_exponents(*context_)}); }
  [[nodiscard]] bool is_laurent() const noexcept { return detail::untyped::is_laurent(*context_); }
  /// The position of a variable. Throws InputError if there is none of that name.
  [[nodiscard]] std::size_t index(std::string_view name) const { return detail::untyped::index(*context_, name); }
  /// The position itself. Throws InputError if it is past the last variable.
  [[nodiscard]] std::size_t index(std::size_t position) const { return detail::untyped::index(*context_, position); }

  [[nodiscard]] Polynomial<C> zero() const { return wrap(detail::untyped::zero(*context_)); }
  [[nodiscard]] Polynomial<C> one() const { return wrap(detail::untyped::constant(*context_, Integer(1))); }
  [[nodiscard]] Polynomial<C> constant(const C& value) const {
    return wrap(detail::untyped::constant(*context_, value));
  }
  [[nodiscard]] Polynomial<C> variable(std::string_view name) const { return variable(index(name)); }
  [[nodiscard]] Polynomial<C> variable(std::size_t index) const {
    return wrap(detail::untyped::variable(*context_, index));
  }
  /// All the variables, as polynomials.
  [[nodiscard]] std::vector<Polynomial<C>> gens() const {
    return detail::allocating([&] {
      std::vector<Polynomial<C>> all;
      all.reserve(variables().size());
      while (all.size() < variables().size()) all.push_back(variable(all.size()));
      return all;
    });
  }
  /// The sum of the terms, which may come in any order and more than once.
  [[nodiscard]] Polynomial<C> from_terms(const std::vector<Term<C>>& terms) const {
    return wrap(detail::untyped::from_terms(*context_, terms));
  }

  /// Expands a text that holds one polynomial.
  [[nodiscard]] Polynomial<C> parse(std::string_view text, const Options& options = {}) const {
    return parse(text, Truncation::none(), options);
  }
  [[nodiscard]] Polynomial<C> parse(std::string_view text, const Truncation& truncation,
                                    const Options& options = {}) const {
    return wrap(detail::untyped::parse(*context_, text, truncation, options));
  }
  /// Expands the polynomial at `index`, counted from 0.
  [[nodiscard]] Polynomial<C> parse(const Text& text, std::size_t index,
                                    const Truncation& truncation = Truncation::none(),
                                    const Options& options = {}) const {
    return wrap(detail::untyped::parse(*context_, text, index, truncation, options));
  }

  /// Expands all the polynomials. One that later ones use by its name is expanded only once.
  [[nodiscard]] std::vector<Polynomial<C>> parse_all(const Text& text,
                                                     const Truncation& truncation = Truncation::none(),
                                                     const Options& options = {}) const {
    return wrap(detail::untyped::parse_all(*context_, text, truncation, options));
  }

  // The same for <sumset/rational_function.hpp>.
  [[nodiscard]] RationalFunction<C> parse_fraction(std::string_view text, const Options& options = {}) const {
    return wrap(detail::untyped::parse_fraction(*context_, text, options));
  }
  [[nodiscard]] RationalFunction<C> parse_fraction(const Text& text, std::size_t index,
                                                   const Options& options = {}) const {
    return wrap(detail::untyped::parse_fraction(*context_, text, index, options));
  }
  [[nodiscard]] std::vector<RationalFunction<C>> parse_fractions(const Text& text, const Options& options = {}) const {
    return wrap(detail::untyped::parse_fractions(*context_, text, options));
  }
  /// The rows of a list of lists, such as {{a, b}, {c, d}}. A text may hold several.
  [[nodiscard]] std::vector<std::vector<RationalFunction<C>>> parse_matrix(const Text& text, std::size_t index = 0,
                                                                           const Options& options = {}) const {
    return wrap(detail::untyped::parse_matrix(*context_, text, index, options));
  }

  /// The image of `f` in this ring. Variables are matched by name; those that occur in `f` must exist here.
  template <Coefficient From>
  [[nodiscard]] Polynomial<C> convert(const Polynomial<From>& f) const {
    return wrap(detail::untyped::convert(*context_, f));
  }
  /// Throws DivisionByZero if the denominator vanishes here.
  template <Coefficient From>
  [[nodiscard]] RationalFunction<C> convert(const RationalFunction<From>& f) const {
    return wrap(detail::untyped::convert(*context_, f));
  }

  /// Rings are equal if their variables, order and modulus are, and both or neither are Laurent rings.
  [[nodiscard]] bool operator==(const Ring& other) const noexcept {
    return detail::untyped::are_equal(*context_, *other.context_);
  }
  /// Prints a description such as "Z[x, y] in lex order".
  friend std::ostream& operator<<(std::ostream& out, const Ring& ring) {
    return out << detail::untyped::describe(*ring.context_);
  }

 private:
  friend detail::Access;
  /// No list of names in braces can be taken for it.
  struct Wrapped {
    explicit Wrapped(detail::SharedRing given) noexcept : context(std::move(given)) {}
    detail::SharedRing context;
  };
  explicit Ring(Wrapped wrapped) noexcept : context_(std::move(wrapped.context)) {}

  template <class Shared>
  auto wrap(Shared shared) const {
    return detail::Access::wrap(*this, std::move(shared));
  }

  detail::SharedRing context_;
};

}  // namespace sumset
