#include "cpu/division/producer.hpp"

#include "common/numbers/product_sum.hpp"
#include "cpu/merge/chained_heap.hpp"

namespace sumset::detail {
namespace {

// The faster merges take over when the heap has done this many products, and this many for each of its rows.
constexpr u64 kLeastProducts = 1 << 13;
constexpr u64 kProductsPerRow = 12;
constexpr size_t kPublishEvery = 256;

template <class K>
class TypedProducer final : public Producer {
 public:
  TypedProducer(K key_ops, const Division& division, Quotient& quotient)
      : key_ops_(key_ops),
        divisor_(division.divisor),
        quotient_(quotient),
        reducer_(division, quotient),
        heap_(key_ops),
        key_(key_ops.words()) {}

  std::optional<std::vector<u64>> produce(const TermRange& pending, const u64* lower, bool may_stop,
                                          Numerators& remainder, WorkCounter& counter) override {
    lower_ = lower;
    heap_.reset(0);
    streams_.assign(2, kSpent);
    u64 products = 0;
    const Numerators& terms = *pending.terms;
    for (size_t next = pending.begin; next != pending.end || !heap_.empty();) {
      if (!heap_.empty()) heap_.store(key_.data(), heap_.top());
      const bool from_heap = !heap_.empty() && (next == pending.end || !key_ops_.less(key_.data(), terms.key(next)));
      if (!from_heap) key_ops_.copy(key_.data(), terms.key(next));
      const size_t merged = from_heap ? subtract_top() : 0;
      if (next != pending.end && key_ops_.equal(key_.data(), terms.key(next)))
        sum_.add(terms.coefficients.integer(next++), one_);
      if (Integer value = sum_.take(); value.sign() != 0 && reducer_.reduce(key_.data(), std::move(value), remainder))
        add_row();
      if (reducer_.obstacle()) break;
      counter.tick(4 * merged + 4);
      products += merged;
      if (may_stop && products > kLeastProducts && products > kProductsPerRow * streams_.size() && !heap_.empty())
        return key_;
    }
    return std::nullopt;
  }

  [[nodiscard]] const std::optional<Obstacle>& obstacle() const override { return reducer_.obstacle(); }

 private:
  /// A new term of the quotient, and the next term of the divisor to multiply it by. See the heap merge.
  struct Stream {
    const u64* key;
    const Integer* coefficient;
    u32 column;
    bool waiting;
  };
  static constexpr Stream kSpent{nullptr, nullptr, ~u32{0}, false};

  void add_row() {
    const size_t row = quotient_.size() - 1;
    if (row % kPublishEvery == 0) quotient_.publish();
    if (divisor_.size() == 1 || below_interval(quotient_.key(row), 1)) return;
    streams_.back() = {quotient_.key(row), &quotient_.coefficient(row), 1, true};
    streams_.push_back(kSpent);
    heap_.grow(streams_.size());
    admit(static_cast<u32>(streams_.size() - 2));
  }

  [[nodiscard]] bool below_interval(const u64* key, size_t column) const {
    return lower_ != nullptr && key_ops_.sum_less(key, key_ops_.at(divisor_.keys.data(), column), lower_);
  }

  void admit(u32 s) {
    Stream& stream = streams_[s];
    if (!stream.waiting || stream.column >= streams_[s - 1].column) return;
    stream.waiting = false;
    heap_.push(s, stream.key, key_ops_.at(divisor_.keys.data(), stream.column));
  }

  /// Returns the number of products with the greatest key.
  size_t subtract_top() {
    const auto top = heap_.top();
    const size_t columns = divisor_.size();
    popped_.clear();
    do {
      for (u32 s = heap_.pop(); s != heap_.kEnd; s = heap_.next(s)) {
        Stream& stream = streams_[s];
        while (negated_.size() <= stream.column) negated_.push_back(-divisor_.coefficients.integer(negated_.size()));
        sum_.add(*stream.coefficient, negated_[stream.column]);
        if (++stream.column == columns || below_interval(stream.key, stream.column)) stream.column = kSpent.column;
        stream.waiting = true;
        popped_.push_back(s);
      }
    } while (!heap_.empty() && heap_.equal(heap_.top(), top));
    for (const u32 s : popped_) {
      admit(s);
      admit(s + 1);
    }
    return popped_.size();
  }

  K key_ops_;
  const Numerators& divisor_;
  Quotient& quotient_;
  Reducer reducer_;
  ChainedHeap<K> heap_;
  std::vector<Stream> streams_;   // between two spent ones
  std::vector<Integer> negated_;  // the divisor's coefficients, as far as they have been needed
  Buffer<u32> popped_;
  std::vector<u64> key_;
  const u64* lower_ = nullptr;
  ProductSum sum_;
  const Integer one_ = 1;
};

}  // namespace

std::unique_ptr<Producer> make_producer(const Division& division, Quotient& quotient) {
  return with_keys(division.divisor.layout.words, [&](auto key_ops) -> std::unique_ptr<Producer> {
    return std::make_unique<TypedProducer<decltype(key_ops)>>(key_ops, division, quotient);
  });
}

}  // namespace sumset::detail
