#include "dispatch/division_plan.hpp"

#include <cmath>

#include "common/base/limits.hpp"
#include "common/modular/primes.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/candidates/intervals.hpp"
#include "dispatch/models/dense_model.hpp"
#include "dispatch/models/merge_model.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

/// The dividend's terms, thinned as much as the quotient's box is smaller than the dividend's.
double guess_quotient_terms(const Division& division) {
  const Numerators& b = division.divisor;
  auto terms = static_cast<double>(division.dividend.size());
  const double least = terms / static_cast<double>(b.size());
  for (size_t field = 0; field < b.layout.fields && division.ranges_are_proven; ++field) {
    const FieldRange own = field_range(b, field);
    const auto extent = static_cast<double>(division.ranges[field].greatest - division.ranges[field].least) + 1;
    terms *= extent / (extent + static_cast<double>(own.greatest - own.least));
  }
  return division.ranges_are_proven ? std::max(terms, least) : std::max(terms - static_cast<double>(b.size()), least);
}

/// How many narrow term products one counts as. A dense engine's time grows only in step with the coefficients.
double product_weight(const Numerators& divisor) {
  const auto limbs = static_cast<double>(divisor.coefficients.limbs);
  return std::max(1.0, coefficient_cost(limbs, limbs) / limbs / costs().division_limb);
}

/// Whether the keys in the middle of a polynomial are often just one step apart, as they are in a full box or simplex.
bool looks_dense(const Numerators& f) {
  constexpr size_t kSeen = 12;
  if (f.size() <= kSeen) return false;
  std::array<u64, kSeen> gaps;
  const u64* const last_word = f.key((f.size() - kSeen) / 2) + f.layout.words - 1;
  for (size_t k = 0; k < kSeen; ++k) gaps[k] = last_word[k * f.layout.words] - last_word[(k + 1) * f.layout.words];
  return 3 * static_cast<size_t>(std::ranges::count(gaps, std::ranges::min(gaps))) >= kSeen;
}

/// A list is split when it turns out to have much work, so few will do at first. A tree never is. It should fit the
/// cache, but each one has to find its strip of every row.
size_t count_parts(const Division& division, const DivisionPolicy& policy) {
  constexpr size_t kTermsInTree = 1024;
  constexpr size_t kLeastStrip = 8;
  const size_t for_threads = policy.threads == 1 ? 1 : 6 * policy.threads;
  if (!policy.lasting_trees) return for_threads;
  return std::max(std::min(division.dividend.size() / kTermsInTree, division.divisor.size() / kLeastStrip),
                  8 * for_threads);
}

/// The tile merge can only end an interval at a key that occurs. So each bound moves up to the nearest one.
const u64* nearest_key_above(const ProductMatrix& matrix, const u64* bound, u64* out, bool& none_above) {
  if (bound == nullptr) return nullptr;
  const AnyKeys key_ops(matrix.words());
  Buffer<Strip> strips;
  matrix.find_edges({nullptr, bound}, strips);
  Buffer<u64> key(key_ops.words());
  none_above = strips.empty();
  for (const Strip& strip : strips) {
    matrix.key(key.data(), {strip.row, strip.end - 1});
    if (&strip == strips.begin() || key_ops.less(key.data(), out)) key_ops.copy(out, key.data());
  }
  return none_above ? nullptr : out;
}

}  // namespace

void check_division_engine(const Execution& execution) {
  const Engine engine = execution.engine();
  if (engine == Engine::deflation ||
      (engine != Engine::automatic && engine != Engine::heap && engine != Engine::trip && !is_dense_engine(engine))) {
    refuse_engine(engine, "it only multiplies; heap, trip and the dense engines divide");
  }
  if (execution.insists_on_gpu()) throw InputError("a GPU is insisted on, but division runs on the CPU");
}

bool is_short_division(const Division& division, const Execution& execution) {
  const size_t terms = division.divisor.size();
  const bool narrow = division.divisor.coefficients.limbs == 1;
  // Where many products meet in each term of the dividend, a pass over all cursors wastes little.
  const bool is_crowded = terms <= 2 * costs().short_divisor && 6 * division.dividend.size() <= terms * terms;
  return execution.engine() == Engine::automatic &&
         (terms <= costs().short_divisor || (narrow && is_crowded) ||
          (narrow && std::max(terms, division.dividend.size()) <= costs().short_operands));
}

const Residues& series_modulus(const Division& division) {
  const auto& own = division.ring.arithmetic.residues;
  return own ? *own : dense_primes(1)[0].residues;
}

bool may_be_dense(const Division& division) {
  const auto terms = static_cast<double>(division.divisor.size());
  const auto products = terms * static_cast<double>(division.dividend.size());
  return terms >= 3 * costs().least_series_share && products >= 2 * costs().least_series_products &&
         looks_dense(division.dividend);
}

