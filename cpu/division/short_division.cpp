#include "cpu/division/short_division.hpp"

#include <numeric>

#include "common/base/limits.hpp"
#include "cpu/division/short_coefficients.hpp"

namespace sumset::detail {
namespace {

using End = ShortDivision::End;

/// The cursors of the divisor's terms after the first. One that has passed the whole quotient waits, with the key zero.
/// They come in groups, each with its greatest key, so that a scan can skip most of them where few meet.
template <class K>
class Cursors {
 public:
  Cursors(K key_ops, const Numerators& divisor)
      : key_ops_(key_ops),
        size_(divisor.size() - 1),
        groups_(ceil_div(size_, kGroup)),
        terms_(divisor.key(1)),
        storage_(size_ + (size_ + groups_ + 2) * key_ops.words(), 0),
        rows_(storage_.data()),
        keys_(rows_ + size_),
        greatest_(key_ops.at(keys_, size_)) {}

  /// Raises a key to the greatest of all cursors.
  void raise_to_greatest(u64* key) const {
    for (size_t g = 0; g < groups_; ++g) raise(key, key_ops_.at(greatest_, g));
  }

  /// Calls `subtract(sum, row, column)` for each product with this key, which is the greatest, and moves its cursor on.
  template <class Sum, class Subtract>
  [[gnu::always_inline]] void advance(const u64* given_top, const u64* quotient, size_t rows, Sum& total,
                                      Subtract subtract) {
    Sum sum = total;
    LocalKey<K> own_top(key_ops_.at(greatest_, groups_ + 1));
    key_ops_.copy(own_top.data(), given_top);
    const u64* const top = own_top.data();
    const K key_ops = key_ops_;
    u64* const own_rows = rows_;
    u64* const keys = keys_;
    const u64* const terms = terms_;
    for (size_t g = 0, groups = groups_; g < groups; ++g) {
      if (!key_ops.equal(key_ops.at(greatest_, g), top)) continue;
      LocalKey<K> greatest(key_ops.at(greatest_, groups));
      clear(greatest.data());
      for (size_t j = g * kGroup, end = std::min(size_, j + kGroup); j < end; ++j) {
        u64* const key = key_ops.at(keys, j);
        if (const size_t row = own_rows[j]; key_ops.equal(key, top) && row != rows) {
          subtract(sum, row, j + 1);
          own_rows[j] = row + 1;
          row + 1 != rows ? key_ops.add(key, key_ops.at(quotient, row + 1), key_ops.at(terms, j)) : clear(key);
        }
        raise(greatest.data(), key);
      }
      key_ops.copy(key_ops.at(greatest_, g), greatest.data());
    }
    total = sum;
  }

  /// The same for many cursors, whose loop should not have to share the registers with the rest of a division.
  template <class Sum, class Subtract>
  [[gnu::noinline]] void advance_many(const u64* top, const u64* quotient, size_t rows, Sum& total, Subtract subtract) {
    advance(top, quotient, rows, total, subtract);
  }
  [[nodiscard]] bool are_many() const { return size_ > 4; }

  /// The same for keys of one word where the cursors seldom meet. Which one is next is then hard to predict, so it is
  /// found without a branch.
  template <class Sum, class Subtract>
  [[gnu::noinline]] Sum advance_apart(u64 top, const u64* quotient, size_t rows, Sum sum, Subtract subtract) {
    u64* const own_rows = rows_;
    u64* const keys = keys_;
    const u64* const terms = terms_;
    for (size_t first = 0, size = size_; first < size; first += kGroup) {
      if (greatest_[first / kGroup] != top) continue;
      u32 meeting = 0;
      u64 others = 0;  // less the top, which wraps them around in order and leaves zero of those that meet
      for (size_t j = std::min(size, first + kGroup); j-- != first;) {
        meeting = 2 * meeting + (keys[j] >= top);
        others = std::max(others, keys[j] - top);
      }
      u64 greatest = others != 0 ? others + top : 0;
      for (; meeting != 0; meeting &= meeting - 1) {
        const size_t j = first + std::countr_zero(meeting);
        const size_t row = own_rows[j];
        if (row == rows) continue;
        subtract(sum, row, j + 1);
        own_rows[j] = row + 1;
        keys[j] = row + 1 != rows ? quotient[row + 1] + terms[j] : 0;
        greatest = std::max(greatest, keys[j]);
      }
      greatest_[first / kGroup] = greatest;
    }
    return sum;
  }
  /// Whether that suits, by the products that so many steps have had.
  [[nodiscard]] bool run_apart(size_t steps) const {
    return K::kWords == 1 && are_many() && 2 * std::accumulate(rows_, rows_ + size_, u64{0}) < 3 * steps;
  }

  /// Shows the waiting cursors a new term of the quotient. They are the first ones, whose products come first.
  void wake(const u64* key, size_t row) {
    for (size_t j = 0; j < size_ && rows_[j] == row; ++j) {
      key_ops_.add(key_ops_.at(keys_, j), key, key_ops_.at(terms_, j));
      raise(key_ops_.at(greatest_, j / kGroup), key_ops_.at(keys_, j));
    }
  }

