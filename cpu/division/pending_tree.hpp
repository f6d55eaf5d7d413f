#pragma once

#include "common/execution/monitor.hpp"
#include "common/numbers/add_product.hpp"
#include "cpu/division/reducer.hpp"

// The tree method of Gastineau and Laskar (2015), section 3.1.
namespace sumset::detail {

/// What is left of the dividend in one interval, as a tree with sixteen children to a node. It lasts from one update to
/// the next, so a term is never copied again, however often its interval is updated.
class PendingTree {
 public:
  /// Up to four bits of a key, which choose the child at one level.
  struct Digit {
    u32 word;
    u32 shift;
    u32 width;
  };

  /// Keys differ only in these digits, of which the first is the most significant.
  PendingTree(std::vector<Digit> digits, size_t key_words, size_t memory_limit);

  /// Adds the product of two integers that are not zero to the term with that key, or subtracts it.
  void add(const u64* key, const Integer& a, const Integer& b, bool subtract);
  /// Removes the term with the greatest key, and returns its coefficient. That may be zero. Empty if there is none.
  std::optional<Integer> take_leading(u64* key);

 private:
  static constexpr size_t kChildren = 16;

  /// Returns the place of the link to that key's leaf.
  size_t walk_to(const u64* key);
  u32 new_node();
  /// Makes a leaf, with the sum of an old one that has become too narrow.
  u32 new_leaf(const u64* key, size_t limbs, u32 old);
  void require_room() const;

  std::vector<Digit> digits_;
  AnyKeys key_ops_;
  size_t memory_limit_;
  Buffer<u32> links_;   // node zero is the root, so a link of zero is empty; at the last level a link is to a leaf
  Buffer<u64> leaves_;  // each is its number of limbs, its key, and its sum
  // The last walk: its node at each level, and its key.
  bool has_path_ = false;
  std::vector<u32> path_;
  std::vector<u64> last_key_;
  std::vector<u32> level_of_bit_;  // zero for a bit of no digit
  Buffer<u64> scratch_;
  ProductAdder adder_;
};

/// What all the trees of one division share. Any thread may use it on a tree of its own, and one at a time may produce.
class TreeMethod {
 public:
  TreeMethod(const Division& division, Quotient& quotient);

  /// A tree for an interval, with those terms in it.
  [[nodiscard]] std::unique_ptr<PendingTree> plant(Interval interval, const TermRange& terms) const;
  /// Subtracts the products of some terms of the quotient that lie in the interval, and returns their number.
  u64 subtract(PendingTree& tree, Interval interval, size_t row_begin, size_t row_end, WorkCounter& counter) const;
  /// Empties the tree into terms of the quotient or the remainder. Returns the number of products.
  u64 produce(PendingTree& tree, Interval interval, Numerators& remainder, WorkCounter& counter);
  /// Empties the tree into a polynomial.
  [[nodiscard]] Numerators harvest(PendingTree& tree) const;

  /// What has ended `produce` early, if anything has.
  [[nodiscard]] const std::optional<Obstacle>& obstacle() const { return reducer_.obstacle(); }

 private:
  const Division& division_;
  Quotient& quotient_;
  AnyKeys key_ops_;
  Reducer reducer_;
  std::vector<PendingTree::Digit> digits_;
  std::vector<Integer> divisor_;  // its coefficients
};

}  // namespace sumset::detail
