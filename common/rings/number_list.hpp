#pragma once

#include <vector>

#include "common/base/buffer.hpp"

#include "common/rings/number.hpp"

namespace sumset::detail {

/// Numbers of one domain. Doubles and integers below 2^62 take a word each, a seventh of a Number.
class NumberList {
 public:
  explicit NumberList(bool exact) : real_(!exact) {}

  [[nodiscard]] size_t size() const { return words_.size(); }
  [[nodiscard]] bool is_zero(size_t index) const {
    return is_aside(words_[index]) ? aside(words_[index]).sign() == 0 : words_[index] == 0;
  }
  Number operator[](size_t index) const;

  void push_back(Number value) {
    words_.push_back(0);
    set(size() - 1, std::move(value));
  }
  void set(size_t index, Number value);
  /// Keeps the numbers at these indices, in their order.
  void gather(Buffer<u64> indices);

  /// Shows each value of an exact domain as a Rational, without a copy.
  template <class Visit>
  void for_each_exact(Visit visit) const {
    for (size_t i = 0; i < size(); ++i) {
      poll_stop(i);
      is_aside(words_[i]) ? visit(aside(words_[i])) : visit(static_cast<i64>(words_[i]) / 2);
    }
  }

 private:
  static constexpr size_t kPage = 1024;

  [[nodiscard]] bool is_aside(u64 word) const { return !real_ && word % 2 != 0; }
  [[nodiscard]] const Rational& aside(u64 word) const { return pages_[word / 2 / kPage][word / 2 % kPage]; }

  bool real_;
  /// A double's bits; or twice an integer; or one more than twice a place in the pages.
  Buffer<u64> words_;
  std::vector<std::vector<Rational>> pages_;  // so that growing never copies much
};

}  // namespace sumset::detail
