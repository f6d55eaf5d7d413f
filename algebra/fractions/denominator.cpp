#include "algebra/fractions/denominator.hpp"

#include <algorithm>

#include "algebra/core/content.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/evaluate/power_tables.hpp"
#include "algebra/gcd/gcd.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/base/random.hpp"
#include "common/execution/monitor.hpp"

namespace sumset::detail {
namespace {

Residues residues_for_roots(const PolynomialRing& ring) {
  return ring.arithmetic.residues.value_or(Residues(low_bits(61)));
}

u64 digest_of(const PolynomialRing& ring, const Value& f) {
  u64 digest = 0;
  ExponentReader reader(ring, f);
  for (size_t i = 0; i < f.size(); ++i) {
    for (const u64 exponent : reader(i)) digest = 31 * digest + exponent;
    const Integer c = f.coefficients.integer(i);
    digest = scramble(digest + c.limbs()[0] * c.sign());
  }
  return digest;
}

/// How many of the first terms of f are a multiple of the atom if f is. In lex order, those are the ones that agree
/// with the first in all variables before the atom's.
size_t telling_terms(const PolynomialRing& ring, const Value& f, const Atom& atom) {
  if (ring.order != Order::lex) return f.size();
  size_t before = 0;
  while (atom.terms.layout.field(atom.terms.key(0), before) == 0) ++before;
  return first_failing(0, f.size(), [&](size_t i) {
    for (size_t v = 0; v < before; ++v) {
      if (f.layout.field(f.key(i), v) != f.layout.field(f.key(0), v)) return false;
    }
    return true;
  });
}

/// Their gcd and cofactors, as atoms or null for one. Empty if they are coprime.
std::optional<std::array<AtomPointer, 3>> split_pair(const Steps& steps, const AtomPointer& a, const AtomPointer& b) {
  if (are_same(a, b)) return {{a, nullptr, nullptr}};
  if (a->is_irreducible && b->is_irreducible) return std::nullopt;
  const auto atom_of = [&](Value& f) {
    return is_constant(f) ? nullptr : make_atom(steps, PrimitivePart(steps.ring, f).take_core());
  };
  if (a->is_irreducible || b->is_irreducible) {
    auto rest = a->is_irreducible ? divided_by_atom(steps, b->terms, *a) : divided_by_atom(steps, a->terms, *b);
    if (!rest) return std::nullopt;
    return a->is_irreducible ? std::array<AtomPointer, 3>{a, nullptr, atom_of(*rest)}
                             : std::array<AtomPointer, 3>{b, atom_of(*rest), nullptr};
  }
  GcdTerms all = gcd_terms(steps.call, a->terms, b->terms);
  if (is_constant(all.gcd)) return std::nullopt;
  return {{atom_of(all.gcd), atom_of(all.cofactors[0]), atom_of(all.cofactors[1])}};
}

/// Whether no atom that only the first denominator has can share a factor with one that only the second has.
bool are_known_coprime(const Steps& steps, const std::vector<AtomPowers>& all) {
  std::array<size_t, 2> counts{};
  bool are_irreducible = true;
  for (const auto& [atom, exponents] : all) {
    if (exponents[0] != 0 && exponents[1] != 0) continue;
    ++counts[exponents[0] == 0];
    are_irreducible = are_irreducible && atom->is_irreducible;
  }
  if (are_irreducible || counts[0] == 0 || counts[1] == 0) return true;
  // In one variable the products stay short, so one gcd does for all pairs.
  constexpr size_t kManyPairs = 64;
  if (counts[0] * counts[1] < kManyPairs) return false;
  std::array<std::vector<const Value*>, 2> sides;
  for (const auto& [atom, exponents] : all) {
    if (exponents[0] != 0 && exponents[1] != 0) continue;
    sides[exponents[0] == 0].push_back(&atom->terms);
    if (!sole_variable(steps.ring, atom->terms, all.back().atom->terms)) return false;
  }
  return is_constant(gcd_alone(steps.call, steps.product(sides[0]), steps.product(sides[1])));
}

}  // namespace

// A core is irreducible if it is a x + b for some variable x, with a and b coprime. A root is then easy to find.
AtomPointer make_atom(const Steps& steps, Value core, bool is_irreducible) {
  const PolynomialRing& ring = steps.ring;
  auto atom = std::make_shared<Atom>(std::move(core));
  atom->is_irreducible = is_irreducible;
  atom->digest = digest_of(ring, atom->terms);
  const std::vector<u64> degrees = partial_degrees(ring, atom->terms);
  const size_t linear = std::find(degrees.begin(), degrees.end(), 1) - degrees.begin();
  if (linear == degrees.size()) return atom;
  const std::vector<TermGroup> parts = coefficients_in(ring, atom->terms, linear);
  const Value& slope = parts[0].terms;
  atom->is_irreducible = is_irreducible || slope.size() == 1 || parts[1].terms.size() == 1 ||
                         is_constant(gcd_alone(steps.call, slope, parts[1].terms));
  if (!atom->is_irreducible) return atom;
  const Residues m = residues_for_roots(ring);
  std::vector<u64> point(ring.size());
  Random random;
  for (u64& x : point) x = below(random(), m.modulus());
  const auto inverse = m.inverse(PowerTables(ring, slope).residue_at(m, point));
  if (!inverse) return atom;
  point[linear] = parts.size() == 1 ? 0
                                    : m.multiply(m.multiply(m.modulus() - 1, *inverse),
                                                 PowerTables(ring, parts[1].terms).residue_at(m, point));
  atom->root = std::move(point);
  return atom;
}

std::optional<Value> divided_by_atom(const Steps& steps, const Value& f, const Atom& atom) {
  const PolynomialRing& ring = steps.ring;
  if (f.size() == 1 && atom.terms.size() > 1) return std::nullopt;
  if (!atom.root.empty() &&
      PowerTables(ring, f, 0, telling_terms(ring, f, atom)).residue_at(residues_for_roots(ring), atom.root) != 0)
    return std::nullopt;
  return try_divide(steps.call, f, atom.divisor);
}

u64 divide_repeatedly(const Steps& steps, Value& f, const Atom& atom, u64 most) {
  // Beyond a few, a high power is taken out in steps that double, and then halve.
  constexpr u64 kFew = 4;
  u64 count = 0;
  for (u64 step = 1, growth = 2; count < most;) {
    step = std::min(step, most - count);
    std::optional<Value> quotient;
    if (step == 1) {
      quotient = divided_by_atom(steps, f, atom);
    } else if (u128{step} * total_degree(steps.ring, atom.terms) <= total_degree(steps.ring, f)) {
      const Value power = steps.power(atom.terms, step);
      quotient = try_divide(steps.call, f, Divisor(power));
    }
    if (!quotient && step == 1) break;
    if (quotient) {
      f = *std::move(quotient);
      if ((count += step) >= kFew) step *= growth;
    } else {
      step /= 2;
      growth = 1;
    }
  }
  return count;
}

u64 checked_exponent(u128 exponent) {
  if (exponent > kMaxDegree) throw_degree_too_large();
  return static_cast<u64>(exponent);
}

Number split_into_atoms(const Steps& steps, const Value& f, Denominator& powers) {
  PrimitivePart stripped(steps.ring, f);
  for (size_t v = 0; v < steps.ring.size(); ++v) {
    if (stripped.exponent(v) != 0)
      powers.push_back({make_atom(steps, variable_terms(steps.ring, v)), stripped.exponent(v)});
  }
  if (!is_constant(stripped.core())) powers.push_back({make_atom(steps, stripped.take_core()), 1});
  return stripped.number;
}

size_t AtomIndex::operator()(const AtomPointer& atom) {
  constexpr size_t kFew = 24;
  if (atoms.size() < kFew) {
    for (size_t k = 0; k < atoms.size(); ++k) {
      if (are_same(atoms[k], atom)) return k;
    }
  } else {
    while (places_.size() < atoms.size()) places_.emplace(atoms[places_.size()]->digest, places_.size());
    for (auto [place, end] = places_.equal_range(atom->digest); place != end; ++place) {
      if (are_same(atoms[place->second], atom)) return place->second;
    }
  }
  atoms.push_back(atom);
  return atoms.size() - 1;
}

// Two atoms with a common factor give way to that and their cofactors. The sum of the degrees falls each time.
std::vector<AtomPowers> common_atoms(const Steps& steps, const Denominator& first, const Denominator& second) {
  std::vector<AtomPowers> shared;
  shared.reserve(first.size() + second.size());
  for (const auto& [atom, exponent] : first) shared.push_back({atom, {exponent, 0}});
  AtomIndex index;
  for (size_t k = 0; k < first.size() && !second.empty(); ++k) index.atoms.push_back(first[k].atom);
  for (const auto& [atom, exponent] : second) {
    const size_t place = first.empty() ? shared.size() : index(atom);
    place < shared.size() ? void(shared[place].exponents[1] = exponent) : shared.push_back({atom, {0, exponent}});
  }
  if (are_known_coprime(steps, shared)) return shared;

  struct Piece {
    AtomPowers powers;
    /// The atoms of one denominator are known to be coprime.
    enum class Origin { left, right, split } origin;
  };
  using Origin = Piece::Origin;
  std::vector<Piece> settled;
  std::vector<Piece> open;
  std::erase_if(shared, [&](const AtomPowers& powers) {
    if (powers.exponents[1] == 0) settled.push_back({powers, Origin::left});
    if (powers.exponents[0] == 0) open.push_back({powers, Origin::right});
    return powers.exponents[0] == 0 || powers.exponents[1] == 0;
  });
  while (!open.empty()) {
    poll_stop();
    Piece next = std::move(open.back());
    open.pop_back();
    std::optional<std::array<AtomPointer, 3>> pieces;
    const auto other = std::find_if(settled.begin(), settled.end(), [&](const Piece& c) {
      return (c.origin != next.origin || c.origin == Origin::split) &&
             (pieces = split_pair(steps, next.powers.atom, c.powers.atom));
    });
    if (!pieces) {
      settled.push_back(std::move(next));
      continue;
    }
    const auto a = next.powers.exponents;
    const auto b = other->powers.exponents;
    const std::array<std::array<u64, 2>, 3> exponents{
        {{checked_exponent(u128{a[0]} + b[0]), checked_exponent(u128{a[1]} + b[1])}, a, b}};
    settled.erase(other);
    for (size_t k = 0; k < exponents.size(); ++k) {
      if ((*pieces)[k]) open.push_back({{(*pieces)[k], exponents[k]}, Origin::split});
    }
  }
  for (Piece& piece : settled) shared.push_back(std::move(piece.powers));
  return shared;
}

void cancel_power(const Steps& steps, Value& numerator, AtomPower power, Denominator& rest) {
  for (Denominator open{std::move(power)}; !open.empty();) {
    poll_stop();
    auto [atom, exponent] = std::move(open.back());
    open.pop_back();
    if (exponent == 0) continue;
    if (atom->terms.size() == 1) {
      const std::vector<u64> degrees = partial_degrees(steps.ring, atom->terms);
      const size_t variable = std::find(degrees.begin(), degrees.end(), 1) - degrees.begin();
      const u64 common = std::min(exponent, exponent_range(steps.ring, numerator, variable).least);
      if (common != 0) numerator = steps.quotient(numerator, steps.power(atom->terms, common));
      if (common != exponent) rest.push_back({atom, exponent - common});
    } else if (atom->is_irreducible) {
      if (const u64 common = divide_repeatedly(steps, numerator, *atom, exponent); common != exponent)
        rest.push_back({atom, exponent - common});
    } else if (GcdTerms all = gcd_terms(steps.call, numerator, atom->terms); is_constant(all.gcd)) {
      rest.push_back({atom, exponent});
    } else {
      // The power loses one copy of the gcd. What is left of the numerator may share more with either piece.
      const PrimitivePart common(steps.ring, all.gcd);
      numerator = scale_terms(steps.ring, all.cofactors[0], common.number);
      Denominator others;
      (void)split_into_atoms(steps, all.cofactors[1], others);
      const Denominator own{{others.empty() ? atom : make_atom(steps, common.core().clone()), 1}};
      for (const auto& [piece, counts] : common_atoms(steps, own, others))
        open.push_back({piece, checked_exponent(u128{counts[0]} * (exponent - 1) + u128{counts[1]} * exponent)});
    }
  }
}

Value multiply_out(const Steps& steps, const Denominator& powers) {
  std::vector<Value> raised;
  raised.reserve(powers.size());
  std::vector<const Value*> factors;
  factors.reserve(powers.size());
  for (const auto& [atom, exponent] : powers)
    factors.push_back(exponent == 1 ? &atom->terms : &raised.emplace_back(steps.power(atom->terms, exponent)));
  return steps.product(factors);
}

}  // namespace sumset::detail
