#pragma once

#include "common/base/buffer.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {

/// A max-heap of numbered streams, keyed by the sum of two keys. Streams with equal keys share a node where the
/// insertion happens to meet one.
template <class K>
class ChainedHeap {
 public:
  static constexpr u32 kEnd = ~u32{0};
  /// Short keys lie in the nodes. A long one lies with the stream that began its chain, which leaves the heap with it.
  using Key = std::conditional_t<K::kWords == 1, u64, std::conditional_t<K::kWords == 2, u128, const u64*>>;

  explicit ChainedHeap(K key_ops) : key_ops_(key_ops) {}

  /// Empties the heap and makes room for that many streams.
  void reset(size_t streams) {
    nodes_.renew(streams + 2);
    next_.renew(streams);
    if constexpr (K::kWords == 0) long_keys_.renew(streams * key_ops_.words());
    size_ = 0;
    recent_ = 1;
  }

  /// Makes room for more streams.
  void grow(size_t streams) {
    nodes_.resize(streams + 2);
    next_.resize(streams);
    if constexpr (K::kWords == 0) {
      if (streams * key_ops_.words() > long_keys_.capacity()) {
        Buffer<u64> moved(2 * streams * key_ops_.words());
        std::copy(long_keys_.begin(), long_keys_.end(), moved.data());
        for (size_t n = 1; n <= size_; ++n) nodes_[n].key = moved.data() + (nodes_[n].key - long_keys_.data());
        long_keys_ = std::move(moved);
      }
      long_keys_.resize(streams * key_ops_.words());
    }
  }

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] Key top() const { return nodes_[1].key; }
  /// The stream after this one in its chain, or `kEnd`.
  [[nodiscard]] u32 next(u32 stream) const { return next_[stream]; }

  [[nodiscard]] bool equal(Key a, Key b) const {
    if constexpr (K::kWords == 0) {
      return key_ops_.equal(a, b);
    } else {
      return a == b;
    }
  }

  void store(u64* to, Key key) const {
    if constexpr (K::kWords == 0) {
      key_ops_.copy(to, key);
    } else {
      for (size_t w = 0; w < K::kWords; ++w) to[w] = static_cast<u64>(key >> 64 * (K::kWords - 1 - w));
    }
  }

  void push(u32 stream, const u64* a, const u64* b) {
    const Key key = sum(stream, a, b);
    Node* const nodes = nodes_.data();
    const auto chain = [&](size_t at) {
      next_[stream] = std::exchange(nodes[at].head, stream);
      recent_ = at;
    };
    // The successors of like terms are often alike too.
    if (recent_ <= size_ && equal(key, nodes[recent_].key)) return chain(recent_);
    size_t place = size_ + 1;
    for (; place > 1 && !less(key, nodes[place / 2].key); place /= 2) {
      if (equal(key, nodes[place / 2].key)) return chain(place / 2);
    }
    for (size_t hole = ++size_; hole > place; hole /= 2) nodes[hole] = nodes[hole / 2];
    nodes[place] = {key, stream};
    next_[stream] = kEnd;
    recent_ = place;
  }

  /// Removes the greatest node and returns the first stream of its chain.
  u32 pop() {
    Node* const nodes = nodes_.data();
    const u32 head = nodes[1].head;
    const size_t last = size_--;
    // The last node belongs near the bottom, so the hole sinks all the way without being compared to it.
    size_t hole = 1;
    for (size_t child = 2; child < last; hole = child, child *= 2) {
      child += less(nodes[child].key, nodes[child + 1].key);
      nodes[hole] = nodes[child];
    }
    const Node moving = nodes[last];
    if (hole == last) return head;  // it has moved up already
    for (; hole > 1 && less(nodes[hole / 2].key, moving.key); hole /= 2) nodes[hole] = nodes[hole / 2];
    nodes[hole] = moving;
    return head;
  }

 private:
  struct Node {
    Key key;
    u32 head;
  };

  [[nodiscard]] bool less(Key a, Key b) const {
    if constexpr (K::kWords == 0) {
      return key_ops_.less(a, b);
    } else {
      return a < b;
    }
  }

  Key sum(u32 stream, const u64* a, const u64* b) {
    if constexpr (K::kWords == 1) {
      return a[0] + b[0];
    } else if constexpr (K::kWords == 2) {
      return u128{a[0] + b[0]} << 64 | (a[1] + b[1]);
    } else {
      u64* key = key_ops_.at(long_keys_.data(), stream);
      key_ops_.add(key, a, b);
      return key;
    }
  }

  K key_ops_;
  Buffer<Node> nodes_;  // from index 1
  Buffer<u32> next_;
  Buffer<u64> long_keys_;
  size_t size_ = 0;
  size_t recent_ = 1;
};

}  // namespace sumset::detail
