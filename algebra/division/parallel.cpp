#include "algebra/division/parallel.hpp"

#include "algebra/division/parts.hpp"
#include "algebra/sum/add_multiples.hpp"
#include "common/execution/signal.hpp"
#include "common/terms/key_sort.hpp"
#include "cpu/division/producer.hpp"

namespace sumset::detail {
namespace {

// Every update prepares its rows and columns anew, so a part should have several terms, and many products, for each.
constexpr size_t kLeastPartTerms = size_t{1} << 15;
constexpr size_t kTermsPerColumn = 6;
constexpr u64 kProductsPerOperandTerm = 400;
constexpr u64 kLeastSplitProducts = u64{1} << 18;
constexpr u64 kMostUpdateProducts = u64{1} << 28;
constexpr size_t kLeastHalvedTerms = 1024;

class ParallelDivision {
 public:
  ParallelDivision(const Division& division, DivisionPlan& plan)
      : division_(division),
        divisor_(division.divisor),
        plan_(plan),
        policy_(plan.policy()),
        key_ops_(divisor_.layout.words),
        part_terms_(policy_.by_halves ? kLeastHalvedTerms
                                      : std::max(kLeastPartTerms, kTermsPerColumn * divisor_.size())),
        monitor_(plan.execution(), 0),
        quotient_(divisor_.layout),
        trees_(policy_.lasting_trees ? std::make_unique<TreeMethod>(division, quotient_) : nullptr),
        producer_(trees_ ? nullptr : make_producer(division, quotient_)),
        placement_(plan.place()),
        parts_(division.dividend) {}

  Attempt<DivisionOutcome> run() {
    WorkCounter counter(monitor_);
    if (policy_.serial_heap) {
      Part& all = parts_.first();
      if (policy_.unchecked) all.split_at(division_.floor.data());
      producer_->produce(all.pending, all.interval().lower, false, all.remainder, counter);
      obstacle_ = producer_->obstacle();
    } else {
      cut();
      bootstrap(counter);
      const auto work_as = [&](Member& member) { work(member); };
      const ThreadLimit limit(policy_.by_halves ? threads_at_hand() : policy_.threads);
      plan_.execution().forces_threads() ? run_together(policy_.threads, work_as)
                                         : share_among(policy_.threads, work_as);
    }
    plan_.record_pinning(monitor_.record().pinning);
    if (obstacle_) return *std::move(obstacle_);
    DivisionOutcome result{quotient_.finish(), std::nullopt};
    if (!policy_.unchecked && phase_ != Phase::left_to_caller) result.remainder = gather_remainder();
    return result;
  }

 private:
  enum class Phase {
    producing,
    /// The quotient is complete, and the parts below it get their last update.
    final,
    /// The quotient is complete, and the caller deals with the terms below it.
    left_to_caller,
    obstructed,
  };

  /// Keeps the first obstacle, and ends the work of all threads.
  void give_up(const Obstacle& obstacle) {
    if (phase_.exchange(Phase::obstructed) != Phase::obstructed) obstacle_ = obstacle;
    announce();
  }

  /// Splits at evenly spaced terms of the dividend, and of the divisor times the quotient's first and last term. That
  /// is equation 5 of the paper.
  void cut() {
    const Numerators& dividend = division_.dividend;
    Buffer<u64> keys(std::span<const u64>(division_.floor));
    if (!policy_.by_halves) {
      const size_t from_divisor = std::min(policy_.intervals / 4, divisor_.size());
      size_t step = ceil_div(dividend.size(), policy_.intervals - 2 * from_divisor);
      if (plan_.execution().intervals() == 0) step = std::min(step, part_terms_);
      for (size_t i = step; i < dividend.size(); i += step) keys.append(dividend.key(i), key_ops_.words());
      for (size_t k = 1; k < from_divisor; ++k) {
        append_product(keys, 0, 0, k * divisor_.size() / from_divisor);
        append_product(keys, dividend.size() - 1, divisor_.size() - 1, k * divisor_.size() / from_divisor);
      }
    }
    KeySorter sorter;
    const auto order = sorter.sort(keys.data(), keys.size() / key_ops_.words(), key_ops_.words());
    std::for_each(order.rbegin(), order.rend(),
                  [&](u64 index) { parts_.first().split_at(key_ops_.at(keys.data(), index)); });
  }

