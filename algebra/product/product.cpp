#include "algebra/product/product.hpp"

#include "algebra/evaluate/verify.hpp"
#include "algebra/product/route.hpp"
#include "common/polynomials/laurent.hpp"

namespace sumset::detail {
namespace {

Numerators multiply_numerators(const Call& call, const Numerators& f, const Numerators& g) {
  return run_route(call, choose_route(call, f, g));
}

Value multiply_fractions(const Call& call, const Value& f, const Value& g) {
  if (f.denominator() == 1 && g.denominator() == 1) return Value(multiply_numerators(call, f, g));

  // Contents multiply (Gauss), so cancelling across first leaves nothing to cancel in the far longer product.
  const Integer from_f = content(f.coefficients, g.denominator());
  const Integer from_g = content(g.coefficients, f.denominator());
  const auto reduced = [](const Value& h, const Integer& common) {
    return common == 1 ? Numerators() : h.with_coefficients(rescale(h.coefficients, 1, common));
  };
  const Numerators a = reduced(f, from_f);
  const Numerators b = reduced(g, from_g);
  Numerators product = multiply_numerators(call, a.empty() ? f : a, b.empty() ? g : b);
  Integer denominator = (f.denominator() / from_g) * (g.denominator() / from_f);
  // That argument fails for a part of the product.
  if (call.cutoff.active() || product.empty()) return {std::move(product), std::move(denominator)};
  return Value::uncancelled(std::move(product), std::move(denominator));
}

}  // namespace

Value multiply_terms(const Call& call, const Value& f, const Value& g) {
  poll_stop();
  const Shift shift = f.is_shifted() || g.is_shifted() ? product_shift(call, f, g) : Shift();
  Value product = multiply_fractions(call, f, g);
  if (call.execution.verifies()) verify_product(call, f, g, product);
  if (!shift.empty()) product = lowered(call.ring, std::move(product), shift);
  return product;
}

Shift product_shift(const Call& call, const Value& f, const Value& g) {
  Shift shift = add_shifts(f.shift, g.shift);
  call.cutoff.admit(shift);
  return shift;
}

Plan plan_terms(const Call& call, const Value& f, const Value& g) {
  return describe_route(call, choose_route(call, f, g));
}

}  // namespace sumset::detail
