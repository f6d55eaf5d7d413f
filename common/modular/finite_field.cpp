#include "common/modular/finite_field.hpp"

#include <atomic>

#include "common/base/binary_power.hpp"

namespace sumset::detail {

FiniteField::Extension::Extension(u64 prime, unsigned degree) : digits(prime, degree, kMostTabledBits) {
  if (bit_length(digits.size() - 1) > kMostTabledBits) return;
  const auto units = static_cast<u32>(digits.size() - 1);
  // Both tables first know an element by the number whose digits it has.
  std::vector<u32> of_number(units + 1);
  one_plus.resize(units);
  for (u64 k = 0, power = 1; k < units; ++k, power = digits.times_generator(power)) {
    poll_stop(k);
    of_number[digits.number_of(power)] = static_cast<u32>(k + 1);
    one_plus[k] = static_cast<u32>(digits.number_of(digits.add(power, 1)));
  }
  for (u32& element : one_plus) element = of_number[element];
  of_residue.assign(of_number.begin(), of_number.begin() + static_cast<i64>(prime));
  residues.resize(prime - 1);
  for (u32 residue = 1; residue < prime; ++residue)
    residues[(of_residue[residue] - 1) / (units / (prime - 1))] = residue;
}

void FiniteField::extend(unsigned least_bits) {
  const u64 prime = characteristic();
  for (; bit_length(size_) <= least_bits && degree_ < DigitField::most_digits(prime); size_ *= prime) ++degree_;
  if (degree_ == 1) return;
  // The first extensions of a process are kept for good.
  static std::array<std::atomic<const std::shared_ptr<const Extension>*>, 32> kept{};
  auto* place = kept.begin();
  for (; place != kept.end() && place->load() != nullptr && !extension_; ++place) {
    if ((*place->load())->digits.size() == size_) extension_ = *place->load();
  }
  if (!extension_) {
    auto made = std::make_unique<std::shared_ptr<const Extension>>(std::make_shared<Extension>(prime, degree_));
    extension_ = *made;
    const std::shared_ptr<const Extension>* none = nullptr;
    if (place != kept.end() && place->compare_exchange_strong(none, made.get())) (void)made.release();
  }
  if (const auto& table = extension_->one_plus; !table.empty())
    zech_ = {static_cast<u32>(table.size()), extension_->of_residue.back(), table.data()};
}

std::optional<u64> FiniteField::to_residue(u64 element) const {
  if (zech() == nullptr || element == 0) return element < characteristic() ? std::optional(element) : std::nullopt;
  const u64 step = zech_.units / (characteristic() - 1);
  if ((element - 1) % step != 0) return std::nullopt;
  return extension_->residues[(element - 1) / step];
}

u64 FiniteField::dot_in_extension(const u64* a, const u64* b, std::ptrdiff_t step, size_t count) const {
  const auto dot_in = [=](const auto& field) {
    // Two sums, since each addition by tables waits for a load.
    std::array<u64, 2> sums{};
    for (size_t i = 0; i < count; ++i)
      sums = {sums[1], field.add(sums[0], field.multiply(a[i], b[static_cast<std::ptrdiff_t>(i) * step]))};
    return u64{field.add(sums[0], sums[1])};
  };
  return zech() != nullptr ? dot_in(ZechField(zech_)) : dot_in(extension_->digits);
}

u64 FiniteField::power(u64 base, u64 exponent) const {
  if (exponent == 0) return 1;
  if (zech() != nullptr) return base == 0 ? 0 : 1 + (base - 1) * (exponent % zech_.units) % zech_.units;
  return binary_power(base, exponent, [this](u64 a, u64 b) { return multiply(a, b); });
}

bool FiniteField::invert_all(std::span<u64> elements) const {
  return invert_together(*this, elements,
                         [this](u64 all) { return all != 0 ? std::optional(inverse(all)) : std::nullopt; });
}

}  // namespace sumset::detail