DivisionPlan::DivisionPlan(const Division& division, const Execution& execution)
    : division_(division),
      execution_(execution),
      keep_all_(division.ring, Truncation::none()),
      for_products_(execution.step().on_host().forcing(
          is_dense_engine(execution.engine()) ? execution.engine() : Engine::automatic, execution.merge())),
      quotient_terms_(guess_quotient_terms(division)) {
  const Engine engine = execution.engine();
  const auto terms = static_cast<double>(division.dividend.size());
  const double products = quotient_terms_ * static_cast<double>(division.divisor.size());
  // The guess is too high for sparse operands, but those have about as many terms as products.
  nanoseconds_ =
      terms * costs().dividend_term + std::min(products, terms * costs().dense_division) * costs().narrow_product(1);
  const unsigned threads = execution.threads_for(nanoseconds_);
  policy_.serial_heap = engine == Engine::heap;
  policy_.by_halves =
      is_dense_engine(engine) ||
      (engine == Engine::automatic && products * product_weight(division.divisor) > costs().dense_division * terms &&
       division.dividend.size() < costs().dense_growth * division.divisor.size());
  policy_.threads = policy_.by_halves ? 1 : threads;
  policy_.lasting_trees = execution.merge() == Merge::tree;
  policy_.intervals = execution.intervals() != 0 ? execution.intervals() : count_parts(division, policy_);
  policy_.unchecked = execution.assumes_exact() && division.leftover == Leftover::fails;
  // Until some update is merged otherwise, the producer's heap has done everything.
  plan_ = {.engine = policy_.serial_heap ? Engine::heap : Engine::trip, .threads = threads};
  if (!policy_.serial_heap) plan_.merge = policy_.lasting_trees ? Merge::tree : Merge::heap;
}

Placement DivisionPlan::place() const {
  if (policy_.serial_heap || policy_.by_halves) return Placement();
  return place_team(policy_.threads, nanoseconds_ / policy_.threads, execution_);
}

bool DivisionPlan::may_go_by_series() const {
  const double products = quotient_terms_ * static_cast<double>(division_.divisor.size());
  const auto terms = static_cast<double>(division_.dividend.size());
  if (execution_.engine() != Engine::automatic || products < costs().least_series_products ||
      products < costs().least_series_share * terms)
    return false;
  if (!division_.ranges_are_proven) return true;
  // Strides and homogeneity can make the true box far smaller than this one, but finding them takes passes.
  constexpr double kLeastFill = 1.0 / 32;
  double cells = 1;
  for (const FieldRange& range : division_.ranges) cells *= static_cast<double>(range.greatest - range.least) + 1;
  const bool is_compact = quotient_terms_ >= kLeastFill * cells ||
                          terms < costs().dense_growth * static_cast<double>(division_.divisor.size());
  return is_compact && (2 * cells <= terms || looks_dense(division_.dividend));
}

bool DivisionPlan::series_is_cheaper(double cells, double quotient_terms, size_t moduli, double fill) const {
  constexpr double kBytesForCell = 256;
  const auto count = static_cast<double>(moduli);
  if (cells > kMaxOperandTerms || !fits_memory(cells * (kBytesForCell + count * sizeof(u64)), execution_.memory()))
    return false;
  const Numerators& a = division_.dividend;
  const Numerators& b = division_.divisor;
  const auto words = static_cast<double>(a.size() * a.coefficients.limbs + b.size() * b.coefficients.limbs);
  const double for_modulus = series_time(series_modulus(division_), cells) + words * costs().reduced_limb / 2 +
                             cells * count * costs().garner_step;
  const double by_series = costs().series_start + count * for_modulus;

  const auto terms = static_cast<double>(b.size());
  const size_t divisor_bits = magnitude_bits(b.coefficients);
  const size_t quotient_bits = moduli == 1 ? divisor_bits : moduli * Prime::kBits;
  const auto primes = static_cast<double>(primes_for(quotient_bits + divisor_bits + bit_length(b.size())));
  const double products =
      quotient_terms * terms *
      coefficient_cost(std::ceil(count * Prime::kBits / 64), static_cast<double>(b.coefficients.limbs));
  // The emptier the box, the shorter the runs of neighbouring terms, and the fewer products fall to the producer.
  const double crowding = std::sqrt(fill);
  const double merging =
      products + quotient_terms * (is_short_division(division_, execution_) ? terms * costs().cursor_step
                                                                            : crowding * costs().produced_term);
  // Series and halves both end with a product, whose way in and out takes as long as its three transforms.
  const double proof = std::min(products, primes * 6 * one_transform_time(static_cast<double>(a.size())));
  return by_series < std::min(merging - proof, quotient_terms * primes * crowding * costs().halved_term);
}

double DivisionPlan::shared_series_time(double cells, size_t moduli) const {
  return static_cast<double>(moduli) * detail::shared_series_time(series_modulus(division_), cells);
}

bool DivisionPlan::may_leave_the_rest() const {
  return execution_.engine() == Engine::automatic || is_dense_engine(execution_.engine());
}

