#include "algebra/factor/sparse_lift.hpp"

#include <atomic>
#include <deque>

#include "common/base/limits.hpp"
#include "univariate/geometric.hpp"

// One variable x after another (Zippel, 1981; Chen and Monagan, 2020). The variables that are done take the powers of a
// random point. At each power the factor's image is known, and lifts along x to its slice. The terms so far are known,
// so each bucket's slices give a Vandermonde system for their coefficients, which are polynomials in x.
namespace sumset::detail {
namespace {

/// One factor's part in a stage.
struct Target {
  Target(LiftedFactor& lifted, const std::vector<u64>& monomials) : factor(lifted), ratios(monomials) {
    // A spare slice shows a failure before wrong terms multiply. While there are few, they do no harm.
    constexpr size_t kFew = 7;
    for (size_t b = 0; b <= factor.span(); ++b) {
      slices = std::max(slices, factor.starts[b + 1] - factor.starts[b]);
      buckets.resize(factor.starts[b + 1], static_cast<u32>(b));
    }
    slices += slices > kFew;
    buckets.resize(ceil_div(buckets.size(), kImagesAtOnce) * kImagesAtOnce);
    ratios.resize(buckets.size());
  }

  LiftedFactor& factor;
  // These two are padded.
  std::vector<u64> ratios;
  std::vector<u32> buckets;
  size_t slices = 0;
  /// A series in z for each bucket, and in that for each slice.
  PaddedRows series;
  /// No series is longer.
  std::atomic<size_t> length = 1;
  std::atomic<bool> has_failed = false;
};

class SparseLift {
 public:
  SparseLift(const FactorTask& task, const ScaledCore& f, const Binomials& binomials)
      : task_(task), f_(f), field_(f.field), core_(f.core), binomials_(binomials), point_(core_.variables.size(), 1) {}

  void run(std::vector<LiftedFactor>& factors) {
    // The value of each term's monomial at the point.
    std::vector<std::vector<u64>> ratios;
    ratios.reserve(factors.size());
    for (const LiftedFactor& g : factors) ratios.emplace_back(g.coefficients.size(), 1);
    for (size_t stage = 0; stage < core_.lifted.size(); ++stage) {
      variable_ = core_.lifted[stage];
      degree_ = core_.degrees[variable_];
      std::deque<Target> targets;
      for (size_t k = 0; k < factors.size(); ++k) {
        if (!factors[k].has_failed) targets.emplace_back(factors[k], ratios[k]);
      }
      if (targets.empty()) return;
      take_slices(targets);
      point_[variable_] = field_.unit(task_.random());
      for (Target& target : targets)
        target.factor.has_failed = target.has_failed || !find_terms(target, ratios[&target.factor - factors.data()]);
      task_.progress(0.5 + 0.5 * static_cast<double>(stage + 1) / static_cast<double>(core_.lifted.size()));
    }
    for (LiftedFactor& g : factors) g.has_failed = g.has_failed || !complete(g);
  }

 private:
  void take_slices(std::deque<Target>& targets) {
    const size_t cells = (degree_ + 1) * (core_.span + 1);
    size_t slices = 0;
    double rows = 0;
    for (const Target& target : targets) {
      slices = std::max(slices, target.slices);
      rows += static_cast<double>((target.factor.span() + 1) * target.slices);
    }
    const Execution& execution = task_.steps.call.execution;
    const size_t batches = ceil_div(slices, kImagesAtOnce);
    const auto size = static_cast<double>(cells);
    // A thread that starts further on first needs a pass over the terms for each variable that is done.
    const size_t done = point_.size() - std::ranges::count(point_, 1);
    const double work = static_cast<double>(slices) * (size * size / 100 + static_cast<double>(core_.padded));
    const bool has_slow_start = 2 * static_cast<double>(done * core_.padded) > work;
    const size_t threads = has_slow_start ? 1 : std::min<size_t>(batches, execution.worthwhile_threads(work));
    require_memory(sizeof(u64) * (rows * static_cast<double>(degree_ + 2 * kRowBlock) +
                                  static_cast<double>(threads * (12 * cells + core_.padded))),
                   execution.memory(), "this factoring");
    for (Target& target : targets) target.series.reset((target.factor.span() + 1) * target.slices, degree_ + 1);
    if (slices == 1) return take_first_slice(targets);

    Buffer<u32> cell_of(core_.padded);
    const u32* const exponents = core_.column(variable_);
    for (size_t i = 0; i < cell_of.size(); ++i) cell_of[i] = exponents[i] * (core_.span + 1) + core_.buckets[i];
    // Only the variables that are new since the last time are multiplied in.
    std::vector<u64> news = point_;
    for (size_t v = 0; v < in_ratios_.size(); ++v) news[v] = in_ratios_[v] == 1 ? news[v] : 1;
    if (ratios_.empty()) ratios_.assign(core_.padded, 1);
    times_monomials(field_, core_, news, ratios_);
    in_ratios_ = point_;
    share_out(threads, [&](size_t k) {
      take_batches(targets, cell_of, batches * k / threads * kImagesAtOnce,
                   std::min(slices, batches * (k + 1) / threads * kImagesAtOnce));
    });
  }