  /// A term of the dividend over one of the divisor, times another of the divisor. Any key will do as a splitter, so it
  /// does not matter if that quotient is no monomial.
  void append_product(Buffer<u64>& keys, size_t term, size_t over, size_t times) const {
    for (size_t w = 0; w < key_ops_.words(); ++w)
      keys.push_back(division_.dividend.key(term)[w] - divisor_.key(over)[w] + divisor_.key(times)[w]);
  }

  /// Down to the first product nothing needs merging. Doing that now gives the consumers work from the start.
  void bootstrap(WorkCounter& counter) {
    Buffer<u64> key;
    append_product(key, 0, 0, divisor_.size() > 1 ? 1 : 0);
    Part& first = parts_.first();
    first.split_at(key.data());
    first.try_claim();
    produce(first, counter);
  }

  void work(Member& member) {
    const auto thread = static_cast<unsigned>(member.index);
    const Placement::Seat seat(placement_, thread, monitor_.record());
    PartCache cache(placement_, thread);
    WorkCounter counter(monitor_);
    while (true) {
      // Read before looking for work: if anything changes after that, the wait below ends at once.
      const size_t seen = changes_.load(std::memory_order_acquire);
      if (const Phase phase = phase_.load(std::memory_order_acquire); phase != Phase::producing) {
        if (phase == Phase::final) finish_parts(cache, counter);
        return;
      }
      if (member.should_leave()) return;
      step();
      Part* const head = head_.load(std::memory_order_acquire);
      if (head->try_claim()) {
        produce(*head, counter);
      } else if (!consume(*head, cache, counter)) {
        wait_for_change(seen);
      }
    }
  }

  void step() const {
    poll_stop();
    if (const Stage* const stage = plan_.execution().stage(); stage != nullptr && stage->between_steps)
      stage->between_steps();
  }

  void wait_for_change(size_t seen) {
    if (const Stage* const stage = plan_.execution().stage(); stage != nullptr && stage->while_idle)
      return stage->while_idle();
    signal_.wait([&] { return changes_.load(std::memory_order_acquire) != seen; });
  }

  void announce() {
    changes_.fetch_add(1, std::memory_order_release);
    signal_.raise();
  }

  /// Only the head can be claimed this way, because finished parts stay claimed. The release of the new head hands the
  /// producer's state to whichever thread claims that.
  void produce(Part& part, WorkCounter& counter) {
    update(part, counter);
    step();
    if (const auto& obstacle = trees_ ? produce_from_tree(part, counter) : produce_from_list(part, counter))
      return give_up(*obstacle);
    part.pending = {};
    quotient_.publish();
    report_progress(part);
    step();
    Part* const next = part.following();
    if (next != nullptr && key_ops_.less(division_.floor.data(), part.lower.data())) {
      head_.store(next, std::memory_order_release);
    } else {
      const bool left = policy_.unchecked || (next != nullptr && leaves_the_rest());
      first_final_ = next;
      phase_.store(left ? Phase::left_to_caller : Phase::final,
                   std::memory_order_release);  // with `first_final_` and the last terms
    }
    announce();
  }

  const std::optional<Obstacle>& produce_from_list(Part& part, WorkCounter& counter) {
    while (part.pending.size() > 2 * part_terms_)
      part.split_at(part.pending.terms->key(part.pending.begin + part.pending.size() / 2));
    if (const auto stopped_at =
            producer_->produce(part.pending, part.interval().lower, true, part.remainder, counter)) {
      part.split_at(stopped_at->data());
    }
    return producer_->obstacle();
  }

  const std::optional<Obstacle>& produce_from_tree(Part& part, WorkCounter& counter) {
    plan_.record_tree(trees_->produce(tree_of(part), part.interval(), part.remainder, counter));
    part.tree.reset();
    return trees_->obstacle();
  }

  PendingTree& tree_of(Part& part) const {
    if (!part.tree) part.tree = trees_->plant(part.interval(), part.pending);
    return *part.tree;
  }