bool DivisionPlan::leaves_the_rest(const Terms& quotient) const {
  if (!division_.divisor.is_flat()) return false;
  const Numerators& dividend = division_.dividend;
  const double share = 1 - static_cast<double>(first_below(dividend, 0, dividend.size(), division_.floor.data())) /
                               static_cast<double>(dividend.size());
  return whole_is_cheaper(quotient, division_.divisor.flat(),
                          static_cast<u64>(share * static_cast<double>(quotient.size() * division_.divisor.size())));
}

Plan DivisionPlan::report() const { return plan_; }

bool DivisionPlan::is_as_forced(Engine engine, Merge merge) const {
  const Merge forced = execution_.merge();
  if (is_dense_engine(execution_.engine())) return engine == execution_.engine();
  return policy_.serial_heap || forced == Merge::automatic || merge == forced;
}

bool DivisionPlan::owes_a_product() const { return !is_as_forced(plan_.engine, plan_.merge); }

void DivisionPlan::record(Engine engine, Merge merge, u64 products) {
  const std::lock_guard lock(mutex_);
  plan_.products += products;
  ++plan_.intervals;
  if (products <= most_products_ || !is_as_forced(engine, merge)) return;
  most_products_ = products;
  plan_.engine = engine;
  plan_.merge = merge;
}

bool DivisionPlan::whole_is_cheaper(const Terms& rows, const Terms& columns, u64 products) const {
  if (is_dense_engine(execution_.engine())) return true;
  const auto weighted = static_cast<u64>(static_cast<double>(products) * product_weight(division_.divisor));
  if (weighted < costs().least_dense_products || weighted < costs().least_dense_share * (rows.size() + columns.size()))
    return false;
  const Product product(division_.ring, rows, columns, keep_all_);
  const Execution execution = for_products_.step().on_threads(1);
  const Analysis analysis(product, execution);
  const double merging = static_cast<double>(products) * (analysis.product_cost + costs().tile_mark);
  Candidates candidates;
  candidates.push_back(
      std::make_unique<IntervalCandidate>(plan_for(analysis, Engine::trip, 1), merging, MergeChoice{Merge::tile}));
  add_dense_candidates(analysis, execution, candidates);
  return std::any_of(candidates.begin(), candidates.end(), [&](const auto& c) { return c->nanoseconds < merging; });
}

Numerators DivisionPlan::multiply_whole(const Terms& rows, const Terms& columns) {
  const Product product(division_.ring, rows, columns, keep_all_, &division_.divisor.layout);
  Trace trace;
  Numerators result = run_product(product, for_products_.reporting_to(trace));
  const Plan& ran = trace.plan.value();
  record(ran.engine, ran.merge, ran.products);
  return result;
}

Numerators DivisionPlan::multiply(const Update& update, WorkCounter& counter) {
  if (policy_.by_halves && whole_is_cheaper(update.rows, update.columns, update.products)) {
    const Numerators all = multiply_whole(update.rows, update.columns);
    const auto index = [&](const u64* bound, size_t otherwise) {
      return bound != nullptr ? first_below(all, 0, all.size(), bound) : otherwise;
    };
    return slice_terms(all, index(update.interval.upper, 0), index(update.interval.lower, all.size()));
  }
  const Product product(division_.ring, update.rows, update.columns, keep_all_, &division_.divisor.layout);
  const Merge forced = execution_.merge();
  MergeChoice choice{forced == Merge::automatic ? Merge::sort : forced};
  choice.by_rows = choice.merge == Merge::sort && product.matrix().rows().size <= costs().few_rows;
  Box box;
  if (update.products > costs().small_products * 4 && !choice.by_rows) {
    Analysis analysis(product, execution_, static_cast<double>(update.products),
                      static_cast<double>(std::max<size_t>(update.pending, update.rows.size())));
    double least = HUGE_VAL;
    for (const MergeEstimate& estimate : estimate_merges(analysis)) {
      if (estimate.nanoseconds >= least || (forced != Merge::automatic && forced != estimate.choice.merge)) continue;
      least = estimate.nanoseconds;
      choice = estimate.choice;
    }
    box = std::move(analysis.box);
  }

  Interval interval = update.interval;
  Buffer<u64> bounds(2 * product.layout().words);
  bool empty = false;
  if (choice.first_inner) {
    interval.upper = nearest_key_above(product.matrix(), interval.upper, bounds.data(), empty);
    empty = false;
    interval.lower = nearest_key_above(product.matrix(), interval.lower, bounds.data() + product.layout().words, empty);
  }
  Block block;
  block.keys.reserve(update.pending * product.layout().words);
  block.sums.reserve(std::min<u64>(update.pending, update.products) * product.sum_limbs());
  if (!empty) {
    MergeSetup(product, box, choice).make_merger(counter)->merge(interval, block);
    record(Engine::trip, choice.merge, update.products);
  }
  finish_block(product, block);
  Numerators sum = product.no_terms();
  sum.keys = std::move(block.keys);
  sum.coefficients.flat = std::move(block.sums);
  return sum;
}

}  // namespace sumset::detail
