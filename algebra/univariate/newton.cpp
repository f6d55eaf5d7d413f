#include "algebra/univariate/newton.hpp"

#include "algebra/product/residue_arrays.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"
#include "univariate/series.hpp"

// With one variable a key is its exponent. A precision is a number of coefficients.
namespace sumset::detail {
namespace {

u64 checked_precision(const Call& call) {
  require_memory(static_cast<double>(call.cutoff.limit() + 1) * kBytesForSeriesTerm, call.execution.memory(),
                 "this series");
  return call.cutoff.limit() + 1;
}

/// The terms with exponents from `from` up to `to`.
Value exponents_between(const Value& f, u64 from, u64 to) {
  return f.slice(first_below(f, 0, f.size(), &to), first_below(f, 0, f.size(), &from));
}

// A dense engine computes the whole product anyway, so the cutoff would only add passes over the terms.
Value product_between(const Call& call, const Value& f, const Value& g, u64 from, u64 to) {
  if (f.empty() || g.empty()) return zero_terms(call.ring);
  const auto relevant = [&](const Value& own, const Value& other) {
    return exponents_between(own, 0, to - std::min(to, *other.key(other.size() - 1)));
  };
  const Cutoff all(call.ring, Truncation::none());
  return exponents_between(multiply_terms({call.ring, all, call.execution}, relevant(f, g), relevant(g, f)), from, to);
}

using SeriesFunction = Buffer<u64> (ResidueSeries::*)(DenseView, size_t) const;

Value on_residues(const Call& call, const Value& f, SeriesFunction function) {
  const Residues& m = call.ring.arithmetic.residues.value();
  const u64 precision = checked_precision(call);
  Buffer<u64> array(std::min(precision, *f.key(0) + 1));
  write_array(m, array.data(), f, 0, array.size());

  const auto run = [&](ResidueSeries::Multiply multiply) {
    const Buffer<u64> result = (ResidueSeries(m, call.execution, std::move(multiply)).*function)(array, precision);
    return value_of_array(call.ring, result);
  };
  // A forced engine has to form the products.
  if (!call.execution.leaves_all_open()) {
    return run([&](u64* out, DenseView a, DenseView b, size_t from, size_t to) {
      write_array(m, out, product_between(call, value_of_array(call.ring, a), value_of_array(call.ring, b), from, to),
                  from, to);
    });
  }
  return run_on_arrays(call, {.terms = precision, .method = Method::newton}, [&] { return run({}); });
}

}  // namespace

Value newton_inverse(const Call& call, const Value& f) {
  const PolynomialRing& ring = call.ring;
  if (ring.arithmetic.residues) return on_residues(call, f, &ResidueSeries::inverse);
  enter_method(Method::newton);
  Value g = constant_terms(ring, ring.arithmetic.divide(ring.arithmetic.one(), constant_term(ring, f)));
  for_each_doubling(checked_precision(call), [&](u64 from, u64 to) {
    g = subtract_terms(ring, g, product_between(call, g, product_between(call, f, g, from, to), from, to));
  });
  return g;
}

Value newton_log(const Call& call, const Value& f) { return on_residues(call, f, &ResidueSeries::log); }
Value newton_exp(const Call& call, const Value& f) { return on_residues(call, f, &ResidueSeries::exp); }

}  // namespace sumset::detail
