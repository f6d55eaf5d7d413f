#include <sumset/algebra.hpp>

#include "algebra/elimination/determinant.hpp"
#include "algebra/elimination/resultant.hpp"
#include "algebra/gcd/gcd.hpp"
#include "algebra/gcd/squarefree.hpp"
#include "api/access.hpp"

namespace sumset {
using namespace detail;
namespace {

/// Calls `body(call)` for operands of one ring that has gcds.
template <class C, class Body>
auto in_gcd_domain(const char* what, const Polynomial<C>& f, const Polynomial<C>& g, const Options& options,
                   Body body) {
  return guarded(options.stop, [&] {
    const PolynomialRing& ring = Access::context(f);
    require_same_ring(ring, Access::context(g));
    require_gcd_domain(ring, what);
    if (options.report != nullptr) *options.report = {};
    return body(Call{ring, Cutoff(ring, Truncation::none()), options});
  });
}

}  // namespace

template <Coefficient C>
Cofactors<C> cofactors(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options) {
  return in_gcd_domain("a gcd", f, g, options, [&](const Call& call) {
    GcdTerms all = gcd_terms(call, Access::terms(f), Access::terms(g));
    const auto wrap = [&](Value& terms) { return Access::wrap(f.ring(), std::move(terms)); };
    return Cofactors<C>{wrap(all.gcd), wrap(all.cofactors[0]), wrap(all.cofactors[1])};
  });
}

template <Coefficient C>
Polynomial<C> lcm(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options) {
  return in_gcd_domain("an lcm", f, g, options, [&](const Call& call) {
    const Steps steps(call);
    const Value multiple =
        steps.product(gcd_terms(call, Access::terms(f), Access::terms(g)).cofactors[0], Access::terms(g));
    return Access::wrap(f.ring(), gcd_terms(steps.call, multiple, multiple).gcd);
  });
}

template <Coefficient C>
Squarefree<C> squarefree(const Polynomial<C>& f, const Options& options) {
  return in_gcd_domain("a square-free decomposition", f, f, options, [&](const Call& call) {
    SquarefreeTerms found = squarefree_terms(call, Access::terms(f));
    Squarefree<C> result{from_number<C>(call.ring, found.constant), {}};
    for (auto& [multiplicity, factor] : found.factors)
      result.factors.emplace_back(Access::wrap(f.ring(), std::move(factor)), multiplicity);
    return result;
  });
}

template <Coefficient C>
Polynomial<C> determinant(const std::vector<std::vector<Polynomial<C>>>& rows, const Options& options) {
  require_square(rows);
  return in_gcd_domain("a determinant", rows[0][0], rows[0][0], options, [&](const Call& call) {
    TermMatrix matrix;
    for (const auto& row : rows) {
      require_same_ring(call.ring, Access::context(row[0]));
      matrix.push_back(terms_of_all(row));
    }
    return Access::wrap(rows[0][0].ring(), determinant_terms(call, matrix));
  });
}

template <Coefficient C>
Polynomial<C> resultant(const Polynomial<C>& f, const Polynomial<C>& g, const Variable& variable,
                        const Options& options) {
  return in_gcd_domain("a resultant", f, g, options, [&](const Call& call) {
    return Access::wrap(f.ring(),
                        resultant_terms(call, Access::terms(f), Access::terms(g), variable.index_in(call.ring)));
  });
}

template <Coefficient C>
Polynomial<C> discriminant(const Polynomial<C>& f, const Variable& variable, const Options& options) {
  return in_gcd_domain("a discriminant", f, f, options, [&](const Call& call) {
    return Access::wrap(f.ring(), discriminant_terms(call, Access::terms(f), variable.index_in(call.ring)));
  });
}

#define SUMSET_INSTANTIATE(C)                                                                                    \
  template Cofactors<C> cofactors(const Polynomial<C>&, const Polynomial<C>&, const Options&);                   \
  template Polynomial<C> lcm(const Polynomial<C>&, const Polynomial<C>&, const Options&);                        \
  template Squarefree<C> squarefree(const Polynomial<C>&, const Options&);                                       \
  template Polynomial<C> determinant(const std::vector<std::vector<Polynomial<C>>>&, const Options&);            \
  template Polynomial<C> resultant(const Polynomial<C>&, const Polynomial<C>&, const Variable&, const Options&); \
  template Polynomial<C> discriminant(const Polynomial<C>&, const Variable&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
