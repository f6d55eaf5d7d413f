#include "algebra/product/residue_arrays.hpp"

#include "algebra/evaluate/verify.hpp"
#include "common/base/limits.hpp"
#include "dispatch/models/dense_model.hpp"

namespace sumset::detail {
namespace {

/// The number of coefficients up to the highest that the cutoff keeps, or a few more.
u64 length_of(const Call& call, const Numerators& f) { return std::min(call.cutoff.limit(), *f.key(0)) + 1; }

u64 product_length(const Call& call, const Numerators& f, const Numerators& g) {
  return std::min(call.cutoff.limit() + 1, length_of(call, f) + length_of(call, g) - 1);
}

double shared_time(const Call& call, u64 length) {
  return shared_series_time(call.ring.arithmetic.residues.value(), static_cast<double>(length));
}

}  // namespace

void write_array(const Residues& m, u64* out, const Numerators& f, u64 from, u64 to) {
  std::fill(out, out + (to - from), 0);
  const size_t first = first_below(f, 0, f.size(), &to);
  in_pieces(f.size() - first, [=, keys = f.key(first), values = f.coefficients.at(first)](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) out[keys[i] - from] = m.from_balanced(values[i]);
  });
}

Value value_of_array(const PolynomialRing& ring, DenseView array) {
  Value f(Numerators(Layout::fitting(1, array.size()), ring.arithmetic.no_coefficients(1)));
  const Residues m = ring.arithmetic.residues.value();
  in_pieces(array.size(), [=, keys = f.keys.renew(array.size()), values = f.coefficients.flat.renew(array.size())](
                              size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      keys[i] = array.size() - 1 - i;
      values[i] = m.to_balanced(array[array.size() - 1 - i]);
    }
  });
  drop_zeros(f);
  return f;
}

Value run_on_arrays(const Call& call, Plan plan, FunctionRef<Value()> work) {
  const Execution& execution = call.execution;
  if (execution.verifies()) require_verifiable(call);
  plan.threads = execution.worthwhile_threads(shared_time(call, plan.terms));
  const ThreadLimit limit(plan.threads);
  Value result = work();
  execution.record(plan.method, [&] {
    plan.engine = execution.trace()->has(Method::transform) ? Engine::ntt : Engine::automatic;
    return plan;
  });
  execution.progress(1);
  return result;
}

bool suits_arrays(const Call& call, const Numerators& f, const Numerators& g) {
  constexpr u64 kLong = 128;
  if (std::min(f.size(), g.size()) < kLong || call.ring.size() != 1 || !call.ring.arithmetic.residues ||
      !call.cutoff.is_total_degree() || !call.execution.leaves_all_open())
    return false;
  const u64 precision = call.cutoff.limit() + 1;
  const auto is_dense = [&](const Numerators& h) {
    return h.size() - first_below(h, 0, h.size(), &precision) >= std::max(kLong, length_of(call, h) / 2);
  };
  return is_dense(f) && is_dense(g) &&
         fits_memory(static_cast<double>(length_of(call, f) + length_of(call, g)) * kBytesForSeriesTerm,
                     call.execution.memory());
}

Plan plan_array_product(const Call& call, const Numerators& f, const Numerators& g) {
  Plan plan{.engine = Engine::ntt, .terms = product_length(call, f, g), .method = Method::arrays};
  plan.threads = call.execution.worthwhile_threads(shared_time(call, plan.terms));
  for (size_t i = f.size(), dropped = 0; i-- != 0;) {
    while (dropped < g.size() && *f.key(i) + *g.key(dropped) > call.cutoff.limit()) ++dropped;
    plan.products += g.size() - dropped;
  }
  return plan;
}

Numerators multiply_as_arrays(const Call& call, const Numerators& f, const Numerators& g) {
  const auto array_of = [&](const Numerators& h) {
    Buffer<u64> array(length_of(call, h));
    write_array(call.ring.arithmetic.residues.value(), array.data(), h, 0, array.size());
    return array;
  };
  const u64 length = product_length(call, f, g);
  const Plan plan = call.execution.trace() != nullptr ? plan_array_product(call, f, g)
                                                      : Plan{.terms = length, .method = Method::arrays};
  return run_on_arrays(call, plan, [&] {
    const Buffer<u64> a = array_of(f);
    const Buffer<u64> b = array_of(g);
    Buffer<u64> product(length);
    multiply_arrays(call.ring.arithmetic.residues.value(), product.data(), a, b, 0, length);
    return value_of_array(call.ring, product);
  });
}

}  // namespace sumset::detail
