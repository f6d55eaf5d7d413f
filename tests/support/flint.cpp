#include "tests/support/flint.hpp"

#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/nmod_mpoly.h>
#include <flint/nmod_mpoly_factor.h>

namespace sumset::test {
namespace {

constexpr std::array kOrders{ORD_LEX, ORD_DEGLEX, ORD_DEGREVLEX};

/// Polynomials over Q in one FLINT context. Residues are lifted, and reduced again by `normalised`.
class Rationals {
 public:
  explicit Rationals(const Setting& setting) : setting_(setting) {
    fmpq_mpoly_ctx_init(context, static_cast<slong>(setting.variables), kOrders[static_cast<size_t>(setting.order)]);
    for (auto& polynomial : slots) fmpq_mpoly_init(&polynomial, context);
    fmpq_init(value_);
  }
  Rationals(const Rationals&) = delete;
  Rationals& operator=(const Rationals&) = delete;
  ~Rationals() {
    fmpq_clear(value_);
    for (auto& polynomial : slots) fmpq_mpoly_clear(&polynomial, context);
    fmpq_mpoly_ctx_clear(context);
    flint_cleanup();
  }

  fmpq_mpoly_struct* set(size_t slot, const Reference& f) {
    for (const auto& [exponents, value] : f) {
      fmpz_set_mpz(fmpq_numref(value_), value.get_num_mpz_t());
      fmpz_set_mpz(fmpq_denref(value_), value.get_den_mpz_t());
      fmpq_mpoly_push_term_fmpq_ui(&slots[slot], value_, reinterpret_cast<const ulong*>(exponents.data()), context);
    }
    fmpq_mpoly_sort_terms(&slots[slot], context);
    fmpq_mpoly_combine_like_terms(&slots[slot], context);
    return &slots[slot];
  }

  Reference get(size_t slot) {
    Reference f;
    Exponents exponents(setting_.variables);
    for (slong i = 0; i < fmpq_mpoly_length(&slots[slot], context); ++i) {
      fmpq_mpoly_get_term_exp_si(exponents.data(), &slots[slot], i, context);
      fmpq_mpoly_get_term_coeff_fmpq(value_, &slots[slot], i, context);
      mpq_class& value = f[exponents];
      fmpz_get_mpz(value.get_num_mpz_t(), fmpq_numref(value_));
      fmpz_get_mpz(value.get_den_mpz_t(), fmpq_denref(value_));
    }
    return normalised(setting_, std::move(f));
  }

  fmpq_mpoly_ctx_t context;
  std::array<fmpq_mpoly_struct, 4> slots;

 private:
  const Setting& setting_;
  fmpq_t value_;
};

/// `operation(slots, context)` finds f and g in the first two of four slots, and leaves its result in the third.
template <class Operation>
Reference on_residues(const Setting& setting, const Reference& f, const Reference& g, Operation operation) {
  nmod_mpoly_ctx_t context;
  nmod_mpoly_ctx_init(context, static_cast<slong>(setting.variables), kOrders[static_cast<size_t>(setting.order)],
                      setting.modulus);
  std::array<nmod_mpoly_struct, 4> slots;
  for (size_t k = 0; k < slots.size(); ++k) {
    nmod_mpoly_init(&slots[k], context);
    for (const auto& [exponents, value] : k == 0 ? f : k == 1 ? g : Reference()) {
      nmod_mpoly_push_term_ui_ui(&slots[k], value.get_num().get_ui(), reinterpret_cast<const ulong*>(exponents.data()),
                                 context);
    }
    nmod_mpoly_sort_terms(&slots[k], context);
  }
  operation(slots.data(), context);
  Reference result;
  Exponents exponents(setting.variables);
  for (slong i = 0; i < slots[2].length; ++i) {
    nmod_mpoly_get_term_exp_si(exponents.data(), &slots[2], i, context);
    result[exponents] = slots[2].coeffs[i];
  }
  for (auto& polynomial : slots) nmod_mpoly_clear(&polynomial, context);
  nmod_mpoly_ctx_clear(context);
  flint_cleanup();
  return result;
}

}  // namespace

Reference flint_product(const Setting& setting, const Reference& f, const Reference& g) {
  Rationals q(setting);
  fmpq_mpoly_mul(&q.slots[2], q.set(0, f), q.set(1, g), q.context);
  return q.get(2);
}

std::vector<std::pair<std::int64_t, std::size_t>> flint_factor_shapes(const Setting& setting, const Reference& f) {
  std::vector<std::pair<std::int64_t, std::size_t>> shapes;
  if (setting.domain == Domain::modular) {
    on_residues(setting, f, {}, [&](auto* slots, auto* context) {
      nmod_mpoly_factor_t all;
      nmod_mpoly_factor_init(all, context);
      nmod_mpoly_factor(all, slots, context);
      for (slong k = 0; k < all->num; ++k) shapes.emplace_back(all->exp[k], all->poly[k].length);
      nmod_mpoly_factor_clear(all, context);
    });
  } else {
    Rationals q(setting);
    fmpq_mpoly_factor_t all;
    fmpq_mpoly_factor_init(all, q.context);
    fmpq_mpoly_factor(all, q.set(0, f), q.context);
    for (slong k = 0; k < all->num; ++k) shapes.emplace_back(all->exp[k], fmpq_mpoly_length(all->poly + k, q.context));
    fmpq_mpoly_factor_clear(all, q.context);
  }
  std::ranges::sort(shapes);
  return shapes;
}

Reference flint_gcd(const Setting& setting, const Reference& f, const Reference& g) {
  if (setting.domain == Domain::modular)
    return on_residues(setting, f, g,
                       [](auto* slots, auto* context) { nmod_mpoly_gcd(slots + 2, slots, slots + 1, context); });
  Rationals q(setting);
  fmpq_mpoly_gcd(&q.slots[2], q.set(0, f), q.set(1, g), q.context);
  return q.get(2);
}

// Residues keep their degrees when they are lifted, so the resultant of the lifts reduces to theirs.
Reference flint_resultant(const Setting& setting, const Reference& f, const Reference& g) {
  Rationals q(setting);
  fmpq_mpoly_resultant(&q.slots[2], q.set(0, f), q.set(1, g), 0, q.context);
  return q.get(2);
}

Reference flint_quotient(const Setting& setting, const Reference& f, const Reference& g) {
  if (setting.domain == Domain::modular) {
    return on_residues(setting, f, g, [](auto* slots, auto* context) {
      nmod_mpoly_divrem_monagan_pearce(slots + 2, slots + 3, slots, slots + 1, context);
    });
  }
  Rationals q(setting);
  auto* const a = q.set(0, f);
  auto* const b = q.set(1, g);
  auto* const quotient = &q.slots[2];
  if (setting.domain != Domain::integer) {
    fmpq_mpoly_divrem(quotient, &q.slots[3], a, b, q.context);
    return q.get(2);
  }
  // A rational polynomial is a content times an integer one. With the contents multiplied in, they are the integers'
  // own.
  for (auto* polynomial : {a, b}) {
    fmpz_mpoly_scalar_mul_fmpz(polynomial->zpoly, polynomial->zpoly, fmpq_numref(polynomial->content), q.context->zctx);
  }
  fmpz_mpoly_divrem(quotient->zpoly, q.slots[3].zpoly, a->zpoly, b->zpoly, q.context->zctx);
  fmpq_one(quotient->content);
  return q.get(2);
}

}  // namespace sumset::test