  void clear(u64* key) const {
    for (size_t w = 0; w < key_ops_.words(); ++w) key[w] = 0;
  }

 private:
  static constexpr size_t kGroup = K::kWords == 1 ? 12 : 8;

  void raise(u64* key, const u64* other) const {
    if constexpr (K::kWords == 1) {
      *key = std::max(*key, *other);
    } else if (key_ops_.less(key, other)) {
      key_ops_.copy(key, other);
    }
  }

  K key_ops_;
  size_t size_;
  size_t groups_;
  const u64* terms_;
  Buffer<u64> storage_;
  u64* rows_;
  u64* keys_;
  u64* greatest_;  // for each group, and room for two more
};

Value result_of(const Layout& layout, Buffer<u64> keys, ScaledList list) {
  Numerators terms(layout, std::move(list.coefficients));
  terms.keys = std::move(keys);
  terms.keys.trim();
  return Value::uncancelled(std::move(terms), std::move(list.denominator));
}

template <class K, class Form>
ShortDivision divide_in_form(K key_ops, Form& form, const Division& division, const Execution& execution) {
  constexpr size_t kStepsBetweenChecks = 2048;
  const Numerators& dividend = division.dividend;
  const size_t size = dividend.size();
  const size_t words = key_ops.words();
  const bool exact = division.leftover == Leftover::fails;
  const bool tentative = !division.has_ranges();
  const size_t most_rows = tentative && exact ? 2 * size + 64 : ~size_t{0};
  const MonomialDivider monomials(division);
  Cursors cursors(key_ops, division.divisor);
  Buffer<u64> quotient;
  Buffer<u64> remainder;
  quotient.reserve(size * words);
  Scratch room(2 * words);
  LocalKey<K> top(room.data());
  LocalKey<K> divided(room.data() + words);
  const u64* const keys = dividend.keys.data();
  size_t rows = 0;
  bool apart = false;
  for (size_t next = 0, steps = 1, more = 1; more != 0; ++steps) {
    if (steps % kStepsBetweenChecks == 0) {
      poll_stop();
      apart = cursors.run_apart(steps);
      require_memory(static_cast<double>(sizeof(u64) * (quotient.size() + remainder.size()) + form.bytes()),
                     division.memory_limit, "the result of this division");
      if (steps % (64 * kStepsBetweenChecks) == 0)
        execution.progress(static_cast<double>(next) / static_cast<double>(size));
    }
    next != size ? key_ops.copy(top.data(), key_ops.at(keys, next)) : cursors.clear(top.data());
    cursors.raise_to_greatest(top.data());
    more = !is_zero(top.data(), words);
    typename Form::Sum sum{};
    if (next != size && key_ops.equal(top.data(), key_ops.at(keys, next))) form.add_dividend(sum, next++);
    if (K::kWords == 1 && apart) {
      sum = cursors.advance_apart(*top.data(), quotient.data(), rows, sum, form.subtractor());
    } else if (cursors.are_many()) {
      LocalKey<K> same = top;  // passing the originals by address would keep them out of the registers
      auto total = sum;
      cursors.advance_many(same.data(), quotient.data(), rows, total, form.subtractor());
      sum = total;
    } else {
      cursors.advance(top.data(), quotient.data(), rows, sum, form.subtractor());
    }
    if (!form.settle(sum)) continue;

    const auto outcome = monomials.divide(key_ops, divided.data(), top.data());
    if (outcome == MonomialDivider::Outcome::out_of_range) {
      return {tentative ? End::gave_up : division.ranges_are_proven ? End::not_divisible : End::needs_wider_keys};
    }
    const Split split = form.split(outcome == MonomialDivider::Outcome::divides);
    if (split.too_wide || rows > most_rows) return {End::gave_up};
    if (split.to_remainder) {
      if (exact) return {End::not_divisible};
      key_ops.copy(remainder.extend(words), top.data());
    }
    if (split.to_quotient) {
      key_ops.copy(quotient.extend(words), divided.data());
      cursors.wake(divided.data(), rows++);
    }
  }
  return {End::done, result_of(dividend.layout, std::move(quotient), form.take_quotient()),
          result_of(dividend.layout, std::move(remainder), form.take_remainder())};
}

template <class Form>
ShortDivision divide_in_form(Form form, const Division& division, const Execution& execution) {
  return with_keys(division.divisor.layout.words,
                   [&](auto key_ops) { return divide_in_form(key_ops, form, division, execution); });
}

}  // namespace

ShortDivision divide_by_short(const Division& division, const Execution& execution) {
  if (const auto& m = division.ring.arithmetic.residues)
    return divide_in_form(ShortResidues(division, *m), division, execution);
  ShortDivision result{End::gave_up};
  if (ShortWords::suits(division)) result = divide_in_form(ShortWords(division), division, execution);
  // Without the survey, a division that is not exact may let its coefficients grow for as many steps as it is allowed.
  const bool may_grow = division.leftover != Leftover::fails || division.dividend.coefficients.flat.size() <= 256;
  if (result.end != End::gave_up || !(division.has_ranges() || may_grow)) return result;
  return divide_in_form(ShortIntegers(division), division, execution);
}

}  // namespace sumset::detail