  bool leaves_the_rest() {
    if (!plan_.may_leave_the_rest()) return false;
    const FlatParts quotient = quotient_.flat(0, quotient_.size());
    return quotient.size() == 1 && plan_.leaves_the_rest(quotient[0].terms);
  }

  /// Updates one of the next few parts. Going further ahead would leave more to a second update of each. That copies a
  /// list, so it waits until the quotient has doubled, but it costs a tree nothing.
  bool consume(const Part& head, PartCache& cache, WorkCounter& counter) {
    const size_t ahead = trees_ ? 4 * policy_.threads : policy_.threads + policy_.threads / 2;
    Part* const part = cache.claim(head.following(), ahead, [&](const Part& other) {
      return quotient_.published() > (trees_ ? 1 : 2) * other.rows_done.load(std::memory_order_relaxed);
    });
    if (part == nullptr) return false;
    step();
    update(*part, counter);
    step();
    cache.release(*part);
    announce();
    return true;
  }

  /// The quotient is complete, so the parts that are left are independent. One that a consumer still holds is skipped:
  /// that thread comes here too, after it has let go.
  void finish_parts(const PartCache& cache, WorkCounter& counter) {
    for (Part* const part : cache.parts()) finish_part(*part, counter);
    for (Part* part = first_final_; part != nullptr && phase_ != Phase::obstructed; part = part->following())
      finish_part(*part, counter);
  }

  void finish_part(Part& part, WorkCounter& counter) {
    step();
    if (!part.try_claim()) return;
    update(part, counter);
    if (const std::unique_ptr<PendingTree> tree = std::move(part.tree)) {
      const auto rest = std::make_shared<const Numerators>(trees_->harvest(*tree));
      part.pending = {rest, 0, rest->size()};
    }
    if (part.pending.size() != 0 && division_.leftover == Leftover::fails) return give_up({});
    report_progress(part);
  }

  void report_progress(const Part& part) const {
    const Numerators& dividend = division_.dividend;
    const size_t done =
        part.lower.empty() ? dividend.size() : first_below(dividend, 0, dividend.size(), part.lower.data());
    plan_.execution().progress(static_cast<double>(done) / static_cast<double>(dividend.size()));
  }

  /// Subtracts the products of the terms of the quotient that have come since the last update.
  void update(Part& part, WorkCounter& counter) {
    const size_t published = quotient_.published();
    while (!try_update(part, published, counter)) announce();
    part.rows_done.store(published, std::memory_order_relaxed);
  }

  /// Returns false if it has split the part instead.
  bool try_update(Part& part, size_t published, WorkCounter& counter) {
    const Interval interval = part.interval();
    const auto above = [&](size_t row, size_t column) {
      return interval.upper && !key_ops_.sum_less(quotient_.key(row), divisor_.key(column), interval.upper);
    };
    const auto reaches = [&](size_t row, size_t column) {
      return !interval.lower || !key_ops_.sum_less(quotient_.key(row), divisor_.key(column), interval.lower);
    };
    const size_t last = divisor_.size() - 1;
    if (last == 0) return true;
    const size_t row_begin = first_failing(part.rows_done.load(std::memory_order_relaxed), published,
                                           [&](size_t i) { return above(i, last); });
    const size_t row_end = first_failing(row_begin, published, [&](size_t i) { return reaches(i, 1); });
    if (row_begin == row_end) return true;
    if (trees_) {
      plan_.record_tree(trees_->subtract(tree_of(part), interval, row_begin, row_end, counter));
      return true;
    }
    const size_t column_begin = first_failing(1, last, [&](size_t j) { return above(row_end - 1, j); });
    const size_t column_end = first_failing(column_begin, last + 1, [&](size_t j) { return reaches(row_begin, j); });
    if (column_begin == column_end) return true;

    const FlatParts columns = flat_parts(divisor_, column_begin, column_end);
    bool untouched = true;  // a part can be split only before any of these products is subtracted from it
    for (const FlatPart& rows : quotient_.flat(row_begin, row_end)) {
      for (const FlatPart& some : columns) {
        if (!subtract(part, rows.terms, some.terms, std::exchange(untouched, false), counter)) return false;
      }
    }
    return true;
  }

