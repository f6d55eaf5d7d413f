#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"
#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

/// A polynomial's value at 2^(64 * limbs): its magnitude, and whether it is negative.
std::pair<Buffer<u64>, bool> pack(const Embedding::Factor& factor, const Buffer<u64>& places, size_t length,
                                  size_t limbs) {
  Buffer<u64> value(length * limbs, 0);
  for (size_t i = 0; i < factor.size; ++i) {
    resize_limbs(&value[places[i] * limbs], limbs, factor.operand.coefficients + i * factor.operand.limbs,
                 factor.operand.limbs);
  }
  // A negative slot stands for itself plus one in the slot above, which has to give that back.
  bool borrow = false;
  for (u64* slot = value.begin(); slot != value.end(); slot += limbs) {
    if (borrow) mpn_sub_1(slot, slot, static_cast<mp_size_t>(limbs), 1);
    borrow = is_negative(slot, limbs);
  }
  magnitude(value.data(), value.data(), value.size());
  return {std::move(value), borrow};
}

}  // namespace

void multiply_packed(const DenseTask& task, Sequencer& sequencer, Team& team) {
  const Kronecker kronecker(task);
  const auto& factors = task.embedding.factors;
  const size_t limbs = task.format.sum_limbs();
  std::vector<std::pair<Buffer<u64>, bool>> packed;
  for (size_t k = 0; k < factors.size(); ++k)
    packed.push_back(pack(factors[k], kronecker.places[k], kronecker.lengths[k], limbs));
  const Buffer<u64>& a = packed.front().first;
  const Buffer<u64>& b = packed.back().first;
  Buffer<u64> product(std::max(a.size() + b.size(), kronecker.result_length * limbs), 0);
  require_gmp_room(product.size());
  multiply_limbs(product.data(), a.data(), a.size(), b.data(), b.size());
  if (packed.front().second != packed.back().second) negate_if(~u64{0}, product.data(), product.data(), product.size());
  packed.clear();

  const auto read = [&](u64* sums, u64 code, size_t count) {
    const u64* slot = &product[code * limbs];
    for (size_t i = 0; i < count; ++i, slot += limbs) {
      const bool lent = code + i != 0 && sign_mask(slot[-1]) != 0;
      mpn_add_1(sums + i * limbs, slot, static_cast<mp_size_t>(limbs), lent);
    }
  };
  emit_cells(
      task, true, [&] { return read; }, sequencer, team);
}

}  // namespace sumset::detail
