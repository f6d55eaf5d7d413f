#include "tests/support/flint.hpp"

#include <flint/fmpq_mpoly.h>

namespace sumset::test {
namespace {

/// Polynomials over Q in one FLINT context. Residues are lifted, and reduced again by `normalised`.
class Rationals {
 public:
  explicit Rationals(const Setting& setting) : setting_(setting) {
    constexpr std::array kOrders{ORD_LEX, ORD_DEGLEX, ORD_DEGREVLEX};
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

}  // namespace

Reference flint_product(const Setting& setting, const Reference& f, const Reference& g) {
  Rationals q(setting);
  fmpq_mpoly_mul(&q.slots[2], q.set(0, f), q.set(1, g), q.context);
  return q.get(2);
}

}  // namespace sumset::test
