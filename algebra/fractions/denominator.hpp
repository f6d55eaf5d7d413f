#pragma once

#include <memory>
#include <unordered_map>

#include "algebra/elimination/steps.hpp"

// A denominator is kept as a product of powers of coprime polynomials, as the input wrote them or as gcds have split
// them since. Real problems have few and short ones, so most cancellation is a trial division by one of those.
namespace sumset::detail {

/// A variable, or else the core of a polynomial as `PrimitivePart` gives it.
struct Atom {
  explicit Atom(Value core) : terms(std::move(core)) {}

  Value terms;
  Divisor divisor{terms};
  /// Equal atoms have equal ones.
  u64 digest = 0;
  /// Whether it is known to be.
  bool is_irreducible = false;
  /// If that is known: a point modulo a prime at which it vanishes. No multiple has a value there other than zero.
  std::vector<u64> root{};
};
using AtomPointer = std::shared_ptr<const Atom>;

/// The caller may know that the core is irreducible.
AtomPointer make_atom(const Steps& steps, Value core, bool is_irreducible = false);
/// Empty unless an irreducible atom divides f.
std::optional<Value> divided_by_atom(const Steps& steps, const Value& f, const Atom& atom);

/// Divides by an irreducible atom as often as that goes, but `most` times at most. Returns how often.
u64 divide_repeatedly(const Steps& steps, Value& f, const Atom& atom, u64 most);

struct AtomPower {
  AtomPointer atom;
  u64 exponent;
};
using Denominator = std::vector<AtomPower>;

/// Writes f as a number times a product of powers, and returns the number. f is not zero, and has no shift.
Number split_into_atoms(const Steps& steps, const Value& f, Denominator& powers);

inline bool are_same(const AtomPointer& a, const AtomPointer& b) {
  return a == b || (a->digest == b->digest && equal_terms(a->terms, b->terms));
}

/// Numbers atoms, so that equal ones get the same number.
class AtomIndex {
 public:
  size_t operator()(const AtomPointer& atom);

  std::vector<AtomPointer> atoms;

 private:
  /// It is made once a search through all would be slow.
  std::unordered_multimap<u64, size_t> places_;
};

/// A power of one atom in each of two denominators. Either exponent may be zero.
struct AtomPowers {
  AtomPointer atom;
  std::array<u64, 2> exponents;
};

/// Writes both over one list of coprime atoms.
std::vector<AtomPowers> common_atoms(const Steps& steps, const Denominator& first, const Denominator& second);

/// Cancels what a numerator other than zero shares with a power, and appends the rest of the power.
void cancel_power(const Steps& steps, Value& numerator, AtomPower power, Denominator& rest);

Value multiply_out(const Steps& steps, const Denominator& powers);

/// Throws ResourceError beyond the limit on degrees.
u64 checked_exponent(u128 exponent);

}  // namespace sumset::detail
