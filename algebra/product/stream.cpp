#include "algebra/product/stream.hpp"

#include <cmath>

#include "algebra/product/route.hpp"
#include "algebra/sum/sum.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/passes.hpp"
#include "common/intervals/assembler.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/product/shares.hpp"
#include "dispatch/run.hpp"

namespace sumset::detail {
namespace {

// What a thread needs for merging, for the blocks that it is ahead, and for their text.
constexpr size_t kBytesPerThread = size_t{24} << 20;
constexpr size_t kQueuedPerThread = size_t{4} << 20;
constexpr size_t kPieceWords = size_t{1} << 15;

size_t piece_terms(const Value& f) { return kPieceWords / (f.layout.words + f.coefficients.limbs) + 1; }

class Streamer final : public Sink {
 public:
  Streamer(const TermFormat& format, Integer denominator, Shift shift, unsigned threads, const Consumer& consumer)
      : format_(format),
        denominator_(std::move(denominator)),
        shift_(std::move(shift)),
        consumer_(consumer),
        deliveries_(threads * kQueuedPerThread) {}

  void write(Block& block, size_t terms_before) override {
    Value f = Value::uncancelled(format_.no_terms(), denominator_);
    f.shift = shift_;
    std::swap(f.keys, block.keys);
    std::swap(f.coefficients.flat, block.sums);
    share_out(ceil_div(f.size(), piece_terms(f)), [&](size_t piece) {
      const size_t begin = piece * piece_terms(f);
      const size_t end = std::min(f.size(), begin + piece_terms(f));
      deliveries_.post(terms_before + begin, end - begin, consumer_(f, begin, end, terms_before + begin == 0));
    });
    std::swap(f.keys, block.keys);
    std::swap(f.coefficients.flat, block.sums);
  }

 private:
  const TermFormat& format_;
  Integer denominator_;
  Shift shift_;
  const Consumer& consumer_;
  DeliveryQueue deliveries_;
};

/// The binary logarithm of the greatest magnitude.
double greatest_size(const Arithmetic& arithmetic, const Value& f) {
  double greatest = -HUGE_VAL;
  for (size_t i = 0; i < f.size(); ++i)
    greatest = std::max(greatest, arithmetic.log2_size(arithmetic.coefficient(f, i)));
  return greatest;
}

/// A share of a product that is one run of an engine, and cannot fail for its values once terms have gone out.
/// Any other is computed whole and then cut.
class SharedProduct {
 public:
  SharedProduct(const Call& call, const Value& f, const Value& g, Share share)
      : route_(
            choose_route(share.count > 1 ? Call{call.ring, call.cutoff, call.execution.by_intervals()} : call, f, g)) {
    (void)product_shift(call, f, g);
    if (share.index >= share.count) {
      throw InputError(fmt::format("there is no share {} among {}", share.index, share.count));
    }
    const Engine engine = call.execution.engine();
    if (share.count > 1 && engine != Engine::automatic && engine != Engine::trip &&
        gpu_merge_of(engine) == Merge::automatic)
      refuse_engine(engine, "it cannot compute a share of a product; trip and the GPU's engines can");
    const auto* const planned = std::get_if<route::Planned>(&route_);
    if (planned == nullptr || !planned->factors.are_flat() || call.execution.verifies()) return;
    if (const Arithmetic& k = call.ring.arithmetic;
        !k.exact && greatest_size(k, f) + greatest_size(k, g) + std::log2(2 * f.size()) >= k.greatest_exponent())
      return;
    product_ =
        std::make_unique<Product>(call.ring, planned->factors[0].flat(), planned->factors[1].flat(), call.cutoff);
    if (product_->degree_in_doubt()) {
      product_.reset();
    } else if (share.count > 1) {
      shares_ = std::make_unique<Shares>(product_->matrix(), share.count);
      window_ = (*shares_)[share.index];
    }
  }

