#include "common/rings/number_list.hpp"

namespace sumset::detail {

Number NumberList::operator[](size_t index) const {
  if (format_ != WordFormat::integer)
    return with_floating(format_, [&]<class S>(S) { return number_of(load_scalar<S>(&words_[index << wide_])); });
  const u64 word = words_[index];
  return {is_aside(word) ? aside(word) : static_cast<i64>(word) / 2};
}

void NumberList::set(size_t index, Number value) {
  u64& word = words_[index << wide_];
  const Integer& numerator = value.exact.numerator();
  if (format_ != WordFormat::integer) {
    with_floating(format_, [&]<class S>(S) { store_scalar(&word, without_minus_zero(scalar_of<S>(value))); });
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
  const size_t count = indices.size();
  indices.resize(count << wide_);
  for (size_t k = count; k-- != 0;) std::copy_n(&words_[indices[k] << wide_], 1 + wide_, &indices[k << wide_]);
  words_ = std::move(indices);
}

}  // namespace sumset::detail
