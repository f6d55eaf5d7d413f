#include <sumset/operations.hpp>

#include "algebra/calculus.hpp"
#include "algebra/chain.hpp"
#include "algebra/checksum.hpp"
#include "algebra/division/divide.hpp"
#include "algebra/substitute.hpp"
#include "api/access.hpp"
#include "series/functions/truncated.hpp"

namespace sumset {
using namespace detail;

template <Coefficient C>
Polynomial<C> multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                       const Options& options) {
  return wrap_result(f.ring(), options.stop, [&](const PolynomialRing& ring) {
    require_same_ring(ring, Access::context(g));
    return multiply_terms({ring, Cutoff(ring, truncation), options}, Access::terms(f), Access::terms(g));
  });
}

template <Coefficient C>
Plan plan_multiply(const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                   const Options& options) {
  return guarded(options.stop, [&] {
    const PolynomialRing& ring = Access::context(f);
    require_same_ring(ring, Access::context(g));
    return plan_terms({ring, Cutoff(ring, truncation), options}, Access::terms(f), Access::terms(g));
  });
}

template <Coefficient C>
Polynomial<C> product(const std::vector<Polynomial<C>>& factors, const Truncation& truncation, const Options& options) {
  if (factors.empty()) throw InputError("a product needs at least one factor, to know its ring");
  for (const Polynomial<C>& factor : factors) require_same_ring(Access::context(factors[0]), Access::context(factor));
  if (factors.size() == 1) return truncate(factors[0], truncation);
  return wrap_result(factors[0].ring(), options.stop, [&](const PolynomialRing& ring) {
    std::vector<const Value*> all;
    all.reserve(factors.size());
    for (const Polynomial<C>& factor : factors) all.push_back(&Access::terms(factor));
    return multiply_all({ring, Cutoff(ring, truncation), options}, all);
  });
}

template <Coefficient C>
std::optional<Polynomial<C>> divide_exact(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options) {
  return guarded(options.stop, [&] {
    require_same_ring(Access::context(f), Access::context(g));
    auto quotient = divide_terms_exactly(Access::context(f), Access::terms(f), Access::terms(g), options);
    return quotient ? std::optional(Access::wrap(f.ring(), *std::move(quotient))) : std::nullopt;
  });
}

template <Coefficient C>
DivisionResult<C> divide(const Polynomial<C>& f, const Polynomial<C>& g, const Options& options) {
  return guarded(options.stop, [&] {
    require_same_ring(Access::context(f), Access::context(g));
    auto both = divide_with_remainder(Access::context(f), Access::terms(f), Access::terms(g), options);
    return DivisionResult<C>{Access::wrap(f.ring(), std::move(both.quotient)),
                             Access::wrap(f.ring(), std::move(both.remainder))};
  });
}

template <Coefficient C>
Polynomial<C> pow(const Polynomial<C>& f, i64 exponent, const Truncation& truncation, const Options& options) {
  return wrap_result(f.ring(), options.stop, [&](const PolynomialRing& ring) {
    return signed_power({ring, Cutoff(ring, truncation), options}, Access::terms(f), exponent);
  });
}

template <Coefficient C>
Polynomial<C> truncate(const Polynomial<C>& f, const Truncation& truncation) {
  return wrap_result(
      f.ring(), [&](const PolynomialRing& ring) { return Cutoff(ring, truncation).apply(Access::terms(f).clone()); });
}

template <Coefficient C>
Polynomial<C> derivative(const Polynomial<C>& f, std::string_view variable) {
  return derivative(f, f.ring().index(variable));
}

template <Coefficient C>
Polynomial<C> derivative(const Polynomial<C>& f, size_t variable) {
  return wrap_result(f.ring(), [&](const PolynomialRing& ring) {
    return derivative_terms(ring, Access::terms(f), ring.index(variable));
  });
}

template <Coefficient C>
Polynomial<C> integral(const Polynomial<C>& f, std::string_view variable) {
  return integral(f, f.ring().index(variable));
}

template <Coefficient C>
Polynomial<C> integral(const Polynomial<C>& f, size_t variable) {
  return wrap_result(f.ring(), [&](const PolynomialRing& ring) {
    return integral_terms(ring, Access::terms(f), ring.index(variable));
  });
}

template <Coefficient C>
C evaluate(const Polynomial<C>& f, const std::vector<std::type_identity_t<C>>& point) {
  return guarded([&] {
    const auto& names = f.ring().variables();
    require_coordinates(Access::context(f), point.size());
    Substitution<C> values;
    for (size_t v = 0; v < names.size(); ++v) values.emplace_back(names[v], f.ring().constant(point[v]));
    return substitute(f, values).coefficient(std::vector<i64>(names.size()));
  });
}

template <Coefficient C>
Polynomial<C> substitute(const Polynomial<C>& f, const Substitution<C>& values, const Truncation& truncation,
                         const Options& options) {
  return wrap_result(f.ring(), options.stop, [&](const PolynomialRing& ring) {
    std::vector<const Value*> by_variable(ring.size());
    for (const auto& [name, value] : values) {
      require_same_ring(ring, Access::context(value));
      if (std::exchange(by_variable[ring.index(name)], &Access::terms(value)) != nullptr) {
        throw InputError("'" + name + "' is given two replacements");
      }
    }
    return substitute_terms({ring, Cutoff(ring, truncation), options}, Access::terms(f), by_variable);
  });
}

template <Coefficient C>
std::optional<u64> checksum(const Polynomial<C>& f) {
  return guarded([&] { return checksum_terms(Access::context(f), Access::terms(f)); });
}

#define SUMSET_INSTANTIATE(C)                                                                                         \
  template Polynomial<C> multiply(const Polynomial<C>&, const Polynomial<C>&, const Truncation&, const Options&);     \
  template Plan plan_multiply(const Polynomial<C>&, const Polynomial<C>&, const Truncation&, const Options&);         \
  template Polynomial<C> product(const std::vector<Polynomial<C>>&, const Truncation&, const Options&);               \
  template std::optional<Polynomial<C>> divide_exact(const Polynomial<C>&, const Polynomial<C>&, const Options&);     \
  template DivisionResult<C> divide(const Polynomial<C>&, const Polynomial<C>&, const Options&);                      \
  template Polynomial<C> pow(const Polynomial<C>&, i64, const Truncation&, const Options&);                           \
  template Polynomial<C> truncate(const Polynomial<C>&, const Truncation&);                                           \
  template Polynomial<C> derivative(const Polynomial<C>&, std::string_view);                                          \
  template Polynomial<C> integral(const Polynomial<C>&, std::string_view);                                            \
  template Polynomial<C> derivative(const Polynomial<C>&, size_t);                                                    \
  template Polynomial<C> integral(const Polynomial<C>&, size_t);                                                      \
  template C evaluate(const Polynomial<C>&, const std::vector<C>&);                                                   \
  template Polynomial<C> substitute(const Polynomial<C>&, const Substitution<C>&, const Truncation&, const Options&); \
  template std::optional<u64> checksum(const Polynomial<C>&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