  void take_first_slice(std::deque<Target>& targets) const {
    Slice slice(f_, binomials_, variable_);
    slice.load_first();
    SeriesLift lift(field_);
    for (Target& target : targets) {
      DensePolynomial image(target.factor.span() + 1, 0);
      for (size_t i = 0; i < target.factor.coefficients.size(); ++i)
        image[target.buckets[i]] = target.factor.coefficients[i];
      lift_slice(lift, slice, image, target, 0);
    }
  }

  void take_batches(std::deque<Target>& targets, const Buffer<u32>& cell_of, size_t begin, size_t end) const {
    const GcdKernels& kernels = gcd_kernels(field_);
    Buffer<u64> values = f_.values.clone();
    if (begin != 0) {
      std::vector<u64> start = point_;
      for (u64& x : start) x = field_.power(x, begin);
      times_monomials(field_, core_, start, values);
    }
    std::vector<std::vector<u64>> own_values;
    std::vector<Buffer<ImageRow>> images;
    for (const Target& target : targets) {
      std::vector<u64>& own = own_values.emplace_back(target.factor.coefficients);
      for (size_t i = 0; i < own.size() && begin != 0; ++i)
        own[i] = field_.multiply(own[i], field_.power(target.ratios[i], begin));
      own.resize(target.ratios.size());
      images.emplace_back(target.factor.span() + 1);
    }
    Buffer<ImageRow> sums((degree_ + 1) * (core_.span + 1));
    Slice slice(f_, binomials_, variable_);
    SeriesLift lift(field_);
    DensePolynomial image;
    for (size_t j = begin; j < end; ++j) {
      poll_stop();
      const size_t lane = j % kImagesAtOnce;
      if (lane == 0) kernels.sum_terms(field_, values, ratios_.data(), cell_of.data(), sums);
      slice.load(sums, lane);
      for (size_t k = 0; k < targets.size(); ++k) {
        Target& target = targets[k];
        if (j >= target.slices || target.has_failed) continue;
        if (lane == 0) kernels.sum_terms(field_, own_values[k], target.ratios.data(), target.buckets.data(), images[k]);
        std::ranges::transform(images[k], image.renew(images[k].size()),
                               [=](const ImageRow& row) { return row[lane]; });
        lift_slice(lift, slice, image, target, j);
      }
    }
  }

  // A true factor has no order beyond the core's. An order that vanishes shows its end, unless the characteristic is so
  // small that binomial coefficients do that too.
  void lift_slice(SeriesLift& lift, Slice& slice, DenseView image, Target& target, size_t index) const {
    const bool has_started = image.back() == slice.order(0).back() && lift.start(slice.order(0), image, degree_ + 2);
    for (size_t j = 1; has_started && j <= degree_ + 1; ++j) {
      if (!lift.advance(slice.order(j).data()) && field_.characteristic() > degree_) break;
    }
    const size_t length = lift.length();
    if (!has_started || length > degree_ + 1) return void(target.has_failed = true);
    for (size_t b = 0; b < image.size(); ++b) {
      u64* const series = target.series[b * target.slices + index];
      for (size_t j = 0; j < length; ++j) series[j] = lift.factor()[j][b];
    }
    for (size_t known = target.length; known < length && !target.length.compare_exchange_weak(known, length);) continue;
  }

