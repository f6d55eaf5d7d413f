#include "cpu/division/pending_tree.hpp"

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {

PendingTree::PendingTree(std::vector<Digit> digits, size_t key_words, size_t memory_limit)
    : digits_(std::move(digits)),
      key_ops_(key_words),
      memory_limit_(memory_limit),
      links_(kChildren, 0),
      leaves_(1),
      path_(digits_.size()),
      last_key_(key_words),
      level_of_bit_(64 * key_words) {
  for (u32 level = 0; level < digits_.size(); ++level)
    std::fill_n(&level_of_bit_[64 * digits_[level].word + digits_[level].shift], digits_[level].width, level);
}

void PendingTree::require_room() const {
  if (std::max(leaves_.size(), links_.size() / kChildren) >> 31 != 0)
    throw ResourceError("an interval of this division is too large for a tree; ask for more intervals");
  const size_t bytes = sizeof(u64) * leaves_.size() + sizeof(u32) * links_.size();
  require_memory(static_cast<double>(bytes), memory_limit_, "a tree of this division");
}

u32 PendingTree::new_node() {
  std::fill_n(links_.extend(kChildren), kChildren, 0);
  return static_cast<u32>(links_.size() / kChildren - 1);
}

u32 PendingTree::new_leaf(const u64* key, size_t limbs, u32 old) {
  const size_t place = leaves_.size();
  const size_t head = 1 + key_ops_.words();
  u64* const leaf = leaves_.extend(head + limbs);
  if (leaves_.size() >> 12 != place >> 12) require_room();
  leaf[0] = limbs;
  key_ops_.copy(leaf + 1, key);
  if (old != 0) {
    resize_limbs(leaf + head, limbs, &leaves_[old + head], leaves_[old]);
  } else {
    std::fill_n(leaf + head, limbs, 0);
  }
  return static_cast<u32>(place);
}

// Neighbouring products mostly differ in their last digits, so a walk begins where it leaves the one before.
size_t PendingTree::walk_to(const u64* key) {
  size_t level = 0;
  if (has_path_) {
    size_t word = 0;
    while (word + 1 < key_ops_.words() && key[word] == last_key_[word]) ++word;
    level = level_of_bit_[64 * word + bit_length((key[word] ^ last_key_[word]) >> 1)];
  }
  has_path_ = true;
  for (size_t word = 0; word < key_ops_.words(); ++word) last_key_[word] = key[word];
  for (size_t node = path_[level];; path_[level] = static_cast<u32>(node)) {
    const Digit digit = digits_[level];
    const size_t link = node * kChildren + (key[digit.word] >> digit.shift & ((1U << digit.width) - 1));
    if (++level == path_.size()) return link;
    if ((node = links_[link]) == 0) [[unlikely]] {
      node = new_node();
      links_[link] = static_cast<u32>(node);
    }
  }
}

void PendingTree::add(const u64* key, const Integer& a, const Integer& b, bool subtract) {
  const size_t link = walk_to(key);
  const auto x = a.limbs();
  const auto y = b.limbs();
  // The limb beyond a product holds the carries of all that can meet in one term.
  const size_t limbs = x.size() + y.size() + 1;
  u32& leaf = links_[link];
  if (leaf == 0 || leaves_[leaf] < limbs) [[unlikely]] {
    leaf = new_leaf(key, leaf == 0 ? limbs : limbs + limbs / 4, leaf);
    if (scratch_.size() < leaves_[leaf]) scratch_.renew(leaves_[leaf]);
  }
  u64* const sum = &leaves_[leaf + 1 + key_ops_.words()];
  const bool is_negative = subtract != (a.sign() != b.sign());
  if (leaves_[leaf] != 3)
    return adder_.add(sum, leaves_[leaf], x.data(), x.size(), y.data(), y.size(), is_negative, scratch_.data());
  const u128 sign = -u128{is_negative};
  const u128 product = (u128{x[0]} * y[0] ^ sign) - sign;
  const u128 low = (u128{sum[1]} << 64 | sum[0]) + product;
  sum[0] = static_cast<u64>(low);
  sum[1] = static_cast<u64>(low >> 64);
  sum[2] += static_cast<u64>(sign) + (low < product);
}

// A node that has lost its last child is cut off by the next walk that comes to it.
std::optional<Integer> PendingTree::take_leading(u64* key) {
  has_path_ = false;
  u32* from = nullptr;
  for (size_t level = 0; level < digits_.size(); ++level) {
    u32* const children = &links_[from != nullptr ? *from * kChildren : 0];
    size_t count = kChildren;
    while (count != 0 && children[count - 1] == 0) --count;
    if (count != 0) {
      from = children + count - 1;
    } else if (from == nullptr) {
      return std::nullopt;
    } else {
      *std::exchange(from, nullptr) = 0;
      level = ~size_t{0};
    }
  }
  const u64* const leaf = &leaves_[std::exchange(*from, 0)];
  key_ops_.copy(key, leaf + 1);
  return load_integer(leaf + 1 + key_ops_.words(), leaf[0]);
}

TreeMethod::TreeMethod(const Division& division, Quotient& quotient)
    : division_(division), quotient_(quotient), key_ops_(division.divisor.layout.words), reducer_(division, quotient) {
  const Numerators& b = division.divisor;
  for (size_t field = 0; field < b.layout.fields; ++field) {
    const u64 greatest = std::max(field_range(division.dividend, field).greatest,
                                  division.ranges[field].greatest + field_range(b, field).greatest);
    for (unsigned top = bit_length(std::min(greatest, b.layout.field_mask())); top != 0;) {
      const unsigned width = (top - 1) % 4 + 1;
      digits_.push_back({static_cast<u32>(b.layout.word_of(field)), b.layout.shift_of(field) + (top -= width), width});
    }
  }
  divisor_.reserve(b.size());
  for (size_t j = 0; j < b.size(); ++j) divisor_.push_back(b.coefficients.integer(j));
}

std::unique_ptr<PendingTree> TreeMethod::plant(Interval interval, const TermRange& terms) const {
  // As far as the two bounds begin alike, so do all keys between them, and those digits need no level.
  auto first = digits_.begin();
  if (interval.upper != nullptr && interval.lower != nullptr) {
    const auto word = static_cast<u32>(
        std::mismatch(interval.upper, interval.upper + key_ops_.words(), interval.lower).first - interval.upper);
    const unsigned differing = bit_length(interval.upper[word] ^ interval.lower[word]);
    first = std::find_if(first, digits_.end(), [&](const PendingTree::Digit& digit) {
      return digit.word > word || (digit.word == word && digit.shift < differing);
    });
  }
  std::vector<PendingTree::Digit> digits(first, digits_.end());
  if (digits.empty()) digits.push_back({0, 0, 0});
  auto tree = std::make_unique<PendingTree>(std::move(digits), key_ops_.words(), division_.memory_limit);
  const Integer one = 1;
  for (size_t i = terms.begin; i < terms.end; ++i) {
    poll_stop(i);
    tree->add(terms.terms->key(i), terms.terms->coefficients.integer(i), one, false);
  }
  return tree;
}

// The first column cancels the term that gave the row, and is left out. Both edges move left from row to row.
u64 TreeMethod::subtract(PendingTree& tree, Interval interval, size_t row_begin, size_t row_end,
                         WorkCounter& counter) const {
  const Numerators& b = division_.divisor;
  Buffer<u64> key(key_ops_.words());
  u64 products = 0;
  size_t begin = interval.upper != nullptr ? b.size() : 1;
  size_t end = b.size();
  for (size_t i = row_begin; i < row_end && end > 1; ++i) {
    const u64* const row = quotient_.key(i);
    const auto move_left = [&](size_t& edge, const u64* bound) {
      const auto reaches = [&](size_t j) { return !key_ops_.sum_less(row, b.key(j), bound); };
      if (bound == nullptr) return;
      if (i == row_begin) edge = first_failing(1, edge, reaches);
      while (edge > 1 && !reaches(edge - 1)) --edge;
    };
    move_left(begin, interval.upper);
    move_left(end, interval.lower);
    const Integer& coefficient = quotient_.coefficient(i);
    for (size_t j = begin; j < end; ++j) {
      key_ops_.add(key.data(), row, b.key(j));
      tree.add(key.data(), coefficient, divisor_[j], true);
    }
    products += end - begin;
    counter.tick((4 + coefficient.limbs().size()) * (end - begin) + 1);
  }
  return products;
}

u64 TreeMethod::produce(PendingTree& tree, Interval interval, Numerators& remainder, WorkCounter& counter) {
  constexpr size_t kPublishEvery = 256;
  Buffer<u64> key(key_ops_.words());
  u64 products = 0;
  while (std::optional<Integer> value = tree.take_leading(key.data())) {
    counter.tick(16);
    if (value->sign() != 0 && reducer_.reduce(key.data(), *std::move(value), remainder)) {
      if (quotient_.size() % kPublishEvery == 0) quotient_.publish();
      products += subtract(tree, {nullptr, interval.lower}, quotient_.size() - 1, quotient_.size(), counter);
    }
    if (obstacle()) break;
  }
  return products;
}

Numerators TreeMethod::harvest(PendingTree& tree) const {
  Numerators terms(division_.divisor.layout);
  Buffer<u64> key(key_ops_.words());
  const auto& m = division_.ring.arithmetic.residues;
  for (size_t seen = 0; std::optional<Integer> value = tree.take_leading(key.data()); ++seen) {
    poll_stop(seen);
    if (m) value = m->to_balanced(m->reduce(*value));
    if (value->sign() == 0) continue;
    terms.keys.append(key.data(), key.size());
    terms.coefficients.push_back(*value);
  }
  terms.coefficients.rebalance();
  return terms;
}

}  // namespace sumset::detail
