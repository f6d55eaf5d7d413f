#include "dispatch/models/dense_model.hpp"

#include <cmath>

#include "common/base/limits.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/candidates/dense.hpp"
#include "dispatch/models/merge_model.hpp"

namespace sumset::detail {
namespace {

/// For an engine that needs roots of unity of that order.
double primes_of(const TermFormat& format, size_t order) {
  const size_t count = primes_for(format.sum_bits());
  const auto& modulus = format.arithmetic().residues;
  return count > 1 && modulus && as_own_prime(*modulus, order) ? 1 : static_cast<double>(count);
}

/// Reconstructing and writing out the cells.
double output_time(const TermFormat& format, double primes, double cells) {
  const double words = static_cast<double>(format.layout().words + format.result_limbs());
  const auto limbs = static_cast<double>(format.result_limbs());
  return cells * (costs().dense_cell + words * costs().result_word +
                  primes * ((primes + 1) / 2 * costs().garner_step + (limbs + 1) / 2 * costs().radix_limb));
}

double input_time(const Embedding& embedding, double primes) {
  double time = 0;
  for (const Embedding::Factor& factor : embedding.factors) {
    time += static_cast<double>(factor.size) *
            (costs().dense_term + primes * static_cast<double>(factor.operand.limbs) * costs().reduced_limb);
  }
  return time;
}

/// The length of a factor after Kronecker substitution, at most.
double substituted_length(const Embedding& embedding, const Embedding::Factor& factor) {
  double length = 0;
  for (size_t a = 0; a < embedding.axes(); ++a) {
    length = length * static_cast<double>(embedding.extents[a]) + static_cast<double>(factor.extents[a] - 1);
  }
  return length + 1;
}

class DenseModel {
 public:
  DenseModel(const Analysis& analysis, const Execution& execution, std::shared_ptr<const DenseSetup> setup,
             LowerSetSize size)
      : analysis_(analysis),
        product_(analysis.product),
        execution_(execution),
        setup_(std::move(setup)),
        size_(size),
        box_(setup_->embedding.box_cells()),
        primes_(static_cast<double>(primes_for(product_.sum_bits()))),
        transforms_(static_cast<double>(setup_->embedding.factors.size()) + 1),
        reordering_(setup_->embedding.order == Order::lex ? 0 : analysis.terms * costs().resorted_term) {}