  /// Returns false if it has split the part instead.
  bool subtract(Part& part, const Terms& rows, const Terms& columns, bool may_split, WorkCounter& counter) const {
    const bool transposed = rows.size() > columns.size();
    const auto list = [](const Terms& terms) { return KeyList{terms.keys, terms.size()}; };
    const ProductMatrix matrix(key_ops_.words(), list(transposed ? columns : rows), list(transposed ? rows : columns),
                               std::nullopt);
    Buffer<Strip> strips;
    matrix.find_edges(part.interval(), strips);
    u64 products = 0;
    for (const Strip& strip : strips) products += strip.end - strip.begin;
    if (products == 0) return true;
    if (may_split && is_too_much(products, rows.size() + columns.size()) && split_work(part, matrix, strips))
      return false;
    const Numerators sum = plan_.multiply({rows, columns, part.interval(), products, part.pending.size()}, counter);
    const auto rest = std::make_shared<const Numerators>(
        add_multiples(division_.ring.arithmetic, Multiple(*part.pending.terms, part.pending.begin, part.pending.end),
                      -Multiple(sum)));
    part.pending = {rest, 0, rest->size()};
    return true;
  }

  [[nodiscard]] bool is_too_much(u64 products, size_t operand_terms) const {
    const u64 enough = std::max(policy_.threads == 1 ? kMostUpdateProducts : kLeastSplitProducts,
                                kProductsPerOperandTerm * operand_terms);
    return !policy_.by_halves && products > 2 * enough;
  }

  /// Splits at the median of the strips' middles.
  bool split_work(Part& part, const ProductMatrix& matrix, const Buffer<Strip>& strips) const {
    Buffer<u64> middles(strips.size() * key_ops_.words());
    u64 products = 0;
    for (size_t s = 0; s < strips.size(); ++s) {
      matrix.key(key_ops_.at(middles.data(), s), {strips[s].row, (strips[s].begin + strips[s].end) / 2});
      products += strips[s].end - strips[s].begin;
    }
    KeySorter sorter;
    u64 passed = 0;
    for (const u64 s : sorter.sort(middles.data(), strips.size(), key_ops_.words())) {
      if (2 * (passed += strips[s].end - strips[s].begin) < products) continue;
      if (!part.can_split_at(key_ops_.at(middles.data(), s))) return false;
      part.split_at(key_ops_.at(middles.data(), s));
      return true;
    }
    return false;
  }

  Numerators gather_remainder() {
    Numerators all(divisor_.layout);
    const auto append = [&](const Numerators& terms, size_t begin, size_t end) {
      all.keys.append(terms.key(begin), (end - begin) * key_ops_.words());
      for (size_t i = begin; i < end; ++i) all.coefficients.push_back(terms.coefficients, i);
    };
    bool final = false;
    for (Part* part = &parts_.first(); part != nullptr; part = part->following()) {
      final = final || part == first_final_;
      final ? append(*part->pending.terms, part->pending.begin, part->pending.end)
            : append(part->remainder, 0, part->remainder.size());
    }
    all.coefficients.rebalance();
    return all;
  }

  const Division& division_;
  const Numerators& divisor_;
  DivisionPlan& plan_;
  const DivisionPolicy& policy_;
  AnyKeys key_ops_;
  size_t part_terms_;
  Monitor monitor_;
  Quotient quotient_;
  std::unique_ptr<TreeMethod> trees_;  // one of these two is null
  std::unique_ptr<Producer> producer_;
  Placement placement_;
  Parts parts_;
  std::atomic<Part*> head_ = &parts_.first();
  std::atomic<Phase> phase_ = Phase::producing;
  Part* first_final_ = nullptr;
  std::optional<Obstacle> obstacle_;
  std::atomic<size_t> changes_ = 0;
  Signal signal_;
};

}  // namespace

Attempt<DivisionOutcome> run_division(const Division& division, DivisionPlan& plan) {
  return ParallelDivision(division, plan).run();
}

}  // namespace sumset::detail
