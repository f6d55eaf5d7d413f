#include "algebra/factor/slices.hpp"

namespace sumset::detail {

std::optional<ScaledCore> ScaledCore::at(const FiniteField& field, const WeightedCore& core, std::vector<u64> point) {
  Buffer<u64> values = coefficients_in(field, core, 0, core.padded);
  times_monomials(field, core, point, values);
  if (values[core.top] == 0) return std::nullopt;
  scale(field, values, field.inverse(values[core.top]));
  return ScaledCore{field, core, std::move(point), std::move(values)};
}

DensePolynomial ScaledCore::image() const {
  DensePolynomial sums(core.span + 1, 0);
  for (size_t i = 0; i < values.size(); ++i) sums[core.buckets[i]] = field.add(sums[core.buckets[i]], values[i]);
  return sums;
}

Binomials::Binomials(const FiniteField& field, size_t degree)
    : forward_(degree + 1, degree + 1), back_(degree + 1, degree + 1) {
  back_[0][0] = 1;
  for (size_t j = 0; j <= degree; ++j) {
    poll_stop(j);
    u64* const row = back_[j];
    for (size_t e = 0; e <= j; ++e) {
      if (j != 0) row[e] = field.subtract(*(back_[j - 1] + e - 1), back_[j - 1][e]);
      forward_[e][j] = (j - e) % 2 == 0 ? row[e] : field.negate(row[e]);
    }
  }
}

Slice::Slice(const ScaledCore& f, const Binomials& binomials, size_t variable)
    : f_(f),
      binomials_(binomials),
      variable_(variable),
      degree_(f.core.degrees[variable]),
      by_x_(degree_ + 1, f.core.span + 1),
      by_z_(degree_ + 2, f.core.span + 1) {}

void Slice::load_first() {
  known_ = 0;
  by_x_.reset(degree_ + 1, by_x_.width());
  const u32* const exponents = f_.core.column(variable_);
  for (size_t i = 0; i < f_.values.size(); ++i) {
    u64& sum = by_x_[exponents[i]][f_.core.buckets[i]];
    sum = f_.field.add(sum, f_.values[i]);
  }
}

void Slice::load(std::span<const ImageRow> sums, size_t lane) {
  known_ = 0;
  for (size_t e = 0, width = by_x_.width(); e <= degree_; ++e) {
    u64* const row = by_x_[e];
    for (size_t b = 0; b < width; ++b) row[b] = sums[e * width + b][lane];
  }
}

DenseView Slice::order(size_t j) {
  for (; known_ <= std::min(j, degree_); ++known_)
    combine_rows(f_.field, by_z_[known_], binomials_.in_powers_of_x(known_, degree_), by_x_.up_from(known_));
  return by_z_.view(std::min(j, degree_ + 1));
}

}  // namespace sumset::detail