  void add(Candidates& candidates) const {
    const LowerSet& lower_set = setup_->lower_set;
    const bool enough_primes = primes_ <= Prime::kCount;
    const char* const too_wide = "the coefficients are too large for it; 'ntt' takes any";
    const auto offer = [&](Engine engine, DenseEngine function, const std::string& obstacle, double words, auto time) {
      if (!execution_.allows(engine)) return;
      const double bytes = words * sizeof(u64);
      if (execution_.engine() == engine && !obstacle.empty()) refuse_engine(engine, obstacle);
      if (execution_.engine() == engine) require_memory(bytes, execution_.memory(), "the dense form of this product");
      if (!obstacle.empty() || (execution_.engine() != engine && !fits_memory(2 * bytes, execution_.memory()))) return;
      const double serial = time();
      const unsigned threads = execution_.threads_for(serial * costs().dense_thread_share);
      const double shared =
          parallel_time(serial * (1 - costs().dense_serial_share), threads) + serial * costs().dense_serial_share;
      Plan plan = plan_for(analysis_, engine, threads);
      plan.terms = std::min(static_cast<u64>(size_.cells), plan.products);
      candidates.push_back(std::make_unique<DenseCandidate>(std::move(plan), shared, function, setup_));
    };

    const bool short_lines = *std::max_element(lower_set.extents.begin(), lower_set.extents.end()) <= kLongestGridLine;
    offer(Engine::grid, multiply_grid,
          !enough_primes ? too_wide
          : short_lines  ? ""
                         : "a variable takes over 65536 values; 'ntt' takes any",
          size_.cells * (primes_ + 1), [&] {
            return reordering_ + input_time(setup_->embedding, primes_of(product_, root_order_for(lower_set.extents))) +
                   grid_time(lower_set, size_, product_, transforms_);
          });

    const double shorter = substituted_length(setup_->embedding, setup_->embedding.factors.front());
    const double longer = substituted_length(setup_->embedding, setup_->embedding.factors.back());
    offer(Engine::karatsuba, multiply_karatsuba, enough_primes ? "" : too_wide, box_ * (primes_ + 5), [&] {
      const double n = std::max(std::min(shorter, longer), 8.0);
      const double base = std::min<double>(n, kLongestSchoolbook);
      const double one =
          std::pow(n / base, std::log2(3.0)) * base * (base * costs().dense_product + costs().karatsuba_word);
      const double primes = primes_of(product_, 1);
      return conversion_time(primes) + primes * std::ceil(std::max(shorter, longer) / n) * one;
    });

    const Digits digits = choose_digits(setup_->embedding);
    const auto digit_primes = static_cast<double>(primes_for(digits.sum_bits));
    const double slots = box_ * static_cast<double>(digits.slot);
    const auto shape = choose_transform(box_);
    const double primes = shape ? primes_of(product_, shape->root_order()) : primes_;
    const double whole_time = enough_primes ? conversion_time(primes) + transform_time(box_, primes) : HUGE_VAL;
    const double digit_time = primes_ > costs().least_primes_for_digits && product_.arithmetic().grows()
                                  ? digit_conversion_time(digits) + transform_time(slots, digit_primes)
                                  : HUGE_VAL;
    const double packed_time =
        conversion_time(1) + time_when_packed(std::min(shorter, longer), std::max(shorter, longer));
    const double time = std::min({whole_time, digit_time, packed_time});
    const bool on_digits = time != whole_time && time == digit_time;
    offer(Engine::ntt,
          time == whole_time ? multiply_ntt
          : on_digits        ? multiply_ntt_on_digits
                             : multiply_ntt_packed,
          time == HUGE_VAL ? "its dense form is longer than the longest transform" : "",
          1.3 * (on_digits ? slots * (digit_primes + 1) : box_ * (primes_ + 1)), [&] { return time; });
  }

 private:
  [[nodiscard]] double conversion_time(double primes) const {
    return input_time(setup_->embedding, primes) + output_time(product_, primes, size_.cells) + reordering_ +
           primes * costs().dense_prime;
  }

  [[nodiscard]] double transform_time(double length, double primes) const {
    const auto shape = choose_transform(length);
    return shape ? primes * transforms_ * one_transform_time(static_cast<double>(shape->length())) : HUGE_VAL;
  }

  /// Of the transforms, and of reading more words than there are cells.
  [[nodiscard]] double time_when_packed(double shorter, double longer) const {
    const auto fields = static_cast<double>(fields_in_a_word(product_.sum_bits()));
    if (fields == 1 || setup_->embedding.factors.size() == 1) return HUGE_VAL;
    return transform_time(shorter + longer / fields, 1) + (fields - 1) * shorter * costs().garner_step;
  }

  [[nodiscard]] double digit_conversion_time(const Digits& digits) const {
    const auto primes = static_cast<double>(primes_for(digits.sum_bits));
    const auto limbs = static_cast<double>(digits.limbs);
    double time = primes * costs().dense_prime;
    for (const Embedding::Factor& factor : setup_->embedding.factors)
      time += static_cast<double>(factor.size * factor.operand.needed_limbs()) * primes *
              (limbs == 1 ? costs().garner_step : costs().reduced_limb);
    return time + size_.cells * static_cast<double>(digits.slot) *
                      (primes * (primes + 1) / 2 * costs().garner_step +
                       limbs * (limbs * costs().carried_limb + costs().result_word));
  }

