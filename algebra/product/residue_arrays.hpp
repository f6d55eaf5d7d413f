#pragma once

#include "algebra/product/product.hpp"
#include "univariate/multiply.hpp"

// Series in one variable modulo a word, between terms and plain arrays. A key is then its exponent.
namespace sumset::detail {

/// What work on a series takes for each of its coefficients, with the transforms' images.
constexpr double kBytesForSeriesTerm = 64;

/// Writes the residues with exponents from `from` up to `to`. The series has none below those.
void write_array(const Residues& m, u64* out, const Numerators& f, u64 from, u64 to);
Value value_of_array(const PolynomialRing& ring, DenseView array);

/// Runs `work` with the threads that `plan.terms` coefficients deserve, and reports the plan. Its engine is `ntt` if a
/// transform has run.
Value run_on_arrays(const Call& call, Plan plan, FunctionRef<Value()> work);

/// Whether this is a truncated product of two long, dense series, with the engine left open. The degrees and keys of an
/// ordinary product would then take longer than its transforms. The two functions after it require that.
bool suits_arrays(const Call& call, const Numerators& f, const Numerators& g);
Plan plan_array_product(const Call& call, const Numerators& f, const Numerators& g);
Numerators multiply_as_arrays(const Call& call, const Numerators& f, const Numerators& g);

}  // namespace sumset::detail
