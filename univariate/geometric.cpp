#include "univariate/geometric.hpp"

namespace sumset::detail {

void RecurrenceFinder::restart() {
  values_.clear();
  current_.assign(1, 1);
  earlier_.assign(1, 1);
  length_ = 0;
  age_ = 1;
  earlier_error_ = 1;
}

// The recurrence is scaled at each change, in place of dividing by the earlier error.
void RecurrenceFinder::add(u64 value) {
  const FiniteField& field = *field_;
  values_.push_back(value);
  const u64 error = field.dot(current_.data(), &values_.back(), -1, length_ + 1);
  if (error == 0) return (void)++age_;
  const bool grows = 2 * length_ < values_.size();
  if (grows) {
    spare_ = current_;
    length_ = values_.size() - length_;
    current_.resize(length_ + 1);
  }
  for (u64& c : current_) c = field.multiply(c, earlier_error_);
  for (size_t i = 0; i < earlier_.size(); ++i)
    current_[i + age_] = field.subtract(current_[i + age_], field.multiply(error, earlier_[i]));
  age_ = grows ? 1 : age_ + 1;
  if (!grows) return;
  earlier_.swap(spare_);
  earlier_error_ = error;
}

DensePolynomial RecurrenceFinder::polynomial() const {
  DensePolynomial f(current_.size());
  std::ranges::reverse_copy(current_, f.begin());
  return f;
}

void write_with_roots(const FiniteField& field, u64* out, std::span<const u64> roots) {
  out[0] = 1;
  for (size_t k = 0; k < roots.size(); ++k) {
    poll_stop_before(k);
    out[k + 1] = 1;
    for (size_t i = k + 1; i-- != 0;)
      out[i] = field.subtract(i == 0 ? 0 : out[i - 1], field.multiply(out[i], roots[k]));
  }
}

u64 write_without_root(const FiniteField& field, u64* out, DenseView f, u64 root) {
  poll_stop_before(f.size() * f.size());
  u64 value = out[f.size() - 2] = 1;
  for (size_t i = f.size() - 2; i != 0; --i) {
    out[i - 1] = field.add(f[i], field.multiply(root, out[i]));
    value = field.add(out[i - 1], field.multiply(root, value));
  }
  return value;
}

bool solve_vandermonde(const FiniteField& field, std::span<const u64> ratios, std::span<const u64> values,
                       u64* numerators, u64* denominators) {
  const size_t t = ratios.size();
  Scratch room(2 * t + 1);
  u64* const all = room.data();
  u64* const others = all + t + 1;
  write_with_roots(field, all, ratios);
  for (size_t j = 0; j + t < values.size(); ++j) {
    if (field.dot(all, &values[j], 1, t + 1) != 0) return false;
  }
  for (const u64 ratio : ratios) {
    *denominators++ = write_without_root(field, others, {all, t + 1}, ratio);
    *numerators++ = field.dot(others, values.data(), 1, t);
  }
  return true;
}

}  // namespace sumset::detail