  const Analysis& analysis_;
  const Product& product_;
  const Execution& execution_;
  std::shared_ptr<const DenseSetup> setup_;
  LowerSetSize size_;
  double box_;
  double primes_;  // unless the modulus is its own
  double transforms_;
  double reordering_;
};

void add_deflation(const Analysis& analysis, const Execution& execution, double most_cells, Candidates& candidates) {
  const Product& product = analysis.product;
  const bool forced = execution.engine() == Engine::deflation;
  const auto give_up = [&](const char* reason) {
    if (forced) refuse_engine(Engine::deflation, reason);
  };
  auto setup = plan_deflation(product);
  if (!setup || setup->embedding.box_cells() > Staircase::kMaxBox) return give_up("the exponents are too large for it");
  const LowerSet& lower_set = setup->lower_set;
  const bool total = product.cutoff().is_total_degree();
  u64 highest = 0;
  for (const u64 extent : lower_set.extents) highest += extent - 1;
  if (total) highest = std::min(highest, product.cutoff().limit());
  if (highest >= kLongestSum) return give_up("it takes total degrees below 2048; 'ntt' takes any");
  const double primes = primes_of(product, root_order_for(lower_set.extents));
  if (primes > Prime::kCount) return give_up("the coefficients are too large for it; 'ntt' takes any");
  const auto size = measure_lower_set(lower_set, most_cells, forced);
  if (!size) return give_up("the truncation keeps too many monomials: their dense form would not fit into memory");

  const auto degrees = static_cast<double>(highest + 1);
  const double values = degrees * (total ? size->rows : size->cells);
  const double bytes = sizeof(u64) * (2 * values * execution.threads() + size->cells * (primes + 1));
  if (forced) require_memory(bytes, execution.memory(), "the dense form of this product");
  if (!forced && !fits_memory(2 * bytes, execution.memory())) return;
  const double transforms = static_cast<double>(setup->embedding.factors.size()) + 1;
  const double serial = input_time(setup->embedding, primes) +
                        grid_time(lower_set, *size, product, transforms) * values / size->cells +
                        primes * values * degrees * costs().dense_product;
  const unsigned threads = execution.threads_for(serial * costs().dense_thread_share);
  Plan plan = plan_for(analysis, Engine::deflation, threads);
  plan.terms = static_cast<u64>(size->cells);
  candidates.push_back(
      std::make_unique<DeflationCandidate>(std::move(plan), parallel_time(serial, threads), *std::move(setup)));
}

}  // namespace

double one_transform_time(double length) {
  const double misses = std::log2(std::max(1.0, length / costs().transform_in_cache)) * costs().transform_miss;
  return length * (std::log2(length + 1) * costs().transform_level + costs().transform_word + misses);
}

double grid_time(const LowerSet& lower_set, const LowerSetSize& size, const TermFormat& format, double transforms) {
  // Along an axis, the line through an average cell is as much shorter than the box as the staircase is thinner.
  const auto axes = static_cast<double>(lower_set.extents.size());
  double log_box = 0;
  double longest = 0;
  for (const u64 extent : lower_set.extents) {
    log_box += std::log(extent);
    longest = std::max(longest, static_cast<double>(extent));
  }
  const double thinning = std::exp((std::log(size.cells) - log_box) / axes);
  double levels = 0;
  double passes = 0;
  for (size_t a = 0; a < lower_set.extents.size(); ++a) {
    const bool is_bound = std::any_of(lower_set.bounds.begin(), lower_set.bounds.end(),
                                      [&](const LowerSet::Bound& bound) { return bound.weights[a] != 0; });
    const bool by_newton = is_bound && a + 1 != lower_set.extents.size();
    levels +=
        std::log2(1 + static_cast<double>(lower_set.extents[a]) * (is_bound ? thinning : 1)) * (by_newton ? 3 : 1);
    passes += by_newton ? 2 : 1;
  }
  // Half a vector is idle at the end of a row, and a batch that lacks lines takes as long as a full one. An evaluation
  // skips so many zeros that it takes half as long as the interpolation.
  const double idle = static_cast<double>(dense_kernels().lanes - 1) / 2;
  const double lanes = std::max(size.cells + size.rows * idle, longest * kBatchLanes);
  const double each =
      lanes * (levels * costs().grid_level + passes * costs().grid_pass) + size.rows * passes * costs().grid_row_pass;
  const double primes = primes_of(format, root_order_for(lower_set.extents));
  return output_time(format, primes, size.cells) + size.rows * axes * costs().grid_row +
         primes * (each * (transforms + 1) / 2 + passes * costs().dense_prime);
}

double series_time(const Residues& m, double length) {
  const auto size = static_cast<size_t>(length);
  const size_t bits = 2 * bit_length(m.modulus() / 2) + bit_length(size);
  const auto primes = static_cast<double>(as_own_prime(m, root_order_for(size / 4)) ? 1 : primes_for(bits));
  return primes * costs().series_transforms * one_transform_time(length);
}

// Its early steps are too short for threads.
double shared_series_time(const Residues& m, double length) {
  return series_time(m, length) * costs().dense_thread_share / 2;
}

void check_dense_ring(const Arithmetic& arithmetic, const Execution& execution) {
  if (is_dense_engine(execution.engine()) && !arithmetic.has_integer_words()) {
    refuse_engine(execution.engine(), "it is exact, and needs integers, rationals or residues, not doubles");
  }
}

void add_dense_candidates(const Analysis& analysis, const Execution& execution, Candidates& candidates) {
  const Product& product = analysis.product;
  const bool forced = is_dense_engine(execution.engine());
  if (!product.arithmetic().has_integer_words() || !(forced || execution.allows(Engine::grid))) return;
  // No engine does a cell for less, which rules out most sparse products before their terms are looked at.
  const double primes = primes_of(product, 1);
  const double whole = output_time(product, primes, 1) + primes * costs().least_dense_cell;
  const double per_cell =
      std::min(whole, (3 * static_cast<double>(product.sum_limbs()) + costs().least_primes_for_digits) *
                          costs().least_dense_cell);
  double most_time = HUGE_VAL;
  for (const auto& rival : candidates)
    most_time = std::min(most_time, rival->nanoseconds * rival->plan.threads - costs().dense_prime);
  double most_cells = std::min(Staircase::kMaxCells, most_time / per_cell);
  if (!forced && analysis.terms > std::min(most_cells, analysis.products / costs().least_dense_like_terms)) return;

  // Half a mebibyte is always worth counting, so that a tight limit is reported as one.
  const size_t memory = execution.memory() != 0 ? execution.memory() : machine_memory();
  most_cells = std::min(most_cells, static_cast<double>(memory) / 16 + (1 << 19));
  if (execution.engine() == Engine::deflation) return add_deflation(analysis, execution, most_cells, candidates);
  if (!forced && product.matrix().truncated()) add_deflation(analysis, execution, most_cells, candidates);

  auto embedding = embed(product);
  std::optional<LowerSetSize> size;
  if (embedding && embedding->box_cells() <= Staircase::kMaxBox) {
    LowerSet lower_set = find_lower_set(*embedding);
    // Where the whole box is too large only the grid is left, which takes a pass along each axis.
    if (!forced && embedding->box_cells() > most_cells) {
      const double passes = 2 * static_cast<double>(embedding->axes()) - 1;
      most_cells = std::min(most_cells, most_time / (whole + primes * passes * costs().grid_pass));
    }
    if ((size = measure_lower_set(lower_set, most_cells, forced))) {
      DenseModel(analysis, execution,
                 std::make_shared<DenseSetup>(DenseSetup{*std::move(embedding), std::move(lower_set)}), *size)
          .add(candidates);
    }
  }
  if (forced && !size)
    refuse_engine(execution.engine(), "the product is too sparse: its dense form would not fit into memory");
}

}  // namespace sumset::detail
