#pragma once

#include <string>
#include <sumset/files.hpp>
#include <sumset/jet.hpp>
#include <sumset/operations.hpp>
#include <type_traits>
#include <utility>
#include <vector>

// Maps whose components are jets of one space. Plain numbers may be among them.
namespace sumset {

namespace detail {
template <class T>
inline constexpr bool kIsJet = false;
template <Coefficient C>
inline constexpr bool kIsJet<Jet<C>> = true;

template <Coefficient C>
SUMSET_API Jet<C> determinant_of_jets(const std::vector<std::vector<Jet<C>>>& rows, const Options& options);
}  // namespace detail

// These take the whole type as their parameter, so that `sum<Integer>({f, g})` can only mean polynomials.
template <class J>
requires detail::kIsJet<J>
[[nodiscard]] J sum(const std::vector<J>& summands) {
  if (summands.empty()) throw InputError("at least one jet is needed");
  J total = summands[0];
  for (std::size_t k = 1; k < summands.size(); ++k) total += summands[k];
  return total;
}
template <class J>
requires detail::kIsJet<J>
[[nodiscard]] J dot(const std::vector<J>& f, const std::vector<J>& g) {
  if (f.empty() || f.size() != g.size()) throw InputError("dot needs two lists of jets of one length");
  J total = f[0] * g[0];
  for (std::size_t k = 1; k < f.size(); ++k) total += f[k] * g[k];
  return total;
}
template <class J>
requires detail::kIsJet<J>
[[nodiscard]] J determinant(const std::vector<std::vector<J>>& rows, const Options& options = {}) {
  return detail::determinant_of_jets(rows, options);
}

/// Replaces the named variables at once, by numbers or by jets of the same space. A number, or a multiple of the
/// variable itself plus a number, takes one pass over the coefficients.
template <Coefficient C>
[[nodiscard]] SUMSET_API Jet<C> substitute(const Jet<C>& f,
                                           const std::vector<std::pair<Variable, std::type_identity_t<Jet<C>>>>& values,
                                           const Options& options = {});

/// The components as polynomials of one ring.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<Polynomial<C>> polynomials(const std::vector<Jet<C>>& map);

/// `JetSpace::parse_all` reads them back.
template <Coefficient C>
void write(std::ostream& out, const std::vector<Jet<C>>& map, FileFormat format, const Options& options = {}) {
  write(out, polynomials(map), format, options);
}

/// For many points, an `Evaluator` is faster.
template <Coefficient C>
[[nodiscard]] SUMSET_API C evaluate(const Jet<C>& f, const std::vector<std::type_identity_t<C>>& point);
template <Coefficient C>
[[nodiscard]] std::vector<C> evaluate(const std::vector<Jet<C>>& map,
                                      const std::vector<std::type_identity_t<C>>& point) {
  std::vector<C> values;
  values.reserve(map.size());
  for (const Jet<C>& f : map) values.push_back(evaluate(f, point));
  return values;
}

/// The gradient of each component.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<std::vector<C>> jacobian(const std::vector<Jet<C>>& map);

/// Each component of `outer`, with its k-th variable replaced by the k-th component of `inner`. The result lies in the
/// space of `inner`. Where that has constant terms, `outer` counts as the polynomial that it is. The parameters of
/// `outer` may be left out of `inner`, and then go to the variables of the same names.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<Jet<C>> compose(const std::vector<Jet<C>>& outer, const std::vector<Jet<C>>& inner,
                                                     const Options& options = {});
template <Coefficient C>
[[nodiscard]] Jet<C> compose(const Jet<C>& outer, const std::vector<Jet<C>>& inner, const Options& options = {}) {
  return std::move(compose(std::vector<Jet<C>>(1, outer), inner, options)[0]);
}

/// The map G for which G(map(x)) = x. If there are fewer components than variables, the others are the space's
/// parameters, or else its last variables.
/// If the map has the constant terms c, G is the inverse's series in y - c, multiplied out. Throws MathError if the
/// linear part has no inverse, or if in floats that form would lose over half of the digits near c.
template <Coefficient C>
[[nodiscard]] SUMSET_API std::vector<Jet<C>> invert(const std::vector<Jet<C>>& map, const Options& options = {});

/// The sum of L^k f / k!, where L is the sum of `field[v]` times the derivative by variable v. That is f after a unit
/// of time along the field. In floats it is taken in steps so short that little cancels. Throws MathError if the sum
/// does not settle. The field may leave out the space's parameters.
template <Coefficient C>
[[nodiscard]] SUMSET_API Jet<C> lie_exponential(const std::vector<Jet<C>>& field, const Jet<C>& f,
                                                const Options& options = {});

/// The same where L f is `poisson_bracket(h, f, pairs)`. The flow of a Hamiltonian H has h = -t H.
template <Coefficient C>
[[nodiscard]] Jet<C> lie_exponential(const Jet<C>& h, const Jet<C>& f,
                                     const std::vector<std::pair<std::string, std::string>>& pairs = {},
                                     const Options& options = {}) {
  std::vector<Jet<C>> field = h.space().variables();
  for (Jet<C>& x : field) x = poisson_bracket(h, x, pairs);
  return lie_exponential(field, f, options);
}

/// The same for polynomials, under a truncation that keeps finitely many monomials. The terms of h that it would drop
/// still count.
template <Coefficient C>
[[nodiscard]] Polynomial<C> lie_exponential(const Polynomial<C>& h, const Polynomial<C>& f,
                                            const Truncation& truncation,
                                            const std::vector<std::pair<Variable, Variable>>& pairs = {},
                                            const Options& options = {}) {
  const JetSpace<C> space(f.ring(), truncation);
  std::vector<Jet<C>> field;
  for (const std::string& name : f.ring().variables())
    field.push_back(space.jet(poisson_bracket(h, f.ring().variable(name), pairs, truncation)));
  return lie_exponential(field, space.jet(f), options).polynomial();
}

}  // namespace sumset
