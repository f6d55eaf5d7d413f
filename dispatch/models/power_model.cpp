#include "dispatch/models/power_model.hpp"

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/models/dense_model.hpp"

namespace sumset::detail {
namespace {

/// No coefficient of the power exceeds the power of the sum of the base's magnitudes.
TermFormat power_format(const PolynomialRing& ring, const Terms& f, u64 exponent) {
  Integer sum;
  for (size_t i = 0; i < f.size(); ++i) sum += abs(load_integer(f.coefficient(i), f.limbs));
  u64 largest = 0;
  for (size_t field = 0; field < f.layout.fields; ++field) {
    largest = std::max(largest, field_range(f, field).greatest);
  }
  constexpr double kMargin = 1 + 1e-9;
  const double bits = std::min(log2_magnitude(sum) * static_cast<double>(exponent) * kMargin, 0x1p60);
  return {ring.arithmetic, Layout::fitting(f.layout.fields, largest * exponent), static_cast<size_t>(bits) + 1};
}

}  // namespace

void PowerPlan::consider(PowerMethod method, double nanoseconds, double bytes) {
  if (!fits_memory(bytes, execution_.memory())) return;
  times_[static_cast<size_t>(method)] = nanoseconds;
  if (nanoseconds >= nanoseconds_) return;
  method_ = method;
  nanoseconds_ = nanoseconds;
}

/// The k-th power is taken to have `terms` times (k / n)^dimension terms.
void PowerPlan::consider_products(double terms, double dimension, double dense_time) {
  const auto n = static_cast<double>(base_.power);
  const auto limbs = static_cast<double>(format_.result_limbs());
  const auto shared = [&](double time) { return time / execution_.worthwhile_threads(time); };
  // The coefficients grow in step with k, and the late powers have most of the terms.
  const double usual_limbs = std::ceil(limbs * (dimension + 1) / (dimension + 2));
  const auto written = [&](double own_limbs) { return costs().merged_term + own_limbs * costs().result_word; };
  const double step = static_cast<double>(base_.keys.size) *
                          coefficient_cost(static_cast<double>(base_.operand.needed_limbs()), usual_limbs) +
                      written(usual_limbs);
  consider(PowerMethod::multiplication, n * costs().call + shared(terms * n / (dimension + 1) * step));
  const double half = terms / std::exp2(dimension);
  const double merging =
      half * half / 2 * coefficient_cost(std::ceil(limbs / 2), std::ceil(limbs / 2)) + terms * written(limbs);
  consider(PowerMethod::squaring,
           2 * std::log2(n) * costs().call + shared(costs().earlier_squarings * std::min(merging, dense_time)));
}

PowerPlan::PowerPlan(const PolynomialRing& ring, const Terms& f, u64 exponent, size_t rank, const Execution& execution)
    : execution_(execution),
      format_(power_format(ring, f, exponent)),
      keys_(repack(f.keys, f.size(), f.layout, format_.layout())),
      base_{{keys_.data(), f.size()}, {f.coefficients, f.limbs, magnitude_bits(f)}, exponent},
      choices_(simplex_points(static_cast<double>(exponent), f.size() - 1)) {
  const auto limbs = static_cast<double>(format_.sum_limbs());
  const auto size = static_cast<double>(f.size());
  const double term_bytes = sizeof(u64) * (format_.layout().words + limbs);
  const double tables = (size + (size > 2 ? static_cast<double>(exponent) / 2 : 1)) * static_cast<double>(exponent);
  const double product = coefficient_cost(std::ceil(limbs / 2), std::ceil(limbs / 2));
  consider(PowerMethod::multinomial,
           choices_ * (costs().multinomial_choice + 3 * product) + tables * (costs().integer_step + limbs),
           (2 * choices_ + tables) * term_bytes);
  if (nanoseconds_ < costs().dense_prime) return;

  const double most_cells = std::min(
      {Staircase::kMaxCells, nanoseconds_ / costs().least_dense_cell, static_cast<double>(machine_memory()) / 16});
  auto embedding = simplex_points(static_cast<double>(exponent), rank) < most_cells
                       ? embed(ring.order, format_.layout(), {&base_, 1})
                       : std::nullopt;
  std::optional<LowerSetSize> lower_set;
  if (embedding && embedding->box_cells() <= Staircase::kMaxBox) {
    dense_ = std::make_unique<DenseSetup>(DenseSetup{*std::move(embedding), {}});
    dense_->lower_set = find_lower_set(dense_->embedding);
    lower_set = measure_lower_set(dense_->lower_set, most_cells);
  }
  if (!lower_set) {
    // Lifted residues may be far too wide, and their powers far sparser than any estimate.
    if (method_ == PowerMethod::multinomial || ring.arithmetic.grows()) consider_products(choices_, size - 1, HUGE_VAL);
    return;
  }
  const double terms = terms_ = std::min(choices_, lower_set->cells);
  const double box = dense_->embedding.box_cells();
  const double step =
      costs().integer_step + static_cast<double>(base_.operand.needed_limbs()) * limbs * costs().wide_limb_product;
  consider(PowerMethod::recurrence, box * size * costs().recurrence_cell + terms * (size + 2) * step,
           2 * terms * term_bytes + 2 * box / static_cast<double>(exponent) * (term_bytes + sizeof(Integer)));
  const auto primes = static_cast<double>(primes_for(format_.sum_bits()));
  if (primes <= Prime::kCount &&
      *std::max_element(dense_->lower_set.extents.begin(), dense_->lower_set.extents.end()) <= kLongestGridLine) {
    const double time = grid_time(dense_->lower_set, *lower_set, format_, 2);
    threads_ = execution.worthwhile_threads(time * costs().dense_thread_share);
    consider(PowerMethod::evaluation, time / threads_, lower_set->cells * (term_bytes + sizeof(u64) * primes));
  }
  const double transform = 2 * (ring.arithmetic.grows() ? primes : 3) * one_transform_time(box);
  consider_products(terms, choices_ < lower_set->cells ? size - 1 : static_cast<double>(rank),
                    transform + terms * term_bytes);
}

}  // namespace sumset::detail
