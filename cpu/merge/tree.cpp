#include "cpu/merge/tree.hpp"

#include "cpu/merge/indexed.hpp"

namespace sumset::detail {
namespace {

/// Up to four bits of a key.
struct Digit {
  u32 word;
  u32 shift;
  u64 mask;  // in place
};

unsigned varying_bits(const Box::Axis& axis) {
  return bit_length((axis.rows.least + axis.columns.least) ^ (axis.rows.greatest + axis.columns.greatest));
}

/// Only the axes matter: the other fields follow from them.
std::vector<Digit> digits_of(const Layout& layout, const Box& box) {
  std::vector<Digit> digits;
  for (const Box::Axis& axis : box.axes) {
    for (unsigned top = varying_bits(axis); top != 0;) {
      const unsigned width = (top - 1) % 4 + 1;
      const unsigned shift = layout.shift_of(axis.field) + (top -= width);
      digits.push_back({static_cast<u32>(layout.word_of(axis.field)), shift, low_bits(width) << shift});
    }
  }
  if (digits.empty()) digits.push_back({0, 0, 0});
  return digits;
}

template <class K>
class TreeIndex {
 public:
  TreeIndex(K key_ops, const ProductMatrix& matrix, std::vector<Digit> digits)
      : key_ops_(key_ops), matrix_(matrix), digits_(std::move(digits)) {}

  void begin() {
    links_.assign(kChildren, 0);
    keys_.clear();
    size_ = 0;
  }

  // All walks of a batch go down one level together. They do not depend on one another, so their cache misses overlap.
  void locate(std::span<Addition> additions) {
    u64* const keys = batch_keys_.renew(additions.size() * key_ops_.words());
    for (size_t k = 0; k < additions.size(); ++k) {
      const Pair pair = additions[k].pair;
      key_ops_.add(key_ops_.at(keys, k), key_ops_.at(matrix_.rows().keys, pair.row),
                   key_ops_.at(matrix_.columns().keys, pair.column));
      additions[k].slot = 0;
    }
    for (size_t level = 0; level + 1 < digits_.size(); ++level) {
      links_.reserve(links_.size() + additions.size() * kChildren);
      descend(additions, digits_[level], [&](size_t /*k*/) {
        std::fill_n(links_.extend(kChildren), kChildren, 0);
        return links_.size() / kChildren - 1;
      });
    }
    // At the last level a link is a slot, plus one.
    descend(additions, digits_.back(), [&](size_t k) {
      keys_.append(key_ops_.at(keys, k), key_ops_.words());
      return ++size_;
    });
    for (Addition& addition : additions) --addition.slot;
  }

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] const u64* keys() const { return keys_.data(); }

  /// Level by level: the children of nodes in order are themselves in order.
  const Buffer<u32>& descending() {
    order_.assign(1, 0);
    for (size_t level = 0; level < digits_.size(); ++level) {
      u32* out = next_order_.renew(size_ + 1);
      for (const u32 node : order_) {
        for (size_t child = kChildren; child-- != 0;) {
          *out = links_[node * kChildren + child];
          out += *out != 0;
        }
      }
      next_order_.resize(out - next_order_.data());
      std::swap(order_, next_order_);
    }
    for (u32& leaf : order_) --leaf;
    return order_;
  }

 private:
  static constexpr size_t kChildren = 16;

  /// Replaces the node in each addition's slot by its child, which `make` provides if there is none.
  template <class Make>
  void descend(std::span<Addition> additions, const Digit digit, Make make) {
    u32* const links = links_.data();
    const u64* const words = batch_keys_.data() + digit.word;
    for (size_t k = 0; k < additions.size(); ++k) {
      u32& link = links[additions[k].slot * kChildren + ((*key_ops_.at(words, k) & digit.mask) >> digit.shift)];
      if (link == 0) [[unlikely]] {
        link = static_cast<u32>(make(k));
      }
      additions[k].slot = link;
    }
  }

  K key_ops_;
  const ProductMatrix& matrix_;
  std::vector<Digit> digits_;
  Buffer<u64> batch_keys_;
  Buffer<u32> links_;  // the arena; node zero is the root, so a link of zero is empty
  Buffer<u64> keys_;
  u32 size_ = 0;
  Buffer<u32> order_;
  Buffer<u32> next_order_;
};

}  // namespace

size_t tree_levels(const Box& box) {
  size_t levels = 0;
  for (const Box::Axis& axis : box.axes) levels += ceil_div(varying_bits(axis), 4);
  return std::max<size_t>(levels, 1);
}

std::unique_ptr<Merger> make_tree_merger(const Product& product, const Box& box, const Accumulator& accumulator,
                                         WorkCounter& counter) {
  counter.record().host_merge = Merge::tree;
  const ProductMatrix& matrix = product.matrix();
  return with_keys(matrix.words(), [&](auto key_ops) {
    return make_indexed_merger(TreeIndex(key_ops, matrix, digits_of(product.layout(), box)), matrix, accumulator,
                               counter);
  });
}

}  // namespace sumset::detail