  [[nodiscard]] const Product* product() const { return product_.get(); }
  /// Empty for a share that has no terms.
  [[nodiscard]] const std::optional<Interval>& window() const { return window_; }

  [[nodiscard]] std::unique_ptr<Candidate> plan(const Execution& execution, Share share) const {
    auto chosen = choose_candidate(*product_, share.count > 1 ? execution.by_intervals() : execution);
    chosen->plan.products /= share.count;
    chosen->plan.terms /= share.count;
    execution.record(chosen->plan.method, [&] { return chosen->plan; });
    return chosen;
  }

 private:
  Route route_;
  std::unique_ptr<Product> product_;
  std::unique_ptr<Shares> shares_;
  std::optional<Interval> window_ = Interval{};
};

std::pair<size_t, size_t> range_of(const Value& f, Share share) {
  return {u128{f.size()} * share.index / share.count, u128{f.size()} * (share.index + 1) / share.count};
}

}  // namespace

u64 stream_terms(const Value& f, Share share, const Execution& execution, const Consumer& consumer) {
  const size_t first = range_of(f, share).first;
  const size_t count = range_of(f, share).second - first;
  const size_t step = piece_terms(f);
  const auto threads = static_cast<unsigned>(std::min<size_t>(execution.step().threads(), count / step + 1));
  const ThreadLimit limit(threads);
  DeliveryQueue deliveries(threads * kQueuedPerThread);
  share_out(ceil_div(count, step), [&](size_t k) {
    const size_t size = std::min(step, count - k * step);
    deliveries.post(k * step, size, consumer(f, first + k * step, first + k * step + size, k == 0));
  });
  return count;
}

u64 stream_product(const Call& call, const Value& f, const Value& g, Share share, const Consumer& consumer) {
  const SharedProduct shared(call, f, g, share);
  const Product* const product = shared.product();
  if (product == nullptr || product->matrix().count() == 0)
    return stream_terms(multiply_terms(call, f, g), share, call.execution, consumer);
  Execution execution = call.execution;
  if (const size_t memory = execution.memory(); memory != 0 && execution.engine() == Engine::automatic)
    execution =
        execution.on_threads(static_cast<unsigned>(std::clamp<size_t>(memory / kBytesPerThread, 1, kMaxThreads)));
  const auto chosen = shared.plan(execution, share);
  if (!shared.window()) return 0;
  const Plan& plan = chosen->plan;
  const double bytes = static_cast<double>(plan.terms) * static_cast<double>(product->bytes_per_term());
  require_memory(std::min(bytes, static_cast<double>(plan.threads * kBytesPerThread)), execution.memory(),
                 "streaming this product");
  Streamer streamer(*product, f.denominator() * g.denominator(), product_shift(call, f, g), plan.threads, consumer);
  return chosen->stream(*product, execution, streamer, {.window = *shared.window(), .is_irrevocable = true});
}

Value multiply_share_terms(const Call& call, const Value& f, const Value& g, Share share) {
  if (share.count == 1 && share.index == 0) return multiply_terms(call, f, g);
  const SharedProduct shared(call, f, g, share);
  const Product* const product = shared.product();
  if (product == nullptr) {
    const Value all = multiply_terms(call, f, g);
    return all.slice(range_of(all, share).first, range_of(all, share).second);
  }
  Numerators terms = with_host_fallback(call.execution, [&](const Execution& allowed) {
    const auto chosen = shared.plan(allowed, share);
    if (!shared.window()) return product->no_terms();
    Assembler assembler(*product, chosen->plan.terms, product->matrix().count(), call.execution.memory(),
                        chosen->plan.threads);
    return assembler.finish(chosen->stream(*product, allowed, assembler, {*shared.window()}));
  });
  Value part(std::move(terms), f.denominator() * g.denominator());
  return lowered(call.ring, std::move(part), product_shift(call, f, g));
}

}  // namespace sumset::detail
