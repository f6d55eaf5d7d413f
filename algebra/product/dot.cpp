#include "algebra/product/dot.hpp"

#include <deque>

#include "algebra/evaluate/verify.hpp"
#include "algebra/product/route.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"
#include "dispatch/analysis/costs.hpp"
#include "dispatch/planner.hpp"

namespace sumset::detail {
namespace {

/// Factors that follow one another in one pair of arrays, as the rows or the columns of a matrix with panels.
class Stack {
 public:
  /// The factor is flat, and outlives the stack.
  void push(const Numerators& f) {
    factors_.push_back(&f);
    layout_ = factors_.size() == 1 ? f.layout : wider(layout_, f.layout);
    size_ += f.size();
    limbs_ = std::max(limbs_, f.coefficients.limbs);
    words_used_ += f.coefficients.flat.size();
  }
  /// Whether it would still have one width, and no more terms than a factor may.
  [[nodiscard]] bool takes(const Numerators& f) const {
    return size_ + f.size() <= kMaxOperandTerms &&
           one_width_suffices(size_ + f.size(), std::max(limbs_, f.coefficients.limbs),
                              static_cast<double>(words_used_ + f.coefficients.flat.size()));
  }
  [[nodiscard]] u32 size() const { return static_cast<u32>(size_); }

  [[nodiscard]] Numerators joined() const {
    Numerators all(layout_, {.limbs = limbs_});
    all.keys.reserve(size_ * layout_.words);
    all.coefficients.flat.reserve(size_ * limbs_);
    for (const Numerators* f : factors_) {
      const Buffer<u64> keys =
          f->layout == layout_ ? Buffer<u64>() : repack(f->keys.data(), f->size(), f->layout, layout_);
      all.keys.append((keys.empty() ? f->keys : keys).data(), f->size() * layout_.words);
      const Coefficients& c = f->coefficients;
      if (c.limbs == limbs_) all.coefficients.flat.append(c.flat.data(), c.flat.size());
      for (size_t i = 0; c.limbs != limbs_ && i < f->size(); ++i) all.coefficients.push_back(c, i);
    }
    return all;
  }

 private:
  std::vector<const Numerators*> factors_;
  Layout layout_;
  size_t size_ = 0;
  size_t limbs_ = 1;
  size_t words_used_ = 0;
};

/// Whether what is forced can merge several panels.
bool allows_panels(const Execution& execution) {
  return execution.leaves_all_open() || (execution.engine() == Engine::trip && execution.merge() != Merge::heap);
}

class Dot {
 public:
  explicit Dot(const Call& call) : call_(call), execution_(call.execution), sum_(call.ring, &call.execution) {}

  Value run(std::span<const Value* const> f, std::span<const Value* const> g) {
    std::vector<std::pair<const Value*, const Value*>> together;
    for (size_t k = 0; k < f.size(); ++k) {
      if (f[k]->empty() || g[k]->empty()) continue;
      if (f.size() == 1 || goes_alone(*f[k], *g[k])) {
        sum_.add(multiply_terms(call_, *f[k], *g[k]));
        continue;
      }
      together.push_back(f[k]->size() <= g[k]->size() ? std::pair(f[k], g[k]) : std::pair(g[k], f[k]));
      const Integer own = f[k]->denominator() * g[k]->denominator();
      if (own != 1) denominator_ *= own / gcd(denominator_, own);
    }
    for (const auto& [shorter, longer] : together) push(*shorter, *longer);
    flush();
    return sum_.finish();
  }

 private:
  [[nodiscard]] bool goes_alone(const Value& f, const Value& g) const {
    if (!allows_panels(execution_) || !f.is_flat() || !g.is_flat()) return true;
    const u64 weight = u64{f.size()} * g.size() * f.coefficients.limbs * g.coefficients.limbs;
    return execution_.leaves_all_open() && weight >= costs().least_lone_products &&
           plan_terms(call_, f, g).engine != Engine::trip;
  }

  void push(const Value& shorter, const Value& longer) {
    const TruncatedFactors& factors = truncated_.emplace_back(call_.cutoff, shorter, longer);
    if (factors.empty()) return;
    const Numerators* rows = &factors[0];
    if (denominator_ != 1) {
      const Integer factor = denominator_ / (shorter.denominator() * longer.denominator());
      rows = &scaled_.emplace_back(rows->with_coefficients(rescale(rows->coefficients, factor, 1)));
    }
    // Leaving out terms, or scaling them, may have made outliers of some.
    if (!rows->is_flat() || !factors.are_flat()) return sum_.add(multiply_terms(call_, shorter, longer));
    if (!rows_.takes(*rows) || !columns_.takes(factors[1])) flush();
    rows_.push(*rows);
    columns_.push(factors[1]);
    panels_.push_back({rows_.size(), columns_.size()});
  }

  void flush() {
    if (panels_.empty()) return;
    const Numerators rows = std::exchange(rows_, {}).joined();
    const Numerators columns = std::exchange(columns_, {}).joined();
    const Product product(call_.ring, rows.flat(), columns.flat(), call_.cutoff, panels_);
    sum_.add(Value(multiply_prepared(call_, product), denominator_));
    panels_.clear();
  }

  const Call& call_;
  const Execution& execution_;
  BalancedSum sum_;
  Integer denominator_ = 1;  // common to the products that go together
  std::deque<TruncatedFactors> truncated_;
  std::deque<Numerators> scaled_;
  Stack rows_;
  Stack columns_;
  std::vector<Pair> panels_;
};

}  // namespace

Value dot_terms(const Call& call, std::span<const Value* const> f, std::span<const Value* const> g) {
  poll_stop();
  const Shift f_shift = common_shift(f);
  const Shift g_shift = common_shift(g);
  if (const Shift shift = add_shifts(f_shift, g_shift); !shift.empty()) {
    call.cutoff.admit(shift);
    std::vector<Value> left;
    std::vector<Value> right;
    for (size_t k = 0; k < f.size(); ++k) {
      left.push_back(raised(call.ring, *f[k], f_shift));
      right.push_back(raised(call.ring, *g[k], g_shift));
    }
    return lowered(call.ring, dot_terms(call, pointers_to(left), pointers_to(right)), shift);
  }
  call.execution.record(Method::none, [&] { return empty_plan(call.execution); });
  size_t products = f.size();
  for (size_t k = 0; k < f.size() && products <= kFewProductsInDot; ++k) products += f[k]->size() * g[k]->size();
  if (products <= kFewProductsInDot && call.execution.leaves_all_open() && call.ring.arithmetic.exact) {
    Value sum = zero_terms(call.ring);
    for (size_t k = 0; k < f.size(); ++k) {
      if (f[k]->empty() || g[k]->empty()) continue;
      Value product = multiply_terms(call, *f[k], *g[k]);
      sum = sum.empty() ? std::move(product) : add_terms(call.ring, sum, product);
    }
    return sum;
  }
  Value sum = Dot(call).run(f, g);
  if (call.execution.verifies()) verify_products(call, f, g, sum);
  return sum;
}

}  // namespace sumset::detail
