#pragma once

#include <complex>
#include <concepts>
#include <sumset/export.hpp>

namespace sumset {

class Integer;
class Rational;
class Modular;
class Quad;

namespace detail {
struct AnyNumber;

/// The coefficients that round.
template <class C>
concept Floating = std::same_as<C, double> || std::same_as<C, std::complex<double>> || std::same_as<C, Quad>;
}  // namespace detail

template <class C>
concept Coefficient = std::same_as<C, Integer> || std::same_as<C, Rational> || std::same_as<C, Modular> ||
    detail::Floating<C> || std::same_as<C, detail::AnyNumber>;

template <Coefficient C>
class Ring;
template <Coefficient C>
class Polynomial;
template <Coefficient C>
class RationalFunction;
class JetBatch;
class Text;

/// Monomial orders. The first variable of a ring is the greatest.
enum class Order { lex, deglex, degrevlex };

/// The coefficients of a ring, as a value.
enum class Domain { integer, rational, real, modular, complex, quad };

// Nothing in this namespace is part of the interface.
namespace detail {
struct Access;
struct Fraction;
struct PolynomialRing;
struct SeriesNode;
struct Syntax;
class Value;
}  // namespace detail

}  // namespace sumset
