#include "common/rings/number_list.hpp"

namespace sumset::detail {

Number NumberList::operator[](size_t index) const {
  const u64 word = words_[index];
  if (real_) return {{}, std::bit_cast<double>(word)};
  return {is_aside(word) ? aside(word) : static_cast<i64>(word) / 2};
}

void NumberList::set(size_t index, Number value) {
  u64& word = words_[index];
  const Integer& numerator = value.exact.numerator();
  if (real_) {
    word = value.real == 0 ? 0 : std::bit_cast<u64>(value.real);
  } else if (is_aside(word)) {
    pages_[word / 2 / kPage][word / 2 % kPage] = std::move(value.exact);
  } else if (numerator.bits() <= 62 && value.exact.denominator() == 1) {
    word = numerator.sign() == 0 ? 0 : static_cast<u64>(numerator.sign()) * 2 * numerator.limbs()[0];
  } else {
    if (pages_.empty() || pages_.back().size() == kPage) pages_.emplace_back();
    pages_.back().push_back(std::move(value.exact));
    word = 2 * ((pages_.size() - 1) * kPage + pages_.back().size() - 1) + 1;
  }
}

void NumberList::gather(Buffer<u64> indices) {
  for (u64& index : indices) index = words_[index];
  words_ = std::move(indices);
}

}  // namespace sumset::detail