  /// Replaces the factor's terms, and their ratios, by those with the new variable.
  bool find_terms(Target& target, std::vector<u64>& ratios) const {
    LiftedFactor& g = target.factor;
    const size_t n = point_.size();
    const size_t length = target.length;
    std::vector<u64> powers(length, 1);
    for (size_t e = 1; e < length; ++e) powers[e] = field_.multiply(powers[e - 1], point_[variable_]);
    const std::vector<size_t> starts = g.starts;
    const std::vector<u64> exponents = std::exchange(g.exponents, {});
    g.exponents.reserve(2 * exponents.size());
    g.coefficients.clear();
    ratios.clear();
    std::vector<u64> denominators(starts.back());
    std::vector<size_t> parents;
    PaddedRows rows(2, length);
    Scratch room(2 * target.slices + 1);
    u64* const others = room.data() + target.slices + 1;
    for (size_t b = 0; b <= g.span(); g.starts[++b] = parents.size()) {
      const size_t terms = starts[b + 1] - starts[b];
      const DenseView all(room.data(), terms + 1);
      write_with_roots(field_, room.data(), {target.ratios.data() + starts[b], terms});
      Rows series = target.series.up_from(b * target.slices);
      series.width = length;
      if (terms < target.slices) {
        combine_rows(field_, rows[0], all, series);
        if (!trimmed(rows.view(0)).empty()) return false;
      }
      for (size_t i = starts[b]; i < starts[b + 1]; ++i) {
        denominators[i] = write_without_root(field_, others, all, target.ratios[i]);
        combine_rows(field_, rows[0], {others, terms}, series);
        combine_rows(field_, rows[1], rows.view(0), binomials_.powers_of_z(length));
        for (size_t e = 0; e < length; ++e) {
          if (rows[1][e] == 0) continue;
          parents.push_back(i);
          g.coefficients.push_back(rows[1][e]);
          ratios.push_back(field_.multiply(target.ratios[i], powers[e]));
          g.exponents.insert(g.exponents.end(), &exponents[i * n], &exponents[i * n] + n);
          g.exponents[g.exponents.size() - n + variable_] = e;
        }
      }
      require_memory(static_cast<double>(2 * sizeof(u64) * parents.size() * (n + 3)),
                     task_.steps.call.execution.memory(), "this factoring");
    }
    if (!field_.invert_all(denominators)) return false;
    for (size_t i = 0; i < parents.size(); ++i)
      g.coefficients[i] = field_.multiply(g.coefficients[i], denominators[parents[i]]);
    return true;
  }

  /// Finds the implied exponents, and undoes the scaling.
  bool complete(LiftedFactor& g) const {
    const size_t n = point_.size();
    for (size_t b = 0; b <= g.span(); ++b) {
      for (size_t i = g.starts[b]; i < g.starts[b + 1]; ++i) {
        u64* const exponents = &g.exponents[i * n];
        i64 rest = core_.top_weight - static_cast<i64>(g.span() - b);
        for (const size_t v : core_.lifted) rest -= core_.weights[v] * static_cast<i64>(exponents[v]);
        exponents[core_.implied] = static_cast<u64>(rest * core_.weights[core_.implied]);
        if (exponents[core_.implied] > core_.degrees[core_.implied]) return false;
      }
    }
    std::vector<u64> back = f_.point;
    field_.invert_all(back);
    const std::vector<u64> monomials = monomials_at(field_, g.exponents, back);
    for (size_t i = 0; i < monomials.size(); ++i) g.coefficients[i] = field_.multiply(g.coefficients[i], monomials[i]);
    scale(field_, g.coefficients, field_.inverse(g.coefficients.back()));
    return true;
  }

  const FactorTask& task_;
  const ScaledCore& f_;
  const FiniteField& field_;
  const WeightedCore& core_;
  const Binomials& binomials_;
  /// It is one in the variables that are not done.
  std::vector<u64> point_;
  /// The core's monomials at `in_ratios_`, an earlier state of the point.
  Buffer<u64> ratios_;
  std::vector<u64> in_ratios_;
  // Of this stage.
  size_t variable_ = 0;
  size_t degree_ = 0;
};

}  // namespace

LiftedFactor::LiftedFactor(DenseView image, size_t variables) : starts{0} {
  for (const u64 c : image) {
    if (c != 0) coefficients.push_back(c);
    starts.push_back(coefficients.size());
  }
  exponents.resize(coefficients.size() * variables);
}

void lift_factors(const FactorTask& task, const ScaledCore& f, const Binomials& binomials,
                  std::vector<LiftedFactor>& factors) {
  enter_method(Method::sparse_lift);
  SparseLift(task, f, binomials).run(factors);
}

}  // namespace sumset::detail
