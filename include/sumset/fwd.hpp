#pragma once

#include <concepts>

namespace sumset {

class Integer;
class Rational;
class Modular;

template <class C>
concept Coefficient =
    std::same_as<C, Integer> || std::same_as<C, Rational> || std::same_as<C, Modular> || std::same_as<C, double>;

template <Coefficient C>
class Ring;
template <Coefficient C>
class Polynomial;
class Text;

/// Monomial orders. The first variable of a ring is the greatest.
enum class Order { lex, deglex, degrevlex };

/// The coefficients of a ring, as a value.
enum class Domain { integer, rational, real, modular };

// Nothing in this namespace is part of the interface.
namespace detail {
struct Access;
struct PolynomialRing;
struct SeriesNode;
struct Syntax;
class Value;
}  // namespace detail

}  // namespace sumset
