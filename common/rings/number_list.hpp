#pragma once

#include <vector>

#include "common/base/buffer.hpp"

#include "common/rings/floats.hpp"

namespace sumset::detail {

/// Numbers of one domain. Doubles and integers below 2^62 take a word each, and other floats two.
class NumberList {
 public:
  explicit NumberList(WordFormat format)
      : format_(format), wide_(format == WordFormat::complex || format == WordFormat::binary128) {}

  [[nodiscard]] size_t size() const { return words_.size() >> wide_; }
  [[nodiscard]] bool is_zero(size_t index) const {
    if (wide_) return (words_[2 * index] | words_[2 * index + 1]) == 0;
    return is_aside(words_[index]) ? aside(words_[index]).sign() == 0 : words_[index] == 0;
  }
  Number operator[](size_t index) const;

  void push_back(Number value) {
    *words_.extend(1 + wide_) = 0;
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

  [[nodiscard]] bool is_aside(u64 word) const { return format_ == WordFormat::integer && word % 2 != 0; }
  [[nodiscard]] const Rational& aside(u64 word) const { return pages_[word / 2 / kPage][word / 2 % kPage]; }

  WordFormat format_;
  bool wide_;
  /// A float's bits; or twice an integer; or one more than twice a place in the pages.
  Buffer<u64> words_;
  std::vector<std::vector<Rational>> pages_;  // so that growing never copies much
};

}  // namespace sumset::detail
